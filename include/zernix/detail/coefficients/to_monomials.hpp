// From Zernike coefficients to those of x^i y^j.
#pragma once

#include <zernix/detail/coefficients/monomials.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The cosine and the sine sum of a chain, by powers of t. The step runs on Q's coefficients.
template <class S, class Work = MonomialWork<S>, class N = typename Work::N>
Array<N*, 2> radial_sums(const MonomialWork<S>& work, const Chain& chain, const Terms<S>& terms,
                         Arena& arena) {
  const int size = work.schedule.length_of(chain) + 1;
  const Array<N*, 2> sums{{Work::zeros(size, arena), Work::zeros(size, arena)}};
  N* const values = Work::zeros(size, arena);
  N* const differences = Work::zeros(size, arena);
  values[0] = number<N>(1);
  int k = 0;
  for (Index i = chain.first_tap; i < chain.end_tap; ++i) {
    const auto& tap = work.schedule.taps[i];
    for (; k < tap.k; ++k) {
      const Step<N> step = work.step(chain, k);
      for (int p = k + 1; p >= 0; --p) {
        const N raised = p > 0 ? values[p - 1] - values[p] : -values[p];
        differences[p] = Work::tidy(mul_add(step.a, raised, step.h_outer * differences[p]));
        values[p] = Work::tidy(values[p] + differences[p]);
      }
    }
    for (int part = 0; part < 2; ++part) {
      for (int p = 0; tap.columns[part] >= 0 && p <= k; ++p) {
        const S& term = terms[tap.columns[part]];
        const N sum = Work::tidy(
            mul_add(Work::widened(term) * N::constant(tap.scale), values[p], sums[part][p]));
        // A mode that is not in the surface must not bring in its overflow.
        if (NumberTraits<S>::value(term) != 0 || is_finite(sum.leading().v)) {
          sums[part][p] = sum;
        }
      }
    }
  }
  return sums;
}

template <class S>
Matrix<S> monomials_of(const Recipe& recipe, const Terms<S>& terms) {
  using Work = MonomialWork<S>;
  using N = typename Work::N;
  Work work(recipe);
  const auto& schedule = work.schedule;
  const Index powers = schedule.degree + 1;
  N* const sums = Work::zeros(powers * powers, work.arena);
  N* const power =
      Work::zeros(powers + 2, work.arena);  // of z^m, by the power of y; Re has the even ones
  N* const times_t = Work::zeros(powers + 2, work.arena);
  power[0] = number<N>(1);
  int m = 0;
  for (const Chain& chain : std::span(schedule.chains, schedule.chains + schedule.chain_count)) {
    for (; m < chain.m; ++m) {
      for (int j = m + 1; j > 0; --j) {
        power[j] = Work::tidy(power[j] + (j % 2 == 0 ? -power[j - 1] : power[j - 1]));
      }
    }
    Arena arena;
    const Array<N*, 2> radial = radial_sums(work, chain, terms, arena);
    std::copy_n(power, powers + 2, times_t);
    for (int p = 0, degree = m; p <= schedule.length_of(chain); ++p, degree += 2) {
      for (int j = 0; j <= degree; ++j) {
        N& sum = sums[degree - j + powers * j];
        sum = Work::tidy(mul_add(radial[j % 2][p], times_t[j], sum));
      }
      for (int j = degree + 2; j >= 2; --j) {
        times_t[j] = Work::tidy(times_t[j] + times_t[j - 2]);
      }
    }
  }
  auto result = sized<Matrix<S>>(powers, powers);
  const MatrixView<S> view = view_of<S>(result);
  for_each_entry(powers, 0, powers * powers,
                 [&](Index i, Index j, Index index) { view(i, j) = Work::rounded(sums[index]); });
  return result;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
