// The matrix at a single point, without the padding of a block. The bits are those of the tiles.
#pragma once

#include <zernix/detail/arena.hpp>
#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/kernels/point/walk.hpp>
#include <zernix/detail/kernels/uses.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

struct PointFamily {
  static void* reserve(const auto& /*schedule*/, int /*width*/, Arena& /*arena*/) {
    return nullptr;
  }

  template <class W, class T, class Wanted>
    requires std::floating_point<typename W::Scalar>
  static bool run(void* /*tables*/, const Schedule<typename W::Coefficient>& schedule,
                  const MatrixJob<T, Wanted>& job, const auto& /*threads*/) {
    if (job.points[0].size == 1) {
      fill_row<typename W::One>(schedule, job);
    }
    return job.points[0].size == 1;
  }

 private:
  template <class One, class T, class Wanted>
  ZERNIX_NOINLINE static void fill_row(const Schedule<typename One::Coefficient>& schedule,
                                       const MatrixJob<T, Wanted>& job) {
    Array<typename One::Word, Wanted::inputs> coordinates;
    for (int axis = 0; axis < Wanted::inputs; ++axis) {
      coordinates[axis] = {read_one(job.points[axis], 0)};
    }
    PointWalk<One, Wanted> walk(schedule, coordinates);
    for (Index c = 0; c < schedule.chain_count; ++c) {
      walk.move_to(schedule.chains[c]);
      walk.visit(RowWriter<One, Wanted>(job.views, 0, walk.point(), schedule.chains[c].m));
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
