#include <fstream>
#include <sstream>

#include <zernix/basis.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

/// Random points, and the centre, the rim and a point outside.
Scatter testing_points() {
  Scatter at(25, 23);
  at.rho.head(3) << 0, 1, 1.1;
  at.x.head(3) << 0, 0, -1.1;
  at.y.head(3) << 0, 1, 0.1;
  return at;
}

constexpr std::array<std::array<int, 2>, 6> hessian_orders{
    {{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}}};

}  // namespace

TEST_CASE("values, gradients and Hessians match the reference", "[basis]") {
  const double obscuration = GENERATE(0.0, 0.4);
  const bool unit_rms = GENERATE(false, true);
  std::vector<Mode> modes = first_modes(Ordering::fringe37, 37);
  modes.insert(modes.end(), {{3, -1}, {17, -15}, {20, 4}});
  const Basis<double> basis(
      modes, unit_rms ? Norm::rms : Norm::peak,
      {.obscuration = obscuration, .algorithm = unit_rms ? Algorithm::scan : Algorithm::per_mode});
  const Scatter at = testing_points();
  const VectorXd c = uniform(basis.size(), 24);
  const auto in_xy = basis.matrix_up_to<2>(cartesian_points(at.x, at.y));
  const auto in_polar = basis.matrix_up_to<2>(polar_points(at.rho, at.theta));
  const auto sums = basis.synthesize_up_to<2>(c, cartesian_points(at.x, at.y));
  for (std::size_t o = 0; o < hessian_orders.size(); ++o) {
    CAPTURE(obscuration, unit_rms, o);
    const reference::Disc disc{modes, unit_rms, obscuration, hessian_orders[o][0],
                               hessian_orders[o][1]};
    const reference::Table exact = reference::cartesian(disc, at.x, at.y);
    CHECK(exact.relative_error(in_xy[o]) < 5e-15);
    CHECK(relative_gap(sums[o], exact.high * c) < 5e-15);
    CHECK(reference::polar(disc, at.rho, at.theta).relative_error(in_polar[o]) < 5e-15);
  }
}

TEST_CASE("any mixed derivative matches the reference", "[basis]") {
  const Basis<double> basis(modes_up_to(9), Norm::rms);
  const Scatter at = testing_points();
  const VectorXd v = uniform(at.x.size(), 25);
  const auto xy = cartesian_points(at.x, at.y);
  const auto exact = [&](int a, int b) {
    return reference::cartesian({basis.modes(), true, 0, a, b}, at.x, at.y);
  };
  // Not column by column: for (6, -4) this derivative is zero, as a sum of large terms.
  CHECK(relative_gap(basis.matrix<3, 2>(xy), exact(3, 2).high) < 2e-15);
  CHECK(relative_gap(basis.adjoint<1, 0>(v, xy), exact(1, 0).high.transpose() * v) < 5e-15);
  CHECK(relative_gap(basis.adjoint<0, 1>(v, xy), exact(0, 1).high.transpose() * v) < 5e-15);
  const MatrixXd polar = reference::polar({basis.modes(), true, 0, 1, 3}, at.rho, at.theta).high;
  CHECK(relative_gap(basis.adjoint<1, 3>(v, polar_points(at.rho, at.theta)),
                     polar.transpose() * v) < 5e-15);
}

TEST_CASE("the gradient at the centre is exact in form", "[basis]") {
  const Basis<double> noll(first_modes(Ordering::noll, 120), Norm::rms);
  const auto centre = cartesian_points(0, 0);
  const MatrixXd by_x = noll.matrix<1, 0>(centre);
  const MatrixXd by_y = noll.matrix<0, 1>(centre);
  CHECK(std::abs(by_x(0, 7) + 5.656854249492381) < 1e-15);
  for (Index j = 0; j < noll.size(); ++j) {
    const Mode mode = noll.modes()[static_cast<std::size_t>(j)];
    const double slope =
        std::sqrt(2.0 * (mode.n + 1)) * (mode.n + 1) / 2 * (mode.n % 4 == 1 ? 1 : -1);
    CHECK(std::abs(by_x(0, j) - (mode.m == 1 ? slope : 0)) <= 1e-15 * std::abs(by_x(0, j)));
    CHECK(std::abs(by_y(0, j) - (mode.m == -1 ? slope : 0)) <= 1e-15 * std::abs(by_y(0, j)));
  }
}

TEST_CASE("high degrees are as safe as in Radial", "[basis]") {
  // Pythagorean points, whose radius is exact.
  const VectorXd x = vector_of({0, 3e-150, 0.1875, -0.375, 0.46875, 0});
  const VectorXd y = vector_of({0, 0, 0.25, 0.5, -0.625, 1});
  const VectorXd rho = vector_of({0, 3e-150, 0.3125, 0.625, 0.78125, 1});
  const VectorXd theta = y.binaryExpr(x, [](double b, double a) { return std::atan2(b, a); });
  const std::vector<Mode> modes{
      {3000, 1100}, {3000, -1100}, {6000, 1800}, {4000, 2}, {2001, -2001}};
  const Basis<double> basis(modes, Norm::peak);
  const reference::Table exact = reference::polar({modes}, rho, theta);
  CHECK(exact.error(basis.matrix(polar_points(rho, theta))) < 1e-14);
  CHECK(exact.error(basis.matrix(cartesian_points(x, y))) <
        5e-13);  // the rounding of theta, times m
  const VectorXd c = uniform(5, 26);
  CHECK(gap(basis.synthesize(c, cartesian_points(x, y)), exact.high * c) < 5e-13);
  CHECK(gap(basis.adjoint(rho, cartesian_points(x, y)), exact.high.transpose() * rho) < 5e-13);
  const MatrixXd outward = x.asDiagonal() * basis.matrix<1, 0>(cartesian_points(x, y)) +
                           y.asDiagonal() * basis.matrix<0, 1>(cartesian_points(x, y));
  CHECK(relative_gap(
            outward,
            rho.asDiagonal() * reference::polar({modes, false, 0, 1, 0}, rho, theta).high) < 1e-12);

  const std::vector<Mode> lower{{1000, 300}, {400, -150}, {240, 88}, {900, 0}};
  const MatrixXd single =
      Basis<float>(lower, Norm::peak).matrix(cartesian_points(x, y)).cast<double>();
  CHECK(reference::polar({lower}, rho, theta).error(single) < 1e-5);
}

TEST_CASE("adjoint is the transpose of synthesize, whatever the order of points", "[basis]") {
  const Basis<double> basis(modes_up_to(20), Norm::rms, {.obscuration = GENERATE(0.0, 0.2)});
  const Basis<double> threaded(basis.modes(), Norm::rms,
                               {.obscuration = basis.obscuration(), .threads = 0});
  const Scatter at(2600, 27, 0.2);
  const VectorXd c = uniform(basis.size(), 28);
  const VectorXd v = uniform(at.x.size(), 29);
  const auto xy = cartesian_points(at.x, at.y);
  const MatrixXd matrix = basis.matrix(xy);
  const VectorXd sums = basis.synthesize(c, xy);
  const VectorXd moments = basis.adjoint(v, xy);
  CHECK(std::abs(sums.dot(v) - c.dot(moments)) < 1e-14 * sums.norm() * v.norm());
  CHECK(relative_gap(sums, matrix * c) < 1e-14);
  CHECK(relative_gap(moments, matrix.transpose() * v) < 1e-14);
  CHECK(gap(threaded.synthesize(c, xy), sums) == 0);
  CHECK(gap(threaded.adjoint(v, xy), moments) == 0);
  for (Index i = 0; i < 20; ++i) {
    CHECK(basis.synthesize(c, cartesian_points(at.x[i], at.y[i]))[0] == sums[i]);
    CHECK(gap(basis.matrix(cartesian_points(at.x[i], at.y[i])), matrix.row(i)) == 0);
  }
}

TEST_CASE("a complete matrix has the bits of its modes taken singly", "[basis]") {
  const std::vector<Mode> modes =
      GENERATE(modes_up_to(20), first_modes(Ordering::noll, 33), modes_up_to(66));
  const Index rows = GENERATE(25, 256, 1700);
  Scatter at(modes.size() > 1000 ? rows / 8 + 24 : rows, 30);
  at.x[3] = at.y[3] = at.y[24] = 0;
  at.x[24] = rows == 25 ? 0.5 : 1e-40;
  const auto xy = cartesian_points(at.x, at.y);
  const Basis<double> singly(modes, Norm::rms, {.algorithm = Algorithm::per_mode});
  CHECK(gap(Basis<double>(modes, Norm::rms, {.threads = 2}).matrix(xy), singly.matrix(xy)) == 0);
}

TEST_CASE("a NaN in either coordinate stays with its point", "[basis]") {
  const Basis<double> basis(modes_up_to(3), Norm::rms);
  const VectorXd u = vector_of({0.5, not_a_number, 0.5, 0.1});
  const VectorXd v = vector_of({0.5, 0.5, not_a_number, 0.1});
  for (const auto& all :
       {basis.matrix_up_to<2>(cartesian_points(u, v)), basis.matrix_up_to<2>(polar_points(u, v))}) {
    for (const MatrixXd& values : all) {
      CHECK(values.middleRows(1, 2).array().isNaN().all());
      CHECK((values.row(0).allFinite() && values.row(3).allFinite()));
    }
  }
}

TEST_CASE("points keep their temporaries, and bad input is refused", "[basis]") {
  const Basis<double> basis({{1, 1}, {1, -1}}, Norm::peak);
  const auto points = cartesian_points(std::vector<double>{0.1, 0.2}, vector_of({0.3, 0.4}));
  CHECK(gap(basis.matrix(points).reshaped(), vector_of({0.1, 0.2, 0.3, 0.4})) == 0);
  VectorXd out(2);
  const VectorXd c = VectorXd::Ones(2);
  CHECK(allocates_nothing([&] { basis.synthesize(c, points, out); }));
  CHECK_THROWS_AS(basis.matrix(polar_points(VectorXd::Zero(2), VectorXd::Zero(3))),
                  std::invalid_argument);
  for (const double obscuration : {-0.1, 1.0, not_a_number}) {
    CHECK_THROWS_WITH(Basis<double>(basis.modes(), Norm::rms, {.obscuration = obscuration}),
                      mentions("obscuration"));
  }
  STATIC_REQUIRE(!std::is_constructible_v<Basis<double>, std::vector<Mode>>);
  STATIC_REQUIRE(!PointsOf<VectorXd, double, 2>);
}

TEST_CASE("annular polynomials match Mahajan's table", "[data]") {
  const auto path = data_file("tables/mahajan_annular_values.txt");
  if (!path) {
    return;
  }
  std::ifstream file(*path);
  int rows = 0;
  for (std::string line; std::getline(file, line);) {
    Mode mode;
    double obscuration = 0;
    double rho = 0;
    double expected = 0;
    if (std::istringstream(line) >> mode.n >> mode.m >> obscuration >> rho >> expected) {
      const Basis<double> ring({mode}, Norm::rms, {.obscuration = obscuration});
      const double factor = std::sqrt((mode.m == 0 ? 1.0 : 2.0) * (mode.n + 1));
      CHECK(std::abs(ring.matrix(polar_points(rho, 0))(0, 0) / factor - expected) < 1e-12);
      ++rows;
    }
  }
  CHECK(rows > 150);
}

TEST_CASE("points keep what a temporary Ref evaluated", "[basis]") {
  using Ref = Eigen::Ref<const VectorXd>;
  const Basis<double> basis({{1, 1}, {1, -1}}, Norm::peak);
  VectorXd x = vector_of({0.2, 0.4, 0.6, 0.8});
  VectorXd y = x;
  auto first =
      std::make_unique<CartesianPointsOf<Ref, Ref>>(cartesian_points(Ref(0.5 * x), Ref(y)));
  const auto copy = *first;
  first.reset();
  const std::vector<VectorXd> in_freed_memory(4, VectorXd::Zero(4));
  y *= -1;  // a Ref to a named vector is still a view
  CHECK(gap(basis.matrix(copy).col(0), 0.5 * x) == 0);
  CHECK(gap(basis.matrix(copy).col(1), y) == 0);
}

TEST_CASE("angles of any size give their sine and cosine", "[basis]") {
  VectorXd theta = uniform(600, 98, -7, 7);
  theta.tail(300).array() *= (VectorXd::LinSpaced(300, 0, 40).array()).exp();
  theta.head(4) << 0, std::numbers::pi, 1e300, 0x1p20;
  const auto check = [&]<class S>(const Eigen::VectorX<S>& angles) {
    const Basis<S> basis({{1, 1}, {1, -1}}, Norm::peak);
    const Eigen::MatrixX<S> all =
        basis.matrix(polar_points(Eigen::VectorX<S>::Ones(angles.size()), angles));
    // Huge angles go to the C library, and are held to it. MinGW's is too coarse to judge the rest.
    const VectorXd modest =
        (angles.array().abs() < 0x1p20F).select(angles.template cast<double>(), 0);
    const reference::Table exact =
        reference::polar({{{1, 1}, {1, -1}}}, VectorXd::Ones(angles.size()), modest);
    for (Index i = 0; i < angles.size(); ++i) {
      const long double angle = angles[i];
      const auto error = [&](Index j, long double library) {
        return std::abs(modest[i] == angle ? all(i, j) - exact.high(i, j) - exact.low(i, j)
                                           : all(i, j) - library);
      };
      CAPTURE(angle);
      CHECK(error(0, std::cos(angle)) + error(1, std::sin(angle)) <
            std::numeric_limits<S>::epsilon());
      CHECK((basis.matrix(polar_points(1, angles[i])) == all.row(i)));
    }
  };
  check(theta);
  check(Eigen::VectorXf(theta.tail(597).cast<float>()));
}

TEST_CASE("a plan that would take minutes to build is refused", "[basis]") {
  CHECK_THROWS_WITH(Basis<double>({{100'000, 100'000}}, Norm::rms, {.obscuration = 0.5}),
                    mentions("annular"));
  CHECK(Basis<double>({{100'000, 2}}, Norm::rms, {.obscuration = 0.5}).size() == 1);
  std::vector<Mode> modes;
  for (int m = 0; m < 20'000; m += 2) {
    modes.push_back({100'000, m});
  }
  CHECK_THROWS_WITH(Basis<double>(modes, Norm::rms), mentions("recurrence steps"));
  for (int m = 1; m < 100'000; ++m) {  // more steps than 32 bits can count
    modes.push_back({100'000 - m % 2, m});
  }
  CHECK_THROWS_WITH(Basis<double>(modes, Norm::rms), mentions("2500000000"));
}
