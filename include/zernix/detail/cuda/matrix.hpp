// The body of the matrix.
#pragma once

#include <zernix/detail/cuda/team.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// A thread per point and chain: per |m| under the scan, and per mode under the paper's
/// Algorithm 2. Neighbouring threads take neighbouring rows of the same columns, so stores
/// coalesce.
template <class S, class Wanted, class Places>
struct MatrixBody {
  struct Shared {};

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

}  // namespace zernix::detail::inline ZERNIX_ISA
