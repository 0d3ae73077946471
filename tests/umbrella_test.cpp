// A program that includes nothing of Eigen's itself.
#include <zernix/zernix.hpp>

#include "support/catch.hpp"

TEST_CASE("zernix.hpp brings in Eigen's dense algebra", "[umbrella]") {
  const Eigen::Matrix2d a{{2, 1}, {1, 3}};
  const Eigen::Vector2d b(4, 7);
  const Eigen::Vector2d x(1, 2);
  CHECK(a.determinant() == 5);
  CHECK((a.inverse() * b).isApprox(x));
  CHECK(a.llt().solve(b).isApprox(x));
  CHECK(a.partialPivLu().solve(b).isApprox(x));
  CHECK(Eigen::Vector3d::UnitX().cross(Eigen::Vector3d::UnitY()) == Eigen::Vector3d::UnitZ());
  CHECK(std::abs(Eigen::JacobiSVD<Eigen::Matrix2d>(a).singularValues().prod() - 5) < 1e-14);
  CHECK(std::abs(
            Eigen::SelfAdjointEigenSolver<Eigen::Matrix2d>().computeDirect(a).eigenvalues().sum() -
            5) < 1e-14);
  STATIC_REQUIRE(!std::is_empty_v<decltype(a.householderQr())>);  // its solve compiles slowly
}
