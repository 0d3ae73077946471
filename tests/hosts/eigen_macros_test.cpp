// Built under the macros by which programs configure Eigen; hosts.cmake lists them. All expected
// values are closed forms in x and y.
#include <cmath>

#include <zernix/zernix.hpp>

#include "support/catch.hpp"

using namespace zernix;
using Eigen::MatrixXd;
using Eigen::VectorXd;

namespace {

static_assert(MatrixXd::IsRowMajor != 0 && std::same_as<Eigen::Index, int>);

/// In ANSI order, with Norm::peak.
VectorXd six() { return VectorXd::LinSpaced(6, 1, 6); }

double surface(double x, double y) {
  return 1 + 2 * y + 3 * x + 8 * x * y + 5 * (2 * (x * x + y * y) - 1) + 6 * (x * x - y * y);
}

template <class A, class B>
bool near(const A& a, const B& b) {
  return a.rows() == b.rows() && a.cols() == b.cols() && ((a - b).array().abs() < 1e-12).all();
}

}  // namespace

TEST_CASE("grids do not depend on Eigen's defaults", "[eigen_macros]") {
  const Basis<double> basis(modes_up_to(2), Norm::peak);
  const Quadrature<double> quadrature(4);
  const MatrixXd expected = MatrixXd::NullaryExpr(3, 9, [&](int i, int j) {
    const double theta = quadrature.theta()[j];
    return surface(quadrature.rho()[i] * std::cos(theta), quadrature.rho()[i] * std::sin(theta));
  });
  CHECK(near(basis.synthesize(six(), quadrature.grid()), expected));
  CHECK(near(basis.matrix(quadrature.grid()) * six(), expected.reshaped()));
  CHECK(near(analyze(basis, quadrature, expected), six()));
  CHECK(std::abs(quadrature.weights().cwiseProduct(expected).sum() - 1) < 1e-14);

  const FourierZernike<double> torus({{1, 1, 1}, {2, 0, -1}});
  const std::vector<double> axis{0.25, 0.5, 1};
  const VectorXd field = torus.synthesize(std::array{1, 2}, toroidal_grid(axis, axis, axis));
  CHECK(std::abs(field[1 + 3 * 2] - (0.5 * std::cos(1) * std::cos(0.25) - std::sin(0.25))) < 1e-15);
}

TEST_CASE("fits do not depend on Eigen's defaults", "[eigen_macros]") {
  const Basis<double> basis(modes_up_to(2), Norm::peak);
  const int rows = GENERATE(6, 40);  // by reflections, and by moments
  const PixelGrid grid(rows, rows + 3, {.keep_outside = true});
  const MatrixXd image = MatrixXd::NullaryExpr(
      rows, rows + 3, [&](int i, int j) { return surface(grid.x(j), grid.y(i)); });
  const auto [sum, by_x, by_y] = basis.synthesize_up_to<1>(six(), grid);
  CHECK(near(sum, image));
  CHECK(near(fit(basis, grid, image).coefficients, six()));
  CHECK(near(Fitter(basis, grid).fit(image), six()));
  CHECK(near(fit(basis, grid, slopes(by_x, by_y)).coefficients.tail(5), six().tail(5)));

  PartialFit part(basis);
  PartialFit total(basis);
  part.add(grid, image);
  total.merge(part);
  CHECK(total.summary().triangle.isUpperTriangular(0));
  CHECK(near(total.result().coefficients, six()));
  const MatrixXd values = basis.matrix(grid) * orthonormalize(basis, grid);
  CHECK(near(values.transpose() * values / values.rows(), MatrixXd::Identity(6, 6)));

  const ComplexBasis<double> complex({{1, 1}, {1, -1}}, Norm::peak);
  const std::complex<double> z(grid.x(2), grid.y(1));
  CHECK(std::abs(complex.matrix(grid)(1 + 2 * rows, 1) - std::conj(z)) < 1e-15);
  CHECK(std::abs(complex.synthesize(std::array{1, 0}, grid)(1, 2) - z) < 1e-15);
  CHECK(near(complex.adjoint(image.cast<std::complex<double>>(), grid) / 100,
             complex.matrix(grid).adjoint() * image.reshaped() / 100));
}

TEST_CASE("transforms do not depend on Eigen's defaults", "[eigen_macros]") {
  const Basis<double> basis(modes_up_to(2), Norm::peak);
  const auto at_a_point = [&](const VectorXd& c) {
    return basis.synthesize(c, cartesian_points(0.3, 0.4))[0];
  };
  CHECK(near(rescale(basis, six(), 1.0), six()));
  CHECK(std::abs(at_a_point(shift(basis, six(), 0.1, 0.2, 0.5)) - surface(0.25, 0.4)) < 1e-13);
  CHECK(std::abs(at_a_point(rotate(basis, six(), std::acos(0.0))) - surface(0.4, -0.3)) < 1e-13);
  CHECK(std::abs(at_a_point(mirror(basis, six(), Flip::x)) - surface(-0.3, 0.4)) < 1e-13);
  CHECK(std::abs(at_a_point(differentiate<1, 0>(basis, six())) - (3 + 8 * 0.4 + 32 * 0.3)) < 1e-13);
  const Basis<double> ring(basis.modes(), Norm::rms, {.obscuration = 0.3});
  CHECK(near(convert(convert(six(), basis, ring), ring, basis), six()));
  CHECK_THROWS_WITH(basis.matrix(PixelGrid(30'000, 30'000)), support::mentions("Eigen::Index"));
}
