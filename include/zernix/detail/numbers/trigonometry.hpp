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

  ZERNIX_INLINE friend Complex mul_add(const Complex& a, const W& b, const Complex& c) {
    return {mul_add(a.real, b, c.real), mul_add(a.imaginary, b, c.imaginary)};
  }

  // As in ComplexPair.
  ZERNIX_INLINE static Complex from(const Complex& z) { return z; }
  [[nodiscard]] ZERNIX_INLINE Complex parts() const { return *this; }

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

/// exp(i multiple angle) for one lane, by the library's sine. The product is not rounded, where
/// that can be helped.
template <class One>
ZERNIX_HOST_DEVICE ZERNIX_NOINLINE Complex<One> one_unit(long long multiple,
                                                         typename One::Scalar angle) {
  using std::cos;
  using std::sin;
  using Scalar = typename One::Scalar;
  using Word = typename One::Word;
  if constexpr (is_two_word<One> && std::same_as<Scalar, float>) {
    using C = typename One::Coefficient;
    const double phase = static_cast<double>(multiple) * static_cast<double>(angle);
    return {One::constant(from_double<C>(cos(phase))), One::constant(from_double<C>(sin(phase)))};
  } else if constexpr (is_two_word<One>) {
    return two_word_unit(One::exact_product({static_cast<double>(multiple)}, {angle}));
  } else if constexpr (std::floating_point<Scalar>) {
    Complex<One> unit{number<One>(1), number<One>(0)};
    while (multiple != 0) {  // float may need two parts
      const auto part = static_cast<Scalar>(multiple);
      multiple -= static_cast<long long>(part);
      const auto phase = Extended<One>::exact_product({part}, {angle});
      const Scalar low = phase.low.v;
      unit = unit * Complex<One>{{cos(phase.high.v)}, {sin(phase.high.v)}};
      if (low * 0 == 0) {  // not for an angle so large that splitting it overflowed
        unit = unit * Complex<One>{{cos(low)}, {sin(low)}};
      }
    }
    return unit;
  } else {
    const Word phase = Word::constant(static_cast<typename One::Real>(multiple)) * Word{angle};
    return {{Scalar(cos(phase.v))}, {Scalar(sin(phase.v))}};
  }
}

/// Replaces by one_unit() the lanes of `unit` in which `redo` is not zero.
template <class W>
ZERNIX_HOST_DEVICE ZERNIX_NOINLINE void redo_lanes(Complex<W>& unit, long long multiple,
                                                   const typename W::Word& angle,
                                                   const typename W::Word& redo) {
  using Word = typename W::Word;
  Array<Array<typename W::Scalar, W::width>, 6> words;
  unit.real.leading().store(words[0].items);
  unit.imaginary.leading().store(words[1].items);
  angle.store(words[4].items);
  redo.store(words[5].items);
  for (int i = 0; i < W::width; ++i) {
    if (words[5][i] != 0) {
      const auto one = one_unit<typename W::One>(multiple, words[4][i]);
      words[0][i] = one.real.leading().v;
      words[1][i] = one.imaginary.leading().v;
      if constexpr (is_two_word<W>) {
        words[2][i] = one.real.low.v;
        words[3][i] = one.imaginary.low.v;
      }
    }
  }
  if constexpr (is_two_word<W>) {
    unit = {{Word::load(words[0].items), Word::load(words[2].items)},
            {Word::load(words[1].items), Word::load(words[3].items)}};
  } else {
    unit = {Word::load(words[0].items), Word::load(words[1].items)};
  }
}

/// in_order() under any flags: Clang may regroup sums without saying so by a macro.
template <class W>
ZERNIX_INLINE W always_in_order(W x) {
#if defined(__clang__) && !defined(__CUDA_ARCH__)
  __asm__("" : "+m"(x));
#endif
  return in_order(x);
}

/// The nearest integer, for |x| far below the reciprocal of epsilon.
template <class W>
ZERNIX_INLINE W nearest_integer(const W& x) {
  using S = typename W::Scalar;
  const W shift = W::constant(S(std::same_as<S, float> ? 0x1.8p23 : 0x1.8p52));
  return always_in_order(always_in_order(x + shift) - shift);
}

/// The sum of (-square)^i / (First + 2 i)! for i below Count.
template <int First, int Count, class W>
ZERNIX_INLINE W taylor_tail(const W& square) {
  constexpr double factorial = [] {
    double product = 1;
    for (int i = 2; i <= First; ++i) {
      product *= i;
    }
    return product;
  }();
  const W term = W::constant(static_cast<typename W::Scalar>(1 / factorial));
  if constexpr (Count == 1) {
    return term;
  } else {
    return mul_add(-square, taylor_tail<First + 2, Count - 1>(square), term);
  }
}

/// exp(i (high + low)) for |high| below 2^20, or 2^11 in float, to 0.8 ulp. The first word of pi /
/// 2 is short enough for its multiples to be exact.
template <class W>
ZERNIX_INLINE Complex<W> unit_in_lanes(const W& high, const W& low) {
  using S = typename W::Scalar;
  constexpr bool narrow = std::same_as<S, float>;
  const W one = number<W>(1);
  const W turns = nearest_integer(high * W::constant(S(0.6366197723675814)));
  const W head =
      in_order(mul_add(turns, W::constant(S(narrow ? -0x1.922p0 : -0x1.921fb544p0)), high));
  const W tail =
      mul_add(turns, W::constant(S(narrow ? 4.454455103380769e-6 : -6.077100506506192e-11)), low);
  const W x = head + tail;
  const W lost = (head - x) + tail;
  const W square = mul_add(x, x, number<W>(0));
  const W half = W::constant(S(0.5));
  const W rough = mul_add(-half, square, one);
  const W sine = x + mul_add(-(x * square), taylor_tail<3, narrow ? 4 : 8>(square), lost * rough);
  const W cosine = rough + mul_add(square * square, taylor_tail<4, narrow ? 4 : 7>(square),
                                   mul_add(-x, lost, mul_add(-half, square, one - rough)));
  const W quadrant = mul_add(number<W>(-4), nearest_integer(turns * W::constant(S(0.25))), turns);
  const W away = magnitude(quadrant);  // from -2 to 2, so these are its exact cosine and sine
  return Complex<W>{cosine, sine} * Complex<W>{one - away, quadrant * (number<W>(2) - away)};
}

/// exp(2 pi i turns) in double, to 1e-15 of its size rather than of each part, for two thirds of
/// the work. The series is for a quarter of the angle.
template <class W>
ZERNIX_INLINE Complex<W> unit_of_turns(const W& turns) {
  const W one = number<W>(1);
  const W x = in_order(turns - nearest_integer(turns)) * W::constant(1.5707963267948966);
  const W square = x * x;
  Complex<W> unit{taylor_tail<0, 9>(square), x * taylor_tail<1, 8>(square)};
  for (int doubling = 0; doubling < 2; ++doubling) {
    const W twice = unit.imaginary + unit.imaginary;
    unit = {mul_add(-twice, unit.imaginary, one), twice * unit.real};
  }
  return unit;
}

/// exp(i multiple angle). Every lane takes the same steps, and those with a huge angle are redone
/// one by one, so a point does not depend on its neighbours.
template <class W>
ZERNIX_INLINE Complex<W> unit_inline(long long multiple, const typename W::Word& angle) {
  using S = typename W::Scalar;
  if constexpr (FloatOrDouble<S> && !is_two_word<W>) {
    TwoWord<W> phase = TwoWord<W>::from_word(angle);
    if (multiple != 1) {
      phase = TwoWord<W>::exact_product(W::constant(static_cast<S>(multiple)), angle);
    }
    Complex<W> unit = unit_in_lanes(phase.high, phase.low);
    const S limit = std::same_as<S, float> ? S(multiple < 1 << 24 ? 0x1p11 : 0) : S(0x1p20);
    if (const auto modest = magnitude(phase.high) < W::constant(limit); !all_lanes(modest))
        [[unlikely]] {
      Complex<W> redone = unit;
      redo_lanes(redone, multiple, W(angle), select(modest, number<W>(0), number<W>(1)));
      unit = redone;
    }
    return unit;
  } else if constexpr (W::width == 1) {
    return one_unit<W>(multiple, angle.v);
  } else {
    Complex<W> unit{number<W>(0), number<W>(0)};
    redo_lanes(unit, multiple, angle, number<typename W::Word>(1));
    return unit;
  }
}

/// The same, compiled once for all its callers.
template <class W>
ZERNIX_HOST_DEVICE ZERNIX_NOINLINE Complex<W> unit_at(long long multiple,
                                                      const typename W::Word& angle) {
  return unit_inline<W>(multiple, angle);
}

}  // namespace zernix::detail::inline ZERNIX_ISA
