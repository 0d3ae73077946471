/// @file
/// Least-squares fits of values or slopes, in memory that does not grow with the number of points.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/detail/fitting/fitting.hpp>
#include <zernix/fit_data.hpp>
#include <zernix/fourier_zernike.hpp>
#include <zernix/quadrature.hpp>

namespace zernix {
inline namespace ZERNIX_ISA {

/// The least-squares fit of values, or slopes(), at the points. Samples that are not finite and
/// points beyond the rim are left out and counted; points inside an obscuration are used. Check
/// `determined` in the result: with too few points or a deficient rank the coefficients are NaN.
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 2> P,
          FitDataOf<detail::FitScalar<T>> V>
FitResult<ScalarOf<T>> fit(const Basis<T, B>& basis, const P& points, const V& data,
                           FitOptions options = {}) {
  return detail::Fitting<T, B>(basis).fit(points, data, detail::Absent{}, options);
}

/// The same with a weight per point, which multiplies its squared residual; zero masks the point.
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 2> P,
          FitDataOf<detail::FitScalar<T>> V, InputOf<detail::FitScalar<T>> W>
FitResult<ScalarOf<T>> fit(const Basis<T, B>& basis, const P& points, const V& data,
                           const W& weights, FitOptions options = {}) {
  return detail::Fitting<T, B>(basis).fit(points, data, weights, options);
}

/// The same for values on the torus, at toroidal_points() or on a toroidal_grid().
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 3> P,
          InputOf<detail::FitScalar<T>> V>
FitResult<ScalarOf<T>> fit(const FourierZernike<T, B>& torus, const P& points, const V& values,
                           FitOptions options = {}) {
  return detail::Fitting<T, B>(torus).fit(points, values, detail::Absent{}, options);
}

/// The same with a weight per point.
template <Precision T, PlanBackend B, PointsOf<detail::FitScalar<T>, 3> P,
          InputOf<detail::FitScalar<T>> V, InputOf<detail::FitScalar<T>> W>
FitResult<ScalarOf<T>> fit(const FourierZernike<T, B>& torus, const P& points, const V& values,
                           const W& weights, FitOptions options = {}) {
  return detail::Fitting<T, B>(torus).fit(points, values, weights, options);
}

}  // namespace ZERNIX_ISA

inline namespace ZERNIX_ABI {

/// A fit that takes its data piece by piece. Pieces may be gathered apart, by threads or processes,
/// and merged. Sizes that do not match and negative weights throw std::invalid_argument, and leave
/// it as it was. A float basis is fitted in double, and a Compensated one in its plain scalar.
/// Dimensions is 2 for a Basis, and 3 for a FourierZernike.
template <Precision T, PlanBackend Backend = Cpu, int Dimensions = 2>
class PartialFit {
  using Plan = std::conditional_t<Dimensions == 3, FourierZernike<T, Backend>, Basis<T, Backend>>;
  using Work = detail::FitScalar<T>;

 public:
  using Scalar = ScalarOf<T>;        ///< The type of the result's numbers.
  using Summary = FitSummary<Work>;  ///< What summary() gives.

  /// It uses as many threads as the basis does. The basis may go.
  ZERNIX_FRONT explicit PartialFit(const Plan& basis, FitOptions options = {})
      : fitting_(basis), summary_(fitting_.empty_summary()), options_(options) {}

  /// Adds values, or slopes(), at more points.
  template <PointsOf<Work, Dimensions> P, FitDataOf<Work> V>
  ZERNIX_FRONT void add(const P& points, const V& data) {
    fitting_.add(summary_, points, data, detail::Absent{}, options_);
  }

  /// A weight multiplies its point's squared residual; zero masks the point.
  template <PointsOf<Work, Dimensions> P, FitDataOf<Work> V, InputOf<Work> W>
  ZERNIX_FRONT void add(const P& points, const V& data, const W& weights) {
    fitting_.add(summary_, points, data, weights, options_);
  }

  /// Adds all that another fit of the same basis has seen.
  ZERNIX_FRONT void merge(const PartialFit& other) {
    fitting_.check_same_plan(other.fitting_);
    merge(other.summary());
  }

  /// The same from its summary.
  ZERNIX_FRONT void merge(const Summary& summary) { fitting_.merge(summary_, summary); }

  /// All that it has kept of its data.
  [[nodiscard]] const Summary& summary() const { return summary_; }

  /// The fit of everything so far.
  [[nodiscard]] ZERNIX_FRONT FitResult<Scalar> result() const { return fitting_.result(summary_); }

 private:
  detail::Fitting<T, Backend> fitting_;
  Summary summary_;
  FitOptions options_;
};

/// @cond
template <class T, class Backend, int Dimensions>
PartialFit(const BasicPlan<T, Backend, Dimensions>&, FitOptions = {})
    -> PartialFit<T, Backend, Dimensions>;
/// @endcond

}  // namespace ZERNIX_ABI
}  // namespace zernix
