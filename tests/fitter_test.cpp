#include <functional>

#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("a prepared fitter gives fit()'s answer with no allocation", "[fitter]") {
  const Basis<double> basis(first_modes(Ordering::noll, 21), Norm::rms);
  const PixelGrid grid(30, 30);
  MatrixXd weights = uniform(900, 65, 0.5, 2).reshaped(30, 30);
  weights.row(14).setZero();
  const Fitter values(basis, grid, weights);
  const Fitter gradients(basis, grid, weights, {.slopes = true});
  MatrixXd out(2, basis.size());
  for (unsigned frame = 0; frame < 2; ++frame) {
    MatrixXd a = uniform(900, 66 + frame).reshaped(30, 30);
    const MatrixXd b = a.transpose();
    a(0, 0) = a(14, 7) = not_a_number;
    CHECK(allocates_nothing([&] {
      values.fit(a, out.row(0));
      gradients.fit(slopes(a, b), out.row(1));
    }));
    const auto expected = fit(basis, grid, a, weights);
    CHECK(gap(out.row(0).transpose(), expected.coefficients) < 1e-14);
    CHECK(gap(out.row(1).transpose(), fit(basis, grid, slopes(a, b), weights).coefficients) <
          1e-14);
    CHECK(values.points_used() == expected.points_used);
    CHECK(std::abs(values.condition() - expected.condition) < 1e-12);
    a(10, 10) = not_a_number;
    CHECK(values.fit(a).array().isNaN().all());
  }
  CHECK_THROWS_WITH(gradients.fit(weights), mentions("prepared for slopes"));
  CHECK_THROWS_AS(values.fit(MatrixXd::Zero(30, 29)), std::invalid_argument);
}

TEST_CASE("a small, symmetric image is fitted by its quarter", "[fitter]") {
  using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const auto [rows, columns, degree, hole] = GENERATE(table<Index, Index, int, double>(
      {{32, 32, 20, 0}, {17, 17, 1, 0}, {31, 36, 9, 0}, {40, 33, 7, 0.3}, {16, 16, 7, 0}}));
  CAPTURE(rows, columns, degree);
  const Basis<double> basis(modes_up_to(degree), Norm::rms, {.obscuration = hole});
  const PixelGrid grid(rows, columns, {.obscuration = hole});
  const auto symmetric = [&](const MatrixXd& image) -> MatrixXd {
    const MatrixXd half = image + image.colwise().reverse();
    return half + half.rowwise().reverse();
  };
  const MatrixXd a = uniform(rows * columns, 301).reshaped(rows, columns);
  const MatrixXd b = uniform(rows * columns, 302).reshaped(rows, columns);
  MatrixXd weights = symmetric(uniform(rows * columns, 303, 1, 1.2).reshaped(rows, columns));
  const Fitter values(basis, grid, weights);
  const double bound = 4e-15 * values.condition();

  // Only this way gives exact zeros for the modes that a symmetric frame lacks.
  const MatrixXd even = symmetric(a);
  for (const VectorXd& c : {values.fit(even), values.fit(ByRows(even))}) {
    for (Index j = 0; j < c.size(); ++j) {
      const int m = basis.modes()[static_cast<std::size_t>(j)].m;
      CHECK((c[j] == 0) == (m < 0 || m % 2 == 1));
    }
  }
  const VectorXd c = uniform(basis.size(), 304);
  CHECK(gap(values.fit(basis.synthesize(c, grid)), c) < bound);

  // A mask that keeps the symmetry, then one weight and one pixel that break it.
  weights.row(rows / 2).setZero();
  weights.row((rows - 1) / 2).setZero();
  for (const double odd : {weights(5, columns - 7), 2.0, 0.0}) {
    weights(5, columns - 7) = odd;
    const Basis<double> low(modes_up_to(std::min(degree, 9)), Norm::rms, {.obscuration = hole});
    const MatrixXd masked = (weights.array() > 0).select(a, not_a_number);
    const Fitter fitter(low, grid, weights);
    const VectorXd expected = fit(low, grid, a, weights).coefficients;
    CHECK(gap(fitter.fit(masked), expected) < 1e-14);
    CHECK(gap(fitter.fit(ByRows(masked)), expected) < 1e-14);
    const Fitter gradients(low, grid, weights, {.slopes = true});
    const VectorXd of_slopes = fit(low, grid, slopes(a, b), weights).coefficients;
    CHECK(gap(gradients.fit(slopes(masked, ByRows(b))), of_slopes) < 1e-14);
    CHECK(gap(gradients.fit(slopes(ByRows(masked), b)), of_slopes) < 1e-14);
  }

  VectorXd out(basis.size());
  MatrixXd spoilt = MatrixXd::Constant(rows, columns, 0x1p1023);
  CHECK(allocates_nothing([&] { values.fit(spoilt, out); }));
  CHECK(gap(out / 0x1p1023, VectorXd::Unit(basis.size(), 0)) < bound);
  spoilt(rows / 2, columns - 5) = not_a_number;
  CHECK(values.fit(spoilt).array().isNaN().all());
}

TEST_CASE("a flat frame has its piston to the last digits", "[fitter]") {
  const Basis<double> basis(modes_up_to(1), Norm::rms);
  for (const Index side : {64, 70, 72}) {
    const Fitter fitter(basis, PixelGrid(side, side));
    for (const double level : {1.0, 0.7, 5.0}) {
      CHECK(std::abs(fitter.fit(MatrixXd::Constant(side, side, level))[0] / level - 1) < 2e-15);
    }
  }
}

TEST_CASE("a slope that is not finite spoils every term of its frame", "[fitter]") {
  const Index side = GENERATE(16, 80);
  const Fitter fitter(Basis<double>(modes_up_to(2), Norm::rms), PixelGrid(side, side),
                      {.slopes = true});
  const MatrixXd ones = MatrixXd::Ones(side, side);
  MatrixXd spoilt = ones;
  spoilt(side / 2, 5) = GENERATE(HUGE_VAL, double{not_a_number});
  CHECK(fitter.fit(slopes(spoilt, ones)).array().isNaN().all());
}

TEST_CASE("a prepared fitter is stable, or refuses", "[fitter]") {
  const Basis<double> basis(modes_up_to(13), Norm::rms);
  const Scatter half(1500, 68, 0, std::numbers::pi);
  const auto points = cartesian_points(half.x, half.y);
  const VectorXd c = uniform(basis.size(), 69);
  const Fitter fitter(basis, points);
  CHECK(fitter.condition() > 1e8);
  CHECK(gap(fitter.fit(basis.synthesize(c, points)), c) < 1e-15 * fitter.condition());
  CHECK_THROWS_WITH(Fitter(basis, cartesian_points(half.x.head(20), half.y.head(20))),
                    mentions("rank 20"));
  CHECK_THROWS_AS(Fitter(basis, PixelGrid(0, 0)), std::domain_error);
}

TEST_CASE("the scale of a fitter's weights does not matter", "[fitter]") {
  const Basis<double> basis(modes_up_to(10), Norm::rms);
  const PixelGrid grid(64, 64);
  const VectorXd weights = uniform(64 * 64, 147, 0.5, 1);
  const VectorXd image = uniform(64 * 64, 148);
  const VectorXd expected = fit(basis, grid, image, weights).coefficients;
  for (const double scale : {1.0, 1e18, 1e-18, 1e308, 1e-300}) {
    CAPTURE(scale);
    std::optional<Fitter<double>> fitter;
    const HeapUse used = heap_use([&] { fitter.emplace(basis, grid, scale * weights); });
    CHECK(used.kept < 8 * 3000 * basis.size() / 4);  // a quarter of the matrix
    CHECK(gap(fitter->fit(image), expected) < 1e-14);
  }
}

TEST_CASE("a narrow beam costs a frame no accuracy", "[fitter]") {
  std::vector<Mode> modes{{0, 0}};
  for (int n = 1; n <= 8; ++n) {
    modes.insert(modes.end(), {{n, n}, {n, -n}});
  }
  const Basis<double> basis(modes, Norm::rms);
  const PixelGrid grid(256, 256);
  const auto [x, y] = coordinates_of(grid);
  const VectorXd beam = (-(x.array().square() + y.array().square()) / (0.05 * 0.05)).exp();
  const VectorXd ones = VectorXd::Ones(17);
  const auto xy = cartesian_points(x, y);
  const VectorXd values = basis.matrix(xy) * ones;
  const VectorXd by_x = basis.matrix<1, 0>(xy) * ones;
  const VectorXd by_y = basis.matrix<0, 1>(xy) * ones;
  const Fitter fitter(basis, grid, beam);
  for (const double unit : {1.0, 0x1p-1000}) {
    CHECK(gap(fitter.fit((unit * values).eval()) / unit, ones) < 1e-7);
  }
  CHECK(gap(Fitter(basis, grid, beam, {.slopes = true}).fit(slopes(by_x, by_y)).tail(16),
            ones.tail(16)) < 1e-8);
}

TEST_CASE("a lone mode on a cut annulus is found to the last digits", "[fitter]") {
  const Basis<double> basis(modes_up_to(5), Norm::rms, {.obscuration = 0.5});
  const PixelGrid grid(54, 54, {.obscuration = 0.5});
  const VectorXd weights = (coordinates_of(grid)[0].array() > -0.75).cast<double>();
  const Fitter fitter(basis, grid, weights);
  const MatrixXd matrix = basis.matrix(grid);
  for (Index j = 0; j < basis.size(); ++j) {
    CHECK(gap(fitter.fit(matrix.col(j)), VectorXd::Unit(basis.size(), j)) < 4e-15);
  }
}

TEST_CASE("with many modes, a second caller does not wait for the first", "[fitter][sweep]") {
  const Basis<double> basis(modes_up_to(38), Norm::rms);
  REQUIRE(basis.size() > 768);
  const Quadrature<double> quadrature(38);
  const VectorXd c = uniform(basis.size(), 182);
  const VectorXd frame = basis.synthesize(c, quadrature.grid()).reshaped();
  const Fitter fitter(basis, quadrature.grid(), quadrature.weights());

  // The second comes while the first reads its frame, as a fork would leave it.
  VectorXd second;
  Index reads = 0;
  const std::function<double(double)> interrupt = [&](double value) {
    if (++reads == frame.size() / 2) {
      second = fitter.fit((2 * frame).eval());
    }
    return value;
  };
  CHECK(gap(fitter.fit(frame.unaryExpr(interrupt)), c) < 1e-12);
  CHECK(gap(second, 2 * c) < 1e-12);

  const std::function<double(double)> failing = [](double) -> double { throw std::exception(); };
  CHECK_THROWS(fitter.fit(frame.unaryExpr(failing)));
  CHECK(allocates_nothing([&] { fitter.fit(frame, second); }));
}
