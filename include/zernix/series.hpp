/// @file
/// A sum with fixed coefficients, evaluated a point at a time.
#pragma once

#include <zernix/detail/series/state.hpp>
#include <zernix/plan.hpp>

namespace zernix {
inline namespace ZERNIX_ABI {

/// The sum of a plan's modes with given coefficients, prepared for points that come one by one, as
/// in tracing rays or particles. It is as accurate as synthesize(). It is immutable and safe to
/// share, needs neither the plan nor the coefficients to stay, and allocates nothing in a call.
///
/// Its coordinates are rho for a Radial, x and y for a Basis, and rho, theta and zeta for a
/// FourierZernike. They may be numbers, xsimd batches of Scalar, or AD numbers over Scalar.
template <Precision T, int Dimensions>
class Series {
 public:
  /// The type of its coefficients, and of its values at plain numbers.
  using Scalar = ScalarOf<T>;

  /// The type of its values at coordinates X: a batch or an AD number if any of them is, else
  /// Scalar.
  template <class... X>
  using Number = typename detail::NumberFor<Scalar, X...>::type;

  /// Throws std::invalid_argument unless there is one coefficient per mode.
  template <PlanBackend Backend, InputOf<Scalar> V>
  ZERNIX_FRONT Series(const BasicPlan<T, Backend, Dimensions>& plan, const V& coefficients)
      : state_(std::in_place, plan, coefficients) {}

  /// The value at a point.
  template <class... X>
    requires(sizeof...(X) == Dimensions && detail::CoordinatesFor<Scalar, X...>)
  [[nodiscard]] ZERNIX_FRONT Number<X...> operator()(const X&... coordinates) const {
    return state_->template evaluate<detail::Only<>>(coordinates...)[0];
  }

  /// The value and all derivatives of total order up to Order, as synthesize_up_to() orders them.
  template <int Order, class... X>
    requires(sizeof...(X) == Dimensions && detail::CoordinatesFor<Scalar, X...>)
  [[nodiscard]] ZERNIX_FRONT DerivativesUpTo<Number<X...>, Dimensions, Order> up_to(
      const X&... coordinates) const {
    return state_->template evaluate<detail::UpTo<Dimensions, Order>>(coordinates...);
  }

 private:
  friend detail::Inside;
  detail::Shared<detail::SeriesState<T, Dimensions>> state_;
};

/// @cond
template <class T, class Backend, int Dimensions, class V>
Series(const BasicPlan<T, Backend, Dimensions>&, const V&) -> Series<T, Dimensions>;
/// @endcond

}  // namespace ZERNIX_ABI
}  // namespace zernix
