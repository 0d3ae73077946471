/// @file
/// Grids of all combinations of their axes, on which sums are taken one axis at a time. Points are
/// numbered with rho running fastest, then theta, then zeta. Even with a destination, a call on
/// these grids allocates, about as much as its samples take, and synthesize_up_to() takes a pass
/// per derivative. They hold their axes as polar_points() does.
#pragma once

#include <zernix/detail/grids/tensor.hpp>
#include <zernix/points.hpp>

namespace zernix {

/// What polar_grid() returns.
template <Coordinate Rho, Coordinate Theta>
using PolarGridOf =
    detail::Tensor<detail::Coordinates::polar, detail::Held<Rho>, detail::Held<Theta>>;

/// What toroidal_grid() returns.
template <Coordinate Rho, Coordinate Theta, Coordinate Zeta>
using ToroidalGridOf = detail::Tensor<detail::Coordinates::toroidal, detail::Held<Rho>,
                                      detail::Held<Theta>, detail::Held<Zeta>>;

/// Every (rho[a], theta[b]). synthesize() gives a rho x theta matrix, and adjoint() takes one.
template <Coordinate Rho, Coordinate Theta>
PolarGridOf<Rho, Theta> polar_grid(Rho&& rho, Theta&& theta) {
  return {detail::hold(std::forward<Rho>(rho), std::forward<Theta>(theta))};
}

/// Every (rho[a], theta[b], zeta[c]), as point a + rhos * (b + thetas * c).
template <Coordinate Rho, Coordinate Theta, Coordinate Zeta>
ToroidalGridOf<Rho, Theta, Zeta> toroidal_grid(Rho&& rho, Theta&& theta, Zeta&& zeta) {
  return {
      detail::hold(std::forward<Rho>(rho), std::forward<Theta>(theta), std::forward<Zeta>(zeta))};
}

}  // namespace zernix
