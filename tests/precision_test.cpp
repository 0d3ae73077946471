

#include <Eigen/Core>
#include <boost/math/differentiation/autodiff.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <unsupported/Eigen/AutoDiff>

#include <zernix/basis.hpp>
#include <zernix/fourier_zernike.hpp>
#include <zernix/radial.hpp>
#include <zernix/transforms.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

std::vector<Mode> differentiated_modes() {
  return {{0, 0}, {1, 1}, {2, 0}, {2, 2}, {3, -1}, {4, 0}, {15, 3}, {40, 2}};
}

}  // namespace

TEST_CASE("a 100-digit type is right to 90 digits", "[precision]") {
  using Wide = boost::multiprecision::cpp_bin_float_100;
  const std::vector<Mode> modes{{100, 0}, {99, -13}, {61, 61}, {7, 1}, {50, 2}};
  const std::vector<double> rho{0, 0.1, 0.6, 0.93, 1};
  const Radial<Wide> plan(modes, {.algorithm = GENERATE(Algorithm::scan, Algorithm::per_mode)});
  const auto values = plan.matrix_up_to<1>(rho);
  for (Index j = 0; j < plan.size(); ++j) {
    for (Index i = 0; i < 5; ++i) {
      const Mode mode = modes[static_cast<std::size_t>(j)];
      const double r = rho[static_cast<std::size_t>(i)];
      CHECK(abs(values[0](i, j) - Wide(reference::radial_digits(mode, r, 0))) < 1e-90);
      CHECK(abs(values[1](i, j) - Wide(reference::radial_digits(mode, r, 1))) < 1e-90);
      CHECK(abs(radial(mode.n, mode.m, Wide(r)) - values[0](i, j)) < 1e-90);
    }
  }

  // Norms, angles and annular coefficients must not pass through double either.
  const Wide e = 0.5;
  const Wide r = 0.75;
  const Basis<Wide> ring({{2, 0}, {2, -2}}, Norm::rms, {.obscuration = 0.5});
  const auto z = ring.matrix(polar_points(r, Wide(1)));
  CHECK(abs(z(0, 0) - sqrt(Wide(3)) * (2 * r * r - 1 - e * e) / (1 - e * e)) < 1e-90);
  CHECK(abs(z(0, 1) - sqrt(6 / (1 + e * e + e * e * e * e)) * r * r * sin(Wide(2))) < 1e-90);
}

TEST_CASE("long double keeps its extra digits", "[precision]") {
  const std::vector<Mode> modes = radial_modes_up_to(30);
  const VectorXd rho = reference::crowded_points(15);
  const reference::Table exact = reference::radial(modes, rho);
  const Eigen::MatrixX<long double> errors = Radial<long double>(modes).matrix(rho) -
                                             exact.high.cast<long double>() -
                                             exact.low.cast<long double>();
  CHECK((errors.array().abs() < 8 * std::numeric_limits<long double>::epsilon() + 1e-31L).all());
}

TEST_CASE("compensated derivatives and angles are right to the last bit", "[precision]") {
  const std::vector<Mode> modes{{0, 0}, {5, -3}, {30, 4}, {61, -33}, {200, 130}, {1000, 64}};
  const VectorXd rho = reference::crowded_points(21);
  const VectorXd theta = uniform(21, 19, -50, 50);
  const Radial<Compensated<double>> plan(modes);
  CHECK(reference::radial(modes, rho, 2).relative_error(plan.matrix<2>(rho)) < 1.2e-16);
  const Basis<Compensated<double>> basis(modes, Norm::peak);
  CHECK(reference::polar({modes}, rho, theta).error(basis.matrix(polar_points(rho, theta))) <
        6e-17);
  CHECK(gap(basis.matrix(polar_grid(rho, theta.head(1))),
            basis.matrix(polar_points(rho, VectorXd::Constant(21, theta[0])))) == 0);

  const Scatter at(11, 20, 0.3);
  const reference::Disc ring{{{9, -3}, {24, 2}}, true, 0.3, 0, 0};
  const Basis<Compensated<double>> annular(ring.modes, Norm::rms, {.obscuration = 0.3});
  CHECK(reference::cartesian(ring, at.x, at.y)
            .relative_error(annular.matrix(cartesian_points(at.x, at.y))) < 1.2e-16);
}

TEST_CASE("a compensated adjoint on the torus lets two points cancel", "[precision]") {
  const FourierZernike<Compensated<double>> torus({{1, 1, 1}}, 5);
  const VectorXd at = VectorXd::Constant(2, 0.5);
  const double sum = torus.adjoint(vector_of({1, 0x1p-40 - 1}), toroidal_points(at, at, at))[0];
  CHECK(std::abs(sum * 0x1p40 - 0.5 * std::cos(0.5) * std::cos(2.5)) < 1e-15);
}

TEST_CASE("Eigen's forward AD differentiates rho and the coefficients", "[precision][ad]") {
  using Dual = Eigen::AutoDiffScalar<VectorXd>;
  std::vector<Mode> modes = differentiated_modes();
  modes.push_back({3000, 1100});
  const auto count = static_cast<int>(modes.size());
  const double r = GENERATE(0.0, 0.5, 0.9, 1.0);
  const VectorXd c = uniform(count, 21);
  std::vector<Dual> coefficients;
  coefficients.reserve(modes.size());
  for (int j = 0; j < count; ++j) {
    coefficients.emplace_back(c[j], count + 1, j);
  }
  const Dual sum = Radial<Dual>(modes).synthesize(coefficients, Dual(r, count + 1, count))[0];
  const MatrixXd values = reference::radial(modes, vector_of({r})).high;
  const MatrixXd derivatives = reference::radial(modes, vector_of({r}), 1).high;
  CHECK(gap(sum.derivatives().head(count), values.transpose()) < 1e-14);
  CHECK(relative_gap(sum.derivatives().tail(1), derivatives * c) < 1e-12);
}

TEST_CASE("forward AD gives the gradient at the centre of the disc", "[precision][ad]") {
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector2d>;
  const Basis<Dual> basis({to_mode(Ordering::noll, 8)}, Norm::rms);
  const Dual z = basis.matrix(cartesian_points(Dual(0, 2, 0), Dual(0, 2, 1)))(0, 0);
  CHECK(gap(z.derivatives(), vector_of({-5.656854249492381, 0})) < 1e-15);
}

TEST_CASE("forward AD passes through a quadrature", "[precision][ad]") {
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector2d>;
  const Basis<Dual> basis({{0, 0}, {1, 1}, {2, 0}}, Norm::peak);
  const std::vector<Dual> c{Dual(0.0), Dual(0.0), Dual(0, 2, 0)};  // zero, but not its derivative
  const Dual tilt = shift(basis, c, Dual(0.25, 2, 1), Dual(0.0))[1];  // 4 x0 c[2]
  CHECK(gap(tilt.derivatives(), vector_of({1, 0})) < 1e-14);
}

TEST_CASE("Boost's forward AD gives higher derivatives", "[precision][ad]") {
  const std::vector<Mode> modes = differentiated_modes();
  const double r = GENERATE(0.0, 0.3, 0.9);
  const auto rho = boost::math::differentiation::make_fvar<double, 3>(r);
  const auto values = Radial<std::remove_const_t<decltype(rho)>>(modes).matrix(rho);
  for (int order = 0; order <= 3; ++order) {
    const auto index = static_cast<std::size_t>(order);
    const reference::Table exact = reference::radial(modes, vector_of({r}), order);
    CHECK(exact.relative_error(
              values.unaryExpr([&](const auto& x) { return x.derivative(index); })) < 1e-13);
    CHECK(radial(15, 3, rho).derivative(index) == values(0, 6).derivative(index));
  }
}

namespace {

/// A number whose value has no name that zernix knows.
struct Opaque {
  double hidden = 0;

  Opaque() = default;
  explicit Opaque(double number) : hidden(number) {}

  friend Opaque operator+(Opaque a, Opaque b) { return Opaque(a.hidden + b.hidden); }
  friend Opaque operator-(Opaque a, Opaque b) { return Opaque(a.hidden - b.hidden); }
  friend Opaque operator*(Opaque a, Opaque b) { return Opaque(a.hidden * b.hidden); }
};

}  // namespace

template <>
struct zernix::NumberTraits<Opaque> {
  using Real = double;
  static double value(const Opaque& x) { return x.hidden; }
};

TEST_CASE("a type with its own NumberTraits keeps the range of high degrees", "[precision]") {
  CHECK(radial(4, 0, Opaque(0.5)).hidden == -0.125);
  CHECK(std::abs(radial(3000, 1100, Opaque(0.5)).hidden - 0.024485936097390717) < 1e-13);
}

TEST_CASE("a compensated point's bits depend on nothing else", "[precision]") {
  const std::vector<Mode> modes{{0, 0}, {5, -3}, {30, 4}, {200, 130}, {1000, 64}};
  const Basis<Compensated<double>> basis(modes, Norm::rms, {.threads = 2});
  Scatter at(100, 450);
  at.rho[0] = 1e-30;
  const MatrixXd values = basis.matrix(polar_points(at.rho, at.theta));
  for (Index i = 0; i < 100; i += 11) {
    CHECK(gap(basis.matrix(polar_points(at.rho[i], at.theta[i])), values.row(i)) == 0);
  }
}
