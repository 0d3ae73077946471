// The one header that calls the CUDA runtime.
#pragma once

#include <stdexcept>
#include <string>

#include <cuda_runtime.h>

#include <zernix/detail/cuda/team.hpp>

namespace zernix {

/// A CUDA call failed, or there is no driver or no device; what() says which.
class CudaError : public std::runtime_error {
 public:
  /// With the message for what().
  CudaError(cudaError_t code, const std::string& message)
      : std::runtime_error(message), code_(code) {}

  /// What the CUDA runtime returned.
  [[nodiscard]] cudaError_t code() const noexcept { return code_; }

 private:
  cudaError_t code_;
};

namespace detail::inline ZERNIX_ISA {

inline void check_cuda(cudaError_t code, const char* call) {
  if (code == cudaSuccess) {
    return;
  }
  static_cast<void>(cudaGetLastError());  // reported here, so not again at the caller's next check
  std::string cause = std::string(call) + " failed";
  if (code == cudaErrorInsufficientDriver || code == cudaErrorStubLibrary) {
    cause = "no CUDA driver is installed, or it is older than this CUDA runtime";
  } else if (code == cudaErrorNoDevice) {
    cause = "no CUDA device is present";
  }
  throw CudaError(code, "zernix: " + cause + " (" + cudaGetErrorName(code) + ": " +
                            cudaGetErrorString(code) + ")");
}

inline cudaError_t probe_device() {
  int count = 0;
  const cudaError_t code = cudaGetDeviceCount(&count);
  return code == cudaSuccess && count == 0 ? cudaErrorNoDevice : code;
}

struct DeviceTeam {
  Index block;
  Index blocks;

  template <class Work>
  ZERNIX_INLINE void each([[maybe_unused]] const Work& work) const {
#if defined(__CUDA_ARCH__)
    work(static_cast<int>(threadIdx.x));
    __syncthreads();
#endif
  }
};

template <class Body>
__global__ void __launch_bounds__(threads_per_block, 1) zernix_kernel(const Body body) {
  __shared__ typename Body::Shared shared;
  body(DeviceTeam{blockIdx.x, gridDim.x}, shared);
}

struct CudaRuntime {
  using Stream = cudaStream_t;

  static void require_device() { check_cuda(probe_device(), "cudaGetDeviceCount"); }

  static void* allocate(std::size_t bytes) {
    void* pointer = nullptr;
    check_cuda(cudaMalloc(&pointer, bytes), "cudaMalloc");
    return pointer;
  }

  /// A destructor cannot throw. A failure here is the sticky error of earlier work, which every
  /// later call reports too, or the runtime unloading at exit, which frees all.
  static void release(void* pointer) noexcept {
    if (cudaFree(pointer) != cudaSuccess) {
      static_cast<void>(cudaGetLastError());
    }
  }

  /// A copy from pageable memory may return before it has landed, and a non-blocking stream would
  /// not wait for it.
  static void upload(void* to, const void* from, std::size_t bytes) {
    check_cuda(cudaMemcpy(to, from, bytes, cudaMemcpyHostToDevice), "cudaMemcpy to the device");
    check_cuda(cudaStreamSynchronize(Stream{}), "cudaStreamSynchronize");
  }

  static void download(void* to, const void* from, std::size_t bytes) {
    check_cuda(cudaMemcpy(to, from, bytes, cudaMemcpyDeviceToHost), "cudaMemcpy to the host");
  }

  /// cudaLaunchKernel gives this launch's own status, where <<<>>> would leave it to be mixed with
  /// the caller's earlier errors.
  template <class Body>
  static void launch(Body body, Index blocks, Stream stream) {
    constexpr Index most_blocks = 65535;  // enough to fill any device; the bodies stride
    void* argument = &body;
    check_cuda(cudaLaunchKernel(zernix_kernel<Body>,
                                dim3(static_cast<unsigned>(lesser(blocks, most_blocks))),
                                dim3(threads_per_block), &argument, 0, stream),
               "cudaLaunchKernel");
  }
};

}  // namespace detail::inline ZERNIX_ISA
}  // namespace zernix
