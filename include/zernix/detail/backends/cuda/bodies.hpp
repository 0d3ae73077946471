// What the threads of each CUDA kernel do. This is plain host-and-device code, so tests run it on
// the host. A body is called once per block, with a Team:
//   team.block, team.blocks   the block's place in the grid, which may be smaller than the work
//   team.each(f)              f(thread) for each of the block's threads, then a barrier
#pragma once

#include <zernix/detail/kernels/point/walk.hpp>
#include <zernix/detail/kernels/uses.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

inline constexpr int threads_per_block = 256;

/// The adjoint takes this many taps per block, which bounds its shared memory.
inline constexpr int taps_per_block = 8;

template <class Wanted, class S>
ZERNIX_INLINE Array<Single<S>, Wanted::inputs> place_at(
    const Array<const S*, Wanted::inputs>& coordinates, Index index) {
  Array<Single<S>, Wanted::inputs> words;
  ZERNIX_UNROLL
  for (int axis = 0; axis < Wanted::inputs; ++axis) {
    words[axis] = {coordinates[axis][index]};
  }
  return words;
}

/// Calls body(item) for items 0 to count - 1, neighbouring threads taking neighbouring items.
template <class Team, class Body>
ZERNIX_INLINE void stride_over_grid(const Team& team, Index count, const Body& body) {
  team.each([&](int thread) {
    for (Index item = team.block * threads_per_block + thread; item < count;
         item += team.blocks * threads_per_block) {
      body(item);
    }
  });
}

struct NothingShared {};

/// A thread per point and chain: per |m| under the scan, and per mode under the paper's
/// Algorithm 2. Neighbouring threads take neighbouring rows of the same columns, so stores
/// coalesce.
template <class S, class Wanted>
struct MatrixBody {
  using Shared = NothingShared;

  Schedule<S> schedule;
  Array<const S*, Wanted::inputs> coordinates;
  Array<MatrixView<S>, Wanted::count> views;

  [[nodiscard]] Index blocks() const {
    return divide_up(views[0].rows * schedule.chain_count, threads_per_block);
  }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& /*shared*/) const {
    const Index rows = views[0].rows;
    stride_over_grid(team, rows * schedule.chain_count, [&](Index item) {
      PointWalk<Single<S>, Wanted> walk(schedule, {{place_at<Wanted>(coordinates, item % rows)}});
      walk.move_to(schedule.chains[item / rows]);
      walk.visit(RowWriter<Single<S>, Wanted>(views, item % rows, walk.point(),
                                              schedule.chains[item / rows].m));
    });
  }
};

/// A thread per point, through all chains.
template <class S, class Wanted>
struct SumBody {
  using Shared = NothingShared;

  Schedule<S> schedule;
  const S* coefficients;
  Array<const S*, Wanted::inputs> coordinates;
  Index size;
  Array<S*, Wanted::count> results;

  [[nodiscard]] Index blocks() const { return divide_up(size, threads_per_block); }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& /*shared*/) const {
    stride_over_grid(team, size, [&](Index point) {
      const auto totals =
          sum_at<Single<S>, Wanted>(schedule, place_at<Wanted>(coordinates, point),
                                    [&](Index column) { return coefficients[column]; });
      ZERNIX_UNROLL
      for (int o = 0; o < Wanted::count; ++o) {
        results[o][point] = totals[o].v;
      }
    });
  }
};

/// A block per chain of at most taps_per_block taps. Its threads stride over the points, then add
/// their sums pairwise: no atomics and no scratch, and the same bits on every run.
template <class S, class Wanted>
struct AdjointBody {
  using Shared = Array<Array<Array<S, threads_per_block>, Wanted::parts>, taps_per_block>;

  Schedule<S> schedule;
  const S* values;
  Array<const S*, Wanted::inputs> coordinates;
  Index size;
  S* result;

  [[nodiscard]] Index blocks() const { return schedule.chain_count; }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& sums) const {
    for (Index c = team.block; c < schedule.chain_count; c += team.blocks) {
      const Chain chain = schedule.chains[c];
      team.each([&](int thread) { accumulate(chain, thread, sums); });
      for (int half = threads_per_block / 2; half > 0; half /= 2) {
        team.each([&](int thread) {
          for (int i = 0; thread < half && i < taps_per_block * Wanted::parts; ++i) {
            auto& row = sums[i / Wanted::parts][i % Wanted::parts];
            row[thread] += row[thread + half];
          }
        });
      }
      team.each([&](int thread) {
        if (chain.first_tap + thread / 2 < chain.end_tap) {
          const Tap<S>& tap = schedule.taps[chain.first_tap + thread / 2];
          if (const Index column = tap.columns[thread % 2]; column >= 0) {
            result[column] = tap.scale * sums[thread / 2][thread % Wanted::parts][0];
          }
        }
      });
    }
  }

 private:
  ZERNIX_INLINE void accumulate(const Chain& chain, int thread, Shared& sums) const {
    for (int i = 0; i < taps_per_block * Wanted::parts; ++i) {
      sums[i / Wanted::parts][i % Wanted::parts][thread] = 0;
    }
    for (Index point = thread; point < size; point += threads_per_block) {
      PointWalk<Single<S>, Wanted> walk(schedule, {{place_at<Wanted>(coordinates, point)}});
      walk.move_to(chain);
      Weights<Single<S>, Wanted> weights;
      find_weighted(weights, walk.point(), chain.m, {values[point]});
      walk.visit([&](Index i, const Tap<S>& /*tap*/, const auto& jets) {
        repeat<Wanted::parts>([&](auto constant) {
          constexpr int part = decltype(constant)::value;
          S& sum = sums[i][part][thread];
          sum = weights.template add<0, part>(jets[0], {sum}).v;
        });
      });
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
