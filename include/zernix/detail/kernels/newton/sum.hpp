// synthesize() in Newton's form: Horner's rule in t gives each m its cosine and sine sums, and
// Horner's rule in z joins them as the real part of F(z, t) = sum of (cosine - i sine) z^m.
#pragma once

#include <zernix/detail/kernels/newton/form.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
struct NewtonTerm {
  Array<S, 2> parts;  // real and imaginary
  Node<S> node;
};

/// A caller's coefficients in Newton's form. Every m up to the highest has at least one term.
template <class S>
struct NewtonSeries {
  const NewtonTerm<S>* terms;
  Interval<S> interval;
  int orders;
  Array<int, newton_degree + 2> starts;  // of each m's terms
};

/// `terms` must have room for the schedule's steps, and one more for each m up to its degree.
template <class S>
NewtonSeries<S> newton_series(const Schedule<S>& schedule, const NewtonTables<S>& tables,
                              const Source<S>& coefficients, NewtonTerm<S>* terms) {
  NewtonSeries<S> series{terms, schedule.domain.interval, 0, {}};
  const auto add_order = [&](const Node<S>* nodes, int length) {
    const int start = series.starts[series.orders];
    for (int j = 0; j <= length; ++j) {
      terms[start + j] = {{{0, 0}}, j < length ? nodes[j] : Node<S>{}};
    }
    series.starts[++series.orders] = start + length + 1;
    return terms + start;
  };
  const S* expansion = tables.expansions;
  for (Index c = 0; c < schedule.chain_count; ++c) {
    const Chain& chain = schedule.chains[c];
    while (series.orders < chain.m) {
      add_order(nullptr, 0);
    }
    NewtonTerm<S>* const own =
        add_order(tables.nodes + chain.first_step, schedule.length_of(chain));
    for (Index i = chain.first_tap; i < chain.end_tap; ++i) {
      const Tap<S>& tap = schedule.taps[i];
      const S cosine = tap.columns[0] < 0 ? S(0) : read_one(coefficients, tap.columns[0]);
      const S sine = tap.columns[1] < 0 ? S(0) : read_one(coefficients, tap.columns[1]);
      for (NewtonTerm<S>* term = own; term <= own + tap.k; ++term) {
        const Single<S> weight{*expansion++};
        term->parts = {{mul_add(weight, {cosine}, {term->parts[0]}).v,
                        mul_add(weight, {-sine}, {term->parts[1]}).v}};
      }
    }
  }
  return series;
}

template <class W, class Wanted>
class NewtonSum {
  using S = typename W::Scalar;
  using Term = NewtonTerm<S>;
  static constexpr int order = Wanted::order;
  static constexpr int lanes = lesser(W::registers / 4, (W::registers - 4) / (2 * order + 2));

  /// Taylor coefficients in t, and in z and t.
  using Sums = Array<Complex<W>, order + 1>;
  using Totals = Array<Sums, order + 1>;

 public:
  static constexpr int block_size = lanes * W::width;

  ZERNIX_NOINLINE static void run(const NewtonSeries<S>& series, const SumJob<S, Wanted>& job,
                                  Index first, Index end) {
    constexpr int capacity = 512 / block_size * block_size;
    Array<Array<S, capacity>, 2> coordinates;
    Array<Array<S, capacity>, Wanted::count> results;
    for (; first < end; first += capacity) {
      const Index count = lesser<Index>(end - first, capacity);
      const Index padded = divide_up(count, block_size) * block_size;
      const S* const x = view_run(job.points[0], first, count, padded, coordinates[0].items);
      const S* const y = view_run(job.points[1], first, count, padded, coordinates[1].items);
      Array<S*, Wanted::count> to;
      for (int o = 0; o < Wanted::count; ++o) {
        const bool direct = is_contiguous(job.targets[o]) && padded == count;
        to[o] = direct ? job.targets[o].data + first : results[o].items;
      }
      for (Index i = 0; i < count; i += block_size) {
        run_block(series, x, y, to, i);
      }
      for (int o = 0; o < Wanted::count; ++o) {
        if (to[o] == results[o].items) {
          write_run(job.targets[o], first, count, to[o]);
        }
      }
    }
  }

 private:
  ZERNIX_ALWAYS_INLINE static void run_block(const NewtonSeries<S>& series, const S* x, const S* y,
                                             const Array<S*, Wanted::count>& to, Index row) {
    Array<Complex<W>, lanes> z;
    Array<Array<W, lanes>, 2> t;
    Array<Totals, lanes> totals;
    ZERNIX_UNROLL
    for (int u = 0; u < lanes; ++u) {
      z[u] = {W::load(x + row + u * W::width), W::load(y + row + u * W::width)};
      const Array<W, 2> both = from_both_ends(z[u], series.interval);
      t[0][u] = both[0];
      t[1][u] = both[1];
      each_total([&](int i, int j) ZERNIX_ALWAYS_INLINE { totals[u][i][j] = zero(); });
    }
    const Term* term = series.terms + series.starts[series.orders];
    for (int m = series.orders; m-- > 0;) {
      Array<Sums, lanes> sums;
      --term;
      ZERNIX_UNROLL
      for (int u = 0; u < lanes; ++u) {
        ZERNIX_UNROLL
        for (int j = 0; j <= order; ++j) {
          sums[u][j] = j == 0 ? coefficient(*term) : zero();
        }
      }
      for (const Term* const lowest = series.terms + series.starts[m]; term != lowest;) {
        --term;
        add_term(sums, *term, t[term->node.end]);
      }
      ZERNIX_UNROLL
      for (int u = 0; u < lanes; ++u) {
        each_total([&](int i, int j) ZERNIX_ALWAYS_INLINE {
          totals[u][i][j] =
              mul_add(totals[u][i][j], z[u], i > 0 ? totals[u][i - 1][j] : sums[u][j]);
        });
      }
    }
    ZERNIX_UNROLL
    for (int u = 0; u < lanes; ++u) {
      repeat<Wanted::count>([&](auto output) ZERNIX_ALWAYS_INLINE {
        constexpr int o = decltype(output)::value;
        derivative<Wanted::first(o), Wanted::second(o)>(totals[u], z[u])
            .store(to[o] + row + u * W::width);
      });
    }
  }

  ZERNIX_ALWAYS_INLINE static void add_term(Array<Sums, lanes>& sums, const Term& term,
                                            const Array<W, lanes>& t) {
    const Complex<W> b = coefficient(term);
    const W shift = W::constant(term.node.shift);
    ZERNIX_UNROLL
    for (int u = 0; u < lanes; ++u) {
      const W factor = shift + t[u];
      ZERNIX_UNROLL
      for (int j = order; j >= 0; --j) {
        const Complex<W>& lower = j > 0 ? sums[u][j - 1] : b;
        sums[u][j] = {mul_add(sums[u][j].real, factor, lower.real),
                      mul_add(sums[u][j].imaginary, factor, lower.imaginary)};
      }
    }
  }

  template <int A, int B>
  ZERNIX_ALWAYS_INLINE static W derivative(const Totals& totals, const Complex<W>& z) {
    if constexpr (A + B == 0) {
      return totals[0][0].real;
    } else {
      W result = number<W>(0);
      for_each_term<A, B>(z, [&](const W& monomial, LeibnizTerm term) ZERNIX_ALWAYS_INLINE {
        static_assert(order <= 2, "2! is the only factorial restored");
        const W part = totals[term.by_z][term.by_t].turned(term.turns, 0);
        result = mul_add(monomial, term.by_z == 2 || term.by_t == 2 ? part + part : part, result);
      });
      return result;
    }
  }

  /// Calls body(i, j) for i + j <= order, highest i first.
  template <class Body>
  ZERNIX_ALWAYS_INLINE static void each_total(const Body& body) {
    ZERNIX_UNROLL
    for (int i = order; i >= 0; --i) {
      ZERNIX_UNROLL
      for (int j = 0; i + j <= order; ++j) {
        body(i, j);
      }
    }
  }

  ZERNIX_ALWAYS_INLINE static Complex<W> coefficient(const Term& term) {
    return {W::constant(term.parts[0]), W::constant(term.parts[1])};
  }

  ZERNIX_ALWAYS_INLINE static Complex<W> zero() { return {number<W>(0), number<W>(0)}; }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
