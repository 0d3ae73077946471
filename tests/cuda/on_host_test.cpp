// The CUDA thread bodies and the host side of the back end, with no CUDA.
#include <functional>

#include <zernix/detail/cuda/series.hpp>
#include <zernix/diffraction.hpp>
#include <zernix/series.hpp>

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
      int* count = writes.data();  // unoptimised, Eigen's loops would be most of the test's time
      for (double *next = output.data(), *end = next + output.size(); next != end; ++next) {
        *count++ += std::isfinite(*next) ? 1 : 0;
        *next = not_a_number;
      }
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
  check_on_device<SimulatedCuda, HostRuntime>(
      scan ? Algorithm::scan : Algorithm::per_mode, 5,
      [](int stream) { CHECK(HostRuntime::state().last_stream == stream); });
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
    Index block = Index{1} << 26;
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

TEST_CASE("an adjoint of few modes gives each thread one bundle, with the same bits in any order",
          "[cuda_on_host]") {
  HostRuntime::State& state = HostRuntime::state();
  const Basis<double, SimulatedCuda> basis(first_modes(Ordering::noll, 6), Norm::rms);
  const Scatter at(40'000, 135);
  const auto adjoint = [&](bool backwards, Index most_blocks) {
    state.backwards = backwards;
    state.most_blocks = most_blocks;
    return basis.adjoint(at.rho, cartesian_points(at.x, at.y));
  };
  const VectorXd on_cpu =
      Basis<double>(basis.modes(), Norm::rms).adjoint(at.rho, cartesian_points(at.x, at.y));
  CHECK(relative_gap(adjoint(false, 2), on_cpu) < 1e-14);
  state.largest_grid = 0;
  CHECK(gap(adjoint(false, 65535), adjoint(true, 7)) == 0);
  CHECK(state.largest_grid * detail::threads_per_block * detail::most_adjoint_points >= 40'000);
}

TEST_CASE("a series needs only its copy on the device", "[cuda_on_host]") {
  const auto check = [](const auto& plan, const VectorXd& c, const VectorXd& expected,
                        auto... coordinates) {
    constexpr int dimensions = sizeof...(coordinates);
    using Gradient = detail::UpTo<dimensions, 1>;
    const detail::UploadedSeries<double, dimensions, HostRuntime> uploaded(
        *detail::Inside::state(Series(plan(), c)));
    const auto found = detail::evaluate_on_device<std::array<double, Gradient::count>, Gradient>(
        uploaded.prepared(), coordinates...);
    CHECK(relative_gap(VectorXd::Map(found.data(), Gradient::count), expected) < 1e-14);
  };
  const VectorXd x = vector_of({0.3});
  const VectorXd y = vector_of({-0.6});
  const VectorXd c = uniform(3, 136);
  for (const int degree : {6, 102}) {
    const std::vector<Mode> modes{{3, -1}, {degree, 4}, {4, 0}};
    const auto sum = [&](int a, int b) {
      return (reference::cartesian({modes, true, 0, a, b}, x, y).high * c)[0];
    };
    check([&] { return Basis<double, SimulatedCuda>(modes, Norm::rms); }, c,
          vector_of({sum(0, 0), sum(1, 0), sum(0, 1)}), x[0], y[0]);
  }
  const std::vector<ToroidalMode> modes{{3, -1, 2}, {2, 2, -40}, {3, -1, -1}};
  const auto sum = [&](int a, int b, int z) {
    return (reference::toroidal(modes, 5, x, y, x, {a, b, z}).high * c)[0];
  };
  check([&] { return FourierZernike<double>(modes, 5); }, c,
        vector_of({sum(0, 0, 0), sum(1, 0, 0), sum(0, 1, 0), sum(0, 0, 1)}), x[0], y[0], x[0]);
}

TEST_CASE("a device plan's copies share its tables, and an image takes one launch a verb",
          "[cuda_on_host]") {
  HostRuntime::State& state = HostRuntime::state();
  std::optional<Basis<double, SimulatedCuda>> first(std::in_place, modes_up_to(1), Norm::peak);
  const int calls = state.calls;
  const int launches = state.launches;
  const Basis<double, SimulatedCuda> copy = *first;
  first.reset();
  const PixelGrid grid(3, 3);
  MatrixXd matrix(9, 3);
  VectorXd image(9);
  VectorXd c = vector_of({1, 0, 0});
  copy.matrix(grid, DeviceSpan{matrix.data(), 27});
  copy.synthesize(DeviceSpan{c.data(), 3}, grid, DeviceSpan{image.data(), 9});
  copy.adjoint(DeviceSpan{image.data(), 9}, grid, DeviceSpan{c.data(), 3});
  CHECK((state.calls == calls + 3 && state.launches == launches + 3));
  CHECK(gap(c, vector_of({5, 0, 0})) + gap(matrix.col(0), image) == 0);
}

TEST_CASE("diffraction by a device's basis runs on the CPU", "[cuda_on_host]") {
  const Basis<double, SimulatedCuda> basis({{2, 0}}, Norm::peak);
  const int calls = HostRuntime::state().calls;
  CHECK(std::abs(strehl(basis, 0.25) - 4 / (std::numbers::pi * std::numbers::pi)) < 1e-13);
  CHECK(std::abs(psf_gradient(basis, 0.25, 0, 0, 1).by_waves[0] + 8 * strehl(basis, 0.25)) < 1e-12);
  CHECK(HostRuntime::state().calls == calls);
}
