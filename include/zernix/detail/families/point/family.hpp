// The matrix at a single point, which gains nothing from a tile, and has its bits.
#pragma once

#include <zernix/detail/kernels/row.hpp>
#include <zernix/detail/kernels/tables.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

struct PointFamily {
  template <class W, class T, class Wanted>
    requires std::floating_point<typename W::Scalar>
  static bool run(const Tables<typename W::Coefficient>& tables, const MatrixJob<T, Wanted>& job,
                  const auto& /*threads*/) {
    if (job.points[0].size == 1) {
      fill_row<typename W::One>(tables.schedule, job, 0);
    }
    return job.points[0].size == 1;
  }
};

template <>
struct Family<1> : PointFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
