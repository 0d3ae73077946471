// What the threads of each CUDA kernel do. This is plain host-and-device code, so tests run it on
// the host. A body is called once per block, with a Team:
//   team.block, team.blocks   the block's place in the grid, which may be smaller than the work
//   team.each(f)              f(thread) for each of the block's threads, then a barrier
#pragma once

#include <zernix/detail/kernels/point/torus_sum.hpp>
#include <zernix/detail/samplings/device_places.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

inline constexpr int threads_per_block = 256;

/// The adjoint takes this many taps per block, which bounds its shared memory.
inline constexpr int taps_per_block = 8;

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
template <class S, class Wanted, class Places>
struct MatrixBody {
  using Shared = NothingShared;

  Schedule<S> schedule;
  Places places;
  Array<MatrixView<S>, Wanted::count> views;

  [[nodiscard]] Index blocks() const {
    return divide_up(places.size * schedule.chain_count, threads_per_block);
  }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& /*shared*/) const {
    stride_over_grid(team, places.size * schedule.chain_count, [&](Index item) {
      const Index row = item % places.size;
      const Chain chain = schedule.chains[item / places.size];
      Array<Single<S>, Wanted::inputs> place;
      if (places.locate(row, place)) {
        PointWalk<Single<S>, Wanted> walk(schedule, {{place}});
        walk.move_to(chain);
        walk.template visit<true>(RowWriter<Single<S>, Wanted>(views, row, walk.point(), chain.m));
        return;
      }
      for (Index i = 2 * chain.first_tap; i < 2 * chain.end_tap; ++i) {
        if (const Index column = schedule.taps[i / 2].columns[i % 2]; column >= 0) {
          unroll<Wanted::count>([&](int o) { views[o](row, column) = S{places.fill}; });
        }
      }
    });
  }
};

/// A thread per point, through all chains.
template <class S, class Wanted, class Places>
struct SumBody {
  using Shared = NothingShared;
  static constexpr bool toroidal = Wanted::kind == Coordinates::toroidal;

  std::conditional_t<toroidal, TorusRows<S>, Schedule<S>> tables;
  const S* coefficients;
  Places places;
  Array<S*, Wanted::count> results;

  [[nodiscard]] Index blocks() const { return divide_up(places.size, threads_per_block); }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& /*shared*/) const {
    stride_over_grid(team, places.size, [&](Index point) {
      Array<Single<S>, Wanted::inputs> place;
      Array<Single<S>, Wanted::count> totals;
      unroll<Wanted::count>([&](int o) { totals[o] = {places.fill}; });
      if (places.locate(point, place)) {
        totals = sum(place);
      }
      unroll<Wanted::count>([&](int o) { results[o][point] = totals[o].v; });
    });
  }

 private:
  [[nodiscard]] ZERNIX_INLINE Array<Single<S>, Wanted::count> sum(
      const Array<Single<S>, Wanted::inputs>& place) const {
    const auto read = [&](int column) { return coefficients[static_cast<unsigned>(column)]; };
    if constexpr (toroidal) {
      return TorusSum<Single<S>, Wanted>::run(tables, {{place}}, read)[0];
    } else {
      return sum_at<Single<S>, Wanted, true>(tables, place, read);
    }
  }
};

/// A block per chain of at most taps_per_block taps, and per slice of the points. Its threads
/// stride over the slice, then add their sums pairwise: no atomics, and the same bits on every run.
/// Each slice has a whole result of its own.
template <class S, class Wanted, class Places>
struct AdjointBody {
  using Shared = Array<Array<S, threads_per_block>, taps_per_block * Wanted::parts>;

  Schedule<S> schedule;
  const S* values;
  Places places;
  Index slices;
  S* results;

  [[nodiscard]] Index blocks() const { return schedule.chain_count * slices; }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& sums) const {
    for (Index item = team.block; item < schedule.chain_count * slices; item += team.blocks) {
      const Chain chain = schedule.chains[item / slices];
      const Index slice = item % slices;
      const int rows = static_cast<int>(chain.end_tap - chain.first_tap) * Wanted::parts;
      team.each([&](int thread) { accumulate(chain, rows, slice, thread, sums); });
      for (int half = threads_per_block / 2; half > 0; half /= 2) {
        team.each([&](int thread) {
          for (int row = 0; thread < half && row < rows; ++row) {
            sums[row][thread] += sums[row][thread + half];
          }
        });
      }
      team.each([&](int thread) {
        if (chain.first_tap + thread / 2 < chain.end_tap) {
          const Tap<S>& tap = schedule.taps[chain.first_tap + thread / 2];
          if (const Index column = tap.columns[thread % 2]; column >= 0) {
            results[slice * schedule.column_count + column] =
                tap.scale * sums[thread * Wanted::parts / 2][0];
          }
        }
      });
    }
  }

 private:
  ZERNIX_INLINE void accumulate(const Chain& chain, int rows, Index slice, int thread,
                                Shared& sums) const {
    for (int row = 0; row < rows; ++row) {
      sums[row][thread] = 0;
    }
    for (Index point = slice * threads_per_block + thread; point < places.size;
         point += slices * threads_per_block) {
      Array<Single<S>, Wanted::inputs> place;
      if (!places.locate(point, place)) {
        continue;
      }
      PointWalk<Single<S>, Wanted> walk(schedule, {{place}});
      walk.move_to(chain);
      Weights<Single<S>, Wanted> weights;
      find_weighted(weights, walk.point(), chain.m, {values[point]});
      walk.template visit<true>([&](Index i, const Tap<S>& /*tap*/, const auto& jets) {
        repeat<Wanted::parts>([&](auto constant) {
          constexpr int part = decltype(constant)::value;
          S& sum = sums[i * Wanted::parts + part][thread];
          sum = weights.template add<0, part>(jets[0], {sum}).v;
        });
      });
    }
  }
};

/// A thread per mode adds up the slices' results, in order.
template <class S>
struct SliceSumBody {
  using Shared = NothingShared;

  const S* parts;
  Index slices;
  Index size;
  S* result;

  [[nodiscard]] Index blocks() const { return divide_up(size, threads_per_block); }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& /*shared*/) const {
    stride_over_grid(team, size, [&](Index column) {
      S sum = 0;
      for (Index slice = 0; slice < slices; ++slice) {
        sum += parts[slice * size + column];
      }
      result[column] = sum;
    });
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
