// Compiled once per instruction set, with ZERNIX_DISPATCH_LEVEL naming it. Every function emitted
// here must have that instruction set in its name, or the linker could hand it to other callers.
#include <zernix/backends.hpp>
#include <zernix/detail/backends/compiled.hpp>
#include <zernix/detail/kernels/cartesian_point.hpp>
#include <zernix/detail/kernels/polar_point.hpp>

namespace zernix::detail {

template <Level At, class S, class Wanted>
void CompiledVerbs<At, S, Wanted>::matrix(const ScheduleView<S>& schedule, int threads,
                                          const Points& points,
                                          const Array<MatrixView<S>, Wanted::count>& views) {
  HostVerbs<Simd<S>, Wanted>::matrix_by_rows(schedule, threads, points, views);
}

template <Level At, class S, class Wanted>
void CompiledVerbs<At, S, Wanted>::synthesize(const ScheduleView<S>& schedule, int threads,
                                              const Source<S>& coefficients, const Points& points,
                                              const Array<Target<S>, Wanted::count>& targets) {
  HostVerbs<Simd<S>, Wanted>::synthesize(schedule, threads, coefficients, points, targets);
}

template <Level At, class S, class Wanted>
void CompiledVerbs<At, S, Wanted>::adjoint(const ScheduleView<S>& schedule, int threads,
                                           const Source<S>& values, const Points& points,
                                           const Target<S>& result) {
  HostVerbs<Simd<S>, Wanted>::adjoint(schedule, threads, values, points, result);
}

#define ZERNIX_INSTANTIATE(S, kind, ...)                         \
  template struct CompiledVerbs<Level::ZERNIX_DISPATCH_LEVEL, S, \
                                Request<Coordinates::kind, __VA_ARGS__>>;
ZERNIX_COMPILED_REQUESTS(ZERNIX_INSTANTIATE)

}  // namespace zernix::detail
