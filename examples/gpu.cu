// The three ways onto a GPU: host data, device data, and the scalar call in a kernel of one's own.
#include <iostream>

#include <thrust/device_vector.h>

#include <zernix/cuda.hpp>

__global__ void spherical(const double* rho, double* values, int count) {
  const int i = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (i < count) {
    values[i] = zernix::radial(4, 0, rho[i]);
  }
}

int main() try {
  using namespace zernix;
  const Radial<double, Cuda> plan({{4, 0}});
  const std::vector<double> rho{0, 0.25, 0.5, 0.75, 1};
  std::cout << "host data:   " << plan.matrix(rho).transpose() << '\n';

  const thrust::device_vector<double> on_device(rho);
  thrust::device_vector<double> values(rho.size());
  plan.matrix(on_device, values);
  std::cout << "device data: " << values[2] << '\n';

  spherical<<<1, 32>>>(on_device.data().get(), values.data().get(), static_cast<int>(rho.size()));
  if (const cudaError_t status = cudaGetLastError(); status != cudaSuccess) {
    throw CudaError(status, cudaGetErrorString(status));
  }
  std::cout << "own kernel:  " << values[2] << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return zernix::cuda_available() ? 1 : 77;
}
