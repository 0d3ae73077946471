// What goes into a fit, and what comes out.
#pragma once

#include <tuple>

#include <zernix/points.hpp>

namespace zernix {

struct FitOptions {
  bool keep_outside = false;  ///< Whether to use points beyond the rim too.
};

/// How the points of a fit were used. A point of zero weight is counted only if it is outside.
struct PointCounts {
  Index points_used = 0;
  Index points_outside = 0;     ///< Left out for lying beyond the rim.
  Index points_not_finite = 0;  ///< Left out for a NaN or infinite coordinate, datum or weight.
};

template <RealNumber S>
struct FitResult : PointCounts {
  /// One per mode. All are NaN unless `determined`.
  detail::Vector<S> coefficients;
  /// The weighted RMS of data minus fit; for slopes, over both components. NaN unless `determined`.
  S residual_rms;
  /// The numerical rank of the weighted matrix.
  Index rank = 0;
  /// Its largest singular value over its smallest; infinite unless `determined`.
  S condition;
  /// Whether the data fix every coefficient. Slopes cannot see piston: it is set to zero, and
  /// counts towards neither this, nor the rank, nor the condition.
  bool determined = false;
};

/// All that a fit keeps of its data, as plain numbers that can be sent to another process.
template <RealNumber S>
struct FitSummary : PointCounts {
  /// The triangle R of the QR factorisation of [matrix, data], weighted: modes + 1 square.
  detail::Matrix<S> triangle;
  S value_weight{};  ///< The sum of the weights of values.
  S slope_weight{};  ///< The sum of the weights of slope components.
};

namespace detail {

template <class X, class Y>
struct Slopes {
  std::tuple<X, Y> components;
};

template <class V, class S>
inline constexpr bool is_fit_data = InputOf<V, S>;
template <class X, class Y, class S>
inline constexpr bool is_fit_data<Slopes<X, Y>, S> =
    InputOf<std::remove_cvref_t<X>, S> && InputOf<std::remove_cvref_t<Y>, S>;

}  // namespace detail

/// Values, or slopes(), with one entry per point: vectors, or images on a grid.
template <class V, class S>
concept FitDataOf = detail::is_fit_data<V, S>;

/// Slopes dW/dx and dW/dy, with x and y in units of the aperture's radius, as the data of a fit. It
/// holds them as cartesian_points() does.
template <Coordinate X, Coordinate Y>
auto slopes(X&& x, Y&& y) {
  using Held = std::tuple<detail::Held<X>, detail::Held<Y>>;
  return detail::Slopes<detail::Held<X>, detail::Held<Y>>{
      Held(std::forward<X>(x), std::forward<Y>(y))};
}

}  // namespace zernix
