// Scattered points. Each function takes one container per coordinate, all of one length. It refers
// to containers that have names and keeps temporaries, so nothing is copied and nothing dangles.
#pragma once

#include <utility>

#include <zernix/detail/kernels/cartesian_point.hpp>
#include <zernix/detail/kernels/toroidal_point.hpp>
#include <zernix/detail/plans/scattered.hpp>

namespace zernix {

/// Anything that may hold a coordinate; the plan checks it against its own scalar type.
template <class V>
concept Coordinate = detail::EigenDense<V> || detail::Indexable<V> || detail::OnDevice<V> ||
                     std::integral<std::remove_cvref_t<V>> || RealNumber<std::remove_cvref_t<V>>;

namespace detail {

template <class V>
using Held = std::conditional_t<std::is_lvalue_reference_v<V>, const std::remove_reference_t<V>&,
                                std::remove_cv_t<V>>;

template <Coordinates Kind, class... Axes>
Scattered<Kind, Held<Axes>...> scatter(Axes&&... axes) {
  return {std::tuple<Held<Axes>...>(std::forward<Axes>(axes)...)};
}

}  // namespace detail

/// Points (rho, theta), with theta in radians, counter-clockwise from +x.
template <Coordinate Rho, Coordinate Theta>
auto polar_points(Rho&& rho, Theta&& theta) {
  return detail::scatter<detail::Coordinates::polar>(std::forward<Rho>(rho),
                                                     std::forward<Theta>(theta));
}

/// Points (x, y), in units of the aperture's radius.
template <Coordinate X, Coordinate Y>
auto cartesian_points(X&& x, Y&& y) {
  return detail::scatter<detail::Coordinates::cartesian>(std::forward<X>(x), std::forward<Y>(y));
}

/// Points (rho, theta, zeta), with both angles in radians.
template <Coordinate Rho, Coordinate Theta, Coordinate Zeta>
auto toroidal_points(Rho&& rho, Theta&& theta, Zeta&& zeta) {
  return detail::scatter<detail::Coordinates::toroidal>(
      std::forward<Rho>(rho), std::forward<Theta>(theta), std::forward<Zeta>(zeta));
}

}  // namespace zernix
