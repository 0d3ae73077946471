// Comparisons that fail on NaN, and seeded inputs.
#pragma once

#include <cmath>
#include <numbers>
#include <random>

#include <Eigen/Core>

#include "support/catch.hpp"
#include "support/compiled.hpp"
#include "support/heap.hpp"
#include "support/reference.hpp"
#include "support/run.hpp"

namespace support {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// The largest absolute difference; NaN if there is a NaN, or if the shapes differ.
inline double gap(const MatrixXd& a, const MatrixXd& b) {
  if (a.rows() != b.rows() || a.cols() != b.cols() || (a - b).hasNaN()) {
    return not_a_number;
  }
  return a.size() == 0 ? 0 : (a - b).cwiseAbs().maxCoeff();
}

/// The same over the largest entry of b.
inline double relative_gap(const MatrixXd& a, const MatrixXd& b) {
  return gap(a, b) / b.cwiseAbs().maxCoeff();
}

inline VectorXd uniform(Index size, unsigned seed, double low = -1, double high = 1) {
  std::mt19937_64 generator(seed);
  VectorXd values(size);
  for (double& value : values) {
    value = low + (high - low) * std::ldexp(static_cast<double>(generator() >> 11), -53);
  }
  return values;
}

inline VectorXd vector_of(std::initializer_list<double> values) {
  return Eigen::Map<const VectorXd>(values.begin(), static_cast<Index>(values.size()));
}

/// Points spread evenly over an annulus or a sector of it.
struct Scatter {
  VectorXd rho;
  VectorXd theta;
  VectorXd x;
  VectorXd y;

  Scatter(Index size, unsigned seed, double inner = 0, double sector = 2 * std::numbers::pi)
      : rho(uniform(size, seed, inner * inner, 1).cwiseSqrt()),
        theta(uniform(size, seed + 1000, -sector / 2, sector / 2)),
        x(rho.array() * theta.array().cos()),
        y(rho.array() * theta.array().sin()) {}
};

/// Whether the call stays off the heap. If Eigen allocates, its assertion ends the test.
template <class Call>
bool allocates_nothing(const Call& call) {
  const long before = calls_to_new();
  Eigen::internal::set_is_malloc_allowed(false);
  call();
  Eigen::internal::set_is_malloc_allowed(true);
  return calls_to_new() == before;
}

}  // namespace support
