// The CUDA thread bodies and the host side of the back end, with no CUDA.
#include <functional>

#include "cuda/host_runtime.hpp"
#include "cuda/shared_checks.hpp"

using namespace zernix;
using namespace support;

namespace {

/// Counts, for each number of an output, the threads that wrote it: after each thread, whatever has
/// changed is counted and set back.
struct WriteCounter {
  static inline VectorXd output;
  static inline Eigen::ArrayXi writes;

  template <class Launch>
  static bool each_once(Index size, const Launch& launch) {
    output.setConstant(size, not_a_number);
    writes.setZero(size);
    HostRuntime::state().after_thread = [] {
      writes += output.array().isFinite().cast<int>();
      output.setConstant(not_a_number);
    };
    launch(DeviceSpan{output.data(), size});
    HostRuntime::state().after_thread = nullptr;
    return (writes == 1).all();
  }
};

}  // namespace

TEST_CASE("the CUDA bodies hold the CPU's bounds", "[cuda_on_host]") {
  const bool scan = GENERATE(true, false);
  HostRuntime::state().backwards = scan;
  HostRuntime::state().most_blocks = scan ? 65535 : 3;
  check_radial_on_device<SimulatedCuda>(scan ? Algorithm::scan : Algorithm::per_mode);
  check_basis_on_device<SimulatedCuda>(scan ? Algorithm::scan : Algorithm::per_mode);
  check_high_degrees_on_device<SimulatedCuda>();
  check_device_memory<SimulatedCuda, HostRuntime>(
      5, [](int stream) { CHECK(HostRuntime::state().last_stream == stream); });
  CHECK(HostRuntime::state().memory.empty());
}

TEST_CASE("each output is written exactly once, by one launch and nothing else", "[cuda_on_host]") {
  HostRuntime::State& state = HostRuntime::state();
  state.most_blocks = GENERATE(1, 2, 65535);
  const Index size = GENERATE(1, 257, 600);
  std::vector<Mode> modes{{1, 1}, {1, -1}, {1, 1}, {4, -2}};
  for (int n = 0; n <= 18; n += 2) {
    modes.push_back({n, 0});
  }
  const Radial<double, SimulatedCuda> plan(
      modes, {.algorithm = GENERATE(Algorithm::scan, Algorithm::per_mode)});
  const VectorXd numbers = uniform(600, 76, 0, 1);
  const DeviceSpan rho{numbers.data(), size};
  const int calls = state.calls;
  const int launches = state.launches;
  CHECK(WriteCounter::each_once(size * plan.size(), [&](auto out) { plan.matrix(rho, out); }));
  CHECK(WriteCounter::each_once(
      size, [&](auto out) { plan.synthesize(DeviceSpan{numbers.data(), plan.size()}, rho, out); }));
  CHECK(WriteCounter::each_once(plan.size(), [&](auto out) { plan.adjoint(rho, rho, out); }));
  CHECK((state.calls == calls + 3 && state.launches == launches + 3));
  CHECK(!WriteCounter::each_once(size, [&](auto out) {
    plan.synthesize(DeviceSpan{numbers.data(), plan.size()}, rho, out);
    plan.synthesize(DeviceSpan{numbers.data(), plan.size()}, rho, out);
  }));
}

TEST_CASE("a thread's index is 64-bit", "[cuda_on_host]") {
  struct LastBlock {
    Index block = Index{1} << 25;
    Index blocks = block + 1;
    void each(const std::function<void(int)>& work) const {
      work(static_cast<int>(blocks - block));
    }
  };
  Index seen = 0;
  detail::stride_over_grid(LastBlock{}, (Index{1} << 33) + 2, [&](Index item) { seen += item; });
  CHECK(seen == (Index{1} << 33) + 1);
}

TEST_CASE("a failure at any runtime call leaves nothing allocated", "[cuda_on_host]") {
  HostRuntime::State& state = HostRuntime::state();
  const VectorXd rho = uniform(6, 77, 0, 1);
  const auto work = [&] {
    const Radial<double, SimulatedCuda> plan(modes_up_to(2));
    static_cast<void>(plan.matrix_up_to<2>(rho));
    static_cast<void>(plan.adjoint(plan.synthesize(rho, rho), rho));
  };
  state.calls = 0;
  work();
  const int calls = state.calls;
  CHECK(calls > 20);
  for (state.failing_call = 0; state.failing_call < calls; ++state.failing_call) {
    state.calls = 0;
    CHECK_THROWS_WITH(work(), mentions("planned"));
    CHECK(state.memory.empty());
  }
  state.failing_call = -1;
}
