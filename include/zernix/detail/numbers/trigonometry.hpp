// cos and sin of an integer multiple of an angle, in any lanes.
#pragma once

#include <cmath>

#include <zernix/detail/numbers/two_word.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
struct Complex {
  W real;
  W imaginary;

  ZERNIX_INLINE friend Complex operator*(const Complex& a, const Complex& b) {
    return {mul_add(-a.imaginary, b.imaginary, a.real * b.real),
            mul_add(a.real, b.imaginary, a.imaginary * b.real)};
  }

  ZERNIX_INLINE friend Complex mul_add(const Complex& a, const Complex& b, const Complex& c) {
    return {mul_add(-a.imaginary, b.imaginary, mul_add(a.real, b.real, c.real)),
            mul_add(a.imaginary, b.real, mul_add(a.real, b.imaginary, c.imaginary))};
  }

  /// Part 0 (real) or 1 (imaginary) of this times i^turns.
  [[nodiscard]] ZERNIX_INLINE W turned(int turns, int part) const {
    const int quadrant = (turns + 3 * part) % 4;
    const W& value = quadrant % 2 == 0 ? real : imaginary;
    return quadrant == 1 || quadrant == 2 ? -value : value;
  }
};

/// No library offers two-word sines: reduce by pi / 2, then sum the Taylor series.
ZERNIX_HOST_DEVICE inline Complex<TwoWord<Single<double>>> two_word_unit(
    const TwoWord<Single<double>>& angle) {
  using W = TwoWord<Single<double>>;
  const Single<double> turns{std::nearbyint(angle.high.v * 0.6366197723675814)};
  const W x = ((angle - W::exact_product(turns, {1.5707963267948966})).normalized() -
               W::exact_product(turns, {6.123233995736766e-17}))
                  .normalized();
  const W square = x * x;
  W series = number<W>(1);
  for (int k = 22; k > 0; k -= 2) {
    series = number<W>(1) - series * square / number<W>(k * (k + 1));
  }
  const W sine = (series * x).normalized();
  const Complex<W> unit{square_root(number<W>(1) - sine * sine), sine};
  const double quadrant = turns.v - 4 * std::floor(turns.v / 4);
  const int whole = quadrant >= 0 ? static_cast<int>(quadrant) : 0;  // NaN stays in `unit`
  return {unit.turned(whole, 0), unit.turned(whole, 1)};
}

/// exp(i multiple angle) for one lane. The product is not rounded, where that can be helped.
template <class One>
ZERNIX_HOST_DEVICE Complex<One> one_unit(long long multiple, const typename One::Scalar& angle) {
  using std::cos;
  using std::sin;
  using Scalar = typename One::Scalar;
  if constexpr (std::same_as<Scalar, float>) {
    using C = typename One::Coefficient;
    const double phase = static_cast<double>(multiple) * static_cast<double>(angle);
    return {One::constant(from_double<C>(cos(phase))), One::constant(from_double<C>(sin(phase)))};
  } else {
    using Word = typename One::Word;
    const auto phase =
        extended_product<One>(Word::constant(static_cast<typename One::Real>(multiple)), {angle});
    if constexpr (is_two_word<One>) {
      return two_word_unit(phase);
    } else if constexpr (std::floating_point<Scalar>) {
      const One c{cos(phase.high.v)};
      const One s{sin(phase.high.v)};
      return {mul_add(-s, phase.low, c), mul_add(c, phase.low, s)};
    } else {
      return {{Scalar(cos(phase.v))}, {Scalar(sin(phase.v))}};
    }
  }
}

/// The same, lane by lane: a vector sine picks its method by all lanes together, which would make
/// a point depend on its neighbours.
template <class W>
ZERNIX_HOST_DEVICE Complex<W> unit_at(long long multiple, const typename W::Word& angle) {
  using Word = typename W::Word;
  using Scalars = Array<typename W::Scalar, W::width>;
  if constexpr (W::width == 1) {
    return one_unit<W>(multiple, angle.v);
  } else {
    Scalars angles;
    angle.store(angles.items);
    Array<Scalars, 4> words;
    for (int i = 0; i < W::width; ++i) {
      const auto unit = one_unit<typename W::One>(multiple, angles[i]);
      words[0][i] = unit.real.leading().v;
      words[1][i] = unit.imaginary.leading().v;
      if constexpr (is_two_word<W>) {
        words[2][i] = unit.real.low.v;
        words[3][i] = unit.imaginary.low.v;
      }
    }
    if constexpr (is_two_word<W>) {
      return {{Word::load(words[0].items), Word::load(words[2].items)},
              {Word::load(words[1].items), Word::load(words[3].items)}};
    } else {
      return {Word::load(words[0].items), Word::load(words[1].items)};
    }
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
