// Compiled for the baseline: asks the processor what it can run, and the system what it saves.
#include <zernix/detail/dispatch/compiled.hpp>

#if ZERNIX_X86_64 && defined(_MSC_VER)
#include <immintrin.h>
#include <intrin.h>
#elif ZERNIX_X86_64
#include <cpuid.h>
#endif

#if defined(__APPLE__)
#include <sys/sysctl.h>
#endif

namespace zernix::detail {
namespace {

#if ZERNIX_X86_64

/// eax, ebx, ecx and edx.
Array<unsigned, 4> processor_leaf(unsigned leaf) {
  Array<unsigned, 4> words{};
#if defined(_MSC_VER)
  __cpuidex(reinterpret_cast<int*>(words.items), static_cast<int>(leaf), 0);
#else
  __cpuid_count(leaf, 0, words[0], words[1], words[2], words[3]);
#endif
  return words;
}

/// The registers that the system saves at a task switch.
unsigned saved_state() {
#if defined(_MSC_VER) && !defined(__clang__)
  return static_cast<unsigned>(_xgetbv(0));
#else
  unsigned low = 0;
  __asm__("xgetbv" : "=a"(low) : "c"(0) : "edx");
  return low;
#endif
}

bool saves_avx512() {
#if defined(__APPLE__)  // which turns that state on at its first use
  int offered = 0;
  std::size_t size = sizeof offered;
  return sysctlbyname("hw.optional.avx512f", &offered, &size, nullptr, 0) == 0 && offered != 0;
#else
  return (saved_state() & 0xE0) == 0xE0;
#endif
}

bool has_all(unsigned word, unsigned bits) { return (word & bits) == bits; }

#endif

LevelInfo detect_level() {
#if ZERNIX_X86_64
  constexpr unsigned fma_xsave_avx = 1U << 12 | 1U << 27 | 1U << 28;
  constexpr unsigned bmi_avx2 = 1U << 3 | 1U << 5 | 1U << 8;  // MSVC's AVX2 implies BMI2 too
  constexpr unsigned f_dq_cd_bw_vl = 1U << 16 | 1U << 17 | 1U << 28 | 1U << 30 | 1U << 31;
  if (processor_leaf(0)[0] >= 7 && has_all(processor_leaf(1)[2], fma_xsave_avx) &&
      has_all(saved_state(), 0x6) && has_all(processor_leaf(7)[1], bmi_avx2)) {
    if (has_all(processor_leaf(7)[1], f_dq_cd_bw_vl) && saves_avx512()) {
      return {Level::avx512, "AVX-512", 64};
    }
    return {Level::avx2, "AVX2+FMA", 32};
  }
#endif
  return {Level::baseline, instruction_set_name(),
          Widest<float>::width * static_cast<int>(sizeof(float))};
}

}  // namespace

const LevelInfo& best_level() noexcept {
  static const LevelInfo info = detect_level();
  return info;
}

}  // namespace zernix::detail
