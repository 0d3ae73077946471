/// @file
/// Orthonormal polynomials on any sampled aperture: hexagons, spiders, segments.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/detail/fitting/orthonormal.hpp>
#include <zernix/quadrature.hpp>

namespace zernix {

/// The matrix that orthonormalize() gives, with what became of the points. `points_outside` counts
/// only those of non-zero weight: the part of a mask that the rim cut off.
template <RealNumber S>
struct Orthonormalizer : Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>, PointCounts {
  using Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>::Matrix;
  using Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>::operator=;
};

inline namespace ZERNIX_ISA {

/// The upper triangular M, with a positive diagonal, for which the columns of
/// basis.matrix(points) * M have unit RMS and are orthogonal over the points: Gram-Schmidt in the
/// order of the modes. Coefficients c of the new polynomials are M * c in the basis. Points are
/// left out as in fit(). Throws std::domain_error if they cannot tell the modes apart. Pixels
/// that only `options` keep count with the polynomials' own values, where matrix() gives the fill.
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 2> P>
Orthonormalizer<ScalarOf<T>> orthonormalize(const Basis<T, B>& basis, const P& points,
                                            FitOptions options = {}) {
  return detail::orthonormalizer<Orthonormalizer<ScalarOf<T>>>(detail::Fitting<T, B>(basis), points,
                                                               detail::Absent{}, options);
}

/// The same under a weight per point, such as a mask of booleans or of grey edges.
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 2> P,
          InputOf<detail::FitScalar<T>> W>
Orthonormalizer<ScalarOf<T>> orthonormalize(const Basis<T, B>& basis, const P& points,
                                            const W& weights, FitOptions options = {}) {
  return detail::orthonormalizer<Orthonormalizer<ScalarOf<T>>>(detail::Fitting<T, B>(basis), points,
                                                               weights, options);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
