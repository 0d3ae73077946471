// Least-squares fits of values or slopes, in memory that does not grow with the number of points.
#pragma once

#include <zernix/detail/fitting/least_squares.hpp>

namespace zernix::inline ZERNIX_ISA {

/// A fit that takes its data piece by piece. Pieces may be gathered apart, by threads or processes,
/// and merged. Sizes that do not match and negative weights throw std::invalid_argument, and leave
/// it as it was. A float basis is fitted in double, and a Compensated one in its plain scalar.
template <Precision T, PlanBackend Backend = Cpu>
class PartialFit {
  using Work = detail::FitScalar<T>;

 public:
  using Scalar = ScalarOf<T>;
  using Summary = FitSummary<Work>;

  /// It uses as many threads as the basis does, and keeps no reference to it.
  explicit PartialFit(const Basis<T, Backend>& basis, FitOptions options = {})
      : problem_(detail::least_squares_for(basis)), options_(options) {}

  /// Adds values, or slopes(), at more points.
  template <PointsOf<Work, 2> P, FitDataOf<Work> V>
  void add(const P& points, const V& data) {
    add_samples(points, data, detail::Absent{});
  }

  /// A weight multiplies its point's squared residual; zero masks the point.
  template <PointsOf<Work, 2> P, FitDataOf<Work> V, InputOf<Work> W>
  void add(const P& points, const V& data, const W& weights) {
    add_samples(points, data, weights);
  }

  /// Adds all that another fit of the same basis has seen.
  void merge(const PartialFit& other) {
    problem_.check_same_basis(other.problem_);
    merge(other.summary());
  }

  void merge(const Summary& summary) { problem_.merge(summary); }

  [[nodiscard]] const Summary& summary() const { return problem_.summary(); }

  /// The fit of everything so far.
  [[nodiscard]] FitResult<Scalar> result() const {
    const FitResult<Work> solved = problem_.solve();
    return {solved,
            solved.coefficients.template cast<Scalar>(),
            static_cast<Scalar>(solved.residual_rms),
            solved.rank,
            static_cast<Scalar>(solved.condition),
            solved.determined};
  }

 private:
  template <class P, class V, class W>
  void add_samples(const P& points, const V& data, const W& weights) {
    detail::with_samples<Work>(
        points, data, weights, options_.keep_outside,
        [&](const detail::Samples<Work>& samples) { problem_.add(samples); });
  }

  detail::LeastSquares<Work, Backend> problem_;
  FitOptions options_;
};

/// The least-squares fit of values, or slopes(), at the points. Samples that are not finite and
/// points beyond the rim are left out and counted; points inside an obscuration are used. Check
/// `determined` in the result: with too few points or a deficient rank the coefficients are NaN.
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 2> P,
          FitDataOf<detail::FitScalar<T>> V>
FitResult<ScalarOf<T>> fit(const Basis<T, B>& basis, const P& points, const V& data,
                           FitOptions options = {}) {
  PartialFit<T, B> partial(basis, options);
  partial.add(points, data);
  return partial.result();
}

/// The same with a weight per point, which multiplies its squared residual; zero masks the point.
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 2> P,
          FitDataOf<detail::FitScalar<T>> V, InputOf<detail::FitScalar<T>> W>
FitResult<ScalarOf<T>> fit(const Basis<T, B>& basis, const P& points, const V& data,
                           const W& weights, FitOptions options = {}) {
  PartialFit<T, B> partial(basis, options);
  partial.add(points, data, weights);
  return partial.result();
}

}  // namespace zernix::inline ZERNIX_ISA
