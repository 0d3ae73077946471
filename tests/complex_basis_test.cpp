#include <zernix/complex_basis.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("complex polynomials are R exp(i m theta)", "[complex_basis]") {
  using namespace std::complex_literals;
  const Norm norm = GENERATE(Norm::peak, Norm::rms);
  const ComplexBasis<double> basis(modes_up_to(6), norm);
  const Scatter at(17, 38);
  const auto xy = cartesian_points(at.x, at.y);
  Eigen::MatrixXcd exact = reference::radial(basis.modes(), at.rho).high;
  for (Index j = 0; j < basis.size(); ++j) {
    const Mode mode = basis.modes()[static_cast<std::size_t>(j)];
    exact.col(j).array() *=
        (1i * (mode.m * at.theta.array())).exp() * (norm == Norm::rms ? std::sqrt(mode.n + 1) : 1);
  }
  const Eigen::VectorXcd c = uniform(basis.size(), 39) + 1i * uniform(basis.size(), 40);
  const Eigen::VectorXcd v = at.x + 1i * at.theta;
  CHECK((basis.matrix(xy) - exact).norm() < 1e-13);
  CHECK((basis.synthesize(c, xy) - exact * c).norm() < 1e-13);
  CHECK((basis.adjoint(v, xy) - exact.adjoint() * v).norm() < 1e-12);
  CHECK((basis.adjoint(at.y, xy) - exact.adjoint() * at.y).norm() < 1e-13);
}

TEST_CASE("the sizes of an image's moments survive a rotation", "[complex_basis]") {
  const ComplexBasis<double> basis(radial_modes_up_to(8), Norm::rms);
  const PixelGrid grid(21, 21, {.fill = 5});
  const MatrixXd image = uniform(441, 41).reshaped(21, 21);
  const MatrixXd turned = image.transpose().colwise().reverse();
  CHECK(gap(basis.adjoint(turned, grid).cwiseAbs(), basis.adjoint(image, grid).cwiseAbs()) < 1e-12);
  CHECK(basis.synthesize(VectorXd::Ones(basis.size()), grid)(0, 0) == 5.0);
  CHECK((basis.matrix(grid).row(0).array() == 5.0).all());
}

TEST_CASE("an image comes back from its moments, as in the manual", "[complex_basis]") {
  const ComplexBasis<double> basis(modes_up_to(8), Norm::rms);
  const PixelGrid grid(65, 65);
  const MatrixXd image = MatrixXd::NullaryExpr(
      65, 65, [&](Index i, Index j) { return grid.contains(i, j) ? 1 + grid.x(j) : 0; });
  const double pixels = basis.adjoint(MatrixXd::Ones(65, 65), grid)[0].real();
  Eigen::VectorXcd moments = basis.adjoint(image, grid) / pixels;
  CHECK(std::abs(basis.synthesize(moments, grid)(32, 48) - 1.5) < 0.02);
  for (int round = 0; round < 8; ++round) {
    moments += basis.adjoint(image - basis.synthesize(moments, grid).real(), grid) / pixels;
  }
  CHECK(gap(basis.synthesize(moments, grid).real(), image) < 1e-5);
}

TEST_CASE("complex polynomials have unit RMS on an annulus, and derivatives", "[complex_basis]") {
  using namespace std::complex_literals;
  const ComplexBasis<double> basis({{4, 0}, {3, -1}}, Norm::rms, {.obscuration = 0.4});
  const Scatter at(9, 380, 0.4);
  const auto xy = cartesian_points(at.x, at.y);
  const MatrixXd real =
      reference::cartesian({{{4, 0}, {3, 1}, {3, -1}}, true, 0.4, 1, 0}, at.x, at.y).high;
  Eigen::MatrixXcd exact(9, 2);
  exact << real.col(0), (real.col(1) - 1i * real.col(2)) / std::sqrt(2);
  CHECK((basis.matrix<1, 0>(xy) - exact).norm() < 1e-13);
  CHECK_THROWS_AS(ComplexBasis<double>({{3, 0}}, Norm::rms), std::invalid_argument);
  CHECK_THROWS_AS(ComplexBasis<double>({{2, 0}}, Norm::rms, {.obscuration = 1}), std::logic_error);
  CHECK_THROWS_AS(basis.synthesize(VectorXd::Ones(3), xy), std::invalid_argument);
}
