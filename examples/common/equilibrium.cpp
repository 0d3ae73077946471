#include <array>
#include <numbers>
#include <sstream>
#include <stdexcept>

#include "common/equilibrium.hpp"
#include "common/text_file.hpp"

namespace example {

Equilibrium read_equilibrium(const std::string& path) {
  const std::string text = decode(read_file(path));
  Equilibrium equilibrium;
  std::array<std::vector<double>, 2> coefficients;
  std::vector<double> samples;
  int number = 0;
  for (const std::string_view line : lines_of(text)) {
    ++number;
    std::istringstream fields{std::string(line)};
    std::string key;
    if (!(fields >> key) || key.starts_with('#')) {
      continue;
    }
    if (key == "NFP") {
      fields >> equilibrium.field_periods;
    } else if (key == "R" || key == "Z") {
      auto& mode = (key == "R" ? equilibrium.r : equilibrium.z).modes.emplace_back();
      fields >> mode.l >> mode.m >> mode.n >> coefficients[key == "R" ? 0 : 1].emplace_back();
    } else if (key == "P") {
      for (int i = 0; i < 5; ++i) {
        fields >> samples.emplace_back();
      }
    } else {
      fields.setstate(std::ios::failbit);
    }
    if (!fields || fields >> key) {
      throw std::runtime_error("line " + std::to_string(number) +
                               " must be 'NFP k', 'R|Z l m n coefficient' or 'P rho u v R Z'");
    }
  }
  if (equilibrium.field_periods < 1 || coefficients[0].empty() || coefficients[1].empty()) {
    throw std::runtime_error("an equilibrium needs a positive NFP, and terms of both R and Z");
  }
  const Eigen::Map<const Eigen::MatrixXd> table(samples.data(), 5, std::ssize(samples) / 5);
  equilibrium.rho = table.row(0);
  equilibrium.theta = table.row(1) * (2 * std::numbers::pi);
  equilibrium.zeta = table.row(2) * (2 * std::numbers::pi / equilibrium.field_periods);
  equilibrium.r.samples = table.row(3);
  equilibrium.z.samples = table.row(4);
  equilibrium.r.coefficients =
      Eigen::VectorXd::Map(coefficients[0].data(), std::ssize(coefficients[0]));
  equilibrium.z.coefficients =
      Eigen::VectorXd::Map(coefficients[1].data(), std::ssize(coefficients[1]));
  return equilibrium;
}

}  // namespace example
