#include <zernix/basis.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

/// Random points of an annulus, and points on both its edges.
Scatter points_to_the_edges(double inner) {
  Scatter at(21, 61, inner);
  at.x.head(4) << inner, 0, -1, 0.6;
  at.y.head(4) << 0, -inner, 0, 0.8;
  return at;
}

/// The largest error of a sum with one mode in it, over the mode's largest value.
double worst_mode(const Basis<double>& basis, const Scatter& at, const MatrixXd& exact) {
  VectorXd errors(basis.size());
  for (Index j = 0; j < basis.size(); ++j) {
    const VectorXd unit = VectorXd::Unit(basis.size(), j);
    errors[j] = relative_gap(basis.synthesize(unit, cartesian_points(at.x, at.y)), exact.col(j));
  }
  return gap(errors, VectorXd::Zero(basis.size()));
}

}  // namespace

TEST_CASE("sums in Newton's form match the reference, with their derivatives", "[basis]") {
  const double obscuration = GENERATE(0.0, 0.6);
  // Gaps in m and in n, repeats, and sines without their cosines.
  std::vector<Mode> modes = first_modes(Ordering::noll, 30);
  modes.insert(modes.end(), {{4, 0}, {3, -1}, {17, -15}, {20, 4}, {33, 21}, {24, -2}});
  const Basis<double> basis(modes, Norm::rms, {.obscuration = obscuration});
  const Scatter at = points_to_the_edges(obscuration);
  const auto xy = cartesian_points(at.x, at.y);
  const VectorXd c = uniform(basis.size(), 62);
  const VectorXd v = uniform(at.x.size(), 63);
  const auto exact = [&](int a, int b) {
    return reference::cartesian({modes, true, obscuration, a, b}, at.x, at.y).high;
  };
  const auto sums = basis.synthesize_up_to<2>(c, xy);
  std::size_t output = 0;
  for (int order = 0; order <= 2; ++order) {
    for (int b = 0; b <= order; ++b) {
      CAPTURE(obscuration, order, b);
      CHECK(relative_gap(sums[output++], exact(order - b, b) * c) < 3e-15);
    }
  }
  CHECK(worst_mode(basis, at, exact(0, 0)) < 3e-15);
  CHECK(relative_gap(basis.adjoint(v, xy), exact(0, 0).transpose() * v) < 3e-15);
  CHECK(relative_gap(basis.adjoint<1, 0>(v, xy), exact(1, 0).transpose() * v) < 3e-15);
  CHECK(relative_gap(basis.adjoint<0, 1>(v, xy), exact(0, 1).transpose() * v) < 3e-15);
}

TEST_CASE("sums are as accurate on either side of the highest degree of Newton's form", "[basis]") {
  const auto [n, bound] = GENERATE(std::pair(60, 4e-15), std::pair(61, 4e-15),
                                   std::pair(100, 6e-15), std::pair(101, 6e-15));
  CAPTURE(n);
  std::vector<Mode> modes;
  for (int m = -n; m <= n; m += n > 61 ? 22 : 6) {
    modes.push_back({n, m});
  }
  const Basis<double> basis(modes, Norm::peak);
  const Scatter at = points_to_the_edges(0);
  const MatrixXd exact = reference::cartesian({modes}, at.x, at.y).high;
  const VectorXd v = uniform(at.x.size(), 64);
  CHECK(worst_mode(basis, at, exact) < bound);
  CHECK(relative_gap(basis.adjoint(v, cartesian_points(at.x, at.y)), exact.transpose() * v) <
        bound);
}

TEST_CASE("Newton's form agrees with the scan for the largest list, and on thin rings", "[basis]") {
  const double obscuration = GENERATE(0.0, 0.9, 0.999'999'999);
  const Basis<double> automatic(modes_up_to(GENERATE(60, 100)), Norm::rms,
                                {.obscuration = obscuration});
  const Basis<double> scan(automatic.modes(), Norm::rms,
                           {.obscuration = obscuration, .algorithm = Algorithm::scan});
  const Scatter at(700, 65, obscuration);
  const auto xy = cartesian_points(at.x, at.y);
  const VectorXd c = uniform(scan.size(), 66);
  CHECK(relative_gap(automatic.synthesize(c, xy), scan.synthesize(c, xy)) < 5e-15);
  CHECK(relative_gap(automatic.adjoint(at.rho, xy), scan.adjoint(at.rho, xy)) < 5e-15);
}

TEST_CASE("polar sums in Newton's form match the reference", "[basis]") {
  const double obscuration = GENERATE(0.0, 0.6);
  std::vector<Mode> modes = first_modes(Ordering::noll, 30);
  modes.insert(modes.end(), {{17, -15}, {20, 4}});
  const Basis<double> basis(modes, Norm::rms, {.obscuration = obscuration});
  Scatter at(21, 112, obscuration);
  at.rho.head(2) << obscuration, 1;
  const auto points = polar_points(at.rho, at.theta);
  const VectorXd c = uniform(basis.size(), 113);
  const auto sums = basis.synthesize_up_to<2>(c, points);
  std::size_t output = 0;
  for (int order = 0; order <= 2; ++order) {
    for (int b = 0; b <= order; ++b) {
      CAPTURE(obscuration, order, b);
      const MatrixXd exact =
          reference::polar({modes, true, obscuration, order - b, b}, at.rho, at.theta).high;
      CHECK(relative_gap(sums[output++], exact * c) < 5e-15);
      CHECK((order > 0 ||
             relative_gap(basis.adjoint(at.x, points), exact.transpose() * at.x) < 5e-15));
    }
  }
  CHECK(basis.synthesize_up_to<2>(c, polar_points(at.rho[7], at.theta[7]))[4][0] == sums[4][7]);
}

TEST_CASE("Newton's form serves float", "[basis]") {
  const auto [degree, obscuration] =
      GENERATE(std::pair(20, 0.0), std::pair(40, 0.0), std::pair(30, 0.99));
  const Basis<float> single(modes_up_to(degree), Norm::rms, {.obscuration = obscuration});
  const Basis<double> scan(single.modes(), Norm::rms,
                           {.obscuration = obscuration, .algorithm = Algorithm::scan});
  const Scatter at(100, 67, obscuration);
  const VectorXd x = at.x.cast<float>().cast<double>();
  const VectorXd y = at.y.cast<float>().cast<double>();
  const VectorXd c = uniform(scan.size(), 68).cast<float>().cast<double>();
  CHECK(relative_gap(single.synthesize(c, cartesian_points(x, y)).cast<double>(),
                     scan.synthesize(c, cartesian_points(x, y))) < 2e-6);
}

TEST_CASE("a sum keeps a NaN to its point, and writes only its destination", "[basis]") {
  const Basis<double> basis(modes_up_to(GENERATE(0, 5)), Norm::peak);
  const VectorXd c = uniform(basis.size(), 69);
  Scatter at(1100, 70);
  const VectorXd clean = basis.synthesize(c, cartesian_points(at.x, at.y));
  MatrixXd table = MatrixXd::Zero(3, at.x.size());
  at.x[7] = at.y[600] = not_a_number;
  basis.synthesize(c, cartesian_points(at.x, at.y), table.row(1));
  CHECK(basis.adjoint(clean, cartesian_points(at.x, at.y)).array().isNaN().all());
  for (const Index bad : {7, 600}) {
    CHECK(std::isnan(table(1, bad)));
    table(1, bad) = clean[bad];
  }
  CHECK(gap(table, Eigen::Vector3d(0, 1, 0) * clean.transpose()) == 0);
}
