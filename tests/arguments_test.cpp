#include <array>
#include <complex>
#include <deque>
#include <span>

#include <zernix/radial.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("inputs are whatever users hold", "[arguments]") {
  const Radial<double> plan(std::array<Mode, 3>{{{4, 0}, {3, -1}, {4, 0}}});
  const std::vector<double> rho{0, 0.5, 1};
  const VectorXd column = vector_of({0, 0.5, 1});
  const MatrixXd expected = reference::radial(plan.modes(), column).high;
  const MatrixXd wide = column.transpose().replicate(2, 1);
  const auto gives_expected = [&](const auto& input) {
    return gap(plan.matrix(input), expected) == 0;
  };
  CHECK(gives_expected(rho));
  CHECK(gives_expected(std::span(rho)));
  CHECK(gives_expected(std::array{0.0F, 0.5F, 1.0F}));
  CHECK(gives_expected(std::deque<double>{0, 0.5, 1}));
  CHECK(gives_expected(column.array()));
  CHECK(gives_expected(wide.row(1)));
  CHECK(gives_expected(Eigen::Map<const VectorXd>(rho.data(), 3)));
  CHECK(gives_expected(VectorXd::LinSpaced(3, 0, 2) / 2));
  CHECK(gives_expected(wide.transpose() * Eigen::Vector2d(0.5, 0.5)));
  CHECK(gives_expected((1 - column.array()).reverse()));
  CHECK(plan.matrix(std::vector<int>{2})(0, 0) == 73);
  CHECK(gap(plan.synthesize(std::vector<int>{1, 2, 3}, rho), expected * vector_of({1, 2, 3})) == 0);

  // Random() must be drawn once, not once per tile.
  const VectorXd same = plan.synthesize(VectorXd::Random(3) * 2, VectorXd::Constant(5000, 0.3));
  CHECK(same.minCoeff() == same.maxCoeff());

  STATIC_REQUIRE(!InputOf<std::string, double>);
  STATIC_REQUIRE(!InputOf<std::vector<std::complex<double>>, double>);
  STATIC_REQUIRE(!OutputOf<const VectorXd&, double>);
  STATIC_REQUIRE(!OutputOf<Eigen::VectorXf&, double>);
  STATIC_REQUIRE(!Precision<int>);
  STATIC_REQUIRE(!Precision<std::complex<double>>);
}

TEMPLATE_TEST_CASE("destinations of any layout are filled, and nothing else", "[arguments]", double,
                   float) {
  using Matrix = Eigen::MatrixX<TestType>;
  using RowMajor = Eigen::Matrix<TestType, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const Index points = GENERATE(1, 7, 160, 1203);
  const Radial<TestType> plan(modes_up_to(17));
  const VectorXd rho = uniform(points, 13, 0, 1);
  const Matrix expected = plan.matrix(rho);
  const auto fills = [&](auto frame) {
    frame.setConstant(points + 3, plan.size() + 2, 7);
    auto inside = frame.block(1, 1, points, plan.size());
    plan.matrix(rho, inside);
    const bool right = inside == expected;
    inside.setConstant(7);
    return right && (frame.array() == 7).all();
  };
  CHECK(fills(Matrix()));
  CHECK(fills(RowMajor()));

  std::vector<TestType> memory(static_cast<std::size_t>(2 * expected.size()));
  using Strides = Eigen::Stride<Eigen::Dynamic, 2>;
  Eigen::Map<Matrix, 0, Strides> spaced(memory.data(), points, plan.size(), Strides(2 * points, 2));
  plan.matrix(rho, spaced);
  CHECK((spaced == expected));

  const VectorXd c = uniform(plan.size(), 14);
  Matrix rows = Matrix::Zero(2, points);
  std::vector<TestType> sums(static_cast<std::size_t>(points));
  plan.synthesize(c, rho, rows.row(1));
  plan.synthesize(c, rho, sums);
  CHECK(std::equal(sums.begin(), sums.end(), rows.row(1).begin()));
  Matrix moments = Matrix::Ones(2, plan.size());
  plan.adjoint(sums, rho, moments.row(0));
  CHECK((moments.row(0).transpose() == plan.adjoint(sums, rho)));
}

#if PTRDIFF_MAX > INT32_MAX
TEST_CASE("offsets past 32 bits reach the right place", "[arguments]") {
  // One column of a matrix whose other columns would be 2^33 numbers away.
  VectorXd column(50);
  Eigen::Map<MatrixXd, 0, Eigen::OuterStride<>> far(column.data(), 50, 1,
                                                    Eigen::OuterStride<>(Index{1} << 33));
  const VectorXd rho = uniform(50, 15, 0, 1);
  Radial<double>({{1, 1}}).matrix(rho, far);
  CHECK(gap(column, rho) == 0);
  const auto many = VectorXd::Zero((Index{1} << 32) + 50);
  CHECK_THROWS_WITH(Radial<double>({{1, 1}}).matrix(many, column), mentions("4294967346"));
}
#endif

TEST_CASE("a destination means no allocation", "[arguments]") {
  const Radial<double> plan(modes_up_to(20));
  const VectorXd rho = uniform(3000, 16, 0, 1);
  const VectorXd c = uniform(plan.size(), 17);
  MatrixXd values(rho.size(), plan.size());
  VectorXd sums(rho.size());
  VectorXd moments(plan.size());
  CHECK(allocates_nothing([&] {
    plan.matrix(rho / 2, values);
    plan.matrix(0.5, values.row(0));
    plan.synthesize(c * 2, rho, sums);
    plan.adjoint<1>(sums, rho, moments);
  }));
}

TEST_CASE("a wrong size throws before anything is written", "[arguments]") {
  const Radial<double> plan(modes_up_to(1));
  const VectorXd rho = uniform(5, 18);
  MatrixXd out = MatrixXd::Constant(5, 4, 7);
  CHECK_THROWS_WITH(plan.matrix(rho, out), mentions("5 x 4") && mentions("5 x 3"));
  CHECK_THROWS_WITH(plan.synthesize(rho, rho, out.col(0)),
                    mentions("has 5") && mentions("one per mode"));
  CHECK_THROWS_AS(plan.synthesize(rho.head(3), rho, out.row(0)), std::logic_error);
  CHECK_THROWS_AS(plan.adjoint(rho.head(4), rho, out.col(0).head(3)), std::logic_error);
  CHECK_THROWS_AS(plan.adjoint(rho, rho, out.col(0)), std::logic_error);
  CHECK_THROWS_WITH(plan.matrix(out), mentions("must be a vector"));
  std::vector<VectorXd> too_few(1, VectorXd(5));
  CHECK_THROWS_WITH(plan.synthesize_up_to<1>(rho.head(3), rho, too_few),
                    mentions("one per derivative"));
  CHECK((out.array() == 7).all());
}

TEST_CASE("an input that throws reaches the caller from any thread", "[arguments]") {
  const Radial<double> plan(modes_up_to(20), {.threads = GENERATE(1, 2)});
  const Index bad = GENERATE(5, 19'000);
  VectorXd marked = VectorXd::Constant(20'000, 0.5);
  marked[bad] = 2;
  const auto rho =
      marked.unaryExpr([](double x) { return x > 1 ? throw std::runtime_error("unreadable") : x; });
  const std::vector<double> values(20'000, 0.5);
  CHECK_THROWS_WITH(plan.matrix(rho), "unreadable");
  CHECK_THROWS_WITH(plan.synthesize(VectorXd::Ones(plan.size()), rho), "unreadable");
  CHECK_THROWS_WITH(plan.adjoint(values, rho), "unreadable");
}
