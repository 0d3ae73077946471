#include <zernix/radial.hpp>
#include <zernix/toroidal_modes.hpp>

#include "baselines.hpp"
#include "memory.hpp"
#include "timing.hpp"

namespace {

using namespace bench;
using namespace zernix;
using benchmark::State;
using Eigen::MatrixXd;
using Eigen::VectorXd;

std::vector<Mode> modes_for(const State& state) {
  return radial_modes_up_to(static_cast<int>(state.range(0)));
}

VectorXd even_points(Index count) { return VectorXd::LinSpaced(count, 0, 1); }

template <class T, int D = 0, int Layout = Eigen::ColMajor>
void fill_matrix(State& state, const std::vector<Mode>& modes, const VectorXd& points,
                 Index offset = 0) {
  const Radial<T> plan(modes);
  const Eigen::VectorX<T> rho = points.array().cast<T>();
  Eigen::VectorX<T> memory(rho.size() * plan.size() + offset);
  Eigen::Map<Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Layout>> out(memory.data() + offset,
                                                                           rho.size(), plan.size());
  against_floor(state, out.data(), out.size(), [&] { plan.template matrix<D>(rho, out); });
}

// Arguments: degree, points.
template <class T, int D = 0>
void matrix(State& state) {
  fill_matrix<T, D>(state, modes_for(state), even_points(state.range(1)));
}
BENCHMARK(matrix<double>)->ArgsProduct({{10, 20, 30, 50, 70, 100}, {100, 1000}})->Apply(timed<>);
BENCHMARK(matrix<double>)
    ->ArgsProduct({{50, 100}, {1001, 1024}})
    ->Args({20, 100'000})
    ->Args({50, 100'000})
    ->Apply(timed<>);
BENCHMARK(matrix<float>)->ArgsProduct({{50, 100}, {1000}})->Apply(timed<>);
BENCHMARK(matrix<double, 1>)->Args({50, 1000})->Apply(timed<>);
BENCHMARK(matrix<double, 2>)->Args({50, 1000})->Apply(timed<>);

void unsorted(State& state) {
  fill_matrix<double>(state, modes_for(state), random_vector(1000, 3));
}
BENCHMARK(unsorted)->Arg(50)->Arg(100)->Apply(timed<>);

void misaligned(State& state) {
  fill_matrix<double>(state, modes_for(state), even_points(1000), 1);
}
BENCHMARK(misaligned)->Arg(50)->Arg(100)->Apply(timed<>);

void row_major(State& state) {
  fill_matrix<double, 0, Eigen::RowMajor>(state, modes_for(state), even_points(1000));
}
BENCHMARK(row_major)->Arg(50)->Arg(100)->Apply(timed<>);

void w7x_repeats(State& state) {
  std::vector<Mode> modes;
  for (const ToroidalMode mode : spectral_modes({24, 12, 12, Indexing::fringe, Symmetry::cos})) {
    modes.push_back({mode.l, mode.m});
  }
  fill_matrix<double>(state, modes, even_points(1000));
}
BENCHMARK(w7x_repeats)->Apply(timed<>);

void tiny_values(State& state) {
  fill_matrix<double>(state, modes_for(state), (even_points(1000).array() * -30).exp());
}
BENCHMARK(tiny_values)->Arg(100)->Apply(timed<>);

void compensated(State& state) {
  const Radial<Compensated<double>> exact(modes_for(state));
  const Radial<double> plain(exact.modes());
  const VectorXd rho = even_points(1000);
  MatrixXd out(1000, plain.size());
  const auto times =
      race(state, {[&] { exact.matrix(rho, out); }, [&] { plain.matrix(rho, out); }});
  state.counters["over_default"] = times[0] / times[1];
}
BENCHMARK(compensated)->Arg(50)->Apply(timed<>);

// Argument: 0 for all modes to degree 50, 1 for one mode of each m, 2 for two.
void algorithm(State& state) {
  std::vector<Mode> modes = radial_modes_up_to(50);
  if (state.range(0) > 0) {
    std::erase_if(modes, [&](Mode mode) { return mode.n <= 50 - 2 * state.range(0); });
  }
  const Radial<double> scan(modes, {.algorithm = Algorithm::scan});
  const Radial<double> per_mode(modes, {.algorithm = Algorithm::per_mode});
  const VectorXd rho = even_points(1000);
  MatrixXd out(1000, scan.size());
  const auto times =
      race(state, {[&] { per_mode.matrix(rho, out); }, [&] { scan.matrix(rho, out); }});
  state.counters["per_mode_over_scan"] = times[0] / times[1];
}
BENCHMARK(algorithm)->DenseRange(0, 2)->Apply(timed<>);

void one_mode(State& state) {
  const Radial<double> plan({{100, 0}}, {.algorithm = Algorithm::per_mode});
  const VectorXd rho = even_points(1000);
  VectorXd out(1000);
  const auto times = race(state, {[&] { plan.matrix(rho, out); },
                                  [&] {
                                    out = rho.unaryExpr([](double r) {
                                      return boost::math::jacobi(50, 0.0, 0.0, 2 * r * r - 1);
                                    });
                                  }});
  state.counters["times_boost"] = times[1] / times[0];
}
BENCHMARK(one_mode)->Apply(timed<>);

void one_point(State& state) {
  const Radial<double> plan(modes_for(state));
  const baseline::ScalarScan plain(static_cast<int>(state.range(0)));
  const VectorXd rho = even_points(1000);
  Eigen::RowVectorXd out(plan.size());
  const auto at_each_point = [&](const auto& evaluate) {
    return [&, evaluate] {
      for (const double r : rho) {
        evaluate(r);
        benchmark::ClobberMemory();
      }
    };
  };
  const auto times = race(state, {at_each_point([&](double r) { plan.matrix(r, out); }),
                                  at_each_point([&](double r) { plain(r, out.data()); })});
  state.counters["ns_per_call"] = times[0] * 1e6;
  state.counters["over_plain"] = times[0] / times[1];
}
BENCHMARK(one_point)->Arg(20)->Apply(timed<>);

void build_plan(State& state) {
  const Radial<double> plan(modes_for(state));
  const VectorXd rho = even_points(1000);
  MatrixXd out(1000, plan.size());
  const auto times =
      race(state, {[&] { benchmark::DoNotOptimize(Radial<double>(plan.modes()).size()); },
                   [&] { plan.matrix(rho, out); }});
  state.counters["over_evaluation"] = times[0] / times[1];
}
BENCHMARK(build_plan)->Arg(100)->Apply(timed<>);

// Argument: 0 for synthesize, 1 for adjoint.
void two_threads(State& state) {
  const Radial<double> one(radial_modes_up_to(100));
  const Radial<double> two(one.modes(), {.threads = 2});
  const VectorXd rho = random_vector(20'000, 4);
  VectorXd c = random_vector(one.size(), 5);
  VectorXd sums = rho;
  const auto job = [&](const Radial<double>& plan) -> Job {
    return
        [&] { state.range(0) == 0 ? plan.synthesize(c, rho, sums) : plan.adjoint(sums, rho, c); };
  };
  const auto times = race(state, {job(two), job(one)});
  state.counters["speed_up"] = times[1] / times[0];
}
BENCHMARK(two_threads)->Arg(0)->Arg(1)->Apply(timed<>);

// Arguments: degree, points.
void radial_sum(State& state) {
  const Radial<double> plan(modes_for(state));
  const VectorXd rho = even_points(state.range(1));
  const VectorXd c = random_vector(plan.size(), 6);
  VectorXd sums = rho;
  const Job job = [&] { plan.synthesize(c, rho, sums); };
  state.counters["scratch_MB"] = extra_megabytes(job);
  VectorXd moments = c;
  const auto times = race(state, {job, [&] { plan.adjoint(rho, rho, moments); }});
  const auto values = static_cast<double>(rho.size() * plan.size());
  state.counters["ns_per_value"] = times[0] * 1e9 / values;
  state.counters["adjoint_ns"] = times[1] * 1e9 / values;
}
BENCHMARK(radial_sum)
    ->ArgsProduct({{30, 100, 300, 1000, 3000}, {1000}})
    ->Args({30, 4'000'000})
    ->Apply(timed<5>);

}  // namespace
