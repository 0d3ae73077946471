/// @file
/// Views of device memory, for plans on the Cuda back end.
#pragma once

#include <concepts>
#include <type_traits>

#include <zernix/detail/base/config.hpp>

namespace zernix {

/// `size` consecutive numbers on the device.
template <class T>
struct DeviceSpan {
  T* pointer;  ///< To the first.
  Index size;  ///< How many.
};

/// A column-major matrix on the device, whose columns start `leading_dimension` numbers apart.
template <class T>
struct DeviceMatrix {
  T* pointer;                      ///< To the first entry.
  Index rows;                      ///< One per point.
  Index columns;                   ///< One per mode.
  Index leading_dimension = rows;  ///< At least `rows`.
};

/// @cond
template <class T, class Size>
DeviceSpan(T*, Size) -> DeviceSpan<T>;
template <class T, class... Sizes>
DeviceMatrix(T*, Sizes...) -> DeviceMatrix<T>;

namespace detail {

template <class T>
DeviceSpan<T> device_span_of(const DeviceSpan<T>& span) {
  return span;
}

/// A Thrust device vector, known by its wrapped pointer.
template <class V>
auto device_span_of(V& v) -> DeviceSpan<std::remove_pointer_t<decltype(v.data().get())>> {
  return {v.data().get(), static_cast<Index>(v.size())};
}

template <class V>
concept OnDevice = requires(V& v) { detail::device_span_of(v); };

}  // namespace detail
/// @endcond

/// A DeviceSpan or a Thrust device vector of S.
template <class V, class S>
concept DeviceInputOf = requires(const V& v) {
  { detail::device_span_of(v).pointer } -> std::convertible_to<const S*>;
};

/// The same, writable.
template <class V, class S>
concept DeviceOutputOf = requires(V& v) {
  { detail::device_span_of(v).pointer } -> std::convertible_to<S*>;
};

}  // namespace zernix
