/// @file
/// Gauss quadrature on the disc and the annulus, and the exact transform that it gives.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/convert.hpp>
#include <zernix/detail/coefficients/analysis.hpp>

namespace zernix {
inline namespace ZERNIX_ABI {

/// A polar grid on which the mean over the aperture of a product of two polynomials, each of degree
/// up to `degree`, is exact: degree / 2 + 1 Gauss rings by 2 degree + 1 even spokes.
template <RealNumber T = double>
class Quadrature {
 public:
  /// Throws a std::logic_error for a degree or an obscuration out of range.
  ZERNIX_FRONT explicit Quadrature(int degree, double obscuration = 0)
      : state_(std::in_place, degree, obscuration) {}

  /// As given.
  [[nodiscard]] int degree() const { return state_->degree; }

  /// As given.
  [[nodiscard]] double obscuration() const { return state_->obscuration; }

  /// The rings, from the inside.
  [[nodiscard]] const Eigen::VectorX<T>& rho() const { return state_->rho; }

  /// The spokes, from just past -pi to just short of pi.
  [[nodiscard]] const Eigen::VectorX<T>& theta() const { return state_->theta; }

  /// polar_grid(rho(), theta()), with its own copy of the axes.
  [[nodiscard]] PolarGridOf<Eigen::VectorX<T>, Eigen::VectorX<T>> grid() const {
    return polar_grid(detail::to_vector<T>(rho()), detail::to_vector<T>(theta()));
  }

  /// The weights of the grid, rings x spokes. They sum to 1.
  [[nodiscard]] Eigen::MatrixX<T> weights() const { return state_->weights(); }

 private:
  friend detail::Inside;
  detail::Shared<detail::Nodes<T>> state_;
};

}  // namespace ZERNIX_ABI

inline namespace ZERNIX_ISA {

/// The coefficients of a surface from its samples on quadrature.grid(): the inverse of synthesize()
/// for any surface of degree up to quadrature.degree(). A repeated mode gets zero after its first
/// place. Throws std::invalid_argument if the quadrature is too coarse or has another obscuration.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
Eigen::VectorX<ScalarOf<T>> analyze(const Basis<T, B>& basis,
                                    const Quadrature<ScalarOf<T>>& quadrature, const V& samples) {
  return detail::checked_analysis(basis, *detail::Inside::state(quadrature), samples);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
