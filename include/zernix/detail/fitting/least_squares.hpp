// A least-squares problem that grows by samples and by merging. Nothing here depends on the
// caller's containers, so it is compiled once per scalar type.
#pragma once

#include <zernix/detail/fitting/moments.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S, class B>
class LeastSquares {
 public:
  /// `epsilon` is that of the caller's scalar type.
  LeastSquares(Basis<S, B> basis, int threads, S epsilon)
      : basis_(std::move(basis)), threads_(threads), epsilon_(std::move(epsilon)) {
    summary_.triangle.setZero(basis_.size() + 1, basis_.size() + 1);
  }

  [[nodiscard]] const FitSummary<S>& summary() const { return summary_; }

  void check_same_basis(const LeastSquares& other) const {
    if (basis_.modes() != other.basis_.modes() || basis_.norm() != other.basis_.norm() ||
        basis_.obscuration() != other.basis_.obscuration()) {
      fail("partial fits must have the same modes, norm and obscuration to merge");
    }
  }

  void add(const Samples<S>& samples);
  void merge(const FitSummary<S>& other);
  [[nodiscard]] FitResult<S> solve() const;

  /// The upper triangular matrix that makes the basis orthonormal under the mean over the samples.
  [[nodiscard]] Matrix<S> orthonormalizer() const;

 private:
  Basis<S, B> basis_;
  int threads_;
  S epsilon_;
  FitSummary<S> summary_;
};

template <class S, class B>
void LeastSquares<S, B>::add(const Samples<S>& samples) {
  Tally<S> tally;
  const MomentRoute<S, B> route(basis_, samples, threads_);
  std::optional<Matrix<S>> triangle = route.pays() ? route.triangle(tally) : std::nullopt;
  if (!triangle) {
    triangle = reflect_rows(basis_, samples, threads_, tally);
  }
  const bool slopes = samples.channels == 2;
  merge({tally, std::move(*triangle), slopes ? S(0) : tally.weight,
         slopes ? S(2 * tally.weight) : S(0)});
  epsilon_ = samples.rank_epsilon(epsilon_);
}

template <class S, class B>
void LeastSquares<S, B>::merge(const FitSummary<S>& other) {
  const Index width = basis_.size() + 1;
  if (other.triangle.rows() != width || other.triangle.cols() != width) {
    fail("the summary's triangle is ", other.triangle.rows(), " x ", other.triangle.cols(),
         " but must be ", width, " x ", width, ": modes + 1 square");
  }
  summary_.triangle = merged(summary_.triangle, other.triangle);
  add_counts(summary_, other);
  summary_.value_weight += other.value_weight;
  summary_.slope_weight += other.slope_weight;
}

template <class S, class B>
FitResult<S> LeastSquares<S, B>::solve() const {
  using std::abs;
  using std::sqrt;
  const auto columns =
      visible_columns(basis_.modes(), summary_.value_weight == 0 && summary_.slope_weight > 0);
  const Index size = columns.size();
  Matrix<S> triangle = summary_.triangle;
  if (size < basis_.size()) {
    Matrix<S> visible(triangle.rows(), size + 1);
    visible << triangle(Eigen::indexing::all, columns), triangle.col(basis_.size());
    triangle = triangle_of(visible);
  }
  const Matrix<S> factor = triangle.topLeftCorner(size, size);
  const Conditioning<S> conditioning = conditioning_of(factor, epsilon_);
  const S nan = std::numeric_limits<S>::quiet_NaN();
  FitResult<S> result{summary_,
                      Vector<S>::Constant(basis_.size(), nan),
                      nan,
                      conditioning.rank,
                      conditioning.condition,
                      conditioning.rank == size};
  if (result.determined) {
    const Vector<S> solution = factor.template triangularView<Eigen::Upper>().solve(
        Vector<S>(triangle.col(size).head(size)));
    const S weight = summary_.value_weight + summary_.slope_weight;
    result.coefficients.setZero();
    result.coefficients(columns) = solution;
    result.residual_rms = weight > 0 ? S(abs(triangle(size, size)) / sqrt(weight)) : S(0);
  }
  return result;
}

template <class S, class B>
Matrix<S> LeastSquares<S, B>::orthonormalizer() const {
  using std::sqrt;
  const Matrix<S> factor = summary_.triangle.topLeftCorner(basis_.size(), basis_.size());
  require_full_rank(conditioning_of(factor, epsilon_), basis_.size(), summary_.points_used);
  return inverse_of(factor) *
         (factor.diagonal().cwiseSign() * sqrt(summary_.value_weight)).asDiagonal();
}

template <class T, class B>
LeastSquares<FitScalar<T>, B> least_squares_for(const Basis<T, B>& basis) {
  return {working_basis(basis), basis.threads(), std::numeric_limits<ScalarOf<T>>::epsilon()};
}

}  // namespace zernix::detail::inline ZERNIX_ISA
