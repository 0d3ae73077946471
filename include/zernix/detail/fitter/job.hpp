// Building a Fitter, as plain data. Its frames are solved by the code that built it.
#pragma once

#include <zernix/detail/fitting/jobs.hpp>

namespace zernix::detail {

/// Hands the coefficients of a frame to `take`. If the data were floats, and the result will be, no
/// second pass is taken: what it would mend is below their rounding.
template <class S>
using SolveFrame = void (*)(const void* frames, const Array<Source<S>, 2>& data, bool in_floats,
                            Callback<void(const S*)> take);

template <class S>
struct FrameSolver {
  const void* frames = nullptr;
  SolveFrame<S> solve = nullptr;
  void (*destroy)(const void* frames) = nullptr;
  Index points_used = 0;
  S condition{};
};

/// Sets the solver, which the plan's tables must outlive. Throws std::domain_error if the points
/// cannot determine every mode.
template <class S>
struct FitterJob {
  const FitPlan<S>& plan;
  const Samples<S>& samples;  // with no data
  bool float_precision;
  FrameSolver<S>& solver;
};

}  // namespace zernix::detail
