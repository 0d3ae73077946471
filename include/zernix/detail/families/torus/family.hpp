// Sums on the torus, which gain nothing from a tile; see kernels/torus_sum.hpp.
#pragma once

#include <zernix/detail/kernels/tables.hpp>
#include <zernix/detail/kernels/torus_sum.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

struct TorusFamily {
  template <class W, class T, class Wanted>
    requires(Wanted::kind == Coordinates::toroidal)
  static bool run(const Tables<typename W::Coefficient>& tables, const SumJob<T, Wanted>& job,
                  const auto& threads) {
    const auto& torus = *tables.torus;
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

 private:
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
      typename Sum::Places places;
      for (int axis = 0; axis < 3; ++axis) {
        const S* const from = view_run(job.points[axis], first, count, block_size, spare.items);
        for (int u = 0; u < Count; ++u) {
          places[u][axis] = W::Word::load(from + u * W::width);
        }
      }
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
