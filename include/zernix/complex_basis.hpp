// The complex Zernike polynomials, whose sums over an image are its Zernike moments.
#pragma once

#include <complex>
#include <vector>

#include <zernix/basis.hpp>

namespace zernix::inline ZERNIX_ISA {

/// V_n^m = R_n^|m|(rho) exp(i m theta), for m of either sign; Norm::rms gives |V| unit RMS. The
/// verbs take the points and derivative orders of Basis, and allocate their results. Values on a
/// grid are images, as there; a PixelGrid's fill is the real part outside the disc.
template <Precision T, PlanBackend Backend = Cpu>
  requires std::floating_point<ScalarOf<T>>
class ComplexBasis {
  using Real = ScalarOf<T>;

 public:
  using Scalar = std::complex<Real>;

  ComplexBasis(std::vector<Mode> modes, Norm norm, BasisOptions options = {})
      : modes_(std::move(modes)), parts_(real_parts(modes_), norm, options) {}

  [[nodiscard]] const std::vector<Mode>& modes() const { return modes_; }
  [[nodiscard]] Index size() const { return static_cast<Index>(modes_.size()); }

  /// The points x modes matrix.
  template <int... D, PointsOf<Real, 2> P>
  [[nodiscard]] detail::Matrix<Scalar> matrix(const P& points) const {
    const detail::Matrix<Real> parts = parts_.template matrix<D...>(points);
    detail::Matrix<Scalar> result(parts.rows(), size());
    for (Index j = 0; j < size(); ++j) {
      result.col(j).real() = cosine_share(j) * parts.col(2 * j);
      result.col(j).imag() = sine_share(j) * parts.col(2 * j + 1);
    }
    refill(points, result);
    return result;
  }

  /// matrix * coefficients.
  template <int... D, class V, PointsOf<Real, 2> P>
    requires InputOf<V, Scalar>
  [[nodiscard]] auto synthesize(const V& coefficients, const P& points) const {
    const auto c = detail::checked_copy<Scalar>(coefficients, modes_.size());
    detail::Vector<Scalar> parts(2 * size());
    for (Index j = 0; j < size(); ++j) {
      parts[2 * j] = c[j] * cosine_share(j);
      parts[2 * j + 1] = c[j] * Scalar(0, sine_share(j));
    }
    const auto real = parts_.template synthesize<D...>(parts.real(), points);
    auto result = real.template cast<Scalar>().eval();
    result.imag() = parts_.template synthesize<D...>(parts.imag(), points);
    refill(points, result);
    return result;
  }

  /// The conjugate transpose of the matrix times real or complex values: the moments.
  template <int... D, class V, PointsOf<Real, 2> P>
    requires InputOf<V, Scalar>
  [[nodiscard]] detail::Vector<Scalar> adjoint(const V& values, const P& points) const {
    detail::Vector<Scalar> parts(2 * size());
    if constexpr (InputOf<V, Real>) {
      parts = parts_.template adjoint<D...>(values, points).template cast<Scalar>();
    } else {
      const detail::Extent shape = detail::extent_of(values);
      const detail::Vector<Scalar> flat = detail::to_vector<Scalar>(values);
      const auto image = flat.reshaped(shape.rows, shape.columns);
      parts.real() = parts_.template adjoint<D...>(image.real(), points);
      parts.imag() = parts_.template adjoint<D...>(image.imag(), points);
    }
    detail::Vector<Scalar> result(size());
    for (Index j = 0; j < size(); ++j) {
      result[j] = parts[2 * j] * cosine_share(j) - parts[2 * j + 1] * Scalar(0, sine_share(j));
    }
    return result;
  }

 private:
  /// The cosine and the sine mode of each, in turn. For m = 0 the second is a place holder.
  static std::vector<Mode> real_parts(const std::vector<Mode>& modes) {
    std::vector<Mode> parts;
    for (const Mode mode : modes) {
      detail::check_mode(mode);
      parts.push_back({mode.n, detail::absolute(mode.m)});
      parts.push_back({mode.n, -detail::absolute(mode.m)});
    }
    return parts;
  }

  /// On a PixelGrid, `images` is whole images, one after another.
  template <class P, class Images>
  static void refill([[maybe_unused]] const P& grid, [[maybe_unused]] Images& images) {
    if constexpr (std::same_as<P, PixelGrid>) {
      for (Index first = 0; first < images.size(); first += grid.rows() * grid.columns()) {
        detail::Sampling<P>::template fill_outside<Scalar>(
            grid, {images.data() + first, grid.rows(), grid.columns(), 1, grid.rows()},
            static_cast<Real>(grid.fill()));
      }
    }
  }

  [[nodiscard]] int order(Index j) const { return modes_[static_cast<std::size_t>(j)].m; }

  [[nodiscard]] Real cosine_share(Index j) const {
    return parts_.norm() == Norm::rms && order(j) != 0 ? std::sqrt(Real(0.5)) : Real(1);
  }

  [[nodiscard]] Real sine_share(Index j) const {
    return static_cast<Real>(std::clamp(order(j), -1, 1)) * cosine_share(j);
  }

  std::vector<Mode> modes_;
  Basis<T, Backend> parts_;
};

}  // namespace zernix::inline ZERNIX_ISA
