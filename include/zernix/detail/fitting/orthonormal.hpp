// The work of orthonormalize().
#pragma once

#include <zernix/detail/fitting/inputs.hpp>
#include <zernix/pixel_grid.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// How many points of positive weight are inside the rim, or anywhere.
template <class S, class P, class W>
Index count_weighted(const P& points, const W& weights, bool keep_outside) {
  return with_samples<S>(points, Absent{}, weights, keep_outside, [](const Samples<S>& samples) {
    return ChunkReader<Single<S>>(samples, 4096, 1, 1).each([](int, const auto&) {}).points_used;
  });
}

template <class Result, class T, class B, class P, class W>
Result orthonormalizer(const Fitting<T, B>& fitting, const P& points, const W& weights,
                       FitOptions options) {
  using S = FitScalar<T>;
  const Index cut_off =
      count_weighted<S>(points, weights, true) - count_weighted<S>(points, weights, false);
  if (std::same_as<P, PixelGrid> && options.keep_outside && cut_off > 0) {
    fail(cut_off,
         " pixels lie beyond the rim, where matrix() gives the grid's fill: to keep them, "
         "set keep_outside in the options of the PixelGrid");
  }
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
  static_cast<PointCounts&>(result) = {factor.points_used, options.keep_outside ? 0 : cut_off,
                                       factor.points_not_finite};
  return result;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
