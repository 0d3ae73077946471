// Which points are in the closed unit disc, or a closed annulus.
#pragma once

#include <limits>

#include <zernix/detail/base/errors.hpp>
#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

inline void check_obscuration(const double& obscuration) {
  if (!is_finite(obscuration) || obscuration < 0 || obscuration >= 1) {
    fail("obscuration ", obscuration, " must be at least 0 and below 1");
  }
}

/// The largest rho^2 that counts as inside, allowing for the rounding of coordinates.
template <class S>
S rim_squared(bool float_coordinates) {
  return S(1 + 8 * (float_coordinates ? double{std::numeric_limits<float>::epsilon()}
                                      : std::numeric_limits<double>::epsilon()));
}

/// The largest rho^2 of a pixel that is in an obscuration, whose edge is not. Negative for none.
inline double hole_squared(double obscuration) {
  return obscuration > 0 ? obscuration * obscuration * (2 - rim_squared<double>(false)) : -1;
}

/// A pixel's rho^2, rounded the same way wherever it is needed.
inline double rho_squared(double x, double y) { return mul_add(Single<double>{x}, {x}, {y * y}).v; }

}  // namespace zernix::detail::inline ZERNIX_ISA
