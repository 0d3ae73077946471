// Sums and adjoints on the torus, which gain nothing from a tile; see kernels/torus_sum.hpp.
#pragma once

#include <zernix/detail/families/torus/adjoint.hpp>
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
    if (size <= 2) {  // they get the same bits either way
      sum_on_torus<typename W::One, 1>(torus, job, 0, size);
    } else {
      threads.over_range(
          size, lanes * W::width, tables.schedule.column_count,
          [&](Index first, Index end) { sum_on_torus<W, lanes>(torus, job, first, end); });
    }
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

  /// Out of line, so that the loop for coefficients in memory has no call in it.
  template <class Sum, class C, class S>
  ZERNIX_NOINLINE static typename Sum::RowSums produced(const TorusRows<C>& torus, Index row,
                                                        const typename Sum::Harmonics& harmonics,
                                                        const Source<S>& coefficients) {
    return Sum::row_sums(torus, row, harmonics,
                         [&](int column) { return read_one(coefficients, column); });
  }

  template <class W, int Count, class T, class Wanted>
  ZERNIX_NOINLINE static void sum_on_torus(const TorusRows<typename W::Coefficient>& torus,
                                           const SumJob<T, Wanted>& job, Index first, Index end) {
    using S = typename W::Scalar;
    using Sum = TorusSum<W, Wanted, Count>;
    constexpr int block_size = Count * W::width;
    const Source<S> coefficients = job.coefficients;
    typename Sum::Harmonics harmonics;
    const auto sums_of = [&](Index row) ZERNIX_ALWAYS_INLINE {
      if (coefficients.produce) [[unlikely]] {
        return produced<Sum>(torus, row, harmonics, job.coefficients);
      }
      return Sum::row_sums(torus, row, harmonics, [&](int column) ZERNIX_ALWAYS_INLINE {
        return coefficients.data[column * coefficients.stride];
      });
    };
    for (; first < end; first += block_size) {
      const Index count = lesser<Index>(end - first, block_size);
      Array<S, block_size> spare;
      const typename Sum::Places places = read_places<W, Count>(job.points, first, count);
      const typename Sum::Totals totals = Sum::over_rows(torus, places, harmonics, sums_of);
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
struct Family<3> : TorusFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
