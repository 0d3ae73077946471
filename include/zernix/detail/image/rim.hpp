// Which points are in the closed unit disc.
#pragma once

#include <limits>

#include <zernix/detail/base/config.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The largest rho^2 that counts as inside, allowing for the rounding of coordinates.
template <class S>
S rim_squared(bool float_coordinates) {
  return S(1 + 8 * (float_coordinates ? double{std::numeric_limits<float>::epsilon()}
                                      : std::numeric_limits<double>::epsilon()));
}

}  // namespace zernix::detail::inline ZERNIX_ISA
