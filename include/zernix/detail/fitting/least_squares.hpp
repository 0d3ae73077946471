// The jobs of problem.hpp. A fit keeps only the triangle of the QR factorisation of [matrix, data].
#pragma once

#include <zernix/detail/dense/conditioning.hpp>
#include <zernix/detail/fitting/data_unit.hpp>
#include <zernix/detail/fitting/direct_gram.hpp>
#include <zernix/detail/fitting/gram_route.hpp>
#include <zernix/detail/fitting/grid_gram.hpp>
#include <zernix/detail/fitting/moments.hpp>
#include <zernix/detail/fitting/reflections.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
MatrixView<S> working_copy(const MatrixView<S>& matrix, Arena& arena) {
  const MatrixView<S> copy = arena.matrix<S>(matrix.rows, matrix.columns);
  copy_matrix(matrix.readable(), copy);
  return copy;
}

template <class S>
void add_totals(Factor<S>& factor, const Factor<S>& piece) {
  add_counts(factor, piece);
  factor.value_weight += piece.value_weight;
  factor.slope_weight += piece.slope_weight;
  factor.float_precision |= piece.float_precision;
}

template <class W, class S>
void take_triangle(Factor<S>& factor, Factor<S> from) {
  DataUnit<W>::drop(from);
  copy_matrix(from.triangle.readable(), factor.triangle);
  factor.data_unit = from.data_unit;
}

template <class Runner, class S>
void perform(const MergeJob<S>& job) {
  using W = typename Runner::template Lanes<S>;
  Arena arena;
  Array<Factor<S>, 2> both{{job.factor, job.piece}};
  for (Factor<S>& factor : both.items) {
    factor.triangle = working_copy(factor.triangle, arena);
  }
  const S unit = DataUnit<W>::common(both[0], both[1]);
  for (Factor<S>& factor : both.items) {
    DataUnit<W>::change(factor, unit);
  }
  Householder<W>::absorb(both[0].triangle, both[1].triangle,
                         arena.reserve<S>(both[0].triangle.rows));
  take_triangle<W>(job.factor, both[0]);
  add_totals(job.factor, job.piece);
}

template <class Runner, class S, Measured What>
void perform(const AddJob<S, What>& job) {
  constexpr int dimensions = What == Measured::toroidal_values ? 3 : 2;
  const HostEngine<S, Runner> engine(Constant<dimensions>{}, job.recipe, 1);
  const Model<S> model = model_of<Runner, What>(job.recipe, engine.tables());
  const Index width = job.recipe.size + 1;
  Arena arena;
  Tally<S> tally;
  MatrixView<S> triangle = arena.matrix<S>(width, width);
  using W = typename Runner::template Lanes<S>;
  const auto by_gram = [&](const GramMaker<W>& maker) {
    return GramRoute<W>(model, job.samples, maker, job.threads).run(triangle, tally);
  };
  using Quick = std::conditional_t<dimensions == 2, MomentGram<Runner, S>, GridGram<Runner, S>>;
  bool done = false;
  if (job.may_square && Quick::pays(model, job.samples)) {
    done = by_gram(Quick(model, job.samples));
  } else if (job.may_square && DirectGram<W>::pays(model, job.samples)) {
    done = by_gram(DirectGram<W>(model, job.samples));
  }
  const auto by_reflections = [&](const Samples<S>& samples) {
    Vectors<W>::clear(triangle.data, triangle.column_stride * width);
    tally = reflect_samples<W>(model, samples, job.threads, triangle);
  };
  if (!done) {
    by_reflections(job.samples);
  }
  S data_unit(1.0);
  if (tally.data_size != 0 && !Vectors<W>::is_moderate(DataUnit<W>::stored_norm(triangle))) {
    Samples<S> scaled = job.samples;
    scaled.data_unit = data_unit = DataUnit<W>::for_size(tally.data_size);
    by_reflections(scaled);
  }
  constexpr bool slopes = What == Measured::slopes;
  const Factor<S> piece{tally,
                        triangle,
                        slopes ? S(0.0) : tally.weight,
                        slopes ? S(2 * tally.weight) : S(0.0),
                        job.samples.float_coordinates && tally.points_used > 0,
                        data_unit};
  if (job.factor.value_weight == 0 && job.factor.slope_weight == 0 && job.factor.points_used == 0) {
    take_triangle<W>(job.factor, piece);
    add_totals(job.factor, piece);
  } else {
    perform<Runner>(MergeJob<S>{piece, job.factor});
  }
}

/// Scales a triangle so that its largest entry is 1, and returns the unit; or 0 if it is all zero
/// or not finite.
template <class W, class S>
S normalize(const MatrixView<S>& r) {
  S unit(0.0);
  for (Index j = 0; j < r.columns; ++j) {
    if (!is_finite(Vectors<W>::norm(&r(0, j), j + 1))) {
      return S(0.0);
    }
    unit = greater(unit, Vectors<W>::largest(&r(0, j), j + 1));
  }
  for (Index j = 0; unit > 0 && j < r.columns; ++j) {
    Vectors<W>::scale(&r(0, j), S(1 / unit), j + 1);
  }
  return unit;
}

/// Slopes leave the row and the column of piston zero. An entry there between the least and the
/// largest singular value changes neither the condition nor the other coefficients. Returns how
/// many modes got one.
template <class S>
Index stand_in_for_piston(const Recipe& recipe, const MatrixView<S>& r, const S& entry) {
  Index count = 0;
  for (Index j = 0; recipe.modes != nullptr && j < recipe.size; ++j) {
    if (recipe.modes[j].n == 0) {
      r(j, j) = entry;
      ++count;
    }
  }
  return count;
}

template <class Runner, class S>
void perform(const SolveJob<S>& job) {
  using W = typename Runner::template Lanes<S>;
  const auto& [recipe, factor, solution, coefficients, orthonormalizer] = job;
  const Index size = recipe.size;
  Arena arena;
  const MatrixView<S> r = working_copy(factor.triangle.block(0, 0, size, size), arena);
  const S unit = normalize<W>(r);
  const bool only_slopes = factor.value_weight == 0 && factor.slope_weight > 0;
  solution.hidden = only_slopes ? stand_in_for_piston(recipe, r, S(1.0)) : 0;
  const Index visible = size - solution.hidden;

  const S epsilon = std::numeric_limits<S>::epsilon();
  const S limit =
      1 / (16 * greater<S>(S(factor.float_precision ? std::numeric_limits<float>::epsilon() : 0.0F),
                           S(static_cast<double>(greater<Index>(visible, 16))) * epsilon));
  solution.condition = S(visible == 0 ? 1.0 : 0.0);
  if (unit > 0) {
    solution.condition = Conditioning<W>::condition(r, limit, S(1e-11));
  }
  solution.determined = solution.condition > 0;
  if (!solution.determined) {
    solution.rank =
        unit > 0 ? lesser(Conditioning<W>::rank(r, limit), size - 1) - solution.hidden : 0;
    assign(solution.condition, NotFinite::infinity);
    assign(solution.residual_rms, NotFinite::nan);
    for (Index j = 0; coefficients != nullptr && j < size; ++j) {
      assign(coefficients[j], NotFinite::nan);
    }
    return;
  }
  solution.rank = visible;
  const S weight = factor.value_weight + factor.slope_weight;
  solution.residual_rms =
      weight > 0 ? S(size_of(factor.triangle(size, size)) / root_of(weight)) : S(0.0);
  solution.residual_rms = in_order(solution.residual_rms) * factor.data_unit;
  if (!is_finite(weight)) {  // or it would pass for a perfect fit
    assign(solution.residual_rms, NotFinite::nan);
  }
  if (coefficients != nullptr) {
    for (Index j = 0; j < size; ++j) {
      coefficients[j] = unit > 0 ? S(factor.triangle(j, size) / unit) : S(0.0);
    }
    Triangles<W>::solve(r, coefficients, size);
    Vectors<W>::scale(coefficients, factor.data_unit, size);
  }
  S* const column = arena.reserve<S>(size);
  for (Index j = 0; j < orthonormalizer.columns; ++j) {
    Vectors<W>::clear(column, size);
    column[j] = (r(j, j) < 0 ? -1 : 1) * root_of(weight) / unit;
    Triangles<W>::solve(r, column, j + 1);
    copy_run<S>(column, 1, size, &orthonormalizer(0, j), orthonormalizer.row_stride);
  }
}

template <class S>
void require_determined(const Solution<S>& solution, Index modes, Index points) {
  if (!solution.determined) {
    fail<std::domain_error>("the ", points, " usable points give rank ", solution.rank,
                            " but must determine all ", modes - solution.hidden, " modes");
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
