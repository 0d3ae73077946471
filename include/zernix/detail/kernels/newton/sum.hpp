// Sums in Newton's form: Horner's rule in t gives each m its cosine and sine sums, and Horner's
// rule in z joins them as the real part of F(z, t) = sum of (cosine - i sine) z^m.
#pragma once

#include <zernix/detail/kernels/newton/form.hpp>
#include <zernix/detail/numbers/complex_pair.hpp>
#include <zernix/detail/recurrence/rotor.hpp>

namespace zernix::detail {

/// Real and imaginary.
template <class S>
using NewtonTerm = Array<S, 2>;

/// A caller's coefficients in Newton's form. Every m up to the highest has at least one term, and
/// each of its terms but the last has a knot.
template <class S>
struct NewtonSeries {
  const NewtonTerm<S>* terms;
  const Knot<S>* knots;
  Interval<S> interval;
  int orders;
  int knot_count;
  const std::uint8_t* lengths;  // how many knots each m has
};

inline namespace ZERNIX_ISA {

template <class S>
Index newton_terms_of(const Schedule<S>& schedule) {
  return schedule.step_count + schedule.chains[schedule.chain_count - 1].m + 1;
}

/// Each derivative by theta that the domain asks for multiplies z^m by i m, which its factor can
/// take.
template <class S>
ZERNIX_ALWAYS_INLINE inline Complex<Single<S>> by_theta(const Complex<Single<S>>& factor, int m,
                                                        const Domain<S>& domain) {
  const int turns = domain.orders[1];
  if (turns == 0) [[likely]] {
    return factor;
  }
  const auto size = frequency_power<Single<S>>(m, turns);
  return {factor.turned(turns, 0) * size, factor.turned(turns, 1) * size};
}

/// `terms` must have room for newton_terms_of(schedule).
template <class S>
NewtonSeries<S> newton_series(const Schedule<S>& schedule, const NewtonTables<S>& tables,
                              const Source<S>& coefficients, NewtonTerm<S>* terms) {
  NewtonSeries<S> series{terms,
                         tables.knots,
                         schedule.domain.interval,
                         0,
                         static_cast<int>(schedule.step_count),
                         tables.lengths};
  for (Index i = newton_terms_of(schedule); i-- > 0;) {
    terms[i] = {{0, 0}};
  }
  const S* expansion = tables.expansions;
  for (Index c = 0; c < schedule.chain_count; ++c) {
    const Chain& chain = schedule.chains[c];
    series.orders = chain.m + 1;

    NewtonTerm<S>* const own = terms + chain.first_step + chain.m;
    for (Index i = chain.first_tap; i < chain.end_tap; ++i) {
      const Tap<S>& tap = schedule.taps[i];
      const S cosine = tap.columns[0] < 0 ? S(0) : read_one(coefficients, tap.columns[0]);
      const S sine = tap.columns[1] < 0 ? S(0) : read_one(coefficients, tap.columns[1]);
      const Complex<Single<S>> pair = by_theta<S>({{cosine}, {-sine}}, chain.m, schedule.domain);
      for (NewtonTerm<S>* term = own; term <= own + tap.k; ++term) {
        const Single<S> weight{*expansion++};
        *term = {{mul_add(weight, pair.real, {(*term)[0]}).v,
                  mul_add(weight, pair.imaginary, {(*term)[1]}).v}};
      }
    }
  }
  return series;
}

template <class Wanted>
inline constexpr int total_order =
    Wanted::first(Wanted::count - 1) + Wanted::second(Wanted::count - 1);

template <class T, class Wanted>
concept HasNewtonSum = FloatOrDouble<T> && Wanted::inputs == 2 && total_order<Wanted> <= 2;

template <class W, class Wanted,
          int Lanes = lesser(W::registers / 4, (W::registers - 4) / (2 * total_order<Wanted> + 2))>
class NewtonSum {
  using S = typename W::Real;
  static constexpr int order = total_order<Wanted>;

  /// Taylor coefficients in t, and in z and t.
  using Z = typename ComplexIn<W>::type;
  using Sums = Array<Z, order + 1>;
  using Totals = Array<Sums, order + 1>;

 public:
  static constexpr int block_size = Lanes * W::width;

  ZERNIX_INLINE static Array<Array<W, Wanted::count>, Lanes> evaluate(
      const NewtonSeries<S>& series, const Array<NewtonPlace<W>, Lanes>& places) {
    Array<Array<W, Lanes>, 2> t;
    Array<Totals, Lanes> totals;
    unroll<Lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
      t[0][u] = places[u].t[0];
      t[1][u] = places[u].t[1];
      each_total([&](int i, int j) ZERNIX_ALWAYS_INLINE { totals[u][i][j] = zero(); });
    });
    const Knot<S>* knot = series.knots + series.knot_count;
    const NewtonTerm<S>* term = series.terms + series.knot_count + series.orders;
    for (int m = series.orders; m-- > 0;) {
      Array<Sums, Lanes> sums;
      --term;
      unroll<Lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
        unroll<order + 1>(
            [&](int j) ZERNIX_ALWAYS_INLINE { sums[u][j] = j == 0 ? coefficient(*term) : zero(); });
      });
      for (const Knot<S>* const lowest = knot - series.lengths[m]; knot != lowest;) {
        --knot;
        add_term(sums, coefficient(*--term), W::constant(knot->shift), t[knot->end]);
      }
      unroll<Lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
        each_total([&](int i, int j) ZERNIX_ALWAYS_INLINE {
          totals[u][i][j] = mul_add(totals[u][i][j], Z::from(places[u].z),
                                    i > 0 ? totals[u][i - 1][j] : sums[u][j]);
        });
      });
    }
    Array<Array<W, Wanted::count>, Lanes> results;
    unroll<Lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
      repeat<Wanted::count>([&](auto output) ZERNIX_ALWAYS_INLINE {
        constexpr int o = decltype(output)::value;
        results[u][o] =
            derivative<Wanted::first(o), Wanted::second(o)>(unpacked(totals[u]), places[u]);
      });
    });
    return results;
  }

  ZERNIX_NOINLINE static void run(const NewtonSeries<S>& series, const SumJob<S, Wanted>& job,
                                  Index first, Index end) {
    constexpr int capacity = 512 / block_size * block_size;
    PlaceReader<W, Wanted::kind, capacity> reader;
    Array<Array<S, capacity>, Wanted::count> results;
    for (; first < end; first += capacity) {
      const Index count = lesser<Index>(end - first, capacity);
      const Index padded = divide_up(count, block_size) * block_size;
      reader.read(job.points, first, count, padded);
      Array<S*, Wanted::count> to;
      for (int o = 0; o < Wanted::count; ++o) {
        const bool direct = is_contiguous(job.targets[o]) && padded == count;
        to[o] = direct ? job.targets[o].data + first : results[o].items;
      }
      for (Index i = 0; i < count; i += block_size) {
        Array<NewtonPlace<W>, Lanes> places;
        unroll<Lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
          places[u] = reader.place(i + u * W::width, series.interval);
        });
        const auto values = evaluate(series, places);
        unroll<Lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
          unroll<Wanted::count>(
              [&](int o) ZERNIX_ALWAYS_INLINE { values[u][o].store(to[o] + i + u * W::width); });
        });
      }
      for (int o = 0; o < Wanted::count; ++o) {
        if (to[o] == results[o].items) {
          write_run(job.targets[o], first, count, to[o]);
        }
      }
    }
  }

 private:
  ZERNIX_INLINE static void add_term(Array<Sums, Lanes>& sums, const Z& b, const W& shift,
                                     const Array<W, Lanes>& t) {
    ZERNIX_UNROLL
    for (int u = 0; u < Lanes; ++u) {
      const W factor = shift + t[u];
      ZERNIX_UNROLL
      for (int j = order; j >= 0; --j) {
        sums[u][j] = mul_add(sums[u][j], factor, j > 0 ? sums[u][j - 1] : b);
      }
    }
  }

  using Taylor = Array<Array<Complex<W>, order + 1>, order + 1>;

  ZERNIX_INLINE static Taylor unpacked(const Totals& totals) {
    Taylor terms;
    each_total([&](int i, int j) ZERNIX_ALWAYS_INLINE { terms[i][j] = totals[i][j].parts(); });
    return terms;
  }

  template <int A, int B>
  ZERNIX_INLINE static W derivative(const Taylor& totals, const NewtonPlace<W>& at) {
    static_assert(order <= 2, "2! is the only factorial restored");
    if constexpr (A + B == 0) {
      return totals[0][0].real;
    } else if constexpr (Wanted::kind == Coordinates::polar) {
      return polar_derivative<A, B>(totals, at);
    } else {
      W result = number<W>(0);
      for_each_term<A, B>(at.z, [&](const W& monomial, LeibnizTerm term) ZERNIX_ALWAYS_INLINE {
        const W part = totals[term.by_z][term.by_t].turned(term.turns, 0);
        result = mul_add(monomial, term.by_z == 2 || term.by_t == 2 ? part + part : part, result);
      });
      return result;
    }
  }

  /// By rho, z changes by the unit u and t by 2 rho. By theta, z changes by i z.
  template <int A, int B>
  ZERNIX_INLINE static W polar_derivative(const Taylor& f, const NewtonPlace<W>& at) {
    const W two = number<W>(2);
    const Complex<W>& u = at.unit;
    const W rate = two * at.rho;
    if constexpr (A == 1 && B == 0) {
      return mul_add(rate, f[0][1].real, (u * f[1][0]).real);
    } else if constexpr (A == 0 && B == 1) {
      return -(at.z * f[1][0]).imaginary;
    } else if constexpr (A == 2) {
      const W by_t = mul_add(rate, mul_add(rate, f[0][2].real, (u * f[1][1]).real), f[0][1].real);
      return two * (by_t + (u * (u * f[2][0])).real);
    } else {
      const Complex<W> inner =
          mul_add(Complex<W>{two * at.z.real, two * at.z.imaginary}, f[2][0], f[1][0]);
      return A == 1 ? -mul_add(rate, (at.z * f[1][1]).imaginary, (u * inner).imaginary)
                    : -(at.z * inner).real;
    }
  }

  /// Calls body(i, j) for i + j <= order, highest i first.
  template <class Body>
  ZERNIX_INLINE static void each_total(const Body& body) {
    ZERNIX_UNROLL
    for (int i = order; i >= 0; --i) {
      ZERNIX_UNROLL
      for (int j = 0; i + j <= order; ++j) {
        body(i, j);
      }
    }
  }

  ZERNIX_INLINE static Z coefficient(const NewtonTerm<S>& term) {
    return Z::from({W::constant(term[0]), W::constant(term[1])});
  }

  ZERNIX_INLINE static Z zero() { return Z::from({number<W>(0), number<W>(0)}); }
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
