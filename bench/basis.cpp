#include <zernix/basis.hpp>
#include <zernix/fourier_zernike.hpp>

#include "memory.hpp"
#include "plans.hpp"
#include "timing.hpp"

namespace {

using namespace bench;
using namespace zernix;
using benchmark::State;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Independent multiply-adds and nothing else. Returns how many.
double multiply_adds() {
  using Lanes = detail::Widest<double>;
  constexpr int chains = 12;
  constexpr int rounds = 1'000'000;
  // Not DoNotOptimize, through which GCC 12 loses the value: the loop then runs on subnormals.
  const volatile double opaque = 0.5;
  double start = opaque;
  detail::Array<Lanes, chains> sums;
  detail::repeat<chains>([&](auto i) { sums[i.value] = Lanes::constant(start * i.value); });
  const Lanes half = Lanes::constant(start);
  for (int round = 0; round < rounds; ++round) {
    detail::repeat<chains>(
        [&](auto i) ZERNIX_ALWAYS_INLINE { sums[i.value] = mul_add(sums[i.value], half, half); });
  }
  detail::repeat<chains>([&](auto i) { start += sums[i.value].sum().v; });
  benchmark::DoNotOptimize(start);
  return 1.0 * chains * rounds * Lanes::width;
}

// Argument: 1 for points in an image's order, 0 for random ones.
void fused_sum(State& state) {
  const Basis<double> basis(modes_up_to(20), Norm::rms);
  const DiscPoints at(1 << 18, state.range(0) == 1);
  const auto points = cartesian_points(at.x, at.y);
  const MatrixXd stored = basis.matrix(points);
  const VectorXd c = random_vector(basis.size(), 7);
  VectorXd sums = at.x;
  VectorXd moments = c;
  double peak_count = 0;
  const auto times =
      race(state,
           {[&] { basis.synthesize(c, points, sums); }, [&] { sums.noalias() = stored * c; },
            [&] { basis.adjoint(sums, points, moments); }, [&] { peak_count = multiply_adds(); }});
  // Multiply-adds per point: two for each of 100 steps of Horner's rule in t, and four for each of
  // 21 in z. The 100 additions that form the factors are not counted.
  constexpr double operations = 2 * 100 + 4 * 21;
  state.counters["times_stored"] = times[1] / times[0];
  state.counters["adjoint_over_sum"] = times[2] / times[0];
  state.counters["share_of_fma_peak"] =
      operations * static_cast<double>(sums.size()) / times[0] / (peak_count / times[3]);
}
BENCHMARK(fused_sum)->Arg(1)->Arg(0)->Apply(timed<>);

void basis_matrix(State& state) {
  const Basis<double> basis(modes_up_to(20), Norm::rms);
  const DiscPoints at(4096, state.range(0) == 1);
  MatrixXd out(4096, basis.size());
  against_floor(state, out.data(), out.size(),
                [&] { basis.matrix(cartesian_points(at.x, at.y), out); });
}
BENCHMARK(basis_matrix)->Arg(1)->Arg(0)->Apply(timed<>);

// Argument: the number of points.
void small_matrix(State& state) {
  const Basis<double> basis = noll_terms(37);
  const DiscPoints at(state.range(0), false);
  MatrixXd out(state.range(0), basis.size());
  const auto times = race(state, {[&] {
                            for (int i = 0; i < 100; ++i) {
                              basis.matrix(cartesian_points(at.x, at.y), out);
                            }
                          }});
  state.counters["us_per_call"] = times[0] * 1e4;
}
BENCHMARK(small_matrix)->Arg(2)->Arg(7)->Arg(1000)->Apply(timed<>);

void returned_matrix(State& state) {
  const Basis<double> basis = noll_terms(37);
  const PixelGrid grid(512, 512);
  MatrixXd out = basis.matrix(grid);
  const auto times = race(state, {[&] { benchmark::DoNotOptimize(basis.matrix(grid).data()); },
                                  [&] { basis.matrix(grid, out); }});
  state.counters["over_in_place"] = times[0] / times[1];
}
BENCHMARK(returned_matrix)->Apply(timed<>);

void torus_sum(State& state) {
  const FourierZernike<double> torus = torus_of_1141();
  const VectorXd c = random_vector(torus.size(), 30);
  const VectorXd rho = random_vector(4000, 31);
  const VectorXd angle = 6 * random_vector(4001, 32);
  VectorXd out = rho;
  double peak_count = 0;
  const auto times = race(
      state,
      {[&] { torus.synthesize(c, toroidal_points(rho, angle.head(4000), angle.tail(4000)), out); },
       [&] { peak_count = multiply_adds(); }});
  state.counters["ns_per_point"] = times[0] * 1e9 / 4000;
  state.counters["share_of_fma_peak"] = 1141 * 4000 / times[0] / (peak_count / times[1]);
}
BENCHMARK(torus_sum)->Apply(timed<>);

void w7x_grid(State& state) {
  const FourierZernike<double> torus(spectral_modes({24, 12, 12, Indexing::fringe, Symmetry::cos}),
                                     5);
  const VectorXd c = random_vector(torus.size(), 8);
  const VectorXd rho = VectorXd::LinSpaced(32, 0, 1);
  const VectorXd angle = VectorXd::LinSpaced(64, 0, 6.2);
  const VectorXd rhos = rho.replicate(64 * 64, 1);
  const VectorXd thetas = angle.transpose().replicate(32, 64).reshaped();
  const VectorXd zetas = angle.transpose().replicate(32 * 64, 1).reshaped();
  VectorXd out = rhos;
  const auto times =
      race(state, {[&] { torus.synthesize(c, toroidal_grid(rho, angle, angle), out); },
                   [&] { torus.synthesize(c, toroidal_points(rhos, thetas, zetas), out); }});
  state.counters["times_scattered"] = times[1] / times[0];
}
BENCHMARK(w7x_grid)->Apply(timed<>);

void large_image(State& state) {
  MatrixXd image = MatrixXd::Constant(5120, 5120, 1);
  const Job job = [&] {
    Basis<double>(first_modes(Ordering::noll, 30), Norm::rms)
        .synthesize(VectorXd::Ones(30), PixelGrid(5120, 5120), image);
  };
  state.counters["extra_MB"] = extra_megabytes(job);
  race(state, {job});
}
BENCHMARK(large_image)->Apply(timed<>);

}  // namespace
