// Compensated arithmetic: the high word is what plain arithmetic would give, and the low word
// gathers the rounding errors.
#pragma once

#include <limits>

#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail {

/// high + low, as a table stores it.
template <class Real>
struct Split {
  Real high;
  Real low;
};

inline namespace ZERNIX_ISA {

template <class L>
struct TwoWord {
  using Scalar = typename L::Scalar;
  using Real = typename L::Real;
  using Coefficient = Split<Real>;
  using Word = L;
  using One = TwoWord<typename L::One>;
  using Plain = L;
  using Mask = typename L::Mask;
  static constexpr int width = L::width;
  static constexpr int registers = L::registers / 2;

  L high;
  L low;

  ZERNIX_INLINE static TwoWord from_word(const L& x) { return {x, number<L>(0)}; }
  ZERNIX_INLINE static TwoWord from_plain(const L& x) { return from_word(x); }
  ZERNIX_INLINE static TwoWord load(const Scalar* from) { return from_word(L::load(from)); }
  ZERNIX_INLINE void store(Scalar* to) const { rounded().store(to); }
  [[nodiscard]] ZERNIX_INLINE L leading() const { return high; }

  ZERNIX_INLINE static TwoWord constant(const Coefficient& c) {
    return {L::constant(c.high), L::constant(c.low)};
  }

  ZERNIX_INLINE static TwoWord broadcast(const One& x) {
    return {L::broadcast(x.high), L::broadcast(x.low)};
  }

  [[nodiscard]] ZERNIX_INLINE L rounded() const { return high + low; }

  /// The same number with |low| at most half an ulp of high. Sums and products skip this: the low
  /// word stays small against the terms, which is all that a recurrence needs.
  [[nodiscard]] ZERNIX_INLINE TwoWord normalized() const { return exact_sum(high, low); }

  [[nodiscard]] ZERNIX_INLINE One sum() const {
    Array<Scalar, width> highs;
    high.store(highs.items);
    One total{{highs[0]}, low.sum()};
    for (int i = 1; i < width; ++i) {
      total = total + One::load(&highs[i]);
    }
    return total;
  }

  /// Knuth's sum.
  ZERNIX_INLINE static TwoWord exact_sum(const L& a, const L& b) {
    const L total = a + b;
    const L from_b = total - a;
    return {total, (a - (total - from_b)) + (b - from_b)};
  }

  /// With FMA the product is taken as fma(a, b, +0), which a compiler cannot contract into a later
  /// sum. Without FMA there is no contraction to fear, and Dekker's product serves.
  ZERNIX_INLINE static TwoWord exact_product(const L& a, const L& b) {
    if constexpr (L::fused) {
      const L product = mul_add(a, b, number<L>(0));
      return {product, mul_add(a, b, -product)};
    } else {
      const L product = a * b;
      const TwoWord x = halves(a);
      const TwoWord y = halves(b);
      return {product,
              ((x.high * y.high - product) + x.high * y.low + x.low * y.high) + x.low * y.low};
    }
  }

  ZERNIX_INLINE friend TwoWord operator+(const TwoWord& a, const TwoWord& b) {
    const TwoWord total = exact_sum(a.high, b.high);
    return {total.high, total.low + (a.low + b.low)};
  }

  ZERNIX_INLINE friend TwoWord operator-(const TwoWord& a) { return {-a.high, -a.low}; }
  ZERNIX_INLINE friend TwoWord operator-(const TwoWord& a, const TwoWord& b) { return a + -b; }

  ZERNIX_INLINE friend TwoWord operator*(const TwoWord& a, const L& b) {
    const TwoWord product = exact_product(a.high, b);
    return {product.high, mul_add(a.low, b, product.low)};
  }

  ZERNIX_INLINE friend TwoWord operator*(const TwoWord& a, const TwoWord& b) {
    const TwoWord product = a * b.high;
    return {product.high, mul_add(a.high, b.low, product.low)};
  }

  ZERNIX_INLINE friend TwoWord mul_add(const TwoWord& a, const TwoWord& b, const TwoWord& c) {
    return a * b + c;
  }

  ZERNIX_INLINE friend TwoWord select(const Mask& mask, const TwoWord& a, const TwoWord& b) {
    return {select(mask, a.high, b.high), select(mask, a.low, b.low)};
  }

  ZERNIX_HOST_DEVICE friend TwoWord operator/(const TwoWord& a, const TwoWord& b) {
    const L divisor = b.rounded();
    const L quotient = a.rounded() / divisor;
    return exact_sum(quotient, (a - b * quotient).rounded() / divisor);
  }

  /// For a > 0.
  ZERNIX_HOST_DEVICE friend TwoWord square_root(const TwoWord& a) {
    const L root = square_root(a.rounded());
    return exact_sum(root, (a - exact_product(root, root)).rounded() / (root + root));
  }

 private:
  static constexpr auto splitter =
      static_cast<Real>((1ULL << ((std::numeric_limits<Real>::digits + 1) / 2)) + 1);

  ZERNIX_INLINE static TwoWord halves(const L& a) {
    const L spread = a * L::constant(splitter);
    const L upper = spread - (spread - a);
    return {upper, a - upper};
  }
};

template <class W>
inline constexpr bool is_two_word = !std::same_as<W, typename W::Word>;

/// Two words where rounding errors can be caught, that is for built-in floating point.
template <class W>
using Extended =
    std::conditional_t<std::floating_point<typename W::Scalar>, TwoWord<typename W::Word>, W>;

template <class W>
ZERNIX_INLINE W narrow(const Extended<W>& x) {
  if constexpr (is_two_word<W>) {
    return x.normalized();
  } else if constexpr (is_two_word<Extended<W>>) {
    return x.rounded();
  } else {
    return x;
  }
}

template <class W>
ZERNIX_INLINE Extended<W> extended_product(const typename W::Word& a, const typename W::Word& b) {
  if constexpr (is_two_word<Extended<W>>) {
    return Extended<W>::exact_product(a, b);
  } else {
    return a * b;
  }
}

/// The lanes that compute in precision T, given the lanes L of its scalar type.
template <class T, class L>
struct LanesOf : std::type_identity<L> {};

template <class T, class L>
struct LanesOf<Compensated<T>, L> : std::type_identity<TwoWord<L>> {
  static_assert(ZERNIX_REORDERS_MATH == 0 || sizeof(T) == 0,
                "zernix: Compensated needs IEEE arithmetic. Compile this file without -ffast-math, "
                "-Ofast, -fassociative-math or /fp:fast.");
};

template <class T>
using OneLane = typename LanesOf<T, Single<ScalarOf<T>>>::type;

/// What the tables of a plan of precision T hold.
template <class T>
using CoefficientOf = typename OneLane<T>::Coefficient;

template <class C>
inline constexpr bool is_split = false;
template <class Real>
inline constexpr bool is_split<Split<Real>> = true;

/// The precision in which tables of C are prepared, so that each entry is rounded once.
template <class C>
struct WideFor
    : std::type_identity<Extended<Single<std::conditional_t<std::same_as<C, float>, double, C>>>> {
};
template <class Real>
struct WideFor<Split<Real>> : WideFor<Real> {};
template <class C>
using Wide = typename WideFor<C>::type;

template <class C>
ZERNIX_INLINE C to_coefficient(const Wide<C>& x) {
  if constexpr (is_split<C>) {
    using Real = decltype(C::high);
    const Wide<C> y = x.normalized();
    const auto high = static_cast<Real>(y.high.v);
    return {high, static_cast<Real>((y.high.v - static_cast<double>(high)) + y.low.v)};
  } else if constexpr (std::floating_point<C>) {
    return static_cast<C>(x.rounded().v);
  } else {
    return x.v;
  }
}

/// `value` may be any integer below 2^53, or a double.
template <class C, class Value>
ZERNIX_INLINE Wide<C> to_wide(const Value& value) {
  return Wide<C>::from_word({static_cast<typename Wide<C>::Scalar>(value)});
}

template <class C>
ZERNIX_INLINE C from_double(double value) {
  if constexpr (is_split<C>) {
    using Real = decltype(C::high);
    const auto high = static_cast<Real>(value);
    return {high, static_cast<Real>(value - static_cast<double>(high))};
  } else {
    return static_cast<C>(value);
  }
}

// Arithmetic for tables, out of line: a two-word operation is dozens of instructions to compile.

template <class N>
ZERNIX_NOINLINE N plus(N a, N b) {
  return a + b;
}

template <class N>
ZERNIX_NOINLINE N times(N a, N b) {
  return a * b;
}

template <class N>
ZERNIX_NOINLINE N over(N a, N b) {
  return a / b;
}

/// p / q, correctly rounded, for integers below 2^53.
template <class C>
ZERNIX_INLINE C ratio(long long p, long long q) {
  if constexpr (is_split<C>) {
    return to_coefficient<C>(to_wide<C>(p) / to_wide<C>(q));
  } else {
    using Real = typename Wide<C>::Scalar;
    return static_cast<C>(static_cast<Real>(p) / static_cast<Real>(q));
  }
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
