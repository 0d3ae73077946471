// Seeded draws of a mode list, options, points and sizes, with the reference's answers. They do not
// depend on the precision: float holds every number drawn.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include <zernix/options.hpp>

#include "support/reference.hpp"

namespace properties {

enum class Domain : std::uint8_t { radius, polar, cartesian, torus };

/// Exact numbers, and the size that the error of each is measured against.
struct Expected {
  reference::Table values;
  Eigen::MatrixXd scales;

  /// The largest error over its scale; NaN for a NaN, or for another shape.
  [[nodiscard]] double error(const reference::Table& found) const;
};

/// The answers on one set of points. Those by derivative come in the order of the verbs `_up_to`.
struct Answers {
  Eigen::VectorXd values;  // the adjoint's argument
  std::vector<Expected> matrices;
  std::vector<Expected> sums;
  Expected adjoint;
  std::vector<Eigen::VectorXd> by_derivative;  // the argument of adjoint_up_to
  Expected joint_adjoint;
};

struct Draw {
  unsigned seed;
  std::vector<zernix::ToroidalMode> modes;  // with n = 0, but on the torus
  zernix::Algorithm algorithm;
  int threads;
  zernix::Norm norm;
  double obscuration;
  int field_periods;
  Eigen::VectorXd coefficients;

  std::array<Eigen::VectorXd, 3> list;  // scattered points
  Answers on_list;

  std::array<Eigen::VectorXd, 3> axes;  // of a tensor grid; or the x and y of the pixels
  Answers on_grid;
};

/// The pixels of every Cartesian draw are 1 / pixel_radius apart.
inline constexpr double pixel_radius = 2;

const std::vector<Draw>& draws(Domain domain);

}  // namespace properties
