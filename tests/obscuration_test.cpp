// A PixelGrid with a hole. Whole numbers decide which pixels are in it.
#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

namespace {

/// Both edges pass through pixels: the hole's radius is 15, and 9^2 + 12^2 is its square.
PixelGrid telescope(bool keep_outside = false) {
  return {97, 120, {45, 62, 50, not_a_number, true, keep_outside, 0.3}};
}

MatrixXd ones_on_the_annulus() {
  return MatrixXd::NullaryExpr(97, 120, [](Index row, Index column) {
    const Index square = (row - 45) * (row - 45) + (column - 62) * (column - 62);
    return square >= 225 && square <= 2500 ? 1 : 0;
  });
}

}  // namespace

TEST_CASE("the pixels in a grid's hole are outside for every verb", "[obscuration]") {
  const PixelGrid grid = telescope();
  const MatrixXd inside = ones_on_the_annulus();
  CHECK(grid.obscuration() == 0.3);
  CHECK(misplaced_fill(grid, (inside.array() > 0).select(inside, not_a_number)) == 0);
  const Basis<double> basis(modes_up_to(5), Norm::rms,
                            {.obscuration = GENERATE(0.0, 0.2, 0.3, 0.45),
                             .algorithm = GENERATE(Algorithm::automatic, Algorithm::scan)});
  const auto [x, y] = coordinates_of(grid);
  const MatrixXd matrix = inside.reshaped().asDiagonal() * basis.matrix(cartesian_points(x, y));
  CHECK(gap(without_nan(basis.matrix(grid)), matrix) == 0);
  CHECK(misplaced_fill(grid, basis.matrix(grid).col(3)) == 0);

  const VectorXd c = uniform(basis.size(), 502);
  const MatrixXd image = basis.synthesize(c, grid);
  ByRows<double> by_rows = 0 * inside;
  basis.synthesize(c, grid, by_rows);
  CHECK(misplaced_fill(grid, image) + misplaced_fill(grid, by_rows) == 0);
  CHECK(gap(without_nan(image).reshaped(), matrix * c) < 1e-13);
  const VectorXd moments = matrix.transpose() * (matrix * c);
  CHECK(relative_gap(basis.adjoint(image, grid), moments) < 1e-13);
  CHECK(relative_gap(basis.adjoint(by_rows, grid), moments) < 1e-13);
}

TEST_CASE("zeros in a telescope's hole do not reach a fit", "[obscuration]") {
  const Basis<double> basis(first_modes(Ordering::noll, 11), Norm::rms,
                            {.algorithm = GENERATE(Algorithm::automatic, Algorithm::scan)});
  const auto [x, y] = coordinates_of(telescope());
  const MatrixXd inside = ones_on_the_annulus();
  const VectorXd defocus = std::sqrt(3.0) * (2 * (x.array().square() + y.array().square()) - 1);
  const MatrixXd image = defocus.reshaped(97, 120).cwiseProduct(inside);
  for (const auto& result :
       {fit(basis, telescope(), image), fit(basis, telescope(), ByRows<double>(image))}) {
    CHECK(gap(result.coefficients, VectorXd::Unit(11, 3)) < 1e-14);
    CHECK(result.points_used == inside.cast<Index>().sum());
    CHECK(result.points_outside == inside.size() - result.points_used);
  }
  const Fitter fitter(basis, telescope());  // which outlives its grid
  CHECK(gap(fitter.fit(image), VectorXd::Unit(11, 3)) < 1e-14);
  CHECK(fit(basis, telescope(), image, {.keep_outside = true}).points_used == inside.size());
  CHECK(fit(basis, telescope(true), image).points_used == inside.size());
  CHECK(basis.synthesize(VectorXd::Ones(11), telescope(true)).allFinite());
}

TEST_CASE("a hole must be smaller than the disc", "[obscuration]") {
  for (const double obscuration : {-0.1, 1.0, not_a_number}) {
    CHECK_THROWS_WITH(PixelGrid(4, 4, {.obscuration = obscuration}), mentions("below 1"));
  }
  CHECK(PixelGrid(3, 3).contains(1, 1));
  CHECK(!PixelGrid(3, 3, {.obscuration = 1e-9}).contains(1, 1));
  CHECK(!PixelGrid(3, 3, {.obscuration = 1e-200}).contains(1, 1));
}
