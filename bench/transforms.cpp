#include <zernix/zernix.hpp>

#include "memory.hpp"
#include "timing.hpp"

namespace {

using namespace bench;
using namespace zernix;
using benchmark::State;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Arguments: degree, threads. The memory is that of the plan, the data and a round trip.
void on_quadrature(State& state) {
  const auto degree = static_cast<int>(state.range(0));
  const BasisOptions options{.threads = static_cast<int>(state.range(1))};
  const Quadrature<double> quadrature(degree);
  const VectorXd c = 2 * random_vector(Index{degree + 1} * (degree + 2) / 2, 24).array() - 1;
  state.counters["MB"] = extra_megabytes([&] {
    const Basis<double> basis(modes_up_to(degree), Norm::rms, options);
    state.counters["round_trip"] =
        (analyze(basis, quadrature, basis.synthesize(c, quadrature.grid())) - c)
            .cwiseAbs()
            .maxCoeff();
  });
  const Basis<double> basis(modes_up_to(degree), Norm::rms, options);
  const Radial<double> line(radial_modes_up_to(degree));
  MatrixXd samples;
  VectorXd result;
  const auto times =
      race(state, {[&] { samples = basis.synthesize(c, quadrature.grid()); },
                   [&] { result = analyze(basis, quadrature, samples); },
                   [&] { result = line.synthesize(c.head(line.size()), quadrature.rho()); }});
  state.counters["synthesize_over_radial"] = times[0] / times[2];
  state.counters["analyze_over_radial"] = times[1] / times[2];
}
BENCHMARK(on_quadrature)->Args({1000, 1})->Args({1000, 2})->Apply(timed<7>);
BENCHMARK(on_quadrature)->Args({4096, 1})->Apply(timed<1>);

// Argument: degree.
void against_rotation(State& state) {
  const Basis<double> basis(modes_up_to(static_cast<int>(state.range(0))), Norm::rms);
  const VectorXd c = random_vector(basis.size(), 25);
  VectorXd result;
  const auto times = race(state, {[&] { result = rotate(basis, c, 0.3); },
                                  [&] { result = differentiate<1, 0>(basis, c); },
                                  [&] { result = rescale(basis, c, 0.9); }});
  state.counters["differentiate_over_rotate"] = times[1] / times[0];
  state.counters["rescale_ms"] = times[2] * 1e3;
}
BENCHMARK(against_rotation)->Arg(10)->Arg(100)->Arg(500)->Arg(1000)->Apply(timed<5>);

// Argument: 0 for a grid, 1 for as many scattered points.
void w7x_fit(State& state) {
  const FourierZernike<double> torus(spectral_modes({24, 12, 12, Indexing::fringe, Symmetry::cos}),
                                     5);
  const VectorXd c = random_vector(torus.size(), 26);
  const auto time_on = [&](const auto& points) {
    const VectorXd values = torus.synthesize(c, points);
    VectorXd found;
    race(state, {[&] { found = fit(torus, points, values).coefficients; }});
    state.counters["error"] = (found - c).cwiseAbs().maxCoeff();
  };
  const VectorXd turn = VectorXd::LinSpaced(26, 0, 2 * std::numbers::pi * 25 / 26);
  const Index count = 25 * turn.size() * turn.size();
  if (state.range(0) == 0) {
    time_on(toroidal_grid(VectorXd::LinSpaced(25, 0.06, 1.57).array().sin(), turn, turn / 5));
  } else {
    time_on(toroidal_points((1.57 * random_vector(count, 27)).array().sin().eval(),
                            VectorXd(6.3 * random_vector(count, 28)),
                            VectorXd(1.26 * random_vector(count, 29))));
  }
}
BENCHMARK(w7x_fit)->Arg(0)->Arg(1)->Apply(timed<1>);

}  // namespace
