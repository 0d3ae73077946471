// The work of orthonormalize().
#pragma once

#include <zernix/detail/fitting/inputs.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Result, class T, class B, class P, class W>
Result orthonormalizer(const Fitting<T, B>& fitting, const P& points, const W& weights,
                       FitOptions options) {
  using S = FitScalar<T>;
  const Index size = fitting.recipe().size;
  Arena arena;
  Factor<S> factor = fitting.empty_factor(arena);
  fitting.add(factor, points, Absent{}, weights, options);
  const MatrixView<S> change = arena.matrix<S>(size, size);
  Solution<S> solution;
  Fitting<T, B>::Runner::run(SolveJob<S>{fitting.recipe(), factor, solution, nullptr, change});
  require_determined(solution, size, factor.points_used);

  auto result = sized<Result>(size, size);
  const auto view = view_of<ScalarOf<T>>(result);
  for_each_entry(size, 0, size * size, [&](Index row, Index column, Index /*i*/) {
    view(row, column) = static_cast<ScalarOf<T>>(change(row, column));
  });
  const Index anywhere = with_samples<S>(points, Absent{}, weights, true, usable_count<S>);
  static_cast<PointCounts&>(result) = {factor.points_used, anywhere - factor.points_used,
                                       factor.points_not_finite};
  return result;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
