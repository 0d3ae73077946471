#include <fstream>
#include <sstream>

#include <zernix/basis.hpp>

#include "support/images.hpp"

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

TEST_CASE("points refer to named containers", "[basis]") {
  const Basis<double> basis({{1, 1}, {1, -1}}, Norm::peak);
  std::vector<double> x{0.1};
  VectorXd y = vector_of({0.2});
  const auto points = cartesian_points(x, y);
  const auto grid = polar_grid(x, y);
  x[0] = 0.5;
  y[0] = 0;
  CHECK(gap(basis.matrix(points).reshaped(), vector_of({0.5, 0})) == 0);
  CHECK(gap(basis.matrix(grid).reshaped(), vector_of({0.5, 0})) == 0);
}

TEST_CASE("an infinite coordinate gives NaN for that point only", "[basis]") {
  const Basis<double> basis(modes_up_to(GENERATE(0, 3)), Norm::rms,
                            {.algorithm = GENERATE(Algorithm::automatic, Algorithm::scan)});
  const VectorXd c = uniform(basis.size(), 370);
  const VectorXd u = vector_of({0.5, HUGE_VAL, 0.5, 0.1});
  const VectorXd v = vector_of({0.5, 0.5, -HUGE_VAL, 0.1});
  const auto xy = cartesian_points(u, v);
  const auto polar = polar_points(u, v);
  for (const MatrixXd& values : std::vector<MatrixXd>{
           basis.matrix(xy), basis.matrix<1, 0>(xy), basis.matrix(polar), basis.synthesize(c, xy),
           basis.synthesize<0, 1>(c, xy), basis.synthesize(c, polar)}) {
    CHECK(values.middleRows(1, 2).array().isNaN().all());
    CHECK((values.row(0).allFinite() && values.row(3).allFinite()));
  }
}

TEST_CASE("a negative radius continues the polynomial", "[basis]") {
  const Basis<double> basis(modes_up_to(7), Norm::rms, {.obscuration = GENERATE(0.0, 0.4)});
  const Scatter at(20, 371);
  const MatrixXd exact =
      reference::cartesian({basis.modes(), true, basis.obscuration()}, -1.2 * at.x, -1.2 * at.y)
          .high;
  const auto points = polar_points(-1.2 * at.rho, at.theta);
  const VectorXd c = uniform(basis.size(), 372);
  CHECK(relative_gap(basis.matrix(points), exact) < 1e-14);
  CHECK(relative_gap(basis.synthesize(c, points), exact * c) < 1e-14);
  CHECK(relative_gap(basis.adjoint(at.x, points), exact.transpose() * at.x) < 1e-14);
}

TEST_CASE("a point on the disc has the same bits in any place, on any threads", "[basis]") {
  const auto [degree, algorithm] =
      GENERATE(std::pair(20, Algorithm::automatic), std::pair(20, Algorithm::scan),
               std::pair(104, Algorithm::automatic));
  const Basis<double> basis(modes_up_to(degree), Norm::rms, {.algorithm = algorithm});
  const Basis<double> threaded(basis.modes(), Norm::rms, {.algorithm = algorithm, .threads = 3});
  Scatter at(degree > 50 ? 70 : 1500, 373);
  at.rho.head(3) << 0, 1, 1e-30;
  at.theta[3] = 1e10;
  at.x.head(2) << 0, 1e-30;
  at.y.head(2) << 0, 1e-40;
  const VectorXd c = uniform(basis.size(), 374);
  const auto check = [&](const VectorXd& u, const VectorXd& v, const auto& points_of) {
    const VectorXd u_back = u.reverse();
    const VectorXd v_back = v.reverse();
    const MatrixXd values = basis.matrix(points_of(u, v));
    const VectorXd sums = basis.synthesize(c, points_of(u, v));
    const VectorXd mixed = basis.synthesize_up_to<2>(c, points_of(u, v))[4];
    CHECK(gap(threaded.matrix(points_of(u_back, v_back)), values.colwise().reverse()) == 0);
    CHECK(gap(threaded.synthesize(c, points_of(u_back, v_back)), sums.reverse()) == 0);
    CHECK(gap(threaded.synthesize_up_to<2>(c, points_of(u_back, v_back))[4], mixed.reverse()) == 0);
    CHECK(gap(threaded.adjoint(sums, points_of(u, v)), basis.adjoint(sums, points_of(u, v))) == 0);
    for (Index i = 0; i < 8; ++i) {
      const VectorXd one_u = u.segment(i, 1);
      const VectorXd one_v = v.segment(i, 1);
      CAPTURE(degree, i);
      CHECK(gap(basis.matrix(points_of(one_u, one_v)), values.row(i)) == 0);
      CHECK(basis.synthesize(c, points_of(one_u, one_v))[0] == sums[i]);
      CHECK(basis.synthesize_up_to<2>(c, points_of(one_u, one_v))[4][0] == mixed[i]);
    }
  };
  check(at.rho, at.theta, [](const VectorXd& u, const VectorXd& v) { return polar_points(u, v); });
  check(at.x, at.y, [](const VectorXd& u, const VectorXd& v) { return cartesian_points(u, v); });
}

TEST_CASE("a matrix on the disc has the same bits by rows as by columns", "[basis]") {
  const Basis<double> basis(modes_up_to(15), Norm::rms);
  const Scatter at(GENERATE(3, 230), 375);
  const auto xy = cartesian_points(at.x, at.y);
  ByRows<double> by_rows(at.x.size(), basis.size());
  basis.matrix(xy, by_rows);
  CHECK(gap(by_rows, basis.matrix(xy)) == 0);
}

TEST_CASE("no verb with a destination allocates, even at a plan's first call", "[basis]") {
  const Basis<double> basis(modes_up_to(8), Norm::rms,
                            {.obscuration = GENERATE(0.0, 0.3),
                             .algorithm = GENERATE(Algorithm::automatic, Algorithm::scan)});
  const Scatter at(900, 376);
  const VectorXd c = uniform(basis.size(), 377);
  std::vector<MatrixXd> matrices(6, MatrixXd(900, basis.size()));
  std::vector<VectorXd> sums(6, VectorXd(900));
  VectorXd moments(basis.size());
  const auto check = [&](const auto& points) {
    CHECK(allocates_nothing([&] {
      basis.synthesize_up_to<2>(c, points, sums);
      basis.adjoint(sums[0], points, moments);
      basis.matrix_up_to<2>(points, matrices);
    }));
  };
  check(cartesian_points(at.x, at.y));
  check(polar_points(at.rho, at.theta));
  check(PixelGrid(30, 30));
}

TEST_CASE("a wrong size on the disc throws before any destination is written", "[basis]") {
  const Basis<double> basis(modes_up_to(1), Norm::peak);
  const VectorXd c = VectorXd::Ones(3);
  const VectorXd four = VectorXd::Constant(4, 0.5);
  std::vector<MatrixXd> outs(6, MatrixXd::Constant(4, 3, 7));
  outs[5].setConstant(4, 2, 7);
  const PixelGrid grid(4, 3);
  using std::invalid_argument;
  CHECK_THROWS_AS(basis.matrix_up_to<2>(cartesian_points(four, four), outs), invalid_argument);
  CHECK_THROWS_AS(basis.synthesize_up_to<2>(c, grid, outs), invalid_argument);
  CHECK_THROWS_AS(basis.synthesize(four, grid, outs[0]), invalid_argument);
  CHECK_THROWS_AS(basis.synthesize(c, polar_grid(c, four), outs[0]), invalid_argument);
  CHECK_THROWS_AS(basis.adjoint(outs[5], grid, outs[0].row(0)), invalid_argument);
  CHECK_THROWS_AS(basis.adjoint(four, polar_points(four, c), outs[0].row(0)), invalid_argument);
  for (const MatrixXd& out : outs) {
    CHECK((out.rows() == 4 && (out.array() == 7).all()));
  }
}

TEMPLATE_TEST_CASE("a small value on the disc keeps its digits, or is zero", "[basis]", double,
                   float) {
  constexpr int kept = std::same_as<TestType, float> ? 64 : 768;
  constexpr int least = 1 - std::numeric_limits<TestType>::min_exponent;
  std::vector<Mode> modes(least + 60);
  for (int m = 0; Mode & mode : modes) {
    mode = {m, m};
    ++m;
  }
  const Basis<TestType> basis(modes, Norm::peak);
  const Eigen::VectorX<TestType> half = Eigen::VectorX<TestType>::Constant(GENERATE(1, 2), 0.5);
  const Eigen::MatrixX<TestType> in_xy = basis.matrix(cartesian_points(half, 0 * half));
  const Eigen::MatrixX<TestType> in_polar = basis.matrix(polar_points(half, 0 * half));
  int wrong = 0;
  for (int m = 0; m < least + 60; ++m) {
    const TestType power = m <= least ? std::ldexp(TestType(1), -m) : 0;
    wrong += in_polar(0, m) == power ? 0 : 1;
    wrong += in_xy(0, m) == power || (m > kept && in_xy(0, m) == 0) ? 0 : 1;
  }
  CHECK(wrong == 0);
}

TEST_CASE("annular polynomials are 1 at the rim with the peak norm, at any degree", "[basis]") {
  const std::vector<Mode> modes{{2, 0}, {201, 1}, {200, 120}, {1000, 2}};
  const BasisOptions ring{.obscuration = GENERATE(0.1, 0.9)};
  const auto rim = polar_points(1, 0);
  CHECK(gap(Basis<double>(modes, Norm::peak, ring).matrix(rim), MatrixXd::Ones(1, 4)) < 1e-14);
  CHECK((Basis<double>(modes, Norm::rms, ring).matrix(rim).array() > 0).all());
}
