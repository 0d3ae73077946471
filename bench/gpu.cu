// The paper's GPU workload: the radial matrix of all modes to a degree, with data on the device.
#include <benchmark/benchmark.h>
#include <thrust/device_vector.h>

#include <zernix/cuda.hpp>

namespace {

using namespace zernix;
using detail::check_cuda;

/// The memory's rated bandwidth, in bytes per second: two transfers per clock.
double peak_bandwidth() {
  int device = 0;
  int kilohertz = 0;
  int bits = 0;
  check_cuda(cudaGetDevice(&device), "cudaGetDevice");
  check_cuda(cudaDeviceGetAttribute(&kilohertz, cudaDevAttrMemoryClockRate, device),
             "cudaDeviceGetAttribute");
  check_cuda(cudaDeviceGetAttribute(&bits, cudaDevAttrGlobalMemoryBusWidth, device),
             "cudaDeviceGetAttribute");
  return 2e3 * kilohertz * bits / 8;
}

// Arguments: degree, points, and 0 for the scan or 1 for a thread per mode.
void gpu_matrix(benchmark::State& state) {
  if (!cuda_available()) {
    state.SkipWithError("there is no CUDA device");
    return;
  }
  const Radial<double, Cuda> plan(
      radial_modes_up_to(static_cast<int>(state.range(0))),
      {.algorithm = state.range(2) == 0 ? Algorithm::scan : Algorithm::per_mode});
  const Eigen::VectorXd points = Eigen::VectorXd::LinSpaced(state.range(1), 0, 1);
  const thrust::device_vector<double> rho(points.data(), points.data() + points.size());
  thrust::device_vector<double> values(rho.size() * plan.modes().size());
  const auto run = [&] {
    plan.matrix(rho, values);
    check_cuda(cudaDeviceSynchronize(), "cudaDeviceSynchronize");
  };
  run();
  for ([[maybe_unused]] auto iteration : state) {
    run();
  }
  const auto bytes = static_cast<double>(values.size() * sizeof(double));
  state.counters["bytes"] = {bytes, benchmark::Counter::kIsIterationInvariantRate};
  state.counters["share_of_bandwidth"] = {bytes / peak_bandwidth(),
                                          benchmark::Counter::kIsIterationInvariantRate};
}
BENCHMARK(gpu_matrix)
    ->ArgsProduct({{10, 30, 50, 100}, {100, 1000, 100'000}, {0, 1}})
    ->UseRealTime();

}  // namespace
