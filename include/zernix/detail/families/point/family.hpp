// A single point gains nothing from a tile: its matrix, with the same bits, and its adjoint.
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

  template <class W, class T, class Wanted>
    requires(std::floating_point<typename W::Scalar> && Wanted::kind != Coordinates::toroidal)
  static bool run(const Tables<typename W::Coefficient>& tables, const AdjointJob<T, Wanted>& job,
                  const auto& /*threads*/) {
    if (job.points[0].size == 1) {
      add_row<typename W::One>(tables.schedule, job);
    }
    return job.points[0].size == 1;
  }

 private:
  template <class One, class T, class Wanted>
  ZERNIX_NOINLINE static void add_row(const Schedule<typename One::Coefficient>& schedule,
                                      const AdjointJob<T, Wanted>& job) {
    const One datum = One::from_word({read_one(job.values, 0)});
    const Target<typename One::Scalar> result = job.result;
    PointWalk<One, Wanted> walk(schedule, {{place_at<One>(job.points, 0)}});
    for (Index c = 0; c < schedule.chain_count; ++c) {
      walk.move_to(schedule.chains[c]);
      Weights<One, Wanted> weights;
      find_weighted(weights, walk.point(), schedule.chains[c].m, datum);
      walk.visit([&](Index /*i*/, const auto& tap, auto& values) ZERNIX_ALWAYS_INLINE {
        scale_values<Wanted>(tap, values);
        repeat<2>([&]<int Part>(Constant<Part> /*part*/) ZERNIX_ALWAYS_INLINE {
          if (tap.columns[Part] >= 0) {
            auto* const total = result.data + tap.columns[Part] * result.stride;
            weights.template add<0, lesser(Part, Wanted::parts - 1)>(values[0], One::load(total))
                .store(total);
          }
        });
      });
    }
  }
};

template <>
struct Family<1> : PointFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
