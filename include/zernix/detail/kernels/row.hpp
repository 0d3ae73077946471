// One row of a matrix, in a single lane.
#pragma once

#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/kernels/point_walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class One, class T, class Wanted>
ZERNIX_NOINLINE void fill_row(const Schedule<typename One::Coefficient>& schedule,
                              const MatrixJob<T, Wanted>& job, Index row) {
  Array<typename One::Word, Wanted::inputs> place;
  for (int axis = 0; axis < Wanted::inputs; ++axis) {
    place[axis] = {read_one(job.points[axis], row)};
  }
  PointWalk<One, Wanted> walk(schedule, {{place}});
  for (Index c = 0; c < schedule.chain_count; ++c) {
    walk.move_to(schedule.chains[c]);
    walk.visit(RowWriter<One, Wanted>(job.views, row, walk.point(), schedule.chains[c].m));
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
