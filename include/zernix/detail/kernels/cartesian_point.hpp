// Z = Q(t) Re z^m or Q(t) Im z^m, with z = x + iy, t = |z|^2 and Q = R / rho^m. Both factors are
// polynomials, so there is no trigonometry, and nothing is special about the centre.
#pragma once

#include <zernix/detail/kernels/radial_point.hpp>
#include <zernix/detail/kernels/weights.hpp>
#include <zernix/detail/numbers/trigonometry.hpp>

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

template <class W, class Wanted>
struct Point<W, Wanted, Coordinates::cartesian> {
  using Word = typename W::Word;
  using Plain = typename W::Plain;
  static constexpr int order = Wanted::order;
  static constexpr Variable variable = Variable::t;

  Abscissa<W> at;
  Complex<W> z;
  Complex<W> power;  // z^max(m - order, 0), over tiny^scale
  Plain scale;

  ZERNIX_INLINE void load(const Array<Word, 2>& coordinates,
                          const Domain<typename W::Real>& domain) {
    const Word& x = coordinates[0];
    const Word& y = coordinates[1];
    z = {W::from_word(x), W::from_word(y)};
    at.locate(extended_product<W>(x, x) + extended_product<W>(y, y), domain.interval);
    const W one = W::from_word(one_like(x + y));
    power = {one, one - one};  // NOLINT(misc-redundant-expression): keeps a NaN
    scale = number<Plain>(0);
  }

  [[nodiscard]] ZERNIX_INLINE bool may_leave_range(const Plain& safe_radius_squared) const {
    const Plain x = z.real.leading();
    const Plain y = z.imaginary.leading();
    return any_lane(mul_add(x, x, y * y) < safe_radius_squared);
  }

  ZERNIX_INLINE static bool is_increment(const Chain& from, const Chain& to) {
    return to.m == from.m + 1 && to.m > order;
  }

  ZERNIX_INLINE void increment() { power = power * z; }

  /// One product at a time: its errors add as the root of m, where squaring's would add as m.
  ZERNIX_INLINE void seek(const Chain& from, const Chain& to, [[maybe_unused]] bool careful) {
    for (int m = greater(from.m, order); m < to.m; ++m) {
      if constexpr (needs_scaling<W>) {
        if (careful) {
          const W factor = W::from_plain(lift(size_of(power), size_of(z), scale));
          power = {in_order(power.real * factor), in_order(power.imaginary * factor)};
        }
      }
      increment();
    }
  }

  [[nodiscard]] ZERNIX_INLINE const Plain& exponent() const { return scale; }
  [[nodiscard]] ZERNIX_INLINE Plain cofactor() const { return size_of(power); }

  ZERNIX_INLINE void seed(Jet<W, order>& jet, [[maybe_unused]] int m,
                          [[maybe_unused]] bool careful) const {
    ZERNIX_UNROLL
    for (int j = 0; j <= order; ++j) {
      jet.value[j] = number<W>(j == 0 ? 1 : 0);
      jet.difference[j] = number<W>(0);
    }
    if constexpr (needs_scaling<W>) {
      // Where z^m is zero Q may overflow, though not at low m, where an AD type still needs it.
      if (careful && m - order > Range<typename W::Real>::bits / 12) {
        jet.value[0] = select(number<Plain>(0) < cofactor(), number<W>(1), number<W>(0));
      }
    }
  }

  /// Derivative p by x and q by y of z^m is i^q m! / (m - p - q)! z^(m - p - q).
  ZERNIX_INLINE void find_weights(Weights<W, Wanted>& weights, int m) const {
    Array<Complex<W>, order + 1> harmonics;
    Complex<W> next = power;
    ZERNIX_UNROLL
    for (int j = order; j > 0; --j) {
      const W factor = falling_factorial<W>(m, j);
      harmonics[j] = {next.real * factor, next.imaginary * factor};
      if (j <= m) {
        next = next * z;
      }
    }
    harmonics[0] = next;

    repeat<Wanted::count>([&](auto output) ZERNIX_ALWAYS_INLINE {
      constexpr int o = decltype(output)::value;
      add_terms<Wanted::first(o), Wanted::second(o)>(weights.table[o], harmonics);
    });
  }

 private:
  ZERNIX_INLINE static Plain size_of(const Complex<W>& c) {
    return larger(magnitude(c.real.leading()), magnitude(c.imaginary.leading()));
  }

  /// The weights of derivative A by x and B by y.
  template <int A, int B>
  ZERNIX_INLINE void add_terms(Array<Array<W, order + 1>, 2>& table,
                               const Array<Complex<W>, order + 1>& harmonics) const {
    constexpr int x_terms = (A + 1) * (A / 2 + 1);
    constexpr int y_terms = (B + 1) * (B / 2 + 1);
    repeat<x_terms * y_terms>([&](auto i) ZERNIX_ALWAYS_INLINE {
      constexpr int p = decltype(i)::value % x_terms % (A + 1);
      constexpr int q = decltype(i)::value / x_terms % (B + 1);
      constexpr int x_pairs = decltype(i)::value % x_terms / (A + 1);
      constexpr int y_pairs = decltype(i)::value / x_terms / (B + 1);
      constexpr double factor = axis_factor(A, p, x_pairs) * axis_factor(B, q, y_pairs);
      if constexpr (A + B == 0) {
        table[0][0] = harmonics[0].real;
        table[1][0] = harmonics[0].imaginary;
      } else if constexpr (factor > 0) {
        constexpr int j = A + B - p - q - x_pairs - y_pairs;
        using C = typename W::Coefficient;
        W monomial = W::constant(from_double<C>(factor));
        repeat<A - p - 2 * x_pairs>([&](auto)
                                        ZERNIX_ALWAYS_INLINE { monomial = monomial * z.real; });
        repeat<B - q - 2 * y_pairs>(
            [&](auto) ZERNIX_ALWAYS_INLINE { monomial = monomial * z.imaginary; });
        // In this order of terms, these are the first to reach each j.
        constexpr bool first = x_pairs + y_pairs == 0 && (q == 0 || p == A);
        ZERNIX_UNROLL
        for (int part = 0; part < 2; ++part) {
          const W harmonic = harmonics[p + q].turned(q, part);
          table[part][j] = mul_add(monomial, harmonic, first ? number<W>(0) : table[part][j]);
        }
      }
    });
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
