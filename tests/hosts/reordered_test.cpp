// Under flags that let Clang regroup sums, and that it does not announce by any macro.
#include <zernix/diffraction.hpp>

#include "support/catch.hpp"

TEST_CASE("angles are reduced even where sums may be regrouped", "[reordered]") {
  using namespace zernix;
  const Basis<double> basis({{2, 0}, {3, 3}}, Norm::peak);
  const std::vector<double> rho(9, 1.0);
  const std::vector<double> theta(9, 2.0);
  CHECK(std::abs(basis.matrix(polar_points(rho, theta))(8, 1) - std::cos(6.0)) < 1e-12);
  const double airy = 2 * 0.28461534317975273 / std::numbers::pi;  // J1(pi)
  CHECK(std::abs(psf(basis, std::array{0, 0}, 1, 0)(0, 0) - airy * airy) < 1e-12);
  CHECK(std::abs(std::sqrt(strehl(basis, std::array{0.25, 0.0})) - 2 / std::numbers::pi) < 1e-12);
}
