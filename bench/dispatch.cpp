#include <zernix/dispatch.hpp>

#include "dispatch_jobs.hpp"
#include "timing.hpp"

namespace {

using namespace bench;

void dispatch(benchmark::State& state) {
  const auto degree = static_cast<int>(state.range(0));
  const auto span_of = [](const Eigen::VectorXd& v) {
    return std::span(v.data(), static_cast<std::size_t>(v.size()));
  };
  const DiscPoints at(1 << 18, true);
  const Eigen::VectorXd rho = Eigen::VectorXd::LinSpaced(1000, 0, 1);
  std::vector<double> out(2'601'000);
  const Buffers buffers{span_of(rho), span_of(at.x), span_of(at.y), out};
  const auto times =
      race(state, {job_on<zernix::Dispatch>(degree, buffers), native_job(degree, buffers),
                   job_on<zernix::Cpu>(degree, buffers)});
  state.counters["over_native"] = times[0] / times[1];
  state.counters["baseline_over_native"] = times[2] / times[1];
  state.SetLabel(std::string(zernix::Dispatch::instruction_set()));
}
BENCHMARK(dispatch)->Arg(50)->Arg(100)->Arg(0)->Apply(timed<>);

}  // namespace
