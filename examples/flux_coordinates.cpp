// Finds (rho, theta) from (R, Z) by Newton's method, as a particle tracer must at each step, for
// the stored samples of an equilibrium:  flux_coordinates FILE
#include <chrono>
#include <cmath>
#include <cstdio>
#include <exception>

#include <Eigen/LU>

#include <zernix/fourier_zernike.hpp>
#include <zernix/series.hpp>

#include "common/equilibrium.hpp"

namespace {

using namespace zernix;
using Eigen::Vector2d;

/// The unknown is p = rho (cos theta, sin theta), in which the map is smooth at the axis too.
class FluxMap {
 public:
  explicit FluxMap(const example::Equilibrium& equilibrium)
      : r_(FourierZernike<double>(equilibrium.r.modes, equilibrium.field_periods),
           equilibrium.r.coefficients),
        z_(FourierZernike<double>(equilibrium.z.modes, equilibrium.field_periods),
           equilibrium.z.coefficients) {}

  /// Starts from the axis, or failing that from around it. NaN if there is no such point inside.
  [[nodiscard]] Vector2d invert(const Vector2d& target, double zeta) const {
    for (int start = 0; start <= 8; ++start) {
      const double angle = 0.785 * start;
      const Vector2d found = refine(
          (start == 0 ? 0.01 : 0.7) * Vector2d(std::cos(angle), std::sin(angle)), target, zeta);
      if (!found.hasNaN()) {
        return found;
      }
    }
    return Vector2d::Constant(NAN);
  }

 private:
  [[nodiscard]] Vector2d refine(Vector2d p, const Vector2d& target, double zeta) const {
    for (int iteration = 0; iteration < 30; ++iteration) {
      const double rho = p.norm();
      const double theta = std::atan2(p.y(), p.x());
      const auto [r, r_rho, r_theta, r_zeta] = r_.up_to<1>(rho, theta, zeta);
      const auto [z, z_rho, z_theta, z_zeta] = z_.up_to<1>(rho, theta, zeta);
      const Eigen::Matrix2d jacobian{{r_rho, r_theta / rho}, {z_rho, z_theta / rho}};
      const Vector2d move = jacobian.inverse() * (target - Vector2d(r, z));  // outwards, and around
      const Vector2d step = (move.x() * p + move.y() * Vector2d(-p.y(), p.x())) / rho;
      p += step * std::min(1.0, 0.4 / step.norm());
      p /= std::max(1.0, p.norm() / 1.001);  // past the last surface, the polynomials run wild
      if (step.norm() < 1e-8) {              // the next would be about its square
        return p;
      }
    }
    return Vector2d::Constant(NAN);
  }

  Series<double, 3> r_;
  Series<double, 3> z_;
};

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) {
    std::fprintf(
        stderr,
        "usage: flux_coordinates FILE\nFILE is an equilibrium, as for the example of that name.\n");
    return 2;
  }
  const example::Equilibrium equilibrium = example::read_equilibrium(argv[1]);
  const FluxMap map(equilibrium);
  Eigen::Matrix2Xd errors(2, equilibrium.rho.size());
  const auto start = std::chrono::steady_clock::now();
  for (Index i = 0; i < errors.cols(); ++i) {
    const double theta = equilibrium.theta[i];
    errors.col(i) =
        map.invert({equilibrium.r.samples[i], equilibrium.z.samples[i]}, equilibrium.zeta[i]) -
        equilibrium.rho[i] * Vector2d(std::cos(theta), std::sin(theta));
  }
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  std::printf("%td points recovered, largest error %.1e; %.0f points per second\n", errors.cols(),
              errors.hasNaN() ? NAN : errors.lpNorm<Eigen::Infinity>(),
              static_cast<double>(errors.cols()) / time.count());
  return (errors.array().abs() < 1e-10).all() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "flux_coordinates: %s\n", error.what());
  return 1;
}
