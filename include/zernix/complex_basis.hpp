/// @file
/// The complex Zernike polynomials, whose sums over an image are its Zernike moments.
#pragma once

#include <complex>
#include <vector>

#include <zernix/basis.hpp>
#include <zernix/detail/coefficients/complex_parts.hpp>

namespace zernix {
inline namespace ZERNIX_ABI {

/// V_n^m = R_n^|m|(rho) exp(i m theta), for m of either sign; Norm::rms gives |V| unit RMS. The
/// verbs take the points and derivative orders of Basis, and allocate their results. Values on a
/// grid are images, as there; a PixelGrid's fill is the real part outside the disc.
template <Precision T, PlanBackend Backend = Cpu>
  requires std::floating_point<ScalarOf<T>>
class ComplexBasis {
  using Real = ScalarOf<T>;

 public:
  /// The type of the numbers that come out.
  using Scalar = std::complex<Real>;

  /// Values at points P: an Eigen::MatrixX for a PixelGrid or a polar_grid(), else an
  /// Eigen::VectorX.
  template <class P>
  using Values = detail::ValuesAt<Scalar, 2, P>;

  /// Throws as the constructor of Basis does.
  ZERNIX_FRONT ComplexBasis(std::vector<Mode> modes, Norm norm, BasisOptions options = {})
      : parts_(std::in_place, std::move(modes), norm, options) {}

  /// The modes, as given: one per column.
  [[nodiscard]] const std::vector<Mode>& modes() const { return parts_->modes; }

  /// The number of modes.
  [[nodiscard]] Index size() const { return parts_->size(); }

  /// The points x modes matrix.
  template <int... D, PointsOf<Real, 2> P>
  [[nodiscard]] ZERNIX_FRONT Eigen::MatrixX<Scalar> matrix(const P& points) const {
    return parts_->template matrix<D...>(points);
  }

  /// matrix * coefficients.
  template <int... D, InputOf<Scalar> V, PointsOf<Real, 2> P>
  [[nodiscard]] ZERNIX_FRONT Values<P> synthesize(const V& coefficients, const P& points) const {
    return parts_->template synthesize<D...>(coefficients, points);
  }

  /// The conjugate transpose of the matrix times real or complex values: the moments, as plain sums
  /// over the points.
  template <int... D, InputOf<Scalar> V, PointsOf<Real, 2> P>
  [[nodiscard]] ZERNIX_FRONT Eigen::VectorX<Scalar> adjoint(const V& values,
                                                            const P& points) const {
    return parts_->template adjoint<D...>(values, points);
  }

 private:
  detail::Shared<detail::ComplexParts<T, Backend>> parts_;
};

}  // namespace ZERNIX_ABI
}  // namespace zernix
