#include <zernix/dispatch.hpp>

#include "dispatch_jobs.hpp"
#include "timing.hpp"

namespace {

using namespace bench;

void dispatch(benchmark::State& state) {
  const auto which = static_cast<std::size_t>(state.range(0));
  const auto span_of = [](const Eigen::VectorXd& v) {
    return std::span(v.data(), static_cast<std::size_t>(v.size()));
  };
  const DiscPoints at(1 << 18, true);
  const Eigen::VectorXd rho = Eigen::VectorXd::LinSpaced(1000, 0, 1);
  std::vector<double> out(2'601'000);
  const Buffers buffers{span_of(rho), span_of(at.x), span_of(at.y), out};
  const NamedJob job = jobs_on<zernix::Dispatch>(buffers)[which];
  const auto times = race(
      state, {job.run, native_jobs(buffers)[which].run, jobs_on<zernix::Cpu>(buffers)[which].run});
  state.counters["over_native"] = times[0] / times[1];
  state.counters["baseline_over_native"] = times[2] / times[1];
  state.SetLabel(std::string(job.name) + ", " + std::string(zernix::Dispatch::instruction_set()));
}
BENCHMARK(dispatch)->DenseRange(0, dispatch_job_count - 1)->Apply(timed<>);

}  // namespace
