// Derivatives by x and y of Q(t) z^m, with z = x + iy and t = |z|^2, from those by z and by t.
#pragma once

#include <zernix/detail/coordinates/weights.hpp>
#include <zernix/detail/numbers/trigonometry.hpp>
#include <zernix/detail/recurrence/power.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Along one axis, Leibniz's rule lets `harmonic` of `order` derivatives fall on z^m; by Faa di
/// Bruno's, the other i give  sum over pairs of  i! / (pairs! (i - 2 pairs)!) (2x)^(i - 2 pairs)
/// Q^(i - pairs). This is the term's integer factor, or 0 if there is no such term.
ZERNIX_HOST_DEVICE constexpr double axis_factor(int order, int harmonic, int pairs) {
  const int power = order - harmonic - 2 * pairs;
  double factor = power < 0 ? 0 : 1;
  int next = 0;
  for (int i = 1; i <= harmonic; ++i) {
    factor = factor * ++next / i;
  }
  for (int i = 1; i <= power; ++i) {
    factor = 2 * factor * ++next / i;
  }
  for (int i = 1; i <= pairs; ++i) {
    factor = factor * (next + 1) * (next + 2) / i;
    next += 2;
  }
  return factor;
}

/// A monomial in x and y multiplies i^turns times this derivative.
struct LeibnizTerm {
  int by_z;
  int by_t;
  int turns;
  bool first;  // no earlier term has this by_t
};

/// Calls body(monomial, term) for each term of derivative A by x and B by y.
template <int A, int B, class W, class Body>
ZERNIX_INLINE void for_each_term(const Complex<W>& z, const Body& body) {
  constexpr int x_terms = (A + 1) * (A / 2 + 1);
  constexpr int y_terms = (B + 1) * (B / 2 + 1);
  repeat<x_terms * y_terms>([&](auto i) ZERNIX_ALWAYS_INLINE {
    constexpr int p = decltype(i)::value % x_terms % (A + 1);
    constexpr int q = decltype(i)::value / x_terms % (B + 1);
    constexpr int x_pairs = decltype(i)::value % x_terms / (A + 1);
    constexpr int y_pairs = decltype(i)::value / x_terms / (B + 1);
    constexpr double factor = axis_factor(A, p, x_pairs) * axis_factor(B, q, y_pairs);
    if constexpr (factor > 0) {
      W monomial = W::constant(from_double<typename W::Coefficient>(factor));
      repeat<A - p - 2 * x_pairs>([&](auto) ZERNIX_ALWAYS_INLINE { monomial = monomial * z.real; });
      repeat<B - q - 2 * y_pairs>([&](auto)
                                      ZERNIX_ALWAYS_INLINE { monomial = monomial * z.imaginary; });
      body(monomial, LeibnizTerm{p + q, A + B - p - q - x_pairs - y_pairs, q,
                                 x_pairs + y_pairs == 0 && (q == 0 || p == A)});
    }
  });
}

/// Those of z^m by z, given power = z^max(m - Order, 0).
template <int Order, class W>
ZERNIX_INLINE Array<Complex<W>, Order + 1> derivatives_of_power(const Complex<W>& z,
                                                                const Complex<W>& power,
                                                                [[maybe_unused]] int m) {
  Array<Complex<W>, Order + 1> harmonics;
  Complex<W> next = power;
  ZERNIX_UNROLL
  for (int j = Order; j > 0; --j) {
    const W factor = falling_factorial<W>(m, j);
    harmonics[j] = {next.real * factor, next.imaginary * factor};
    if (j <= m) {
      next = next * z;
    }
  }
  harmonics[0] = next;
  return harmonics;
}

/// The weights of Q's derivatives, given power = z^max(m - order, 0).
template <class W, class Wanted>
ZERNIX_INLINE void find_cartesian_weights(Weights<W, Wanted>& weights, const Complex<W>& z,
                                          const Complex<W>& power, int m) {
  const auto harmonics = derivatives_of_power<Wanted::order>(z, power, m);
  repeat<Wanted::count>([&](auto output) ZERNIX_ALWAYS_INLINE {
    constexpr int o = decltype(output)::value;
    auto& table = weights.table[o];
    if constexpr (Wanted::highest(o) == 0) {
      table[0][0] = harmonics[0].real;
      table[1][0] = harmonics[0].imaginary;
    } else {
      for_each_term<Wanted::first(o), Wanted::second(o)>(
          z, [&](const W& monomial, LeibnizTerm term) ZERNIX_ALWAYS_INLINE {
            ZERNIX_UNROLL
            for (int part = 0; part < 2; ++part) {
              W& weight = table[part][term.by_t];
              weight = mul_add(monomial, harmonics[term.by_z].turned(term.turns, part),
                               term.first ? number<W>(0) : weight);
            }
          });
    }
  });
}

}  // namespace zernix::detail::inline ZERNIX_ISA
