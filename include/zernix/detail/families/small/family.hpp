// Matrices that fit the cache, or have few rows. A block of points stays in registers through all
// the chains, so nothing is spent on coming back to it. The bits are those of the tiles.
#pragma once

#include <cstdint>

#include <zernix/detail/kernels/places.hpp>
#include <zernix/detail/kernels/point_walk.hpp>
#include <zernix/detail/kernels/tables.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

class SmallFamily {
 public:
  template <class W, class S, class Wanted>
    requires(W::width > 1 && !is_two_word<W> && Wanted::order <= 1 &&
             Wanted::kind != Coordinates::toroidal)
  static bool run(const Tables<S>& tables, const MatrixJob<S, Wanted>& job, const auto& threads) {
    // Blocks gain only where the recurrence is most of the work.
    constexpr bool has_blocks = Wanted::kind != Coordinates::polar;
    bool in_blocks = has_blocks && !is_beyond_cache(job.views[0], Wanted::count);
    for (const MatrixView<S>& view : job.views.items) {
      in_blocks &= view.row_stride == 1;
    }
    const Index rows = job.points[0].size;
    if (rows > 2 * W::width && !in_blocks) {
      return false;
    }
    constexpr int block = vectors_for<W, Wanted> * W::width;
    threads.over_range(rows, block, tables.schedule.work, [&](Index row, Index end) {
      const auto address = reinterpret_cast<std::uintptr_t>(&job.views[0](row, 0));
      auto behind = static_cast<Index>(end - row > 2 * block ? address / sizeof(S) % W::width : 0);
      while (row < end) {
        if constexpr (has_blocks) {
          if (behind == 0 && end - row >= block && fill_block<W>(tables.schedule, job, row)) {
            row += block;
            continue;
          }
        }
        const Index size = lesser(end - row, W::width - behind);
        fill_vector<W>(tables.schedule, job, row, static_cast<int>(size));
        row += size;
        behind = 0;
      }
    });
    return true;
  }

 private:
  /// Enough to hide the latency of a step, if the registers allow. More would leave longer tails.
  template <class W, class Wanted>
  static constexpr int vectors_for = lesser(
      sizeof(W) < 64 ? 6 : 4, W::registers * 3 / 4 / (2 * Wanted::order + 1 + Wanted::parts));

  /// It declines points that need care.
  template <class W, class S, class Wanted>
  ZERNIX_NOINLINE static bool fill_block(const Schedule<S>& schedule,
                                         const MatrixJob<S, Wanted>& job, Index row) {
    constexpr int vectors = vectors_for<W, Wanted>;
    PointWalk<W, Wanted, vectors, false> walk(
        schedule, read_places<W, vectors>(job.points, row, vectors * W::width));
    if (walk.needs_care()) {
      return false;
    }
    const auto store = [](const W& values, S* to, Index /*stride*/)
                           ZERNIX_ALWAYS_INLINE { values.store(to); };
    if constexpr (Wanted::parts == 1) {
      if (walk.side() == Side::outer) {
        return fill<Side::outer, W, vectors>(schedule, job, row, walk, store), true;
      }
      if (walk.side() == Side::inner) {
        return fill<Side::inner, W, vectors>(schedule, job, row, walk, store), true;
      }
    }
    return fill<Side::mixed, W, vectors>(schedule, job, row, walk, store), true;
  }

  template <class W, class S, class Wanted>
  ZERNIX_NOINLINE static void fill_vector(const Schedule<S>& schedule,
                                          const MatrixJob<S, Wanted>& job, Index row, int size) {
    PointWalk<W, Wanted> walk(schedule, read_places<W, 1>(job.points, row, size));
    fill<Side::mixed, W, 1>(schedule, job, row, walk,
                            [size](const W& values, S* to, Index stride)
                                ZERNIX_ALWAYS_INLINE { values.scatter(to, stride, size); });
  }

  template <Side Near, class W, int Count, class S, class Wanted, class Walk, class Store>
  ZERNIX_ALWAYS_INLINE static void fill(const Schedule<S>& schedule,
                                        const MatrixJob<S, Wanted>& job, Index row, Walk& walk,
                                        const Store& store) {
    Array<MatrixView<S>, Wanted::count> views = job.views;
    unroll<Wanted::count>([&](int o) ZERNIX_ALWAYS_INLINE { views[o].data = &views[o](row, 0); });
    const Chain* const end = schedule.chains + schedule.chain_count;
    for (const Chain* chain = schedule.chains; chain != end; ++chain) {
      walk.move_to(*chain);
      Array<Weights<W, Wanted>, Count> weights;
      unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE {
        find_weights(weights[u], walk.point(u), chain->m);
      });
      const auto use = [&](Index /*i*/, const Tap<S>& tap, auto& values) ZERNIX_ALWAYS_INLINE {
        scale_values<Wanted>(tap, values);
        repeat<2 * Wanted::count>([&](auto i) ZERNIX_ALWAYS_INLINE {
          constexpr int part = decltype(i)::value / Wanted::count;
          constexpr int o = decltype(i)::value % Wanted::count;
          if (tap.columns[part] >= 0) {
            S* const to = &views[o](0, tap.columns[part]);
            unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE {
              store(weights[u].template apply<o, lesser(part, Wanted::parts - 1)>(values[u]),
                    to + u * W::width, views[o].row_stride);
            });
          }
        });
      };
      walk.template visit<(Count > 1), Near>(use);
    }
  }
};

template <>
struct Family<2> : SmallFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
