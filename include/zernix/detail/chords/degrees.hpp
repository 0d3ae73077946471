// The coefficients of one output of a job on the disc, a degree at a time, and the transpose.
//
// They are those of R_n^m cos(m theta) and R_n^m sin(m theta), in axes where y runs along the
// lines. With V_n^m = R_n^m exp(i m theta), and sums over l = n - 1, n - 3, ...,
//     d/dx V_n^m = sum of (l + 1) (V_l^(m-1) + V_l^(m+1))
//     d/dy V_n^m = sum of (l + 1) (V_l^(m-1) - V_l^(m+1)) i
// So a derivative needs only the running sums, over the higher degrees, of each m's coefficients.
#pragma once

#include <zernix/detail/chords/job.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
class Degrees {
 public:
  struct Pair {
    double cosine;
    double sine;
  };

  /// body(n, pairs) sees a degree's pairs at m = n, n - 2, ...
  using Body = Callback<void(int, Pair*)>;

  Degrees(const ChordJob<S>& job, const KoornwinderTables& tables, int output)
      : job_(job),
        tables_(tables),
        top_(job.tables.schedule.degree),
        by_x_(job.orders[output][job.lines.are_rows ? 1 : 0]),
        order_(job.orders[output][0] + job.orders[output][1]) {}

  /// Of the derivative. It is negative if nothing is left.
  [[nodiscard]] int degree() const { return top_ - order_; }

  /// Gives the body each degree, from the highest down to `lowest`.
  ZERNIX_NOINLINE void read(int lowest, Body body) const {
    Work work(order_ * (top_ + 1));
    for (int n = top_; n >= lowest + order_; --n) {
      gather(n, work.pairs.items);
      for (int step = 0; step < order_; ++step) {
        differentiate(n - step, step >= by_x_, work.pairs.items, &work.sums[step * (top_ + 1)]);
      }
      body(n - order_, work.pairs.items);
    }
  }

  /// Has the body set each degree, from `lowest` up, and adds to the job's result.
  ZERNIX_NOINLINE void write(int lowest, Body body) const {
    Work work(order_ * (top_ + 1));
    for (int n = lowest + order_; n <= top_; ++n) {
      body(n - order_, work.pairs.items);
      for (int step = order_; step-- > 0;) {
        transposed(n - step, step >= by_x_, work.pairs.items, &work.sums[step * (top_ + 1)]);
      }
      scatter(n, work.pairs.items);
    }
  }

 private:
  struct Work {
    explicit Work(int sum_count) {
      for (int i = 0; i < sum_count; ++i) {
        sums[i] = {};
      }
    }

    Array<Pair, koornwinder_degree + 1> pairs;
    Array<Pair, derivative_capacity / 2> sums;
  };

  /// Where the lines are rows, x and y change places. That is its own inverse and transpose.
  [[nodiscard]] Pair oriented(Pair pair, int m) const {
    if (!job_.lines.are_rows) {
      return pair;
    }
    const double sign = m % 4 < 2 ? 1 : -1;
    return m % 2 == 0 ? Pair{sign * pair.cosine, -sign * pair.sine}
                      : Pair{sign * pair.sine, sign * pair.cosine};
  }

  void gather(int n, Pair* pairs) const {
    for (int m = n; m >= 0; m -= 2) {
      pairs[m] = {};
    }
    for (Index i = tables_.first_term[n]; i < tables_.first_term[n + 1]; ++i) {
      const KoornwinderTables::Term& term = tables_.terms[i];
      const auto part = [&](Index column) {
        return column == no_column ? 0 : term.scale * double{read_one(job_.coefficients, column)};
      };
      const Pair pair = oriented({part(term.columns[0]), part(term.columns[1])}, term.m);
      pairs[term.m].cosine += pair.cosine;
      pairs[term.m].sine += pair.sine;
    }
  }

  void scatter(int n, const Pair* pairs) const {
    for (Index i = tables_.first_term[n]; i < tables_.first_term[n + 1]; ++i) {
      const KoornwinderTables::Term& term = tables_.terms[i];
      const auto add = [&](Index column, double value) {
        if (column != no_column) {
          job_.result.data[column * job_.result.stride] += static_cast<S>(term.scale * value);
        }
      };
      const Pair pair = oriented(pairs[term.m], term.m);
      add(term.columns[0], pair.cosine);
      add(term.columns[1], pair.sine);
    }
  }

  /// From degree n to the derivative's n - 1. m = 0 stands for both its signs.
  static void differentiate(int n, bool by_y, Pair* pairs, Pair* sums) {
    for (int m = n; m >= 0; m -= 2) {
      sums[m].cosine += pairs[m].cosine;
      sums[m].sine += pairs[m].sine;
    }
    for (int m = n - 1; m >= 0; m -= 2) {
      const Pair above = sums[m + 1];
      const Pair below = m > 1 ? sums[m - 1] : Pair{m == 1 ? 2 * sums[0].cosine : 0, 0};
      pairs[m] = by_y ? Pair{n * (above.sine - below.sine), n * (below.cosine - above.cosine)}
                      : Pair{n * (above.cosine + below.cosine), n * (above.sine + below.sine)};
    }
    pairs[0].sine = 0;
  }

  static void transposed(int n, bool by_y, Pair* pairs, Pair* sums) {
    for (int m = n; m >= 0; m -= 2) {
      const Pair above = m < n ? pairs[m + 1] : Pair{};
      const Pair below = m > 1 ? pairs[m - 1] : Pair{m == 1 ? pairs[0].cosine : 0, 0};
      const int weight = m == 0 ? 2 * n : n;
      sums[m].cosine += weight * (by_y ? above.sine - below.sine : above.cosine + below.cosine);
      sums[m].sine += weight * (by_y ? below.cosine - above.cosine : above.sine + below.sine);
      pairs[m] = sums[m];
    }
  }

  const ChordJob<S>& job_;
  const KoornwinderTables& tables_;
  int top_;
  int by_x_;
  int order_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
