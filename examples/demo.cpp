// The library's main job, timed and checked; then a fit of a generated map.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <exception>
#include <random>

#include <zernix/fit.hpp>
#include <zernix/radial.hpp>

#include "support/reference.hpp"

namespace {

using namespace zernix;

bool show_radial() {
  const Radial<double> plan(radial_modes_up_to(50));
  const Eigen::VectorXd rho = Eigen::VectorXd::LinSpaced(1000, 0, 1);
  Eigen::MatrixXd values(rho.size(), plan.size());
  std::chrono::duration<double, std::nano> best = std::chrono::hours(1);
  const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(200);
  do {
    const auto start = std::chrono::steady_clock::now();
    plan.matrix(rho, values);
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  } while (std::chrono::steady_clock::now() < end);
  const Eigen::VectorXd few = Eigen::VectorXd::LinSpaced(100, 0, 1);
  const double error = reference::radial(plan.modes(), few).error(plan.matrix(few));
  std::printf("instruction set  %s\n\nAll %td radial polynomials to degree 50\n",
              std::string(Cpu::instruction_set()).c_str(), plan.size());
  std::printf("  speed          %.2f ns per value, at 1,000 points\n",
              best.count() / static_cast<double>(values.size()));
  std::printf("  largest error  %.1e, at 100 points, against a 100-digit reference\n", error);
  return error < 1e-15;
}

bool show_fit() {
  const Basis<double> basis(first_modes(Ordering::noll, 11), Norm::rms);
  const PixelGrid grid(256, 256, {.fill = NAN});
  Eigen::VectorXd truth(11);
  truth << 0, 0.1, 0, 0.5, 0, -0.25, 0, 0.125, 0, 0, 0.05;
  Eigen::MatrixXd map = basis.synthesize(truth, grid);
  std::mt19937 generator(1);
  std::normal_distribution<double> noise(0, 0.01);
  for (double& pixel : map.reshaped()) {
    pixel += noise(generator);
  }
  map.block(60, 90, 40, 70).setConstant(NAN);

  const auto result = fit(basis, grid, map);
  std::printf("\nA fit of a 256 x 256 map with a hole and noise of 0.01\n  Noll  %-22s %8s %8s\n",
              "name", "true", "fitted");
  for (int j = 0; j < 11; ++j) {
    std::printf("  %4d  %-22s %8.4f %8.4f\n", j + 1,
                classical_name(to_mode(Ordering::noll, j + 1)).c_str(), truth[j],
                result.coefficients[j]);
  }
  std::printf("  %td pixels used, residual RMS %.4f\n", result.points_used, result.residual_rms);
  return (result.coefficients - truth).norm() < 1e-3;
}

}  // namespace

int main() try { return show_radial() && show_fit() ? 0 : 1; } catch (const std::exception& error) {
  std::fprintf(stderr, "demo: %s\n", error.what());
  return 1;
}
