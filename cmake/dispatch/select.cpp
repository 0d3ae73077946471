// Compiled for the baseline: asks the processor what it can run.
#include <zernix/detail/backends/compiled.hpp>

#if defined(_M_X64) && !defined(__GNUC__)
#include <xsimd/xsimd.hpp>
#endif

namespace zernix::detail {
namespace {

Level detect_level() noexcept {
#if defined(__x86_64__) && defined(__GNUC__)
  __builtin_cpu_init();  // a static constructor may get here first
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512vl");
#elif defined(_M_X64)
  const bool avx2 = xsimd::available_architectures().avx2 != 0;
  const bool avx512 = xsimd::available_architectures().avx512bw != 0;
#else
  const bool avx2 = false;
  const bool avx512 = false;
#endif
  if (!avx2) {
    return Level::baseline;
  }
  return avx512 ? Level::avx512 : Level::avx2;
}

}  // namespace

Level best_level() noexcept {
  static const Level level = detect_level();
  return level;
}

}  // namespace zernix::detail
