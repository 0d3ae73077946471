// A series in double at one point, as plain data, so that zernix::dispatch can compile it.
#pragma once

#include <zernix/detail/series/prepared.hpp>
#include <zernix/detail/series/row_groups.hpp>

namespace zernix::detail {

template <int Dimensions>
struct SeriesJob {
  const PreparedSeries<double, Dimensions>& series;
  const RowGroups<double>& groups;  // on the torus, for the runner's width
  Array<double, Dimensions> place;
  bool with_gradient;
  double* results;
};

inline namespace ZERNIX_ISA {

template <class V, class Derivatives, int Dimensions>
ZERNIX_NOINLINE void run_series(const SeriesJob<Dimensions>& job) {
  Array<Single<double>, Dimensions> place;
  unroll<Dimensions>([&](int axis) ZERNIX_ALWAYS_INLINE { place[axis] = {job.place[axis]}; });
  Array<Single<double>, Derivatives::count> values;
  if constexpr (Dimensions == 3 && V::width > 1) {
    values = RowGroupSum<V>::template evaluate<Derivatives>(job.groups, place);
  } else {
    values = evaluate_series<Single<double>, Derivatives>(job.series, place);
  }
  unroll<Derivatives::count>([&](int o) ZERNIX_ALWAYS_INLINE { job.results[o] = values[o].v; });
}

template <class Runner, int Dimensions>
void perform(const SeriesJob<Dimensions>& job) {
  using V = typename Runner::template Lanes<double>;
  if (job.with_gradient) {
    run_series<V, UpTo<Dimensions, 1>>(job);
  } else {
    run_series<V, Only<>>(job);
  }
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
