// A least-squares problem, and the jobs on it, as plain data.
#pragma once

#include <zernix/detail/coordinates/orders.hpp>
#include <zernix/detail/image/lines.hpp>
#include <zernix/detail/schedule/recipe.hpp>
#include <zernix/point_counts.hpp>

namespace zernix::detail {

/// What the data of a fit are. Each kind compiles only the kernels that it needs.
enum class Measured : std::uint8_t { values, slopes, toroidal_values };

/// The caller's points, data and weights.
template <class S>
struct Samples {
  Array<Source<S>, 3> coordinates{};
  Coordinates kind{};
  bool float_coordinates = false;
  bool keep_outside = false;
  int channels = 0;  // of data: 1 for values, 2 for slopes, 0 for none
  Array<Source<S>, 2> data{};
  bool weighted = false;
  Source<S> weights{};
  S weight_unit{};          // if it is not zero, the weights are divided by it
  S data_unit{};            // and likewise the data
  Array<Index, 3> grid{};   // the lengths of the axes of a tensor grid, else zeros
  Array<Lines, 2> image{};  // the pixels that are not outside, by columns and by rows; else empty
};

/// All that is kept of the samples: FitSummary, with its triangle as a view.
template <class S>
struct Factor : PointCounts {
  MatrixView<S> triangle{};
  S value_weight{};
  S slope_weight{};
  bool float_precision = false;
  S data_unit{1.0};
};

/// Adds samples to a factor, which an exception leaves as it was. Unless `may_square`, it does not
/// pass through the Gram matrix.
template <class S, Measured>
struct AddJob {
  const Recipe& recipe;
  int threads;
  const Samples<S>& samples;
  bool may_square;
  Factor<S>& factor;
};

template <class S>
struct MergeJob {
  const Factor<S>& piece;
  Factor<S>& factor;
};

template <class S>
struct Solution {
  Index rank = 0;
  Index hidden = 0;  // modes that the data cannot see, and that the rank does not count
  bool determined = false;
  S condition{};
  S residual_rms{};
};

/// The coefficients and the orthonormalizing matrix are written where they have an address.
template <class S>
struct SolveJob {
  const Recipe& recipe;
  const Factor<S>& factor;
  Solution<S>& solution;
  S* coefficients = nullptr;
  MatrixView<S> orthonormalizer{};
};

/// The condition of a triangle with its columns scaled to one length, or 0 past 1,000.
template <class S>
struct SpreadJob {
  const MatrixView<S>& triangle;
  S& spread;
};

/// As Householder::absorb() leaves them.
template <class S>
struct KeptReflections {
  MatrixView<S> vectors;
  S* taus;
};

template <class S>
struct AbsorbJob {
  const MatrixView<S>& triangle;
  const KeptReflections<S>& reflections;
};

enum class FrameStep : std::uint8_t { reflect, solve, solve_both };

/// Changes x. To reflect, it takes a batch's values, which it overwrites.
template <class S>
struct FrameJob {
  FrameStep step;
  const MatrixView<S>& triangle;
  S* x;
  const KeptReflections<S>* reflections = nullptr;
  S* values = nullptr;
};

}  // namespace zernix::detail
