/// @file
/// Products of surfaces, their monomial form, and the statistics of turbulence.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/detail/coefficients/from_monomials.hpp>
#include <zernix/detail/coefficients/kolmogorov.hpp>
#include <zernix/detail/coefficients/resample.hpp>
#include <zernix/detail/coefficients/to_monomials.hpp>

namespace zernix {
inline namespace ZERNIX_ISA {

/// The product of two surfaces, in `result_basis`. The bases may differ in modes, norm and
/// obscuration. If the product needs a mode that `result_basis` lacks, it throws
/// std::invalid_argument, unless given Dropped::discard; the degrees add.
template <Precision T, PlanBackend A, PlanBackend B, PlanBackend C, InputOf<ScalarOf<T>> U,
          InputOf<ScalarOf<T>> V>
Eigen::VectorX<ScalarOf<T>> multiply(const Basis<T, A>& basis_a, const U& a,
                                     const Basis<T, B>& basis_b, const V& b,
                                     const Basis<T, C>& result_basis,
                                     Dropped dropped = Dropped::refuse) {
  return detail::product_of(detail::Surface(basis_a, a), detail::Surface(basis_b, b), result_basis,
                            dropped);
}

/// The surface as an XY polynomial: entry (i, j) multiplies x^i y^j, and the matrix is the degree +
/// 1 square. The entries are right to rounding, but they grow and cancel with the degree: see
/// docs/transforms.md.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
Eigen::MatrixX<ScalarOf<T>> to_monomials(const Basis<T, B>& basis, const V& coefficients) {
  return detail::monomials_of(detail::Inside::state(basis)->recipe,
                              detail::Surface(basis, coefficients).terms);
}

/// The coefficients of the XY polynomial whose entry (i, j) multiplies x^i y^j; the matrix may have
/// any shape. If it needs a mode that the basis lacks, it throws std::invalid_argument, unless
/// given Dropped::discard.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> M>
  requires detail::EigenDense<M>
Eigen::VectorX<ScalarOf<T>> from_monomials(const Basis<T, B>& basis, const M& xy,
                                           Dropped dropped = Dropped::refuse) {
  return detail::modes_from_monomials(basis, xy, dropped);
}

/// The covariance of the coefficients, in rad^2, of the phase behind Kolmogorov turbulence, on a
/// disc whose diameter is `d_over_r0` times Fried's parameter. It is zero for piston, and for a
/// repeated mode after its first place. Throws std::invalid_argument for an annular basis or a
/// negative ratio.
template <Precision T, PlanBackend B>
Eigen::MatrixX<ScalarOf<T>> kolmogorov_covariance(const Basis<T, B>& basis,
                                                  const ScalarOf<T>& d_over_r0) {
  return detail::turbulent_covariance(basis, d_over_r0);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
