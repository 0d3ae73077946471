// The recurrence step. Whatever runs the recurrence at a point, in any precision and on any back
// end, goes through its two halves, advance_differences() and advance_values(). Sums in Newton's
// form do not: they use only its coefficients, to make their tables.
//
// For one m, with n = m + 2k and t = rho^2, the Jacobi recurrence is
//     R_k = (a_k t + b_k) R_{k-1} - c_k R_{k-2}.
// That form loses n^2 ulp near the ends of the interval. Reinsch's form expands about the nearer
// end t0, where R_k / R_{k-1} = g_k, and carries the departure from that ratio:
//     d_k = h_k d_{k-1} + a_k s R_{k-1},    R_k = g_k R_{k-1} + d_k,    s = t - t0,
// with h_k = c_k / g_{k-1}. At the outer end g_k = 1.
#pragma once

#include <cstdint>

#include <zernix/detail/numbers/two_word.hpp>

namespace zernix::detail {

template <class C>
struct alignas(C) alignas(16) Step {  // a device then loads two at a time
  C a;
  C h_outer;
  C h_inner;
  C g_inner;
};

/// The interval of t, which ends at 1.
template <class Real>
struct Interval {
  Split<Real> start;
  Real middle;
};

/// The end that a group of lanes is expanded about. All three give a lane the same bits.
enum class Side : std::uint8_t { outer, inner, mixed };

/// What the recurrence is differentiated by.
enum class Variable : std::uint8_t { rho, t };

inline namespace ZERNIX_ISA {

/// The side of a group of lanes, from whether all are outer and whether all are inner.
ZERNIX_INLINE Side side_of(bool outer, bool inner) {
  if (outer || inner) {
    return outer ? Side::outer : Side::inner;
  }
  return Side::mixed;
}

/// Step k >= 1 on the disc. Every product is below 2^53 up to the highest degree.
template <class C>
ZERNIX_INLINE Step<C> disc_step(long long m, long long k) {
  const long long n = m + 2 * k;
  const long long q = k == 1 ? 1 : k * (k + m) * (n - 2);
  return {ratio<C>(n * (n - 1), k * (k + m)), ratio<C>(n * (k - 1) * (k + m - 1), q),
          ratio<C>(-n * (k - 1) * (k - 1), q), ratio<C>(-(k + m), k)};
}

template <class Real>
ZERNIX_INLINE Interval<Real> disc_interval() {
  return {{Real(0), Real(0)}, Real(1) / Real(2)};
}

/// Where a lane is evaluated.
template <class W>
struct Abscissa {
  typename W::Mask outer;
  typename W::Word rho;  // not set at Cartesian points
  W s;

  ZERNIX_INLINE void locate(const Extended<W>& t, const Interval<typename W::Real>& interval) {
    using E = Extended<W>;
    outer = W::Plain::constant(interval.middle) < t.leading();
    if constexpr (is_two_word<E>) {
      s = narrow<W>(t - select(outer, number<E>(1), E::constant(interval.start)));
    } else {
      s = t - select(outer, number<E>(1), E::constant(interval.start.high));
    }
  }
};

/// R_k and d_k with their derivatives up to Order.
template <class W, int Order>
struct Jet {
  Array<W, Order + 1> value;
  Array<W, Order + 1> difference;
};

/// Derivative j >= 1 of s R. Nothing divides by rho, so the centre is an ordinary point.
template <Variable By, int J, class W, int Size>
ZERNIX_INLINE W product_derivative(const Abscissa<W>& at, const Array<W, Size>& r) {
  if constexpr (By == Variable::t) {
    return mul_add(at.s, r[J], J == 1 ? r[0] : number<W>(J) * r[J - 1]);
  } else {
    W lower = (number<W>(2 * J) * W::from_word(at.rho)) * r[J - 1];
    if constexpr (J >= 2) {
      lower = mul_add(number<W>(J * (J - 1)), r[J - 2], lower);
    }
    return mul_add(at.s, r[J], lower);
  }
}

template <Side Near, class W>
ZERNIX_INLINE W by_side(const Abscissa<W>& at, const W& outer, const W& inner) {
  if constexpr (Near == Side::mixed && requires { select_uniform(at.outer, outer, inner); }) {
    return select_uniform(at.outer, outer, inner);
  } else if constexpr (Near == Side::mixed) {
    return select(at.outer, outer, inner);
  } else {
    return Near == Side::outer ? outer : inner;
  }
}

template <class W>
ZERNIX_INLINE Step<W> in_all_lanes(const Step<typename W::Coefficient>& step) {
  return {W::constant(step.a), W::constant(step.h_outer), W::constant(step.h_inner),
          W::constant(step.g_inner)};
}

/// The first half of the step from k - 1 to k. It leaves the values as they were.
template <Side Near, Variable By, class W, int Order>
ZERNIX_INLINE void advance_differences(Jet<W, Order>& jet, const Abscissa<W>& at,
                                       const Step<W>& step) {
  const W h = by_side<Near>(at, step.h_outer, step.h_inner);
  jet.difference[0] = mul_add(step.a * at.s, jet.value[0], h * jet.difference[0]);
  repeat<Order>([&](auto i) ZERNIX_ALWAYS_INLINE {
    constexpr int j = decltype(i)::value + 1;
    jet.difference[j] =
        mul_add(step.a, product_derivative<By, j>(at, jet.value), h * jet.difference[j]);
  });
}

/// The second half.
template <Side Near, class W, int Order>
ZERNIX_INLINE void advance_values(Jet<W, Order>& jet, const Abscissa<W>& at, const Step<W>& step) {
  const W g = by_side<Near>(at, number<W>(1), step.g_inner);
  ZERNIX_UNROLL
  for (int j = 0; j <= Order; ++j) {
    W& r = jet.value[j];
    r = Near == Side::outer ? r + jet.difference[j] : mul_add(g, r, jet.difference[j]);
  }
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
