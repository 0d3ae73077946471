/// @file
/// The number types that plans compute in.
#pragma once

#include <concepts>
#include <type_traits>

#include <zernix/detail/base/number_kinds.hpp>

namespace zernix {

/// A precision: T in and out, twice T's digits inside. T is float or double.
template <class T>
  requires std::same_as<T, float> || std::same_as<T, double>
struct Compensated {};

/// How zernix sees a number type. Specialise it for an AD type that the defaults do not fit.
template <class T>
struct NumberTraits {
  /// The type of constants, such as the recurrence's coefficients: T without its derivatives.
  using Real = typename decltype(detail::guess_real<T>())::type;

  /// The value without its derivatives. It only chooses between forms of one polynomial, so a
  /// rough answer costs accuracy at high degree, never correctness.
  static Real value(const T& x) {
    if constexpr (std::same_as<T, Real>) {
      return x;
    } else if constexpr (requires { x.value(); }) {
      return NumberTraits<std::remove_cvref_t<decltype(x.value())>>::value(x.value());
    } else if constexpr (requires { static_cast<Real>(x); }) {
      return static_cast<Real>(x);
    } else if constexpr (requires { x < x; }) {
      return T(Real(-0.5)) < x && x < T(Real(0.5)) ? Real(0) : Real(1);
    } else {
      return Real(1);
    }
  }
};

/// A real number type: built-in floating point, multiprecision, or automatic differentiation.
template <class T>
concept RealNumber =
    std::floating_point<T> ||
    (std::is_class_v<T> && std::default_initializable<T> && std::is_copy_assignable_v<T> &&
     std::constructible_from<T, double> && !detail::is_complex<T> && requires(const T& x) {
       T(x + x);
       T(x - x);
       T(x * x);
     });

/// What a plan accepts as its first template argument.
template <class T>
concept Precision = detail::is_compensated<T> || RealNumber<T>;

/// The type that a plan of precision T takes and returns.
template <Precision T>
using ScalarOf = typename detail::Uncompensated<T>::type;

}  // namespace zernix
