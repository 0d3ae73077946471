// The ways onto a GPU: host data, device data, and the scalar call or a series in a kernel of one's
// own.
#include <iostream>

#include <thrust/device_vector.h>

#include <zernix/cuda.hpp>

__global__ void spherical(const double* rho, double* values, int count) {
  const int i = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (i < count) {
    values[i] = zernix::radial(4, 0, rho[i]);
  }
}

/// A surface's slope on the x axis, plus a field's along rho.
__global__ void slopes_along(zernix::DeviceSeries<double, 2> surface,
                             zernix::DeviceSeries<double, 3> field, const double* rho,
                             double* values, int count) {
  const int i = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (i < count) {
    const auto [sag, by_x, by_y] = surface.up_to<1>(rho[i], 0);
    values[i] = hypot(by_x, by_y) + field.up_to<1>(rho[i], 0, 0)[1];
  }
}

void check_launch() {
  if (const cudaError_t status = cudaGetLastError(); status != cudaSuccess) {
    throw zernix::CudaError(status, cudaGetErrorString(status));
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
  check_launch();
  std::cout << "own kernel:  " << values[2] << '\n';

  const CudaSeries surface(Series(Basis<double>({{2, 0}}, Norm::peak), 0.25));
  const CudaSeries field(Series(FourierZernike<double>({{1, 1, 2}}, 5), 3));
  slopes_along<<<1, 32>>>(surface.on_device(), field.on_device(), on_device.data().get(),
                          values.data().get(), static_cast<int>(rho.size()));
  check_launch();
  std::cout << "two series:  " << values[2] << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return zernix::cuda_available() ? 1 : 77;
}
