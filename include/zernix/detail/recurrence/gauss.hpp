// The rings and spokes of Gauss quadrature on the disc and the annulus.
#pragma once

#include <bit>
#include <cmath>
#include <numbers>

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/numbers/two_word.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Newton's method on the Legendre polynomial of degree `count`, in numbers N.
template <class N>
class LegendreRoots {
 public:
  explicit LegendreRoots(Index count) : count_(count), ratios_(arena_.reserve<N>(count + 1)) {
    for (Index k = 2; k <= count; ++k) {
      ratios_[k] = over(integer(k - 1), integer(k));
    }
  }

  /// Moves x one step towards its root, and returns (1 - x^2) P'(x)^2 from before the step.
  N refine(N& x) const {
    const N one = integer(1);
    N previous = one;
    N value = x;
    for (Index k = 2; k <= count_; ++k) {
      const N product = x * value;
      const N next = mul_add(ratios_[k], product - previous, product);
      previous = value;
      value = next;
    }
    const N across = times(plus(one, -x), plus(one, x));
    const N slope = over(times(integer(count_), plus(previous, -times(x, value))), across);
    x = plus(x, -over(value, slope));
    if constexpr (is_two_word<N>) {
      x = x.normalized();
    }
    return times(across, times(slope, slope));
  }

 private:
  static N integer(Index k) { return number<N>(static_cast<int>(k)); }

  Arena arena_;
  Index count_;
  N* ratios_;
};

/// Where Newton's method starts for the i-th root, from -1.
inline double rough_legendre_root(Index i, Index count) {
  return -std::cos(std::numbers::pi * (static_cast<double>(i) + 0.75) /
                   (static_cast<double>(count) + 0.5));
}

/// The radii of `count` rings, from the inside, and their weights, which sum to 1 / spokes. They
/// are found in double, and then refined in a precision wider than T.
template <class T>
void find_gauss_rings(Index count, Index spokes, double obscuration, T* rho, T* weights) {
  using N = Wide<T>;
  const LegendreRoots<Single<double>> rough(count);
  const LegendreRoots<N> precise(count);
  const N one = to_wide<T>(1);
  const N start = times(to_wide<T>(obscuration), to_wide<T>(obscuration));
  const N half_width = times(plus(one, -start), to_wide<T>(0.5));
  const auto refinements =
      1 + static_cast<int>(std::bit_width(unsigned{std::numeric_limits<T>::digits / 54 + 1}));
  for (Index i = 0; 2 * i < count; ++i) {
    Single<double> guess{rough_legendre_root(i, count)};
    for (int iteration = 0; iteration < 4; ++iteration) {
      rough.refine(guess);
    }
    N x = to_wide<T>(guess.v);
    N inverse_weight = one;
    for (int iteration = 0; iteration < refinements; ++iteration) {
      inverse_weight = precise.refine(x);
    }
    for (const Index ring : {i, count - 1 - i}) {
      rho[ring] = to_coefficient<T>(square_root(plus(start, times(half_width, plus(one, x)))));
      weights[ring] = to_coefficient<T>(
          over(one, times(inverse_weight, to_wide<T>(static_cast<double>(spokes)))));
      x = -x;
    }
  }
}

/// The 2 degree + 1 even spokes, from just past -pi to just short of pi.
template <class T>
void find_spokes(Index degree, T* theta) {
  using std::acos;
  using Angle = std::conditional_t<std::floating_point<T>, long double, T>;
  // Not from acos(-1), where the slope is infinite, and an AD number gets NaN.
  const Angle spacing = 4 * acos(Angle(0)) / Angle(static_cast<int>(2 * degree + 1));
  for (Index j = 0; j <= 2 * degree; ++j) {
    theta[j] = static_cast<T>(spacing * Angle(static_cast<int>(j - degree)));
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
