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
