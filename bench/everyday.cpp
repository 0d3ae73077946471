// Everyday jobs, each against what it should cost about as much as.
#include <zernix/zernix.hpp>

#include "plans.hpp"
#include "timing.hpp"

namespace {

using namespace bench;
using namespace zernix;
using benchmark::State;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A job that calls at(i) for each of `count` points, none of which the compiler may skip or join.
template <class At>
Job one_by_one(Index count, const At& at) {
  return [count, at] {
    for (Index i = 0; i < count; ++i) {
      auto result = at(i);
      benchmark::DoNotOptimize(result);
    }
  };
}

/// The value and the gradient of a polynomial in x and y, as ray tracers take them.
std::array<double, 3> nested_horner(const MatrixXd& terms, double x, double y) {
  const Index degree = terms.rows() - 1;
  std::array<double, 3> sums{};
  for (Index j = degree; j >= 0; --j) {
    double value = 0;
    double slope = 0;
    for (Index i = degree - j; i >= 0; --i) {
      slope = slope * x + value;
      value = value * x + terms(i, j);
    }
    sums = {sums[0] * y + value, sums[1] * y + slope, sums[2] * y + sums[0]};
  }
  return sums;
}

// Arguments: terms, and their degree.
void series_on_disc(State& state) {
  const Series surface(noll_terms(state.range(0)), random_vector(state.range(0), 12));
  const Index side = state.range(1) + 1;
  const MatrixXd terms = random_vector(side * side, 13).reshaped(side, side);
  const DiscPoints at(1000, false);
  const auto times = race(
      state, {one_by_one(1000, [&](Index i) { return surface.up_to<1>(at.x[i], at.y[i]); }),
              one_by_one(1000, [&](Index i) { return nested_horner(terms, at.x[i], at.y[i]); })});
  state.counters["ns_per_point"] = times[0] * 1e6;
  state.counters["over_horner"] = times[0] / times[1];
}
BENCHMARK(series_on_disc)->Args({37, 8})->Args({231, 20})->Apply(timed<>);

void series_on_torus(State& state) {
  const FourierZernike<double> torus = torus_of_1141();
  const VectorXd c = random_vector(torus.size(), 14);
  const VectorXd other = random_vector(torus.size(), 15);
  const Series field(torus, c);
  const VectorXd rho = random_vector(1000, 16);
  const VectorXd angle = 6 * random_vector(1001, 17);
  const auto times = race(
      state,
      {one_by_one(1000, [&](Index i) { return field.up_to<1>(rho[i], angle[i], angle[i + 1]); }),
       one_by_one(1000, [&](Index /*i*/) { return c.dot(other); })});
  state.counters["ns_per_point"] = times[0] * 1e6;
  state.counters["over_dot"] = times[0] / times[1];
}
BENCHMARK(series_on_torus)->Apply(timed<>);

// Argument: the number of points.
void joint_adjoint(State& state) {
  const FourierZernike<double> torus = torus_of_1141();
  const Index size = state.range(0);
  VectorXd c = random_vector(torus.size(), 23);
  const VectorXd rho = random_vector(size, 24);
  const VectorXd angle = 6 * random_vector(size + 1, 25);
  const auto points = toroidal_points(rho, angle.head(size), angle.tail(size));
  const std::vector<VectorXd> data(10, rho);
  std::vector<VectorXd> sums = data;
  const auto times = race(
      state,
      {one_by_one(10, [&](Index /*i*/) { return torus.adjoint_up_to<2>(data, points, c), c[0]; }),
       one_by_one(10,
                  [&](Index /*i*/) { return torus.synthesize_up_to<2>(c, points, sums), c[0]; })});
  state.counters["over_sum"] = times[0] / times[1];
}
BENCHMARK(joint_adjoint)->Arg(2000)->Arg(1)->Apply(timed<>);

// Argument: the number of terms.
void tally(State& state) {
  const Basis<double> basis = noll_terms(state.range(0));
  const DiscPoints at(1024, false);
  const VectorXd weights = random_vector(1024, 26);
  Eigen::RowVectorXd row(basis.size());
  const auto event = [&](Index i) { return cartesian_points(at.x[i], at.y[i]); };
  const auto times = race(
      state,
      {one_by_one(1024, [&](Index i) { return basis.adjoint(weights[i], event(i), row), row[0]; }),
       one_by_one(1024, [&](Index i) { return basis.matrix(event(i), row), row[0]; }),
       [&] { basis.adjoint(weights, cartesian_points(at.x, at.y), row); }});
  state.counters["over_matrix"] = times[0] / times[1];
  state.counters["over_buffered"] = times[0] / times[2];
}
BENCHMARK(tally)->Arg(37)->Arg(231)->Apply(timed<>);

void polar_sum(State& state) {
  const Basis<double> basis = noll_terms(37);
  const VectorXd c = random_vector(37, 18);
  const DiscPoints at(1 << 14, false);
  const VectorXd rho = random_vector(1 << 14, 19);
  const VectorXd theta = 6 * random_vector(1 << 14, 20);
  VectorXd sums = rho;
  const auto times =
      race(state, {[&] { basis.synthesize(c, polar_points(rho, theta), sums); },
                   [&] { basis.synthesize(c, cartesian_points(at.x, at.y), sums); }});
  state.counters["over_cartesian"] = times[0] / times[1];
}
BENCHMARK(polar_sum)->Apply(timed<>);

// Argument: a degree on the disc, or 0 for the torus. Times are per value.
void sum_against_degree_60(State& state) {
  const Basis<double> sixty(modes_up_to(60), Norm::rms);
  const Basis<double> disc(modes_up_to(static_cast<int>(state.range(0))), Norm::rms);
  const FourierZernike<double> torus = torus_of_1141();
  const Index size = state.range(0) == 0 ? torus.size() : disc.size();
  const VectorXd c = random_vector(size + sixty.size(), 21);
  const DiscPoints at(1 << 13, false);
  const VectorXd rho = random_vector(1 << 13, 22);
  VectorXd sums = rho;
  const auto xy = cartesian_points(at.x, at.y);
  const Job on_torus = [&] {
    torus.synthesize(c.head(size), toroidal_points(rho, at.x, at.y), sums);
  };
  const Job on_disc = [&] { disc.synthesize(c.head(size), xy, sums); };
  const auto times = race(state, {state.range(0) == 0 ? on_torus : on_disc,
                                  [&] { sixty.synthesize(c.head(sixty.size()), xy, sums); }});
  state.counters["over_degree_60"] =
      times[0] / static_cast<double>(size) / (times[1] / static_cast<double>(sixty.size()));
}
BENCHMARK(sum_against_degree_60)->Arg(0)->Arg(62)->Arg(100)->Arg(102)->Apply(timed<>);

// Arguments: terms, and the side of the image.
void fit_of_image(State& state) {
  const Basis<double> basis = noll_terms(state.range(0));
  const PixelGrid grid(state.range(1), state.range(1));
  const MatrixXd image =
      random_vector(grid.rows() * grid.rows(), 23).reshaped(grid.rows(), grid.rows());
  const Fitter fitter(basis, grid);
  VectorXd c(basis.size());
  const auto times =
      race(state, {[&] { c = fit(basis, grid, image).coefficients; },
                   [&] { basis.adjoint(image, grid, c); }, [&] { fitter.fit(image, c); },
                   [&] { c[0] = Fitter(basis, grid).condition(); }});
  state.counters["fit_over_adjoint"] = times[0] / times[1];
  state.counters["frame_over_adjoint"] = times[2] / times[1];
  state.counters["fitter_over_fit"] = times[3] / times[0];
}
BENCHMARK(fit_of_image)->Args({37, 64})->Args({37, 256})->Args({231, 256})->Apply(timed<>);

}  // namespace
