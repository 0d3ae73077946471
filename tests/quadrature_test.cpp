#include <algorithm>

#include <boost/math/quadrature/gauss.hpp>

#include <zernix/quadrature.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("the rings are Gauss-Legendre nodes in rho squared", "[quadrature]") {
  using Gauss = boost::math::quadrature::gauss<double, 30>;
  const Quadrature<double> quadrature(58);
  REQUIRE(quadrature.rho().size() == 30);
  for (std::size_t i = 0; i < 15; ++i) {
    const auto ring = static_cast<Index>(15 + i);
    CHECK(std::abs(2 * std::pow(quadrature.rho()[ring], 2) - 1 - Gauss::abscissa()[i]) < 5e-16);
    CHECK(std::abs(2 * quadrature.weights().row(ring).sum() - Gauss::weights()[i]) < 5e-16);
  }
  CHECK(Quadrature<double>(0).weights()(0, 0) == 1);
}

TEST_CASE("the modes are orthonormal", "[quadrature]") {
  const double obscuration = GENERATE(0.0, 0.5);
  const Basis<double> basis(modes_up_to(12), Norm::rms, {.obscuration = obscuration});
  const Quadrature<double> quadrature(12, obscuration);
  const MatrixXd values = basis.matrix(quadrature.grid());
  const VectorXd weights = quadrature.weights().reshaped();
  CHECK(gap(values.transpose() * weights.asDiagonal() * values, MatrixXd::Identity(91, 91)) <
        1e-14);
}

TEST_CASE("annular polynomials are orthonormal at degree 200", "[quadrature][sweep]") {
  const double obscuration = GENERATE(0.01, 0.1, 0.4, 0.612, 0.9);
  const Quadrature<double> quadrature(200, obscuration);
  const VectorXd weights = quadrature.weights().rowwise().sum();
  const Basis<double> basis(radial_modes_up_to(200), Norm::rms, {.obscuration = obscuration});
  const MatrixXd all = basis.matrix(polar_grid(quadrature.rho(), 0));
  for (int m = 0; m <= 200; ++m) {
    std::vector<Index> columns;
    for (int n = m; n <= 200; n += 2) {
      columns.push_back(find_mode(basis.modes(), {n, m}).value_or(0));
    }
    const MatrixXd values = all(Eigen::indexing::all, columns);
    const MatrixXd gram = values.transpose() * weights.asDiagonal() * values / (m == 0 ? 1 : 2);
    CAPTURE(obscuration, m);
    CHECK(gap(gram, MatrixXd::Identity(gram.rows(), gram.rows())) < 1e-12);
  }
}

TEST_CASE("the transform round-trips at degree 200", "[quadrature][sweep]") {
  const double obscuration = GENERATE(0.0, 0.01, 0.612, 0.9);
  const Basis<double> basis(modes_up_to(200), Norm::rms, {.obscuration = obscuration});
  const Quadrature<double> quadrature(200, obscuration);
  const VectorXd c = uniform(basis.size(), 46);
  CAPTURE(obscuration);
  CHECK(gap(analyze(basis, quadrature, basis.synthesize(c, quadrature.grid())), c) < 1e-12);
}

TEST_CASE("the transform knows the norm, and its limits", "[quadrature]") {
  const double obscuration = GENERATE(0.0, 0.3);
  const Basis<double> basis({{4, 2}, {3, -1}, {4, 2}}, Norm::peak, {.obscuration = obscuration});
  const Quadrature<double> quadrature(5, obscuration);
  const MatrixXd samples = basis.synthesize(vector_of({1, 2, 3}), quadrature.grid());
  CHECK(gap(analyze(basis, quadrature, samples), vector_of({4, 2, 0})) < 1e-14);
  CHECK_THROWS_WITH(analyze(basis, Quadrature<double>(3, obscuration), samples),
                    mentions("degree 4"));
  CHECK_THROWS_WITH(analyze(basis, Quadrature<double>(5, 0.5), samples), mentions("obscuration"));
  CHECK_THROWS_AS(analyze(basis, quadrature, MatrixXd(samples.transpose())), std::invalid_argument);
}

TEST_CASE("the transform round-trips at degree 1,000", "[quadrature][sweep]") {
  const Basis<double> basis(modes_up_to(1000), Norm::rms);
  const Quadrature<double> quadrature(1000);
  const VectorXd c = uniform(basis.size(), 119);
  CHECK(gap(analyze(basis, quadrature, basis.synthesize(c, quadrature.grid())), c) < 3e-12);
}

TEST_CASE("a quadrature has its stated nodes, and its grid outlives it", "[quadrature]") {
  const int degree = GENERATE(0, 7, 8);
  const Quadrature<double> quadrature(degree, 0.3);
  REQUIRE(
      (quadrature.rho().size() == degree / 2 + 1 && quadrature.theta().size() == 2 * degree + 1));
  CHECK((quadrature.degree() == degree && quadrature.obscuration() == 0.3));
  CHECK((std::ranges::is_sorted(quadrature.rho()) && quadrature.rho()[0] > 0.3));
  const double last = 2 * std::numbers::pi * degree / (2 * degree + 1);
  CHECK(gap(quadrature.theta(), VectorXd::LinSpaced(2 * degree + 1, -last, last)) < 1e-15);
  CHECK(std::abs(quadrature.weights().sum() - 1) < 1e-15);

  const auto grid = Quadrature<double>(degree, 0.3).grid();
  const std::vector<VectorXd> in_freed_memory(4, VectorXd::Zero(degree / 2 + 1));
  const Basis<double> tilt({{1, 1}}, Norm::peak);
  CHECK(gap(tilt.synthesize(1, grid).col(degree), quadrature.rho()) == 0);
  CHECK_THROWS_AS(Quadrature<double>(-1), std::logic_error);
  CHECK_THROWS_AS(Quadrature<double>(4, 1), std::logic_error);
}

TEST_CASE("terms that the basis lacks do not leak into an analysis", "[quadrature]") {
  const BasisOptions ring{.obscuration = GENERATE(0.0, 0.3)};
  const Basis<double> whole(modes_up_to(9), Norm::peak, ring);
  const Quadrature<double> quadrature(9, ring.obscuration);
  const VectorXd c = uniform(whole.size(), 400);
  const MatrixXd samples = whole.synthesize(c, quadrature.grid());
  CHECK(gap(analyze(Basis<double>(modes_up_to(4), Norm::peak, ring), quadrature, samples),
            c.head(15)) < 1e-14);
  CHECK_THROWS_AS(analyze(whole, Quadrature<double>(8, ring.obscuration), samples),
                  std::invalid_argument);
}
