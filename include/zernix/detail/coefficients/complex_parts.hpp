// Complex polynomials through a real Basis, which has the cosine and the sine mode of each in turn.
// For m = 0 the second is a place holder.
#pragma once

#include <complex>

#include <zernix/basis.hpp>
#include <zernix/detail/coefficients/relist.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class T, class Backend>
class ComplexParts {
  using Real = ScalarOf<T>;
  using Scalar = std::complex<Real>;

 public:
  ComplexParts(std::vector<Mode> list, Norm norm, BasisOptions options)
      : modes(std::move(list)), basis_(real_modes(), norm, options) {}

  [[nodiscard]] Index size() const { return static_cast<Index>(modes.size()); }

  template <int... D, class P>
  [[nodiscard]] Matrix<Scalar> matrix(const P& points) const {
    Matrix<Real> parts = basis_.template matrix<D...>(points);
    auto result = sized<Matrix<Scalar>>(parts.rows(), size());
    const MatrixView<Real> from = view_of<Real>(parts);
    const MatrixView<Scalar> to = view_of<Scalar>(result);
    for (Index j = 0; j < size() && to.rows > 0; ++j) {
      const Scalar share = shares(j);
      for (Index i = 0; i < to.rows; ++i) {
        to(i, j) = {share.real() * from(i, 2 * j), share.imag() * from(i, 2 * j + 1)};
      }
      refill(points, to.block(0, j, to.rows, 1));
    }
    return result;
  }

  template <int... D, class V, class P>
  [[nodiscard]] ValuesAt<Scalar, 2, P> synthesize(const V& coefficients, const P& points) const {
    const Terms<Scalar> given(coefficients, std::span(modes));
    Terms<Scalar> parts(2 * size());
    for (Index j = 0; j < size(); ++j) {
      parts[2 * j] = given[j] * shares(j).real();
      parts[2 * j + 1] = given[j] * Scalar(0, shares(j).imag());
    }
    auto result = sized<ValuesAt<Scalar, 2, P>>(Sampling<P>::extent(points));
    basis_.template synthesize<D...>(parts.vector().real(), points, result.real());
    basis_.template synthesize<D...>(parts.vector().imag(), points, result.imag());
    refill(points, view_of<Scalar>(result));
    return result;
  }

  template <int... D, class V, class P>
  [[nodiscard]] Vector<Scalar> adjoint(const V& values, const P& points) const {
    Terms<Real> real(2 * size());
    Terms<Real> imaginary(2 * size());
    if constexpr (InputOf<V, Real>) {
      real = Terms<Real>(basis_.template adjoint<D...>(values, points));
    } else {
      check_per_point("values", extent_of(values), Sampling<P>::extent(points));
      const Vector<Scalar> flat = to_vector<Scalar>(values);
      real = Terms<Real>(basis_.template adjoint<D...>(flat.real(), points));
      imaginary = Terms<Real>(basis_.template adjoint<D...>(flat.imag(), points));
    }
    Terms<Scalar> result(size());
    for (Index j = 0; j < size(); ++j) {
      result[j] = Scalar(real[2 * j], imaginary[2 * j]) * shares(j).real() +
                  Scalar(imaginary[2 * j + 1], -real[2 * j + 1]) * shares(j).imag();
    }
    return std::move(result).vector();
  }

  const std::vector<Mode> modes;

 private:
  [[nodiscard]] std::vector<Mode> real_modes() const {
    std::vector<Mode> parts;
    for (const Mode mode : modes) {
      check_mode(mode);
      parts.insert(parts.end(), {{mode.n, absolute(mode.m)}, {mode.n, -absolute(mode.m)}});
    }
    return parts;
  }

  template <class P>
  static void refill([[maybe_unused]] const P& grid,
                     [[maybe_unused]] const MatrixView<Scalar>& image) {
    if constexpr (std::same_as<P, PixelGrid>) {
      fill_outside<Single<Scalar>>(Inside::state(grid)->lines(false, false),
                                   checked_values(image, {grid.rows(), grid.columns()}),
                                   Scalar(static_cast<Real>(grid.fill())));
    }
  }

  /// What the cosine and the sine mode are multiplied by, as a real and an imaginary part.
  [[nodiscard]] Scalar shares(Index j) const {
    const int m = modes.data()[j].m;
    const Real share = basis_.norm() == Norm::rms && m != 0 ? std::sqrt(Real(0.5)) : Real(1);
    return {share, static_cast<Real>(std::clamp(m, -1, 1)) * share};
  }

  Basis<T, Backend> basis_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
