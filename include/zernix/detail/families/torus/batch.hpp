// The sums of long rows with their harmonics. They are most of a sum on the torus, and are bound by
// their loads. So the coefficients are first copied into the order of the terms, and twin rows
// share the loads of their harmonics. The bits are those of TorusSum::row_sums().
#pragma once

#include <zernix/detail/kernels/torus_sum.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted, int Count>
class RowBatch {
  using Sum = TorusSum<W, Wanted, Count>;
  using S = typename W::Scalar;
  static constexpr int capacity = 4096;

 public:
  static bool serves(const TorusRows<S>& torus) {
    const Index terms = torus.schedule.column_count;
    return torus.batching != nullptr && terms <= capacity && terms >= Index{6} * torus.row_count;
  }

  RowBatch(const TorusRows<S>& torus, const Source<S>& coefficients,
           const typename Sum::Harmonics& harmonics)
      : torus_(torus), harmonics_(harmonics) {
    for (Index i = 0; i < torus.schedule.column_count; ++i) {
      coefficients_[i] = read_one(coefficients, torus.terms[i].column);
    }
  }

  ZERNIX_ALWAYS_INLINE void begin(const Chain& chain) {
    const Array<Index, 2>& rows = torus_.schedule.taps[chain.first_tap].columns;
    if (const Index row = rows[rows[0] == no_column ? 1 : 0]; torus_.batching[row].place == 0) {
      find_from(first_ = row);
    }
  }

  ZERNIX_ALWAYS_INLINE const typename Sum::RowSums& operator()(Index row) const {
    return sums_[row - first_];
  }

 private:
  ZERNIX_NOINLINE void find_from(Index first) {
    const RowInBatch* const rows = torus_.batching + first;
    const int* const starts = torus_.starts + first;
    for (int i = 0; i == 0 || rows[i].place > 0; ++i) {
      if (rows[i].twin > i) {
        find<2>(starts, {{i, rows[i].twin}});
      } else if (rows[i].twin == i) {
        find<1>(starts, {{i}});
      }
    }
  }

  template <int Rows>
  ZERNIX_ALWAYS_INLINE void find(const int* starts, const Array<int, Rows> places) {
    const auto each = [](const auto& body) ZERNIX_ALWAYS_INLINE {
      Sum::each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE {
        unroll<Rows>([&](int r) ZERNIX_ALWAYS_INLINE { body(r, u, layer); });
      });
    };
    const TorusTerm* const terms = torus_.terms + starts[places[0]];
    const Index size = starts[places[0] + 1] - starts[places[0]];
    Array<const S*, Rows> own;
    unroll<Rows>([&](int r) ZERNIX_ALWAYS_INLINE { own[r] = &coefficients_[starts[places[r]]]; });
    Array<typename Sum::RowSums, Rows> sums;
    each([&](int r, int u, int layer) ZERNIX_ALWAYS_INLINE { sums[r][u][layer] = number<W>(0); });
    for (Index i = 0; i < size; ++i) {
      Sum::each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE {
        const W harmonic = in_register(harmonics_[layer][terms[i].harmonic][u]);
        unroll<Rows>([&](int r) ZERNIX_ALWAYS_INLINE {
          sums[r][u][layer] = mul_add(W::constant(own[r][i]), harmonic, sums[r][u][layer]);
        });
      });
    }
    each([&](int r, int u, int layer)
             ZERNIX_ALWAYS_INLINE { sums_[places[r]][u][layer] = sums[r][u][layer]; });
  }

  const TorusRows<S>& torus_;
  const typename Sum::Harmonics& harmonics_;
  Index first_ = 0;
  Array<typename Sum::RowSums, rows_per_batch> sums_;
  Array<S, capacity> coefficients_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
