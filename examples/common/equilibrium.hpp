// Reads a DESC equilibrium exported as text:
//   NFP k                  the number of field periods
//   R|Z l m n coefficient  a term of R or of Z
//   P rho u v R Z          a sample, at theta = 2 pi u and NFP zeta = 2 pi v
#pragma once

#include <string>
#include <vector>

#include <Eigen/Core>

#include <zernix/toroidal_modes.hpp>

namespace example {

struct Field {
  std::vector<zernix::ToroidalMode> modes;
  Eigen::VectorXd coefficients;
  Eigen::VectorXd samples;
};

struct Equilibrium {
  int field_periods = 0;
  Field r;
  Field z;
  Eigen::VectorXd rho;
  Eigen::VectorXd theta;
  Eigen::VectorXd zeta;
};

/// Throws std::runtime_error, with the line, for anything else.
Equilibrium read_equilibrium(const std::string& path);

}  // namespace example
