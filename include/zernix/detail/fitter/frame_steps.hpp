// The dense algebra of a Fitter, as jobs, so that zernix::dispatch can compile it.
#pragma once

#include <zernix/detail/fitting/least_squares.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Runner, class S>
void perform(const SpreadJob<S>& job) {
  using W = typename Runner::template Lanes<S>;
  Arena arena;
  const MatrixView<S> scaled = working_copy(job.triangle, arena);
  for (Index j = 0; j < scaled.columns; ++j) {
    Vectors<W>::scale(&scaled(0, j), S(1 / Vectors<W>::norm(&scaled(0, j), j + 1)), j + 1);
  }
  job.spread =
      scaled.columns == 0 ? S(1.0) : Conditioning<W>::condition(scaled, S(1000.0), S(0.01));
}

template <class Runner, class S>
void perform(const AbsorbJob<S>& job) {
  using W = typename Runner::template Lanes<S>;
  Householder<W>::absorb(job.triangle, job.reflections.vectors, job.reflections.taus);
}

template <class Runner, class S>
void perform(const FrameJob<S>& job) {
  using W = typename Runner::template Lanes<S>;
  const Index size = job.triangle.columns;
  switch (job.step) {
    case FrameStep::reflect:
      for (Index j = 0; j < size; ++j) {
        const auto& [vectors, taus] = *job.reflections;
        Householder<W>::reflect(taus[j], &vectors(0, j), vectors.rows, job.x[j], job.values);
      }
      return;
    case FrameStep::solve:
      return Triangles<W>::solve(job.triangle, job.x, size);
    case FrameStep::solve_both:
      return Triangles<W>::solve_both(job.triangle, job.x, size);
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
