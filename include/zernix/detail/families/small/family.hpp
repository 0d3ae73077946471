// Matrices that fit the cache, or have few rows. Some points go through all
// the chains at once, so nothing is spent on coming back to them. The bits are those of the tiles.
#pragma once

#include <cstdint>

#include <zernix/detail/families/small/block.hpp>
#include <zernix/detail/kernels/point_walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

class SmallFamily {
 public:
  template <class W, class S, class Wanted>
    requires(W::width > 1 && !is_two_word<W> && Wanted::order <= 1 &&
             Wanted::kind != Coordinates::toroidal)
  static bool run(const Tables<S>& tables, const MatrixJob<S, Wanted>& job, const auto& threads) {
    // Blocks gain only where the recurrence is most of the work, and has few numbers to keep.
    constexpr bool has_blocks = Wanted::order == 0 && Wanted::kind != Coordinates::polar;
    const MatrixView<S>& view = job.views[0];
    constexpr int block = MatrixBlock<W, Wanted>::size;
    constexpr Index few = 2 * W::width;
    // Columns that are whole pages apart evict one another from the cache.
    const bool collide = view.columns > 12 && view.column_stride * Index{sizeof(S)} % 4096 == 0;
    const bool in_blocks = has_blocks && view.row_stride == 1 && view.rows >= block && !collide &&
                           view.rows * view.columns <= most_vectors<W> * W::width &&
                           is_compact(tables.schedule);
    if (view.rows > few && !in_blocks) {
      return false;
    }
    threads.over_range(view.rows, block, tables.schedule.work, [&](Index first, Index end) {
      Index row = first;
      const auto address = reinterpret_cast<std::uintptr_t>(&view(row, 0));
      auto behind = static_cast<Index>(end - row > 2 * block ? address / sizeof(S) % W::width : 0);
      while (row < end) {
        if constexpr (has_blocks) {
          const Index start = lesser(row, end - block);  // the last may overlap the one before
          if (behind == 0 && end - row > few && start >= first) {
            if (const Index reached =
                    MatrixBlock<W, Wanted>::fill(tables.schedule, job, start, end);
                reached > start) {
              row = reached;
              continue;
            }
          }
        }
        const Index size = lesser<Index>(end - first, W::width);  // and so may a whole vector
        fill_vector<W>(tables.schedule, job, lesser(row, end - size), static_cast<int>(size));
        row += size - behind;
        behind = 0;
      }
    });
    return true;
  }

 private:
  /// A block writes a short run of every column, which more would not forgive.
  template <class W>
  static constexpr Index most_vectors = sizeof(W) < 64 ? 1 << 15 : 1 << 14;

  template <class W, class S, class Wanted>
  ZERNIX_NOINLINE static void fill_vector(const Schedule<S>& schedule,
                                          const MatrixJob<S, Wanted>& job, Index row, int size) {
    PointWalk<W, Wanted> walk(schedule, read_places<W, 1>(job.points, row, size));
    Array<MatrixView<S>, Wanted::count> rows;
    unroll<Wanted::count>([&](int o)
                              ZERNIX_ALWAYS_INLINE { rows[o] = job.views[o].block(row, 0, 0, 0); });
    for (Index c = 0; c < schedule.chain_count; ++c) {
      walk.move_to(schedule.chains[c]);
      Weights<W, Wanted> weights;
      find_weights(weights, walk.point(), schedule.chains[c].m);
      walk.visit([&](Index /*i*/, const Tap<S>& tap, auto& values) ZERNIX_ALWAYS_INLINE {
        scale_values<Wanted>(tap, values);
        repeat<2 * Wanted::count>([&](auto i) ZERNIX_ALWAYS_INLINE {
          constexpr int part = decltype(i)::value / Wanted::count;
          constexpr int o = decltype(i)::value % Wanted::count;
          if (tap.columns[part] >= 0) {
            weights.template apply<o, lesser(part, Wanted::parts - 1)>(values[0]).scatter(
                &rows[o](0, tap.columns[part]), rows[o].row_stride, size);
          }
        });
      });
    }
  }
};

template <>
struct Family<2> : SmallFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
