#include <zernix/orthonormalize.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("a hexagon with a spider gets an orthonormal basis", "[orthonormalize]") {
  const bool spider = GENERATE(false, true);
  const Basis<double> basis(first_modes(Ordering::noll, 28), Norm::rms);
  const PixelGrid grid(151, 151);
  Eigen::ArrayXX<bool> mask(151, 151);
  for (Index i = 0; i < mask.size(); ++i) {
    const double x = std::abs(grid.x(i / 151));
    const double y = std::abs(grid.y(i % 151));
    mask(i) = std::max(y, (std::sqrt(3.0) * x + y) / 2) <= std::sqrt(3.0) / 2 &&
              !(spider && std::min(x, y) < 0.05);
  }
  const MatrixXd change = orthonormalize(basis, grid, mask);
  const MatrixXd values =
      mask.cast<double>().matrix().reshaped().asDiagonal() * basis.matrix(grid) * change;
  CHECK(gap(values.transpose() * values / mask.count(), MatrixXd::Identity(28, 28)) < 1e-13);
  CHECK(change.isUpperTriangular(0));
  CHECK((change.diagonal().array() > 0).all());
  if (!spider) {  // Mahajan and Dai's hexagonal polynomials: H2 = sqrt(6/5) Z2
    CHECK(std::abs(change(1, 1) - std::sqrt(1.2)) < 0.01);
  }
  CHECK_THROWS_AS(orthonormalize(basis, PixelGrid(4, 4)), std::domain_error);
}

TEST_CASE("a square pupil is kept whole, or its loss is shown", "[orthonormalize]") {
  const Basis<double> basis(modes_up_to(1), Norm::rms);
  const PixelGrid whole(8, 8, {.keep_outside = true});
  const auto change = orthonormalize(basis, whole);
  const MatrixXd values = basis.matrix(whole) * change;
  CHECK(gap(values.transpose() * values / 64, MatrixXd::Identity(3, 3)) < 1e-14);
  CHECK((change.points_used == 64 && change.points_outside == 0));

  const PixelGrid disc(8, 8);
  MatrixXd mask = MatrixXd::Ones(8, 8);
  mask(0, 0) = 0;
  CHECK(orthonormalize(basis, disc, mask).points_outside == 31);
  const auto kept = orthonormalize(basis, disc, {.keep_outside = true});
  CHECK(gap(kept, change) < 1e-15);
  CHECK((kept.points_used == 64 && kept.points_outside == 0));
  mask = basis.synthesize(VectorXd::Unit(3, 0), disc);
  CHECK(orthonormalize(basis, disc, mask, {.keep_outside = true}).points_used == 32);
}

TEST_CASE("grey weights count, and points are left out as in a fit", "[orthonormalize]") {
  const Basis<double> basis(modes_up_to(3), Norm::peak);
  Scatter at(GENERATE(40, 2000), 440);
  VectorXd weights = uniform(at.x.size(), 441, 0.1, 2);
  const MatrixXd matrix = basis.matrix(cartesian_points(at.x, at.y));
  at.x.head(2) << 1.5, not_a_number;
  const auto change = orthonormalize(basis, cartesian_points(at.x, at.y), weights);
  CHECK((change.points_outside == 1 && change.points_not_finite == 1));
  weights.head(2).setZero();
  const MatrixXd values = matrix * change;
  CHECK(gap(values.transpose() * weights.asDiagonal() * values / weights.sum(),
            MatrixXd::Identity(10, 10)) < 1e-13);
}
