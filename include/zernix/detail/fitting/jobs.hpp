// The jobs of a fit, as plain data.
//
// A fit keeps only the triangle R of the QR factorisation of the weighted [matrix, data]. It
// factorises each set of samples, merges the triangles, and at last solves with the one that is
// left.
#pragma once

#include <cstdint>

#include <zernix/detail/fitting/samples.hpp>
#include <zernix/detail/kernels/tables.hpp>
#include <zernix/detail/schedule/recipe.hpp>

namespace zernix::detail {

/// What the data of a fit are. Each kind compiles only the kernels that it needs.
enum class Measured : std::uint8_t { values, slopes, toroidal_values };

/// A plan in the precision of its fits.
template <class S>
struct FitPlan {
  Recipe recipe;
  const Tables<S>* tables;
  int threads;
};

/// R, which is modes + 1 square, and the unit of its last column: see data_unit.hpp.
template <class S>
struct Factor {
  MatrixView<S> triangle;
  S data_unit{1.0};
};

/// Sets the factor and the tally. The triangle must be zeros from Arena::matrix().
template <class S, Measured>
struct FactorizeJob {
  const FitPlan<S>& plan;
  const Samples<S>& samples;
  Factor<S>& factor;
  Tally<S>& tally;
};

/// Adds a piece to a factor, which an exception leaves as it was.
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
  const Tally<S>& tally;
  Solution<S>& solution;
  S* coefficients = nullptr;
  MatrixView<S> orthonormalizer{};
};

}  // namespace zernix::detail
