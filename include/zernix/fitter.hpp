/// @file
/// A fit prepared for fixed points, for frame after frame of data.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/detail/fitter/prepared.hpp>

namespace zernix {

/// Options of Fitter.
struct FitterOptions {
  bool slopes = false;        ///< Whether frames are slopes() and not values.
  bool keep_outside = false;  ///< Whether to use points beyond the rim too.
};

inline namespace ZERNIX_ABI {

/// A fit that is factorised once, and may be shared by threads. It keeps modes^2 + points numbers,
/// or up to points x modes if the matrix is ill conditioned. Points are left out as in fit(), once,
/// and a frame may hold anything there; a NaN at a point in use makes the frame's coefficients NaN.
/// From slopes, piston is zero.
template <RealNumber Scalar>
class Fitter {
  using Work = detail::FitScalar<Scalar>;

 public:
  /// Throws std::domain_error if the points cannot determine every mode.
  template <Precision T, PlanBackend B, PointsOf<Work, 2> P>
    requires std::same_as<ScalarOf<T>, Scalar>
  ZERNIX_FRONT Fitter(const Basis<T, B>& basis, const P& points, FitterOptions options = {})
      : state_(std::in_place, detail::Fitting<T, B>(basis), points, detail::Absent{}, options) {}

  /// A weight multiplies its point's squared residual; zero masks the point.
  template <Precision T, PlanBackend B, PointsOf<Work, 2> P, InputOf<Work> W>
    requires std::same_as<ScalarOf<T>, Scalar>
  ZERNIX_FRONT Fitter(const Basis<T, B>& basis, const P& points, const W& weights,
                      FitterOptions options = {})
      : state_(std::in_place, detail::Fitting<T, B>(basis), points, weights, options) {}

  /// As FitResult::points_used.
  [[nodiscard]] Index points_used() const { return state_->solver().points_used; }

  /// As FitResult::condition.
  [[nodiscard]] Scalar condition() const { return static_cast<Scalar>(state_->solver().condition); }

  /// The coefficients for one frame, which has an entry for every point, used or not.
  template <FitDataOf<Scalar> V>
  [[nodiscard]] ZERNIX_FRONT Eigen::VectorX<Scalar> fit(const V& data) const {
    auto coefficients = detail::sized<Eigen::VectorX<Scalar>>(state_->size(), 1);
    fit(data, coefficients);
    return coefficients;
  }

  /// The same into existing storage, with no allocation, unless threads overlap at over 768 modes.
  template <FitDataOf<Scalar> V, OutputOf<Scalar> Out>
  ZERNIX_FRONT void fit(const V& data, Out&& coefficients) const {
    state_->solve(data, detail::view_of<Scalar>(coefficients));
  }

 private:
  friend detail::Inside;
  detail::Shared<detail::PreparedFit<Work>> state_;
};

/// @cond
template <Precision T, PlanBackend B, class... Rest>
Fitter(const Basis<T, B>&, const Rest&...) -> Fitter<ScalarOf<T>>;
template <Precision T, PlanBackend B, class P>
Fitter(const Basis<T, B>&, const P&, FitterOptions) -> Fitter<ScalarOf<T>>;
template <Precision T, PlanBackend B, class P, class W>
Fitter(const Basis<T, B>&, const P&, const W&, FitterOptions) -> Fitter<ScalarOf<T>>;
/// @endcond

}  // namespace ZERNIX_ABI
}  // namespace zernix
