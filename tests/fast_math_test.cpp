// Built with -ffast-math, which may cost digits but must not defeat the scaling.
#include <cmath>

#include <zernix/basis.hpp>
#include <zernix/radial.hpp>

#include "support/catch.hpp"

TEST_CASE("high degrees stay in range under fast math", "[fast_math]") {
  using namespace zernix;
  const std::vector<double> rho(2, 0.5);
  constexpr double expected = 0.024485936097390717;
  CHECK(std::abs(radial(3000, 1100, rho[0]) - expected) < 1e-12);
  CHECK(std::abs(Radial<double>({{3000, 1100}}).matrix(rho)(1, 0) - expected) < 1e-12);
  const Basis<double> basis({{3000, 1100}}, Norm::peak);
  CHECK(std::abs(basis.matrix(cartesian_points(rho, std::vector(2, 0.0)))(1, 0) - expected) <
        1e-12);
}
