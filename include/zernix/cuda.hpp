/// @file
/// The CUDA back end of Radial and Basis, for float and double.
#pragma once

#if !defined(__CUDACC__)
#error "zernix: <zernix/cuda.hpp> must be compiled as CUDA, for example in a .cu file"
#endif

#include <zernix/basis.hpp>
#include <zernix/detail/backends/cuda/engine.hpp>
#include <zernix/detail/backends/cuda/runtime.hpp>
#include <zernix/radial.hpp>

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

}  // namespace ZERNIX_ABI

/// @cond
template <class T>
struct detail::EngineOf<T, Cuda> : std::type_identity<DeviceEngine<T, CudaRuntime>> {};
/// @endcond

}  // namespace zernix
