// One row of a matrix, in a single lane.
#pragma once

#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/kernels/point_walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class One, class S, int Inputs>
ZERNIX_ALWAYS_INLINE inline Array<typename One::Word, Inputs> place_at(
    const Array<Source<S>, Inputs>& points, Index row) {
  Array<typename One::Word, Inputs> place;
  for (int axis = 0; axis < Inputs; ++axis) {
    place[axis] = {read_one(points[axis], row)};
  }
  return place;
}

template <class One, class T, class Wanted>
ZERNIX_NOINLINE void fill_row(const Schedule<typename One::Coefficient>& schedule,
                              const MatrixJob<T, Wanted>& job, Index row) {
  PointWalk<One, Wanted> walk(schedule, {{place_at<One>(job.points, row)}});
  for (Index c = 0; c < schedule.chain_count; ++c) {
    walk.move_to(schedule.chains[c]);
    walk.visit(RowWriter<One, Wanted>(job.views, row, walk.point(), schedule.chains[c].m));
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
