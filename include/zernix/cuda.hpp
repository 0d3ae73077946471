/// @file
/// The CUDA back end of plans and series, for float and double.
#pragma once

#if !defined(__CUDACC__)
#error "zernix: <zernix/cuda.hpp> must be compiled as CUDA, for example in a .cu file"
#endif

#include <cuda/std/array>

#include <zernix/basis.hpp>
#include <zernix/detail/cuda/engine.hpp>
#include <zernix/detail/cuda/runtime.hpp>
#include <zernix/detail/cuda/series.hpp>
#include <zernix/fourier_zernike.hpp>
#include <zernix/radial.hpp>
#include <zernix/series.hpp>

namespace zernix {
inline namespace ZERNIX_ABI {

/// A plan's tables live on the device that is current when it is built, which must be current for
/// its calls too, and the plan must outlive the work that it has queued. Any failure, such as no
/// driver or no device, throws CudaError: nothing falls back to the CPU.
struct Cuda : detail::BackendTag {};

/// Whether there is a driver and a device.
inline bool cuda_available() noexcept {
  const bool available = detail::probe_device() == cudaSuccess;
  if (!available) {
    static_cast<void>(cudaGetLastError());
  }
  return available;
}

/// A series as a kernel takes it, by value: it has the calls of Series, in device code only. It
/// refers to the tables of a CudaSeries, which must outlive the kernel.
template <class S, int Dimensions>
class DeviceSeries {
 public:
  /// The value at a point.
  template <std::convertible_to<S>... X>
    requires(sizeof...(X) == Dimensions)
  [[nodiscard]] __device__ S operator()(X... coordinates) const {
    return up_to<0>(coordinates...)[0];
  }

  /// What up_to() returns.
  template <int Order>
  using Derivatives = cuda::std::array<S, detail::UpTo<Dimensions, Order>::count>;

  /// The value and all derivatives of total order up to Order, as Series orders them.
  template <int Order, std::convertible_to<S>... X>
    requires(sizeof...(X) == Dimensions)
  [[nodiscard]] __device__ Derivatives<Order> up_to(X... coordinates) const {
    return detail::evaluate_on_device<Derivatives<Order>, detail::UpTo<Dimensions, Order>>(
        prepared_, coordinates...);
  }

  /// @cond
  detail::PreparedSeries<S, Dimensions> prepared_;
  /// @endcond
};

/// A Series whose tables have been copied to the current device. Its copies share them.
template <class S, int Dimensions>
  requires std::same_as<S, float> || std::same_as<S, double>
class CudaSeries {
 public:
  /// Throws CudaError if there is no device.
  explicit CudaSeries(const Series<S, Dimensions>& series)
      : state_(std::in_place, *detail::Inside::state(series)) {}

  /// What to pass to a kernel.
  [[nodiscard]] DeviceSeries<S, Dimensions> on_device() const { return {state_->prepared()}; }

 private:
  detail::Shared<detail::UploadedSeries<S, Dimensions, detail::CudaRuntime>> state_;
};

}  // namespace ZERNIX_ABI

/// @cond
template <class T>
struct detail::EngineOf<T, Cuda> : std::type_identity<DeviceEngine<T, CudaRuntime>> {};
/// @endcond

}  // namespace zernix
