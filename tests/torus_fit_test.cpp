#include <zernix/fit.hpp>

#include "common/equilibrium.hpp"
#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("a fit on the torus follows the rules of the disc", "[torus_fit]") {
  const FourierZernike<double> torus(spectral_modes({.L = 4, .M = 3, .N = 2}), 3, {.threads = 2});
  const VectorXd c = uniform(torus.size(), 125);
  Scatter at(2000, 126);
  at.rho[0] = 1.01;
  const VectorXd zeta = uniform(2000, 127, 0, 7);
  const auto points = toroidal_points(at.rho, at.theta, zeta);
  VectorXd values = torus.synthesize(c, points);
  VectorXd weights = uniform(2000, 128, 0.5, 2);
  values.segment(1, 2) << not_a_number, 1e9;
  weights[2] = 0;
  const auto result = fit(torus, points, values, weights);
  CHECK(
      (result.points_outside == 1 && result.points_not_finite == 1 && result.points_used == 1997));
  CHECK(gap(result.coefficients, c) < 1e-13);

  PartialFit total(torus);
  for (const Index first : {3, 1000}) {
    const auto part = [&](const VectorXd& all) { return all.segment(first, 997); };
    PartialFit piece(torus);
    piece.add(toroidal_points(part(at.rho), part(at.theta), part(zeta)), part(values));
    total.merge(piece);
  }
  CHECK(gap(total.result().coefficients, c) < 1e-13);
  CHECK_THROWS_AS(total.merge(PartialFit(FourierZernike<double>(torus.modes(), 4))),
                  std::invalid_argument);
  CHECK(fit(torus, toroidal_points(at.rho, at.theta, 0 * zeta), at.x).rank == torus.size() / 5);
}

TEST_CASE("a fit on a toroidal grid is the least-squares solution", "[torus_fit]") {
  const FourierZernike<double> torus(spectral_modes({.L = 4, .M = 3, .N = 2}), 3);
  const auto grid = toroidal_grid(VectorXd::LinSpaced(7, 0.1, 1), uniform(23, 129, 0, 6.3),
                                  uniform(17, 130, 0, 2.1));
  MatrixXd matrix = torus.matrix(grid);
  VectorXd values = uniform(matrix.rows(), 131);
  VectorXd given = values;
  if (GENERATE(false, true)) {  // a hole spoils the structure
    given[100] = not_a_number;
    values[100] = 0;
    matrix.row(100).setZero();
  }
  const auto result = fit(torus, grid, given);
  const VectorXd residual = values - matrix * result.coefficients;
  CHECK((matrix.transpose() * residual).norm() < 1e-11);
  CHECK(std::abs(result.residual_rms - residual.norm() / std::sqrt(result.points_used)) < 1e-14);
}

TEST_CASE("a fit on a long axis takes memory that does not grow with it", "[torus_fit]") {
  std::vector<ToroidalMode> modes;
  for (int n = -30; n <= 30; ++n) {
    modes.push_back({1, 1, n});
  }
  const FourierZernike<double> torus(modes);
  const auto grid = toroidal_grid(0.5, 1, uniform(10'000, 156, 0, 6.3));
  const VectorXd c = uniform(torus.size(), 157);
  const VectorXd values = torus.synthesize(c, grid);
  VectorXd found;
  CHECK(heap_use([&] { found = fit(torus, grid, values).coefficients; }).peak < 1'500'000);
  CHECK(gap(found, c) < 1e-13);
}

TEST_CASE("the D-shaped equilibrium comes back from a grid of samples", "[data]") {
  if (const auto path = data_file("equilibria/dshape.txt")) {
    const example::Equilibrium equilibrium = example::read_equilibrium(*path);
    const auto grid = toroidal_grid(VectorXd::LinSpaced(30, 0.05, 1.57).array().sin(),
                                    VectorXd::LinSpaced(40, 0, 6.1), 0);
    for (const example::Field* field : {&equilibrium.r, &equilibrium.z}) {
      const FourierZernike<double> torus(field->modes, equilibrium.field_periods);
      CHECK(gap(fit(torus, grid, torus.synthesize(field->coefficients, grid)).coefficients,
                field->coefficients) < 1e-10);
      // The file's own samples have seven angles, too few for |m| = 13.
      const auto listed = toroidal_points(equilibrium.rho, equilibrium.theta, equilibrium.zeta);
      CHECK(!fit(torus, listed, field->samples).determined);
    }
  }
}
