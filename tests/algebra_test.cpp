#include <zernix/algebra.hpp>
#include <zernix/polynomial.hpp>
#include <zernix/quadrature.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

void check_product(int degree, double obscuration) {
  const Basis<double> first(modes_up_to(degree), Norm::rms, {.obscuration = obscuration});
  const Basis<double> second(first.modes(), Norm::peak, {.obscuration = obscuration});
  const Basis<double> result(modes_up_to(2 * degree), Norm::rms, {.obscuration = obscuration});
  const VectorXd a = uniform(first.size(), 120);
  const VectorXd b = uniform(first.size(), 121);
  const Scatter at(300, 122, obscuration);
  const auto xy = cartesian_points(at.x, at.y);
  const VectorXd product = multiply(first, a, second, b, result);
  CHECK(gap(result.synthesize(product, xy), first.synthesize(a, xy).cwiseProduct(second.synthesize(
                                                b, xy))) < 1e-12 * product.norm());
}

}  // namespace

TEST_CASE("products match their closed forms", "[algebra]") {
  const Basis<double> tilts({{1, 1}, {1, -1}}, Norm::peak);
  const Basis<double> result({{0, 0}, {2, 0}, {2, 2}, {2, -2}}, Norm::peak);
  const VectorXd x = vector_of({1, 0});
  CHECK(gap(multiply(tilts, x, tilts, x, result), vector_of({0.25, 0.25, 0.5, 0})) < 1e-15);
  CHECK(gap(multiply(tilts, x, tilts, vector_of({0, 1}), Basis<double>({{2, -2}}, Norm::peak)),
            vector_of({0.5})) < 1e-15);
  CHECK_THROWS_WITH(multiply(tilts, x, tilts, x, tilts), mentions("(0, 0)"));
  CHECK(gap(multiply(tilts, x, tilts, x, Basis<double>({{0, 0}}, Norm::rms), Dropped::discard),
            vector_of({0.25})) < 1e-15);
  check_product(6, GENERATE(0.0, 0.4));
}

TEST_CASE("a product of degree 100 is good to 1e-12", "[algebra][sweep]") {
  check_product(50, GENERATE(0.0, 0.4));
}

TEST_CASE("monomials are exact", "[algebra]") {
  MatrixXd coma = MatrixXd::Zero(4, 4);  // 3 (x^2 + y^2) y - 2 y
  coma(2, 1) = coma(0, 3) = 3;
  coma(0, 1) = -2;
  const Basis<double> basis({{2, 2}, {3, -1}}, Norm::peak);
  CHECK(gap(to_monomials(basis, vector_of({0, 1})), coma) == 0);
  CHECK(gap(from_monomials(basis, coma.topRows(3)), vector_of({0, 1})) < 1e-30);
  CHECK_THROWS_WITH(from_monomials(basis, coma.transpose()), mentions("(3, 1)"));
  CHECK(gap(from_monomials(basis, Eigen::Vector3d(0, 0, 1), Dropped::discard),
            vector_of({0.5, 0})) < 1e-30);
  CHECK(gap(from_monomials(basis, MatrixXd()), vector_of({0, 0})) == 0);

  // Along y = 0 these are the radial polynomial's, which are integers near 2^53.
  const std::vector<long long> exact = radial_coefficients<long long>(44, 2);
  const MatrixXd xy = to_monomials(Basis<double>({{44, 2}}, Norm::peak), 1);
  CHECK(gap(xy.col(0), Eigen::VectorX<long long>::Map(exact.data(), 45).cast<double>()) < 1e-12);
}

TEST_CASE("a mode that is not in the surface adds no monomials", "[algebra]") {
  const double obscuration = GENERATE(0.0, 0.999);
  const int n = obscuration > 0 ? 300 : 900;
  const Basis<double> basis({{0, 0}, {n, 0}, {n, -2}, {2, 2}}, Norm::peak,
                            {.obscuration = obscuration});
  MatrixXd expected = MatrixXd::Zero(n + 1, n + 1);
  expected(0, 0) = 1;
  CHECK(gap(to_monomials(basis, vector_of({1, 0, 0, 0})), expected) == 0);
  expected(2, 0) = 3;
  expected(0, 2) = -3;
  CHECK(gap(to_monomials(basis, vector_of({1, 0, 0, 3})), expected) == 0);
}

TEST_CASE("monomials give the same surface, there and back", "[algebra]") {
  const double obscuration = GENERATE(0.0, 0.5);
  std::vector<Mode> modes = first_modes(Ordering::fringe37, 37);
  const Basis<double> basis(modes, Norm::rms, {.obscuration = obscuration});
  const VectorXd c = uniform(37, 123);
  const MatrixXd xy = to_monomials(basis, c);
  const Scatter at(5, 124, obscuration);
  const VectorXd exact = reference::cartesian({modes, true, obscuration}, at.x, at.y).high * c;
  for (Index p = 0; p < 5; ++p) {
    const auto powers = [&](double x) {
      return VectorXd(pow(x, Eigen::ArrayXd::LinSpaced(13, 0, 12)));
    };
    const MatrixXd terms = xy.cwiseProduct(powers(at.x[p]) * powers(at.y[p]).transpose());
    CHECK(std::abs(terms.sum() - exact[p]) < 1e-15 * terms.cwiseAbs().sum());
  }
  CHECK(gap(from_monomials(basis, xy), c) < 1e-16 * xy.cwiseAbs().sum());

  const Basis<long double> wide(modes, Norm::rms, {.obscuration = obscuration});
  const Eigen::VectorX<long double> back = from_monomials(wide, to_monomials(wide, c));
  CHECK(((back - c.cast<long double>()).array().abs() <
         std::numeric_limits<long double>::epsilon() * xy.cwiseAbs().sum())
            .all());
}

TEST_CASE("the covariance leaves Noll's residuals", "[algebra]") {
  const MatrixXd k =
      kolmogorov_covariance(Basis<double>(first_modes(Ordering::noll, 21), Norm::rms), 1);
  CHECK(gap(vector_of({k(0, 0), k(1, 1), k(3, 3), k(1, 7), k(1, 6)}),
            vector_of({0, 0.44888, 0.023218, -0.014164, 0})) < 5e-6);
  // Noll (1976), table IV. His constant is a quarter of a percent lower, and the last digits
  // rounded.
  const VectorXd residuals = vector_of({1.0299, 0.582,  0.134,  0.111,  0.0880, 0.0648, 0.0587,
                                        0.0525, 0.0463, 0.0401, 0.0377, 0.0352, 0.0328, 0.0304,
                                        0.0279, 0.0267, 0.0255, 0.0243, 0.0232, 0.0220, 0.0208});
  std::vector<Mode> modes = radial_modes_up_to(200);
  std::erase_if(modes, [](Mode mode) { return mode.m > 1; });
  const MatrixXd high = kolmogorov_covariance(Basis<double>(modes, Norm::rms), 1);
  double left = 0;
  for (Index n = 1; n <= 200; ++n) {
    left += static_cast<double>(n + 1) * high(n, n);
  }
  CHECK((high.allFinite() && gap(high, high.transpose()) == 0));
  CHECK(std::abs(left - 1.0324) < 1e-4);
  for (Index j = 0; j < 21; ++j) {
    left -= k(j, j);
    CHECK(std::abs(left / residuals[j] - 1) < 0.01);
  }
}

TEST_CASE("the covariance gives the structure function", "[algebra]") {
  const Basis<double> basis(modes_up_to(30), GENERATE(Norm::rms, Norm::peak));
  const MatrixXd k = kolmogorov_covariance(basis, 3);
  const MatrixXd at =
      basis.matrix(cartesian_points(vector_of({-0.5, 0.3}), vector_of({0.2, -0.4})));
  const VectorXd difference = at.row(0) - at.row(1);  // half a diameter apart
  CHECK(std::abs(difference.dot(k * difference) / (6.883877 * std::pow(1.5, 5.0 / 3)) - 1) < 2e-3);
  CHECK(kolmogorov_covariance(Basis<double>({{1, 1}, {1, 1}}, Norm::rms), 1).col(1).isZero(0));
  CHECK_THROWS_WITH(kolmogorov_covariance(basis, -1), mentions("d_over_r0"));
  CHECK_THROWS_WITH(
      kolmogorov_covariance(Basis<double>({{1, 1}}, Norm::rms, {.obscuration = 0.1}), 1),
      mentions("disc only"));
}

TEST_CASE("a product's three bases may have three apertures", "[algebra]") {
  const reference::Disc first{modes_up_to(3), true, 0.5};
  const reference::Disc second{modes_up_to(2), false, 0};
  const reference::Disc result{modes_up_to(5), true, 0.3};
  const VectorXd a = uniform(10, 420);
  const VectorXd b = uniform(6, 421);
  const VectorXd product = multiply(Basis<double>(first.modes, Norm::rms, {.obscuration = 0.5}), a,
                                    Basis<double>(second.modes, Norm::peak), b,
                                    Basis<double>(result.modes, Norm::rms, {.obscuration = 0.3}));
  const Scatter at(30, 422, 0.3);
  const auto surface = [&](const reference::Disc& disc, const VectorXd& c) -> VectorXd {
    return reference::cartesian(disc, at.x, at.y).high * c;
  };
  CHECK(relative_gap(surface(result, product), surface(first, a).cwiseProduct(surface(second, b))) <
        1e-14);
}

TEST_CASE("monomials cost a surface about 0.4 n digits, and end at the type's range", "[algebra]") {
  const auto [degree, digits] = GENERATE(std::pair(10, 4), std::pair(20, 8));
  const Basis<double> basis(modes_up_to(degree), Norm::rms);
  const VectorXd c = uniform(basis.size(), 423);
  CHECK(gap(from_monomials(basis, to_monomials(basis, c)), c) < std::pow(10.0, digits - 16));
  const MatrixXd vast = to_monomials(Basis<double>({{900, 0}}, Norm::peak), 1);
  CHECK((vast(0, 0) == 1 && !std::isfinite(vast(600, 0))));
}
