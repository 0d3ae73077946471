// The kernels that zernix::dispatch compiles once per instruction set (cmake/dispatch). Only plain
// data crosses into them.
#pragma once

#include <cstdint>

#include <zernix/detail/kernels/orders.hpp>
#include <zernix/detail/kernels/schedule.hpp>
#include <zernix/detail/kernels/views.hpp>

namespace zernix::detail {

enum class Level : std::uint8_t { baseline, avx2, avx512 };

/// The best level that this processor and its operating system support.
Level best_level() noexcept;

template <Level At, class S, class Wanted>
struct CompiledVerbs {
  using Points = Array<Source<S>, Wanted::inputs>;

  static void matrix(const ScheduleView<S>& schedule, int threads, const Points& points,
                     const Array<MatrixView<S>, Wanted::count>& views);
  static void synthesize(const ScheduleView<S>& schedule, int threads,
                         const Source<S>& coefficients, const Points& points,
                         const Array<Target<S>, Wanted::count>& targets);
  static void adjoint(const ScheduleView<S>& schedule, int threads, const Source<S>& values,
                      const Points& points, const Target<S>& result);
};

// X(scalar, coordinates, derivatives...) for each compiled request.
#define ZERNIX_COMPILED_REQUESTS(X) \
  X(double, radial, Only<0>)        \
  X(double, radial, Only<1>)        \
  X(double, polar, Only<0>)         \
  X(double, cartesian, Only<0, 0>)  \
  X(double, cartesian, Only<1, 0>)  \
  X(double, cartesian, Only<0, 1>)  \
  X(float, radial, Only<0>)         \
  X(float, cartesian, Only<0, 0>)

template <class S, class Wanted>
inline constexpr bool is_compiled = false;

#if defined(__x86_64__) || defined(_M_X64)
#define ZERNIX_MARK_COMPILED(S, kind, ...) \
  template <>                              \
  inline constexpr bool is_compiled<S, Request<Coordinates::kind, __VA_ARGS__>> = true;
ZERNIX_COMPILED_REQUESTS(ZERNIX_MARK_COMPILED)
#undef ZERNIX_MARK_COMPILED
#endif

}  // namespace zernix::detail
