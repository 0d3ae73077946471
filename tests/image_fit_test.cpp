// Fits of images that are large enough for chords. The reference is Eigen's QR of the matrix.
#include <Eigen/QR>

#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

namespace {

struct Measurement {
  MatrixXd values;
  MatrixXd weights;

  /// With a patch of NaN, a masked strut and a masked hole; and a few other faults.
  Measurement(const PixelGrid& grid, double obscuration)
      : values(uniform(grid.rows() * grid.columns(), 164).reshaped(grid.rows(), grid.columns())),
        weights(uniform(values.size(), 165, 0.5, 2).reshaped(grid.rows(), grid.columns())) {
    for (Index i = 0; i < values.size(); ++i) {
      if (std::hypot(grid.x(i / grid.rows()), grid.y(i % grid.rows())) < obscuration) {
        weights(i) = 0;
      }
    }
    weights.middleCols(150, 2).setZero();
    values.block(0, 140, 45, 20).setConstant(not_a_number);
    values(90, 180) = INFINITY;
    weights(91, 181) = not_a_number;
  }

  /// The weights, with zeros for the pixels that a fit leaves out.
  [[nodiscard]] MatrixXd usable_weights(const PixelGrid& grid) const {
    MatrixXd usable = weights;
    for (Index i = 0; i < usable.size(); ++i) {
      if (!grid.contains(i % grid.rows(), i / grid.rows()) ||
          !std::isfinite(values(i) + usable(i))) {
        usable(i) = 0;
      }
    }
    return usable;
  }
};

VectorXd weighted_solution(const MatrixXd& matrix, const MatrixXd& values,
                           const MatrixXd& weights) {
  const VectorXd roots = weights.reshaped().cwiseSqrt();
  const VectorXd data = (roots.array() > 0).select(roots.cwiseProduct(values.reshaped()), 0);
  return Eigen::HouseholderQR<MatrixXd>(roots.asDiagonal() * without_nan(matrix)).solve(data);
}

bool same_counts(const PointCounts& a, const PointCounts& b) {
  return a.points_used == b.points_used && a.points_outside == b.points_outside &&
         a.points_not_finite == b.points_not_finite;
}

}  // namespace

TEST_CASE("a fit of an image is the least-squares solution, however it is stored", "[image_fit]") {
  const auto [shape, obscuration] =
      GENERATE(std::pair{0, 0.0}, std::pair{1, 0.0}, std::pair{2, 0.4}, std::pair{3, 0.2});
  CAPTURE(shape);
  const PixelGrid grid = pupil(shape);
  const Basis<double> basis(first_modes(Ordering::noll, 11), Norm::rms,
                            {.obscuration = obscuration, .threads = 1 + shape % 2});
  const Measurement given(grid, obscuration);
  const MatrixXd usable = given.usable_weights(grid);
  const VectorXd expected = weighted_solution(basis.matrix(grid), given.values, usable);
  const auto [x, y] = coordinates_of(grid);
  const auto scattered = fit(basis, cartesian_points(x, y), given.values.reshaped(),
                             given.weights.reshaped(), {grid.keep_outside()});
  const ByRows<double> by_rows = given.values;
  for (const auto& result :
       {fit(basis, grid, given.values, given.weights), fit(basis, grid, by_rows, given.weights),
        fit(basis, grid, by_rows, ByRows<double>(given.weights))}) {
    CHECK(gap(result.coefficients, expected) < 1e-14);
    CHECK(same_counts(result, scattered));
    CHECK(result.points_used == (usable.array() > 0).count());
    CHECK(std::abs(result.residual_rms - scattered.residual_rms) < 1e-14);
    CHECK(std::abs(result.condition / scattered.condition - 1) < 1e-10);
  }
  const Fitter fitter(basis, grid, usable);
  MatrixXd found(basis.size(), 2);
  CHECK(allocates_nothing([&] {
    fitter.fit(given.values, found.col(0));
    fitter.fit(by_rows, found.col(1));
  }));
  CHECK(gap(found, expected.replicate(1, 2)) < 1e-14);
  CHECK(fitter.points_used() == scattered.points_used);
}

TEST_CASE("an image without weights is fitted, with or without its corners", "[image_fit]") {
  const PixelGrid grid = pupil(0);
  const Basis<double> basis(modes_up_to(3), Norm::peak);
  const MatrixXd values = Measurement(grid, 0).values;
  const auto [x, y] = coordinates_of(grid);
  const FitOptions options{.keep_outside = GENERATE(false, true)};
  const auto expected = fit(basis, cartesian_points(x, y), values.reshaped(), options);
  const auto result = fit(basis, grid, ByRows<double>(values), options);
  CHECK(gap(result.coefficients, expected.coefficients) < 1e-14);
  CHECK(same_counts(result, expected));

  const Fitter fitter(basis, grid, {.keep_outside = options.keep_outside});
  const VectorXd c = uniform(basis.size(), 166);
  CHECK(gap(fitter.fit(basis.synthesize(c, cartesian_points(x, y))), c) < 1e-14);
  CHECK(fitter.fit(values).array().isNaN().all());
  MatrixXd weights = MatrixXd::Ones(grid.rows(), grid.columns());
  weights(100, 100) = -3;
  CHECK_THROWS_WITH(fit(basis, grid, values, weights), mentions("-3") && mentions("negative"));
}

TEST_CASE("slopes on an image give the least-squares solution", "[image_fit]") {
  const PixelGrid grid = pupil(0);
  std::vector<Mode> modes = modes_up_to(4);
  modes.erase(modes.begin());
  const Basis<double> basis(modes, Norm::rms);
  const Measurement given(grid, 0);
  const MatrixXd by_y = uniform(given.values.size(), 167).reshaped(grid.rows(), grid.columns());
  const MatrixXd usable = given.usable_weights(grid);
  MatrixXd matrix(2 * by_y.size(), basis.size());
  matrix << basis.matrix<1, 0>(grid), basis.matrix<0, 1>(grid);
  MatrixXd both(grid.rows(), 2 * grid.columns());
  both << given.values, by_y;
  const VectorXd expected = weighted_solution(matrix, both, usable.replicate(1, 2));
  const auto data = slopes(given.values, by_y);
  CHECK(gap(fit(basis, grid, data, given.weights).coefficients, expected) < 1e-15);
  CHECK(gap(Fitter(basis, grid, usable, {.slopes = true}).fit(data), expected) < 1e-15);
}

TEST_CASE("a fit of part of an image is as accurate as its condition allows",
          "[image_fit][sweep]") {
  const PixelGrid grid = pupil(0);
  const Basis<double> basis(modes_up_to(GENERATE(2, 4, 5, 9)), Norm::rms);
  const VectorXd c = uniform(basis.size(), 168);
  const MatrixXd image = (basis.matrix(grid) * c).reshaped(grid.rows(), grid.columns());
  MatrixXd half = MatrixXd::Ones(grid.rows(), grid.columns());
  half.topRows(103).setZero();
  const auto result = fit(basis, grid, image, half);
  CAPTURE(result.condition);
  CHECK(gap(result.coefficients, c) < 2e-15 * result.condition);
  CHECK(gap(Fitter(basis, grid, half).fit(image), c) < 2e-15 * result.condition);
  half.bottomRows(101).setZero();
  const auto [x, y] = coordinates_of(grid);
  CHECK(fit(basis, grid, image, half).rank ==
        fit(basis, cartesian_points(x, y), image.reshaped(), half.reshaped()).rank);
}

TEST_CASE("with the scan, a fit of an image has the bits of its pixels as points", "[image_fit]") {
  const PixelGrid grid = pupil(0);
  const auto [x, y] = coordinates_of(grid);
  const auto xy = cartesian_points(x, y);
  const VectorXd values = uniform(x.size(), 183);
  const auto fits = [&](Algorithm algorithm, const auto& points) {
    const Basis<double> basis(modes_up_to(6), Norm::rms, {.algorithm = algorithm});
    MatrixXd both(basis.size(), 2);
    both << fit(basis, points, values).coefficients, Fitter(basis, points).fit(values);
    return both;
  };
  for (const Algorithm algorithm : {Algorithm::scan, Algorithm::per_mode}) {
    CHECK(gap(fits(algorithm, grid), fits(algorithm, xy)) == 0);
  }
  const double to_newton = gap(fits(Algorithm::scan, xy), fits(Algorithm::automatic, xy));
  CHECK((to_newton > 0 && to_newton < 1e-15));
}
