// Orthonormal polynomials on any sampled aperture: hexagons, spiders, segments.
#pragma once

#include <zernix/detail/fitting/least_squares.hpp>

namespace zernix {
namespace detail::inline ZERNIX_ISA {

template <class T, class B, class P, class W>
Matrix<ScalarOf<T>> orthonormalizer(const Basis<T, B>& basis, const P& points, const W& weights,
                                    FitOptions options) {
  auto problem = least_squares_for(basis);
  with_samples<FitScalar<T>>(points, Absent{}, weights, options.keep_outside,
                             [&](const auto& samples) { problem.add(samples); });
  return problem.orthonormalizer().template cast<ScalarOf<T>>();
}

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// The upper triangular M, with a positive diagonal, for which the columns of
/// basis.matrix(points) * M have unit RMS and are orthogonal over the points: Gram-Schmidt in the
/// order of the modes. Coefficients c of the new polynomials are M * c in the basis. Points are
/// left out as in fit(). Throws std::domain_error if they cannot tell the modes apart.
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 2> P>
auto orthonormalize(const Basis<T, B>& basis, const P& points, FitOptions options = {}) {
  return detail::orthonormalizer(basis, points, detail::Absent{}, options);
}

/// The same under a weight per point, such as a mask of booleans or of grey edges.
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 2> P,
          InputOf<detail::FitScalar<T>> W>
auto orthonormalize(const Basis<T, B>& basis, const P& points, const W& weights,
                    FitOptions options = {}) {
  return detail::orthonormalizer(basis, points, weights, options);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
