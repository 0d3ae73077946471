// Between Zernike coefficients and those of x^i y^j. Both ways pass through the coefficients of
// t^p Re z^m and t^p Im z^m, with z = x + iy and t = |z|^2, and keep twice the digits of double.
#pragma once

#include <zernix/detail/coefficients/analysis.hpp>
#include <zernix/detail/coefficients/surface.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
class Monomials {
  using Precision = std::conditional_t<FloatOrDouble<S>, Compensated<double>, S>;
  using N = OneLane<Precision>;
  using C = CoefficientOf<Precision>;

 public:
  static Matrix<S> from_modes(Recipe recipe, const Terms<S>& terms) {
    Monomials work(recipe);
    const Schedule<C>& schedule = work.schedule_;
    const Index side = schedule.degree + 1;
    N* const sums = work.zeros(side * side);
    N* const power = work.zeros(side + 2);  // of z^m, by the power of y; Re has the even ones
    N* const times_t = work.zeros(side + 2);
    power[0] = number<N>(1);
    int m = 0;
    for (Index c = 0; c < schedule.chain_count; ++c) {
      for (; m < schedule.chains[c].m; ++m) {
        for (int j = m + 1; j > 0; --j) {
          power[j] = tidy(power[j] + (j % 2 == 0 ? -power[j - 1] : power[j - 1]));
        }
      }
      const Array<N*, 2> radial = work.radial_sums(schedule.chains[c], terms);
      std::copy_n(power, side + 2, times_t);
      for (int p = 0, degree = m; p <= schedule.length_of(schedule.chains[c]); ++p, degree += 2) {
        for (int j = 0; j <= degree; ++j) {
          N& sum = sums[degree - j + side * j];
          sum = tidy(mul_add(radial[j % 2][p], times_t[j], sum));
        }
        for (int j = degree + 2; j >= 2; --j) {
          times_t[j] = tidy(times_t[j] + times_t[j - 2]);
        }
      }
    }
    auto result = sized<Matrix<S>>(side, side);
    const MatrixView<S> view = view_of<S>(result);
    for_each_entry(side, 0, side * side,
                   [&](Index i, Index j, Index place) { view(i, j) = rounded(sums[place]); });
    return result;
  }

  /// The coefficients of modes_up_to(degree), in the recipe's norm and on its aperture.
  static Terms<S> to_modes(Recipe recipe, const std::vector<Mode>& modes,
                           const MatrixView<const S>& xy) {
    recipe.size = std::ssize(modes);
    recipe.modes = modes.data();
    Monomials work(recipe);
    const Schedule<C>& schedule = work.schedule_;
    const Index side = schedule.degree + 1;
    N* const harmonic = work.zeros(2 * side * side);  // by part, m and degree
    for (int degree = 0; degree < side; ++degree) {
      work.split_harmonics(xy, degree, harmonic + degree, side);
    }
    Terms<S> terms(recipe.size);
    for (Index c = 0; c < schedule.chain_count; ++c) {
      const Chain& chain = schedule.chains[c];
      for (int part = 0; part < (chain.m == 0 ? 1 : 2); ++part) {
        const N* const expansion =
            work.expanded(chain, harmonic + (part * side + chain.m) * side + chain.m);
        for (Index i = chain.first_tap; i < chain.end_tap; ++i) {
          const Tap<C>& tap = schedule.taps[i];
          terms[tap.columns[part]] = rounded(expansion[tap.k] / N::constant(tap.scale));
        }
      }
    }
    return terms;
  }

 private:
  explicit Monomials(Recipe recipe) {
    recipe.algorithm = Algorithm::scan;
    schedule_ = ScheduleBuilder<C>::template build<2>(recipe, arena_);
    check_limit(monomial_limit, schedule_.degree);
    for (N*& row : rows_.items) {
      row = zeros(schedule_.degree + 3);
    }
  }

  static N tidy(const N& x) {
    if constexpr (is_two_word<N>) {
      return x.normalized();
    } else {
      return x;
    }
  }

  static N widened(const S& x) { return N::from_word({x}); }

  static S rounded(const N& x) {
    typename N::Scalar value;
    x.store(&value);
    return static_cast<S>(value);
  }

  N* zeros(Index count) { return arena_.filled(count, number<N>(0)); }

  void clear_rows(int length) {
    for (N* const row : rows_.items) {
      std::fill_n(row, length + 3, number<N>(0));
    }
  }

  /// The cosine and the sine sum of a chain, by powers of t. The step runs on Q's coefficients.
  Array<N*, 2> radial_sums(const Chain& chain, const Terms<S>& terms) {
    clear_rows(schedule_.length_of(chain));
    const auto [cosine, sine, values, differences] = rows_.items;
    values[0] = number<N>(1);
    int k = 0;
    for (Index i = chain.first_tap; i < chain.end_tap; ++i) {
      const Tap<C>& tap = schedule_.taps[i];
      for (; k < tap.k; ++k) {
        const Step<N> step = in_all_lanes<N>(schedule_.steps[chain.first_step + k]);
        for (int p = k + 1; p >= 0; --p) {
          const N raised = p > 0 ? values[p - 1] - values[p] : -values[p];
          differences[p] = tidy(mul_add(step.a, raised, step.h_outer * differences[p]));
          values[p] = tidy(values[p] + differences[p]);
        }
      }
      for (int part = 0; part < 2; ++part) {
        for (int p = 0; tap.columns[part] >= 0 && p <= k; ++p) {
          const N factor = widened(terms[tap.columns[part]]) * N::constant(tap.scale);
          rows_[part][p] = tidy(mul_add(factor, values[p], rows_[part][p]));
        }
      }
    }
    return {{cosine, sine}};
  }

  /// The Fourier series of the terms of one degree, by Horner's rule in cos(theta). Entry q of a
  /// series of degree j multiplies exp(i (2 q - j) theta).
  void split_harmonics(const MatrixView<const S>& xy, int degree, N* harmonic, Index side) {
    clear_rows(degree);
    N* const sine_power = rows_[2];  // times i^j
    const N half = N::constant(from_double<C>(0.5));
    sine_power[0] = number<N>(1);
    for (int j = 0; j <= degree; ++j) {
      const N term =
          degree - j < xy.rows && j < xy.columns ? widened(xy(degree - j, j)) : number<N>(0);
      for (int q = j; q >= 0; --q) {
        for (int row = 0; row < 3 && j > 0; ++row) {
          const N lower = q > 0 ? rows_[row][q - 1] : number<N>(0);
          rows_[row][q] = tidy((row == 2 ? lower - rows_[row][q] : lower + rows_[row][q]) * half);
        }
        rows_[j % 2][q] = tidy(mul_add(j % 4 < 2 ? term : -term, sine_power[q], rows_[j % 2][q]));
      }
    }
    for (int m = degree % 2; m <= degree; m += 2) {
      for (int part = 0; part < 2; ++part) {
        harmonic[(part * side + m) * side] =
            rows_[part][(degree + m) / 2] * number<N>(m == 0 ? 1 : 2);
      }
    }
  }

  /// A polynomial in t, whose coefficients lie two apart, over a chain's Q: Horner's rule, with
  ///   t Q_k = Q_k + (Q_{k+1} - Q_k - h (Q_k - Q_{k-1})) / a.
  const N* expanded(const Chain& chain, const N* polynomial) {
    const int length = schedule_.length_of(chain);
    clear_rows(length);
    N* const sum = rows_[0];
    for (int p = length; p >= 0; --p) {
      N carried = number<N>(0);  // from k - 1
      for (int k = 0; k < length - p; ++k) {
        const Step<N> step = in_all_lanes<N>(schedule_.steps[chain.first_step + k]);
        const N up = sum[k] / step.a;
        const N down = step.h_outer * up;
        if (k > 0) {
          sum[k - 1] = tidy(sum[k - 1] + down);
        }
        sum[k] = tidy(sum[k] - up - down + carried);
        carried = up;
      }
      sum[length - p] = carried;
      sum[0] = tidy(sum[0] + polynomial[2 * p]);
    }
    return sum;
  }

  Arena arena_;
  Schedule<C> schedule_;
  Array<N*, 4> rows_;
};

template <class T, class B, class M, class S = ScalarOf<T>>
Vector<S> modes_from_monomials(const Basis<T, B>& basis, const M& given, Dropped dropped) {
  const Terms<S> entries(to_vector<S>(given));
  const MatrixView<const S> xy{entries.vector().data(), given.rows(), given.cols(), 1,
                               given.rows()};
  Index degree = 0;
  S size(0.0);
  for_each_entry(xy.rows, 0, entries.size(), [&](Index i, Index j, Index place) {
    degree = !is_finite(entries[place]) || entries[place] != 0 ? greater(degree, i + j) : degree;
    size += size_of(entries[place]);
  });
  check_limit(monomial_limit, degree);
  const std::vector<Mode> modes = modes_up_to(static_cast<int>(degree));
  const Terms<S> terms = Monomials<S>::to_modes(Inside::state(basis)->recipe, modes, xy);
  const S noise =
      S(4.0 * static_cast<double>(degree + 1)) * std::numeric_limits<S>::epsilon() * size;
  return relist<S, Mode>(terms, modes, basis.modes(), dropped,
                         [&](Index i) { return !(size_of(terms[i]) > noise); })
      .vector();
}

}  // namespace zernix::detail::inline ZERNIX_ISA
