// From the coefficients of x^i y^j to Zernike coefficients.
#pragma once

#include <zernix/detail/coefficients/monomials.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// An XY polynomial over a complete list of modes, in a recipe's norm and on its aperture.
template <class S>
class XyExpansion {
  using Work = MonomialWork<S>;
  using N = typename Work::N;

 public:
  XyExpansion(const Recipe& complete, const MatrixView<const S>& xy)
      : work_(complete), xy_(xy), powers_(work_.schedule.degree + 1) {}

  [[nodiscard]] Terms<S> terms() const {
    Arena arena;
    N* const harmonics = Work::zeros(2 * powers_ * powers_, arena);  // by part, m and degree
    for (int degree = 0; degree < powers_; ++degree) {
      split_harmonics(degree, harmonics + degree);
    }
    return over_modes(
        [&](int part, int m) { return harmonics + (part * powers_ + m) * powers_ + m; });
  }

  /// A bound on each term if no entry cancelled another. A harmonic of cos^i sin^j is at most twice
  /// its largest value, and every power of t has positive coefficients over the Q.
  [[nodiscard]] Terms<S> bounds() const {
    Arena arena;
    N* const by_degree = Work::zeros(powers_, arena);
    for (int degree = 0; degree < powers_; ++degree) {
      const auto root = [&](int i) { return std::pow(i / greater<double>(degree, 1), i / 2.0); };
      for (int j = 0; j <= degree; ++j) {
        const N peak = N::constant(from_double<typename Work::C>(2 * root(degree - j) * root(j)));
        by_degree[degree] =
            mul_add(Work::widened(size_of(entry(degree - j, j))), peak, by_degree[degree]);
      }
    }
    return over_modes([&](int /*part*/, int m) { return by_degree + m; });
  }

 private:
  [[nodiscard]] S entry(int i, int j) const {
    return i < xy_.rows && j < xy_.columns ? xy_(i, j) : S(0.0);
  }

  /// The Fourier series of the terms of one degree, by Horner's rule in cos(theta). Entry q of a
  /// series of degree j multiplies exp(i (2 q - j) theta).
  void split_harmonics(int degree, N* harmonics) const {
    Arena arena;
    const Array<N*, 2> sums{
        {Work::zeros(degree + 1, arena), Work::zeros(degree + 1, arena)}};  // by part
    N* const sine_power = Work::zeros(degree + 1, arena);                   // times i^j
    const N half = N::constant(from_double<typename Work::C>(0.5));
    const auto below = [](const N* series, int q) { return q > 0 ? series[q - 1] : number<N>(0); };
    sine_power[0] = number<N>(1);
    for (int j = 0; j <= degree; ++j) {
      const N term = Work::widened(entry(degree - j, j));
      for (int q = j; q >= 0; --q) {
        if (j > 0) {
          for (N* const sum : sums.items) {
            sum[q] = Work::tidy((below(sum, q) + sum[q]) * half);
          }
          sine_power[q] = Work::tidy((below(sine_power, q) - sine_power[q]) * half);
        }
        sums[j % 2][q] =
            Work::tidy(mul_add(j % 4 < 2 ? term : -term, sine_power[q], sums[j % 2][q]));
      }
    }
    for (int m = degree % 2; m <= degree; m += 2) {
      for (int part = 0; part < 2; ++part) {
        harmonics[(part * powers_ + m) * powers_] =
            sums[part][(degree + m) / 2] * number<N>(m == 0 ? 1 : 2);
      }
    }
  }

  /// polynomial_of(part, m) gives the factor of a part of z^m, as expanded() takes it.
  template <class PolynomialOf>
  [[nodiscard]] Terms<S> over_modes(const PolynomialOf& polynomial_of) const {
    const auto& schedule = work_.schedule;
    Terms<S> terms(schedule.column_count);
    for (const Chain& chain : std::span(schedule.chains, schedule.chains + schedule.chain_count)) {
      for (int part = 0; part < (chain.m == 0 ? 1 : 2); ++part) {
        Arena arena;
        const N* const expansion = expanded(chain, polynomial_of(part, chain.m), arena);
        for (Index i = chain.first_tap; i < chain.end_tap; ++i) {
          const auto& tap = schedule.taps[i];
          terms[tap.columns[part]] = Work::rounded(expansion[tap.k] / N::constant(tap.scale));
        }
      }
    }
    return terms;
  }

  /// A polynomial in t, whose coefficients lie two apart, over a chain's Q: Horner's rule, with
  ///   t Q_k = Q_k + (Q_{k+1} - Q_k - h (Q_k - Q_{k-1})) / a.
  const N* expanded(const Chain& chain, const N* polynomial, Arena& arena) const {
    const int length = work_.schedule.length_of(chain);
    N* const sum = Work::zeros(length + 1, arena);
    for (int p = length; p >= 0; --p) {
      N carried = number<N>(0);  // from k - 1
      for (int k = 0; k < length - p; ++k) {
        const Step<N> step = work_.step(chain, k);
        const N up = sum[k] / step.a;
        const N down = step.h_outer * up;
        if (k > 0) {
          sum[k - 1] = Work::tidy(sum[k - 1] + down);
        }
        sum[k] = Work::tidy(sum[k] - up - down + carried);
        carried = up;
      }
      sum[length - p] = carried;
      sum[0] = Work::tidy(sum[0] + polynomial[2 * p]);
    }
    return sum;
  }

  Work work_;
  MatrixView<const S> xy_;
  Index powers_;
};

template <class T, class B, class M, class S = ScalarOf<T>>
Vector<S> modes_from_monomials(const Basis<T, B>& basis, const M& given, Dropped dropped) {
  const Terms<S> entries(to_vector<S>(given));
  const MatrixView<const S> xy{entries.vector().data(), given.rows(), given.cols(), 1,
                               given.rows()};
  Index highest = 0;
  for_each_entry(xy.rows, 0, entries.size(), [&](Index i, Index j, Index index) {
    highest = !is_finite(entries[index]) || entries[index] != 0 ? greater(highest, i + j) : highest;
  });
  check_limit(monomial_limit, highest);
  const auto degree = static_cast<int>(highest);
  const std::vector<Mode> modes = modes_up_to(degree);
  const XyExpansion<S> expansion({.size = std::ssize(modes),
                                  .modes = modes.data(),
                                  .norm = basis.norm(),
                                  .obscuration = basis.obscuration()},
                                 xy);
  return listed_in<S>(basis, {expansion.terms(), modes, basis.norm(), degree}, dropped, [&] {
    return Sensitivity<RealOf<S>>{
        .to_each_term = rms_of_each(expansion.bounds(), modes, basis.norm(), basis.obscuration())};
  });
}

}  // namespace zernix::detail::inline ZERNIX_ISA
