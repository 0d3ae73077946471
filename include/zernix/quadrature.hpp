// Gauss quadrature on the disc and the annulus, and the exact transform that it gives.
#pragma once

#include <bit>
#include <cmath>
#include <numbers>

#include <zernix/basis.hpp>
#include <zernix/convert.hpp>

namespace zernix {
namespace detail::inline ZERNIX_ISA {

template <class N>
struct GaussNode {
  N x;
  N weight;  // all of them sum to 1
};

/// Root i, from the lowest, of the Legendre polynomial of degree `count`, by Newton's method in a
/// precision wider than T.
template <class T>
GaussNode<Wide<T>> gauss_legendre_node(Index count, Index i) {
  using N = Wide<T>;
  const N one = to_wide<T>(1);
  const double guess =
      std::numbers::pi * (static_cast<double>(i) + 0.75) / (static_cast<double>(count) + 0.5);
  N x = to_wide<T>(-std::cos(guess));
  N slope = one;
  const auto iterations =
      static_cast<int>(std::bit_width(unsigned{std::numeric_limits<T>::digits}));
  for (int iteration = 0; iteration < iterations; ++iteration) {
    N previous = one;
    N value = x;
    for (Index k = 2; k <= count; ++k) {
      previous =
          std::exchange(value, (to_wide<T>(2 * k - 1) * x * value - to_wide<T>(k - 1) * previous) /
                                   to_wide<T>(k));
    }
    slope = to_wide<T>(count) * (previous - x * value) / (one - x * x);
    x = narrow<N>(x - value / slope);
  }
  return {x, one / ((one - x * x) * slope * slope)};
}

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// A polar grid on which the mean over the aperture of a product of two polynomials, each of degree
/// up to `degree`, is exact: degree / 2 + 1 Gauss rings by 2 degree + 1 even spokes.
template <RealNumber T = double>
class Quadrature {
 public:
  /// Throws a std::logic_error for a degree or an obscuration out of range.
  explicit Quadrature(int degree, double obscuration = 0)
      : degree_(degree), obscuration_(obscuration) {
    detail::check_degree(degree);
    detail::check_obscuration(obscuration);
    const auto wide = [](auto value) { return detail::to_wide<T>(value); };
    const auto start = wide(obscuration) * wide(obscuration);
    rho_.resize(degree / 2 + 1);
    ring_weights_.resize(rho_.size());
    theta_.resize(2 * Index{degree} + 1);
    for (Index i = 0; i < rho_.size(); ++i) {
      const auto node = detail::gauss_legendre_node<T>(rho_.size(), i);
      rho_[i] = detail::to_coefficient<T>(
          square_root(start + (wide(1) - start) * (wide(1) + node.x) / wide(2)));
      ring_weights_[i] = detail::to_coefficient<T>(node.weight / wide(theta_.size()));
    }
    using std::acos;
    using Angle = std::conditional_t<std::floating_point<T>, long double, T>;
    const Angle spacing = 2 * acos(Angle(-1)) / Angle(theta_.size());
    for (Index j = 0; j < theta_.size(); ++j) {
      theta_[j] = static_cast<T>(spacing * Angle(j - degree));
    }
  }

  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] double obscuration() const { return obscuration_; }

  /// The rings, from the inside.
  [[nodiscard]] const detail::Vector<T>& rho() const { return rho_; }

  /// The spokes, from just past -pi to just short of pi.
  [[nodiscard]] const detail::Vector<T>& theta() const { return theta_; }

  /// polar_grid(rho(), theta()), with its own copy of the axes.
  [[nodiscard]] auto grid() const {
    return polar_grid(detail::Vector<T>(rho_), detail::Vector<T>(theta_));
  }

  /// The weights of the grid, rings x spokes. They sum to 1.
  [[nodiscard]] detail::Matrix<T> weights() const {
    return ring_weights_.replicate(1, theta_.size());
  }

 private:
  int degree_;
  double obscuration_;
  detail::Vector<T> rho_;
  detail::Vector<T> theta_;
  detail::Vector<T> ring_weights_;
};

}  // namespace ZERNIX_ISA

namespace detail::inline ZERNIX_ISA {

inline int degree_of(const std::vector<Mode>& modes) {
  int degree = 0;
  for (const Mode mode : modes) {
    degree = greater(degree, mode.n);
  }
  return degree;
}

/// The nodes of a quadrature in Cartesian coordinates, rings x spokes.
template <class T>
std::pair<Matrix<T>, Matrix<T>> cartesian_nodes(const Quadrature<T>& quadrature) {
  return {quadrature.rho() * quadrature.theta().array().cos().matrix().transpose(),
          quadrature.rho() * quadrature.theta().array().sin().matrix().transpose()};
}

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// The coefficients of a surface from its samples on quadrature.grid(): the inverse of synthesize()
/// for any surface of degree up to quadrature.degree(). A repeated mode gets zero after its first
/// place. Throws std::invalid_argument if the quadrature is too coarse or has another obscuration.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
auto analyze(const Basis<T, B>& basis, const Quadrature<ScalarOf<T>>& quadrature,
             const V& samples) {
  using S = ScalarOf<T>;
  if (const int degree = detail::degree_of(basis.modes()); degree > quadrature.degree()) {
    detail::fail("the basis has degree ", degree, " but must have at most the quadrature's, ",
                 quadrature.degree());
  }
  if (basis.obscuration() != quadrature.obscuration()) {
    detail::fail("the basis has obscuration ", basis.obscuration(),
                 " but must have the quadrature's, ", quadrature.obscuration());
  }
  detail::Matrix<S> weighted = quadrature.weights();
  detail::check_per_point("samples", detail::extent_of(samples),
                          {weighted.rows(), weighted.cols()});
  weighted.reshaped().array() *= detail::to_vector<S>(samples).array();
  detail::Vector<S> coefficients = basis.adjoint(weighted, quadrature.grid());
  const auto sizes = detail::rms_of_modes<S>(basis.modes(), basis.norm(), basis.obscuration());
  const auto places = detail::places_of<Mode>(basis.modes());
  for (Index j = 0; j < basis.size(); ++j) {
    const auto i = static_cast<std::size_t>(j);
    coefficients[j] =
        places.at(basis.modes()[i]) == j ? S(coefficients[j] / (sizes[i] * sizes[i])) : S(0);
  }
  return coefficients;
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
