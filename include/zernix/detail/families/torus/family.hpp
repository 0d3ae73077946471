// Sums and adjoints on the torus, which gain nothing from a tile; see kernels/torus_sum.hpp.
#pragma once

#include <zernix/detail/families/torus/adjoint.hpp>
#include <zernix/detail/families/torus/batch.hpp>
#include <zernix/detail/kernels/tables.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

struct TorusFamily {
  template <class W, class T, class Wanted>
    requires(Wanted::kind == Coordinates::toroidal)
  static bool run(const Tables<typename W::Coefficient>& tables, const SumJob<T, Wanted>& job,
                  const auto& threads) {
    const auto torus = rows_of(tables);
    constexpr int lanes =
        W::width == 1 || is_two_word<W> ? 1 : greater(1, 6 / (1 + Wanted::count / 2));
    const Index size = job.points[0].size;
    const auto sum = [&]<int Count, class Rows>() {
      threads.over_range(
          size, Count * W::width, tables.schedule.column_count,
          [&](Index first, Index end) { sum_on_torus<W, Count, Rows>(torus, job, first, end); });
    };
    // A point gets the same bits in each of these.
    if (size <= 2) {
      using One = typename W::One;
      sum_on_torus<One, 1, SingleRows<One, Wanted, 1>>(torus, job, 0, size);
      return true;
    }
    if constexpr (lanes > 1 && Wanted::order <= 1) {
      constexpr int count = lesser(lanes, 4);
      using Batch = RowBatch<W, Wanted, count>;
      if (Batch::serves(torus)) {
        sum.template operator()<count, Batch>();
        return true;
      }
    }
    sum.template operator()<lanes, SingleRows<W, Wanted, lanes>>();
    return true;
  }

  template <class W, class T, class Wanted>
  static bool run(const Tables<typename W::Coefficient>& tables,
                  const JointAdjointJob<T, Wanted>& job, const auto& threads) {
    // Each term adds up its lanes once for a block, so a block is as large as the stack allows.
    constexpr int layers = TorusSum<W, Wanted>::layers;
    constexpr int most = std::floating_point<typename W::Scalar> ? (is_two_word<W> ? 6 : 12) : 1;
    constexpr int lanes = greater(1, lesser(6, most / layers));
    const auto torus = rows_of(tables);
    const Index size = job.points[0].size;
    if (size <= (is_two_word<W> ? 1 : 2)) {  // a total is rounded after each block
      TorusAdjoint<typename W::One, Wanted, 1>::run(torus, job, {});
    } else {
      threads.over_chains(tables.schedule, size, [&](Share share) {
        TorusAdjoint<W, Wanted, lanes>::run(torus, job, share);
      });
    }
    return true;
  }

  template <class W, class T, class Wanted>
    requires(Wanted::kind == Coordinates::toroidal)
  static bool run(const Tables<typename W::Coefficient>& tables, const AdjointJob<T, Wanted>& job,
                  const auto& threads) {
    return run<W>(tables, JointAdjointJob<T, Wanted>{job.points, {{job.values}}, job.result},
                  threads);
  }

 private:
  /// With the orders of this call.
  template <class C>
  static TorusRows<C> rows_of(const Tables<C>& tables) {
    TorusRows<C> torus = *tables.torus;
    torus.schedule.domain.orders = tables.schedule.domain.orders;
    return torus;
  }

  /// The sums of a row, from the coefficients where they lie.
  template <class W, class Wanted, int Count>
  struct SingleRows {
    using Sum = TorusSum<W, Wanted, Count>;

    const TorusRows<typename W::Coefficient>& torus;
    const Source<typename W::Scalar> coefficients;
    const typename Sum::Harmonics& harmonics;

    ZERNIX_ALWAYS_INLINE typename Sum::RowSums operator()(Index row) const {
      if (coefficients.produce) [[unlikely]] {
        return produced(*this, row);
      }
      return Sum::row_sums(torus, row, harmonics, [&](int column) ZERNIX_ALWAYS_INLINE {
        return coefficients.data[column * coefficients.stride];
      });
    }

    /// Out of line, so that the loop for coefficients in memory has no call in it.
    ZERNIX_NOINLINE static typename Sum::RowSums produced(const SingleRows rows, Index row) {
      return Sum::row_sums(rows.torus, row, rows.harmonics,
                           [&](int column) { return read_one(rows.coefficients, column); });
    }
  };

  template <class W, int Count, class Rows, class T, class Wanted>
  ZERNIX_NOINLINE static void sum_on_torus(const TorusRows<typename W::Coefficient>& torus,
                                           const SumJob<T, Wanted>& job, Index first, Index end) {
    using S = typename W::Scalar;
    using Sum = TorusSum<W, Wanted, Count>;
    constexpr int block_size = Count * W::width;
    typename Sum::Harmonics harmonics;
    Rows rows{torus, job.coefficients, harmonics};
    for (; first < end; first += block_size) {
      const Index count = lesser<Index>(end - first, block_size);
      Array<S, block_size> spare;
      const typename Sum::Places places = read_places<W, Count>(job.points, first, count);
      const typename Sum::Totals totals = Sum::over_rows(torus, places, harmonics, rows);
      for (int o = 0; o < Wanted::count; ++o) {
        for (int u = 0; u < Count; ++u) {
          totals[u][o].store(&spare[u * W::width]);
        }
        write_run(job.targets[o], first, count, spare.items);
      }
    }
  }
};

template <>
struct Family<4> : TorusFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
