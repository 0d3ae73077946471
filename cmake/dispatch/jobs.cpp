// Compiled once for each level, ZERNIX_DISPATCH_LEVEL, and each list of jobs, ZERNIX_JOBS. Every
// function emitted here must have the level in its name, or the linker could hand it to other
// callers. So nothing here may use Eigen or a container of the standard library.
#include <zernix/detail/diffraction/transform.hpp>
#include <zernix/detail/dispatch/compiled.hpp>
#include <zernix/detail/fitter/frames.hpp>

namespace zernix::detail {
inline namespace ZERNIX_ISA {

/// A job's own jobs stay at its level.
struct LevelRunner : LocalRunner<true> {
  template <class Job>
  static void run(const Job& job) {
    static_assert(is_compiled<Job>);
    run_compiled<Level::ZERNIX_DISPATCH_LEVEL>(job);
  }
};

}  // namespace ZERNIX_ISA

#define ZERNIX_DECLARE(...) \
  template <>               \
  void run_compiled<Level::ZERNIX_DISPATCH_LEVEL>(const __VA_ARGS__& job);
ZERNIX_COMPILED_JOBS(ZERNIX_DECLARE)

// The other slices of a universal binary need only the baseline.
#if ZERNIX_X86_64 || defined(ZERNIX_DISPATCH_BASELINE)
#define ZERNIX_DEFINE(...)                                                  \
  template <>                                                               \
  void run_compiled<Level::ZERNIX_DISPATCH_LEVEL>(const __VA_ARGS__& job) { \
    perform<LevelRunner>(job);                                              \
  }
ZERNIX_JOBS(ZERNIX_DEFINE)
#endif

}  // namespace zernix::detail
