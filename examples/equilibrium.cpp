// Checks an equilibrium against its stored samples, and draws its flux surfaces.
#include <exception>
#include <iostream>
#include <numbers>

#include <zernix/fourier_zernike.hpp>

#include "common/equilibrium.hpp"
#include "common/picture.hpp"

namespace {

using Eigen::VectorXd;

bool reproduces(const char* name, const example::Field& field,
                const example::Equilibrium& equilibrium) {
  const zernix::FourierZernike<double> torus(field.modes, equilibrium.field_periods);
  const VectorXd errors =
      field.samples - torus.synthesize(field.coefficients,
                                       zernix::toroidal_points(equilibrium.rho, equilibrium.theta,
                                                               equilibrium.zeta));
  std::cout << name << ": " << torus.size() << " modes, " << errors.size()
            << " samples, largest error "
            << (errors.hasNaN() ? NAN : errors.lpNorm<Eigen::Infinity>()) << '\n';
  return (errors.array().abs() < 1e-13).all();
}

/// Cross-sections through half a field period.
void draw(const example::Equilibrium& equilibrium, const std::string& path) {
  constexpr int surfaces = 9;
  constexpr int angles = 241;
  constexpr int sections = 3;
  constexpr int side = 360;
  const auto grid = zernix::toroidal_grid(
      VectorXd::LinSpaced(surfaces, 0.02, 1), VectorXd::LinSpaced(angles, 0, 2 * std::numbers::pi),
      VectorXd::LinSpaced(sections, 0, std::numbers::pi / equilibrium.field_periods));
  const auto on_grid = [&](const example::Field& field) -> Eigen::ArrayXXd {
    const zernix::FourierZernike<double> torus(field.modes, equilibrium.field_periods);
    return torus.synthesize(field.coefficients, grid).reshaped(surfaces, angles * sections);
  };
  const Eigen::ArrayXXd r = on_grid(equilibrium.r);
  const Eigen::ArrayXXd z = on_grid(equilibrium.z);
  const double scale =
      0.92 * side / std::max(r.maxCoeff() - r.minCoeff(), z.maxCoeff() - z.minCoeff());
  const Eigen::ArrayXXd x = (r - (r.maxCoeff() + r.minCoeff()) / 2) * scale + side / 2.0;
  const Eigen::ArrayXXd y = side / 2.0 - (z - (z.maxCoeff() + z.minCoeff()) / 2) * scale;

  example::Picture picture(sections * side, side + 30);
  for (int section = 0; section < sections; ++section) {
    const auto columns = Eigen::seqN(section * angles, angles);
    for (int surface = 0; surface < surfaces; ++surface) {
      picture.trace(x(surface, columns) + section * side, y(surface, columns));
    }
    picture.label("zeta = " + std::to_string(section) + "/4 period", section * side + side / 2,
                  side + 4);
  }
  picture.save(path);
  std::cout << "flux surfaces: " << path << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 2 || argc > 3 || argv[1][0] == '-') {
    std::cerr << "usage: equilibrium FILE [PICTURE.png]\nFILE holds lines 'NFP k', 'R|Z l m n "
                 "coefficient' and 'P rho u v R Z'.\n";
    return 2;
  }
  try {
    const example::Equilibrium equilibrium = example::read_equilibrium(argv[1]);
    const bool r_holds = reproduces("R", equilibrium.r, equilibrium);
    const bool z_holds = reproduces("Z", equilibrium.z, equilibrium);
    draw(equilibrium, argc > 2 ? argv[2] : "flux_surfaces.png");
    if (r_holds && z_holds) {
      return 0;
    }
    std::cerr << "equilibrium: the stored samples are not reproduced to 1e-13\n";
  } catch (const std::exception& error) {
    std::cerr << "equilibrium: " << argv[1] << ": " << error.what() << '\n';
  }
  return 1;
}
