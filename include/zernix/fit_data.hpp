/// @file
/// What goes into a fit, and what comes out.
#pragma once

#include <zernix/detail/samplings/slopes.hpp>
#include <zernix/point_counts.hpp>
#include <zernix/points.hpp>

namespace zernix {

/// Options of fit(), PartialFit and orthonormalize().
struct FitOptions {
  bool keep_outside = false;  ///< Whether to use points beyond the rim too.
};

/// What a fit found.
template <RealNumber S>
struct FitResult : PointCounts {
  /// One per mode. All are NaN unless `determined`.
  Eigen::VectorX<S> coefficients;
  /// The weighted RMS of data minus fit; for slopes, over both components. NaN unless `determined`,
  /// or if the sum of the weights overflows.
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
  Eigen::MatrixX<S> triangle;
  S value_weight{};  ///< The sum of the weights of values.
  S slope_weight{};  ///< The sum of the weights of slope components.
  /// Whether any coordinates, or the basis, were float. The rank is then judged at that precision.
  bool float_precision = false;
  /// The unit of the triangle's last column: 1, unless that column would leave the range of S.
  S data_unit{1.0};
};

/// Values, or slopes(), with one entry per point: vectors, or images on a grid.
template <class V, class S>
concept FitDataOf = detail::is_fit_data<V, S>;

/// What slopes() returns.
template <Coordinate X, Coordinate Y>
using SlopesOf = detail::Slopes<detail::Held<X>, detail::Held<Y>>;

/// Slopes dW/dx and dW/dy, with x and y in units of the aperture's radius, as the data of a fit. It
/// holds them as cartesian_points() does.
template <Coordinate X, Coordinate Y>
SlopesOf<X, Y> slopes(X&& x, Y&& y) {
  return {detail::hold(std::forward<X>(x), std::forward<Y>(y))};
}

}  // namespace zernix
