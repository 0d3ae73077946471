/// @file
/// Scattered points. Each function takes one container per coordinate, all of one length. It refers
/// to containers that have names and keeps temporaries, so nothing is copied and nothing dangles.
#pragma once

#include <utility>

#include <zernix/detail/samplings/scattered.hpp>

namespace zernix {

/// Anything that may hold a coordinate; the plan checks it against its own scalar type.
template <class V>
concept Coordinate = detail::EigenDense<V> || detail::Indexable<V> || detail::OnDevice<V> ||
                     std::integral<std::remove_cvref_t<V>> || RealNumber<std::remove_cvref_t<V>>;

/// What polar_points() returns. An argument is a reference for a container that is not kept.
template <Coordinate Rho, Coordinate Theta>
using PolarPointsOf =
    detail::Scattered<detail::Coordinates::polar, detail::Held<Rho>, detail::Held<Theta>>;

/// What cartesian_points() returns.
template <Coordinate X, Coordinate Y>
using CartesianPointsOf =
    detail::Scattered<detail::Coordinates::cartesian, detail::Held<X>, detail::Held<Y>>;

/// What toroidal_points() returns.
template <Coordinate Rho, Coordinate Theta, Coordinate Zeta>
using ToroidalPointsOf = detail::Scattered<detail::Coordinates::toroidal, detail::Held<Rho>,
                                           detail::Held<Theta>, detail::Held<Zeta>>;

/// Points (rho, theta), with theta in radians, counter-clockwise from +x.
template <Coordinate Rho, Coordinate Theta>
PolarPointsOf<Rho, Theta> polar_points(Rho&& rho, Theta&& theta) {
  return {detail::hold(std::forward<Rho>(rho), std::forward<Theta>(theta))};
}

/// Points (x, y), in units of the aperture's radius.
template <Coordinate X, Coordinate Y>
CartesianPointsOf<X, Y> cartesian_points(X&& x, Y&& y) {
  return {detail::hold(std::forward<X>(x), std::forward<Y>(y))};
}

/// Points (rho, theta, zeta), with both angles in radians.
template <Coordinate Rho, Coordinate Theta, Coordinate Zeta>
ToroidalPointsOf<Rho, Theta, Zeta> toroidal_points(Rho&& rho, Theta&& theta, Zeta&& zeta) {
  return {
      detail::hold(std::forward<Rho>(rho), std::forward<Theta>(theta), std::forward<Zeta>(zeta))};
}

}  // namespace zernix
