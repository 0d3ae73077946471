#include <zernix/basis.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("an off-centre aperture has its own centre and rim", "[pixel_grid]") {
  const Basis<double> basis(first_modes(Ordering::noll, 4), Norm::rms);
  const PixelGrid grid(40, 70,
                       {.centre_row = 15, .centre_column = 50, .radius = 13, .fill = not_a_number});
  const MatrixXd defocus = basis.synthesize(VectorXd::Unit(4, 3), grid);
  REQUIRE((defocus.rows() == 40 && defocus.cols() == 70));
  CHECK(std::abs(defocus(15, 50) + std::sqrt(3.0)) < 1e-15);
  int inside = 0;
  for (int row = 0; row < 40; ++row) {
    for (int column = 0; column < 70; ++column) {
      const int square = (row - 15) * (row - 15) + (column - 50) * (column - 50);
      inside += square <= 169 ? 1 : 0;
      if (square == 169) {
        CHECK(std::abs(defocus(row, column) - std::sqrt(3.0)) < 2e-15);
      }
    }
  }
  CHECK(defocus.array().isFinite().count() == inside);
  CHECK(basis.synthesize(VectorXd::Unit(4, 1), grid)(15, 63) == 2);
  CHECK(basis.synthesize(VectorXd::Unit(4, 2), grid)(2, 50) == 2);
  CHECK(basis.synthesize(VectorXd::Unit(4, 2), PixelGrid(5, 5, {.y_up = false}))(4, 2) == 2);
}

TEST_CASE("the verbs on pixels agree with scattered points", "[pixel_grid]") {
  const Basis<double> basis(modes_up_to(5), Norm::peak, {.threads = 2});
  const PixelGrid grid = GENERATE(
      PixelGrid(61, 90, {.fill = -9}),
      PixelGrid(50, 33, {.centre_row = -4.5, .centre_column = 30.2, .radius = 29.9, .fill = -9}),
      PixelGrid(8, 8, {.centre_row = 100, .fill = -9}), PixelGrid(1, 1, {.fill = -9}));
  const VectorXd c = uniform(basis.size(), 30);
  MatrixXd image = uniform(grid.rows() * grid.columns(), 31).reshaped(grid.rows(), grid.columns());
  MatrixXd matrix = MatrixXd::Constant(image.size(), basis.size(), -9);
  MatrixXd sums = MatrixXd::Constant(grid.rows(), grid.columns(), -9);
  VectorXd moments = VectorXd::Zero(basis.size());
  for (Index i = 0; i < image.size(); ++i) {
    const Index row = i % grid.rows();
    const Index column = i / grid.rows();
    if (std::hypot(grid.x(column), grid.y(row)) <= 1 + 1e-15) {
      matrix.row(i) = basis.matrix(cartesian_points(grid.x(column), grid.y(row)));
      sums(i) = matrix.row(i).dot(c);
      moments += matrix.row(i).transpose() * image(i);
    } else {
      image(i) = not_a_number;
    }
  }
  ByRows<double> by_rows = image;
  CHECK(gap(basis.matrix(grid), matrix) == 0);
  CHECK(gap(basis.adjoint(image, grid), moments) < 1e-12);
  CHECK(gap(basis.adjoint(by_rows, grid), moments) < 1e-12);
  CHECK(allocates_nothing([&] { basis.synthesize(c, grid, by_rows); }));
  CHECK(gap(by_rows, sums) < 1e-14);
}

TEST_CASE("rows and columns agree on which pixels are inside", "[pixel_grid]") {
  const Basis<double> piston({{0, 0}}, Norm::peak);
  for (unsigned seed = 0; seed < 200; ++seed) {
    const VectorXd place = (seed % 2 == 0 ? 1 : 0.999) * uniform(3, seed, -6, 18).array().round();
    const PixelGrid grid(11, 13, {place[0], place[1], std::abs(place[2]) + 1, not_a_number});
    ByRows<double> by_rows(11, 13);
    piston.synthesize(1, grid, by_rows);
    CHECK(misplaced_fill(grid, by_rows) + misplaced_fill(grid, piston.synthesize(1, grid)) == 0);
  }
}

TEST_CASE("a grid that places no disc, or an image of another shape, is refused", "[pixel_grid]") {
  const Basis<double> basis(modes_up_to(1), Norm::peak);
  CHECK_THROWS_AS(PixelGrid(-1, 4), std::invalid_argument);
  CHECK_THROWS_AS(PixelGrid(4, 4, {.radius = 0}), std::invalid_argument);
  CHECK_THROWS_AS(PixelGrid(4, 4, {.centre_row = not_a_number}), std::invalid_argument);
  CHECK_THROWS_WITH(basis.adjoint(MatrixXd::Zero(6, 4), PixelGrid(4, 6)), mentions("6 x 4"));
  CHECK(basis.synthesize(VectorXd::Ones(3), PixelGrid(0, 5)).cols() == 5);
}

TEST_CASE("a grid may keep every pixel", "[pixel_grid]") {
  const Basis<double> basis({{0, 0}, {1, 1}}, Norm::peak);
  const PixelGrid whole(3, 5, {.fill = 9, .keep_outside = true});
  const MatrixXd x = VectorXd::LinSpaced(5, -2, 2).transpose().replicate(3, 1);
  CHECK(whole.contains(0, 0));
  CHECK(gap(basis.synthesize(vector_of({0, 1}), whole), x) == 0);
  CHECK(gap(basis.matrix(whole).col(1), x.reshaped()) == 0);
  CHECK(gap(basis.adjoint(x, whole), vector_of({0, 30})) == 0);
}

TEST_CASE("a vast grid is refused", "[pixel_grid]") {
  const Index huge = std::numeric_limits<Index>::max() / 2;
  CHECK_THROWS_WITH(PixelGrid(huge, 4), mentions("points in a grid"));
  CHECK_THROWS_AS(PixelGrid(0, huge), std::out_of_range);
  const auto axis = VectorXd::Zero(huge);
  CHECK_THROWS_AS(Basis<double>({{0, 0}}, Norm::rms).synthesize(1, polar_grid(axis, axis)),
                  std::out_of_range);
}

TEST_CASE("what was moved from stays whole", "[pixel_grid]") {
  Basis<double> basis(modes_up_to(1), Norm::peak);
  PixelGrid grid(5, 5);
  const VectorXd c = vector_of({1, 2, 3});
  const auto rings = polar_grid(c / 3, c);
  const Basis<double> new_basis = std::move(basis);
  const PixelGrid new_grid = std::move(grid);
  // NOLINTBEGIN(bugprone-use-after-move)
  CHECK(gap(basis.synthesize(c, grid), new_basis.synthesize(c, new_grid)) == 0);
  CHECK(gap(basis.synthesize(c, rings), new_basis.synthesize(c, rings)) == 0);
  // NOLINTEND(bugprone-use-after-move)
}

TEST_CASE("a grid's disc is by default the largest about its middle", "[pixel_grid]") {
  const PixelGrid grid(6, 9);
  CHECK(gap(vector_of({grid.centre_row(), grid.centre_column(), grid.radius(), grid.fill()}),
            vector_of({2.5, 4, 2.5, 0})) == 0);
  CHECK(gap(vector_of({grid.x(0), grid.x(8), grid.y(0), grid.y(5)}),
            vector_of({-1.6, 1.6, 1, -1})) == 0);
  CHECK(PixelGrid(6, 9, {.y_up = false}).y(0) == -1);
  CHECK(!grid.keep_outside());
}

TEST_CASE("every derivative gets the fill outside", "[pixel_grid]") {
  const Basis<double> basis(modes_up_to(4), Norm::rms);
  const PixelGrid grid = GENERATE(PixelGrid(9, 12, {.fill = not_a_number}), pupil(0));
  for (const MatrixXd& image : basis.synthesize_up_to<2>(uniform(15, 350), grid)) {
    CHECK(misplaced_fill(grid, image) == 0);
  }
  CHECK(misplaced_fill(grid, basis.matrix<1, 0>(grid).col(14)) == 0);
}

TEST_CASE("what chords do not serve has the bits of scattered points", "[pixel_grid]") {
  std::vector<Mode> steep = modes_up_to(90);
  steep.push_back({512, 0});
  const PixelGrid tall(1300, 1, {.centre_column = 99, .radius = 640.5, .fill = not_a_number});
  const std::vector<std::pair<Basis<double>, PixelGrid>> jobs{
      {{modes_up_to(6), Norm::rms}, PixelGrid(6, 6, {.fill = not_a_number})},
      {{modes_up_to(6), Norm::rms, {.obscuration = 0.71}}, pupil(0)},
      {{modes_up_to(6), Norm::rms, {.algorithm = Algorithm::per_mode}}, pupil(0)},
      {{modes_up_to(6), Norm::rms, {.algorithm = Algorithm::scan, .threads = 3}}, pupil(1)},
      {{{{40, 0}, {40, 40}}, Norm::rms}, tall},
      {{steep, Norm::rms}, tall}};
  for (const auto& [basis, grid] : jobs) {
    CAPTURE(basis.size(), basis.obscuration());
    const VectorXd c = uniform(basis.size(), 351);
    const auto [x, y] = coordinates_of(grid);
    const VectorXd scattered = basis.synthesize(c, cartesian_points(x, y));
    ByRows<double> by_rows(grid.rows(), grid.columns());
    basis.synthesize(c, grid, by_rows);
    for (const MatrixXd& image : {basis.synthesize(c, grid), MatrixXd(by_rows)}) {
      CHECK(misplaced_fill(grid, image) == 0);
      CHECK(gap(without_nan(image.reshaped() - scattered), 0 * x) == 0);
    }
  }
}

TEST_CASE("pixels take their coordinates from tables, and a very long side does without",
          "[pixel_grid]") {
  const Basis<double> tilts({{1, 1}, {1, -1}}, Norm::peak, {.algorithm = Algorithm::scan});
  const PixelGrid small(5, 5);
  const auto& pixels = *detail::Inside::state(small);
  REQUIRE((pixels.widths != nullptr && pixels.heights != nullptr));
  pixels.widths[2] = 0.25;
  pixels.heights[2] = 0.125;
  CHECK(tilts.synthesize(vector_of({1, 4}), small)(2, 2) == 0.75);

  const PixelGrid grid =
      GENERATE(PixelGrid(65'537, 1, {.radius = 32'768}), PixelGrid(1, 65'537, {.radius = 32'768}));
  CHECK(gap(tilts.synthesize(vector_of({1, -1}), grid).reshaped(),
            VectorXd::LinSpaced(65'537, -1, 1)) < 1e-15);
}
