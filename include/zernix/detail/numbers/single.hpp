// Kernels compute in "lanes": Single, Simd or TwoWord. All three have the members below.
#pragma once

#include <cmath>
#include <concepts>

#include <zernix/detail/numbers/finite.hpp>
#include <zernix/precision.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

ZERNIX_INLINE bool any_lane(bool mask) { return mask; }
ZERNIX_INLINE bool all_lanes(bool mask) { return mask; }
ZERNIX_INLINE bool both(bool a, bool b) { return a && b; }

/// One number of any type. Every operation is evaluated at once, which keeps the expression
/// templates of multiprecision and AD types out of the kernels.
template <class T>
struct Single {
  using Scalar = T;                             // in memory
  using Real = typename NumberTraits<T>::Real;  // without derivatives
  using Coefficient = Real;                     // in a plan's tables
  using Word = Single;                          // these lanes without compensation
  using One = Single;                           // one lane of this
  using Plain = Single<Real>;                   // magnitudes and exponents
  using Mask = bool;
  static constexpr int width = 1;
  static constexpr int registers = 16;
  static constexpr bool fused = ZERNIX_HAS_FMA != 0 && FloatOrDouble<T>;

  T v;

  ZERNIX_INLINE static Single load(const T* from) { return {*from}; }
  // By value, because device code cannot refer to a host constant.
  ZERNIX_INLINE static Single constant(Real c) { return {T(c)}; }
  ZERNIX_INLINE static Single broadcast(const One& x) { return x; }
  ZERNIX_INLINE static Single from_word(const Word& x) { return x; }
  ZERNIX_INLINE static Single from_plain(const Plain& x) { return {T(x.v)}; }
  ZERNIX_INLINE void store(T* to) const { *to = v; }
  static void swap_transposed(T* a, T* b, Index /*stride*/) { std::swap(*a, *b); }
  [[nodiscard]] ZERNIX_INLINE One sum() const { return *this; }

  [[nodiscard]] ZERNIX_INLINE Plain leading() const {
    if constexpr (std::same_as<T, Real>) {
      return *this;
    } else {
      return {NumberTraits<T>::value(v)};
    }
  }

  ZERNIX_INLINE friend Single operator+(const Single& a, const Single& b) { return {T(a.v + b.v)}; }
  ZERNIX_INLINE friend Single operator-(const Single& a, const Single& b) { return {T(a.v - b.v)}; }
  ZERNIX_INLINE friend Single operator*(const Single& a, const Single& b) { return {T(a.v * b.v)}; }
  ZERNIX_INLINE friend Single operator/(const Single& a, const Single& b) { return {T(a.v / b.v)}; }
  ZERNIX_INLINE friend bool operator<(const Single& a, const Single& b) { return a.v < b.v; }

  ZERNIX_INLINE friend Single operator-(const Single& a) {
    if constexpr (requires { T(-a.v); }) {
      return {T(-a.v)};
    } else {
      return constant(Real(0)) - a;
    }
  }

  /// a b + c, rounded once exactly when `fused`. Kernels spell out every such pair, so the
  /// compiler has nothing to contract and all paths round alike.
  ZERNIX_INLINE friend Single mul_add(const Single& a, const Single& b, const Single& c) {
    if constexpr (fused) {
      return {std::fma(a.v, b.v, c.v)};
    } else {
      return a * b + c;
    }
  }

  ZERNIX_INLINE friend Single select(bool mask, const Single& a, const Single& b) {
    return mask ? a : b;
  }

  ZERNIX_INLINE friend Single reversed(const Single& a) { return a; }

  ZERNIX_INLINE friend Array<T, 2> sums_of(const Single& a, const Single& b) {
    return {{a.v, b.v}};
  }

  ZERNIX_INLINE friend Single magnitude(const Single& a) {
    using std::abs;
    return {T(abs(a.v))};
  }

  // NOLINTNEXTLINE(misc-redundant-expression): Clang warns of std::isnan under -ffast-math
  ZERNIX_INLINE friend bool is_nan(const Single& a) { return a.v != a.v; }

  ZERNIX_HOST_DEVICE friend Single square_root(const Single& a) {
    using std::sqrt;
    return {T(sqrt(a.v))};
  }
};

/// A small integer in every lane.
template <class W>
ZERNIX_INLINE W number(int value) {
  return W::from_plain(W::Plain::constant(static_cast<typename W::Real>(value)));
}

/// x, computed before whatever follows, even where -ffast-math lets a compiler reorder arithmetic.
template <class W>
ZERNIX_INLINE W in_order(const W& x) {
#if ZERNIX_REORDERS_MATH && defined(__GNUC__) && !defined(__CUDA_ARCH__)
  __asm__ volatile("" : : "r"(&x) : "memory");
#endif
  return x;
}

template <class Plain>
ZERNIX_INLINE Plain larger(const Plain& a, const Plain& b) {
  return select(a < b, b, a);
}

}  // namespace zernix::detail::inline ZERNIX_ISA
