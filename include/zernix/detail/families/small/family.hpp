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
    // Blocks gain only where the recurrence is most of the work, and has few numbers to keep.
    constexpr bool has_blocks = Wanted::order == 0 && Wanted::kind != Coordinates::polar;
    const MatrixView<S>& view = job.views[0];
    constexpr int block = vectors_for<W, Wanted> * W::width;
    constexpr Index few = 2 * W::width;
    const bool in_blocks = has_blocks && view.row_stride == 1 && view.rows >= block &&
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
          if (behind == 0 && end - row > few && start >= first &&
              fill_block<W>(tables.schedule, job, start)) {
            row = start + block;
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
  /// A block writes a short run of every column, which more would not forgive.
  template <class W>
  static constexpr Index most_vectors = sizeof(W) < 64 ? 1 << 15 : 1 << 14;

  /// Enough to hide the latency of a step, if the registers allow. More would leave longer tails.
  template <class W, class Wanted>
  static constexpr int vectors_for =
      lesser((sizeof(W) < 64 ? 6 : 5) - Wanted::parts, W::registers * 3 / 4 / (1 + Wanted::parts));

  /// Whether there is a chain for each m in turn, and each step has a tap.
  template <class S>
  static bool is_compact(const Schedule<S>& schedule) {
    for (Index m = 0; m < schedule.chain_count; ++m) {
      const Chain& chain = schedule.chains[m];
      if (chain.m != m || !chain.dense || schedule.taps[chain.first_tap].k > 0) {
        return false;
      }
    }
    return true;
  }

  /// It declines points that need care.
  template <class W, class S, class Wanted>
  ZERNIX_NOINLINE static bool fill_block(const Schedule<S>& schedule,
                                         const MatrixJob<S, Wanted>& job, Index row) {
    constexpr int vectors = vectors_for<W, Wanted>;
    using Walk = Walker<W, Wanted, vectors>;
    const auto places = read_places<W, vectors>(job.points, row, vectors * W::width);
    typename Walk::Points points;
    bool careful = false;
    bool outer = true;
    bool inner = true;
    unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE {
      points[u].load(places[u], schedule.domain);
      careful |= points[u].may_leave_range(schedule.domain);
      outer &= all_lanes(points[u].at.outer);
      inner &= !any_lane(points[u].at.outer);
    });
    if (careful) {
      return false;
    }
    const Array<MatrixView<S>, 1> rows{{job.views[0].block(row, 0, 0, 0)}};
    const auto store = [](const W& values, S* to, Index /*stride*/)
                           ZERNIX_ALWAYS_INLINE { values.store(to); };
    const auto run_chains = [&]<Side Near>() ZERNIX_ALWAYS_INLINE {
      const Schedule<S> own = schedule;  // which no store can change
      for (int m = 0; m < own.chain_count; ++m) {
        const Chain& chain = own.chains[m];
        Walk walker;
        walker.seed(points, m, false);
        const Writer<W, Wanted, vectors, decltype(store)> write(rows, points.items, m, store);
        unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE { points[u].increment(); });
        walker.template visit_dense<Near>(points, own.steps + chain.first_step,
                                          own.taps + chain.first_tap,
                                          chain.end_tap - chain.first_tap, true, write);
      }
    };
    if constexpr (Wanted::parts == 1) {  // on the disc, a loop for each side gains little
      if (outer || inner) {
        outer ? run_chains.template operator()<Side::outer>()
              : run_chains.template operator()<Side::inner>();
        return true;
      }
    }
    run_chains.template operator()<Side::mixed>();
    return true;
  }

  template <class W, class S, class Wanted>
  ZERNIX_NOINLINE static void fill_vector(const Schedule<S>& schedule,
                                          const MatrixJob<S, Wanted>& job, Index row, int size) {
    PointWalk<W, Wanted> walk(schedule, read_places<W, 1>(job.points, row, size));
    Array<MatrixView<S>, Wanted::count> rows;
    unroll<Wanted::count>([&](int o)
                              ZERNIX_ALWAYS_INLINE { rows[o] = job.views[o].block(row, 0, 0, 0); });
    const auto store = [size](const W& values, S* to, Index stride)
                           ZERNIX_ALWAYS_INLINE { values.scatter(to, stride, size); };
    for (Index c = 0; c < schedule.chain_count; ++c) {
      walk.move_to(schedule.chains[c]);
      walk.visit(
          Writer<W, Wanted, 1, decltype(store)>(rows, &walk.point(), schedule.chains[c].m, store));
    }
  }

  /// The use of one chain's values. It calls store(vector, address, the stride of the rows).
  template <class W, class Wanted, int Count, class Store>
  class Writer {
    using S = typename W::Scalar;
    using Rows = Array<MatrixView<S>, Wanted::count>;

   public:
    ZERNIX_ALWAYS_INLINE Writer(const Rows& rows, const Point<W, Wanted>* points, int m,
                                const Store& store)
        : rows_(rows), store_(store) {
      unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE { find_weights(weights_[u], points[u], m); });
    }

    ZERNIX_ALWAYS_INLINE void operator()(Index /*i*/, const Tap<S>& tap,
                                         typename Walker<W, Wanted, Count>::Values& values) const {
      scale_values<Wanted>(tap, values);
      repeat<2 * Wanted::count>([&](auto i) ZERNIX_ALWAYS_INLINE {
        constexpr int part = decltype(i)::value / Wanted::count;
        constexpr int o = decltype(i)::value % Wanted::count;
        if (tap.columns[part] >= 0) {
          S* const to = &rows_[o](0, tap.columns[part]);
          unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE {
            store_(weights_[u].template apply<o, lesser(part, Wanted::parts - 1)>(values[u]),
                   to + u * W::width, rows_[o].row_stride);
          });
        }
      });
    }

   private:
    const Rows& rows_;
    const Store& store_;
    Array<Weights<W, Wanted>, Count> weights_;
  };
};

template <>
struct Family<2> : SmallFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
