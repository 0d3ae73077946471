// From a triangle to a result. With R = [r, b; 0, e], the coefficients solve r x = b, and |e| is
// the norm of the residual. The rank and the condition are those of r.
#pragma once

#include <zernix/detail/dense/conditioning.hpp>
#include <zernix/detail/fitting/jobs.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Slopes leave the row and the column of piston zero. An entry of 1 there changes no other
/// coefficient, nor the condition if it is between the least and the largest singular value.
/// Returns how many modes got one.
template <class S>
Index stand_in_for_piston(const Recipe& recipe, const MatrixView<S>& r) {
  Index count = 0;
  for (Index j = 0; recipe.modes != nullptr && j < recipe.size; ++j) {
    if (recipe.modes[j].n == 0) {
      r(j, j) = S(1.0);
      ++count;
    }
  }
  return count;
}

template <class W>
class TriangleSolver {
  using S = typename W::Scalar;
  using V = Vectors<W>;

 public:
  explicit TriangleSolver(const SolveJob<S>& job)
      : job_(job),
        size_(job.recipe.size),
        weight_(job.tally.value_weight + job.tally.slope_weight),
        r_(arena_.copy_of(job.factor.triangle.block(0, 0, size_, size_))),
        unit_(normalize()) {}

  void run() {
    Solution<S>& solution = job_.solution;
    judge(solution);
    if (solution.determined) {
      solution.residual_rms = residual_rms();
      write_coefficients();
      write_orthonormalizer();
      return;
    }
    assign(solution.condition, NotFinite::infinity);
    assign(solution.residual_rms, NotFinite::nan);
    for (Index j = 0; job_.coefficients != nullptr && j < size_; ++j) {
      assign(job_.coefficients[j], NotFinite::nan);
    }
  }

 private:
  /// Scales r so that its largest entry is 1, and returns the unit; or 0 if it is all zero or not
  /// finite.
  S normalize() {
    S unit(0.0);
    for (Index j = 0; j < size_; ++j) {
      if (!is_finite(V::norm(&r_(0, j), j + 1))) {
        return S(0.0);
      }
      unit = greater(unit, V::largest(&r_(0, j), j + 1));
    }
    for (Index j = 0; unit > 0 && j < size_; ++j) {
      V::scale(&r_(0, j), S(1 / unit), j + 1);
    }
    return unit;
  }

  /// The condition past which the rank is deficient; docs/fitting.md states it.
  [[nodiscard]] S condition_limit(Index modes) const {
    const S of_solver =
        S(static_cast<double>(greater<Index>(modes, 16))) * std::numeric_limits<S>::epsilon();
    const S of_input(job_.tally.float_precision ? std::numeric_limits<float>::epsilon() : 0.0F);
    return 1 / (16 * greater<S>(of_input, of_solver));
  }

  /// Finds whether the data determine the coefficients. If not, it spoils r.
  void judge(Solution<S>& solution) {
    const bool only_slopes = job_.tally.value_weight == 0 && job_.tally.slope_weight > 0;
    solution.hidden = only_slopes ? stand_in_for_piston(job_.recipe, r_) : 0;
    const Index visible = size_ - solution.hidden;
    if (unit_ == 0) {
      solution.condition = S(1.0);
      solution.determined = visible == 0;
      solution.rank = 0;
      return;
    }
    const S limit = condition_limit(visible);
    solution.condition = Conditioning<W>::condition(r_, limit, S(1e-11));
    solution.determined = solution.condition > 0;
    solution.rank = solution.determined
                        ? visible
                        : lesser(Conditioning<W>::rank(r_, limit), size_ - 1) - solution.hidden;
  }

  [[nodiscard]] S residual_rms() const {
    S rms(0.0);
    if (!is_finite(weight_)) {  // or it would pass for a perfect fit
      assign(rms, NotFinite::nan);
    } else if (weight_ > 0) {
      rms = in_order(S(size_of(job_.factor.triangle(size_, size_)) / root_of(weight_))) *
            job_.factor.data_unit;
    }
    return rms;
  }

  void write_coefficients() const {
    if (S* const x = job_.coefficients) {
      for (Index j = 0; j < size_; ++j) {
        x[j] = job_.factor.triangle(j, size_);
      }
      // Near the bottom of the range, the steps of the solution would underflow.
      const S epsilon = std::numeric_limits<S>::epsilon();
      const S own_unit = V::norm(x, size_) < V::smallest_safe() * unit_ ? epsilon : S(1.0);
      for (Index j = 0; j < size_; ++j) {
        x[j] = unit_ > 0 ? S(in_order(S(x[j] / own_unit)) / unit_) : S(0.0);
      }
      Triangles<W>::solve(r_, x, size_);
      V::scale(x, own_unit, size_);
      V::scale(x, job_.factor.data_unit, size_);
    }
  }

  /// The inverse of r, with a positive diagonal, for columns of unit RMS.
  void write_orthonormalizer() {
    const MatrixView<S>& to = job_.orthonormalizer;
    S* const column = arena_.reserve<S>(to.rows);
    for (Index j = 0; j < to.columns; ++j) {
      V::clear(column, size_);
      column[j] = (r_(j, j) < 0 ? -1 : 1) * root_of(weight_) / unit_;
      Triangles<W>::solve(r_, column, j + 1);
      copy_run<S>(column, 1, size_, &to(0, j), to.row_stride);
    }
  }

  Arena arena_;
  const SolveJob<S>& job_;
  Index size_;
  S weight_;
  MatrixView<S> r_;
  S unit_;  // of r
};

template <class Runner, class S>
void perform(const SolveJob<S>& job) {
  TriangleSolver<typename Runner::template Lanes<S>>(job).run();
}

template <class S>
void require_determined(const Solution<S>& solution, Index modes, Index points) {
  if (!solution.determined) {
    fail<std::domain_error>("the ", points, " usable points give rank ", solution.rank,
                            " but must determine all ", modes - solution.hidden, " modes");
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
