// The work of orthonormalize().
#pragma once

#include <zernix/detail/fitting/fitting.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Result, class T, class B, class P, class W>
Result orthonormalizer(const Fitting<T, B>& fitting, const P& points, const W& weights,
                       FitOptions options) {
  using S = FitScalar<T>;
  const Recipe& recipe = fitting.plan().recipe;
  const Index size = recipe.size;
  Arena arena;
  const auto [factor, tally] = fitting.factorize(points, Absent{}, weights, options, arena);
  const MatrixView<S> change = arena.matrix<S>(size, size);
  Solution<S> solution;
  Fitting<T, B>::Runner::run(SolveJob<S>{recipe, factor, tally, solution, nullptr, change});
  require_determined(solution, size, tally.points_used);

  auto result = sized<Result>(size, size);
  const auto view = view_of<ScalarOf<T>>(result);
  for_each_entry(size, 0, size * size, [&](Index row, Index column, Index /*i*/) {
    view(row, column) = static_cast<ScalarOf<T>>(change(row, column));
  });
  const Index anywhere = with_samples<S>(points, Absent{}, weights, true, usable_count<S>);
  static_cast<PointCounts&>(result) = {tally.points_used, anywhere - tally.points_used,
                                       tally.points_not_finite};
  return result;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
