// Telling number types apart.
#pragma once

#include <complex>
#include <concepts>
#include <limits>
#include <type_traits>

namespace zernix {

template <class T>
  requires std::same_as<T, float> || std::same_as<T, double>
struct Compensated;

namespace detail {

/// The type under an AD type, from the member names that AD libraries use.
template <class T>
constexpr auto guess_real() {
  if constexpr (std::floating_point<T> || requires { typename T::backend_type; }) {
    return std::type_identity<T>{};
  } else if constexpr (requires { typename T::root_type; }) {
    return guess_real<typename T::root_type>();
  } else if constexpr (requires { typename T::Scalar; }) {
    return guess_real<typename T::Scalar>();
  } else if constexpr (requires { requires std::floating_point<typename T::value_type>; }) {
    return std::type_identity<typename T::value_type>{};
  } else {
    constexpr bool wide = std::numeric_limits<T>::digits > std::numeric_limits<double>::digits;
    return std::type_identity<std::conditional_t<wide, T, double>>{};
  }
}

template <class T>
inline constexpr bool is_compensated = false;
template <class T>
inline constexpr bool is_compensated<Compensated<T>> = true;

template <class T>
inline constexpr bool is_complex = false;
template <class T>
inline constexpr bool is_complex<std::complex<T>> = true;

template <class T>
struct Uncompensated : std::type_identity<T> {};
template <class T>
struct Uncompensated<Compensated<T>> : std::type_identity<T> {};

}  // namespace detail
}  // namespace zernix
