// Reference values, by the direct polynomials with exact integer coefficients. Nothing here uses a
// recurrence, or any code of the library.
#pragma once

#include <array>
#include <string>
#include <vector>

#include <Eigen/Core>

#include <zernix/toroidal_modes.hpp>

namespace reference {

/// Values to 32 digits, as high + low.
struct Table {
  Eigen::MatrixXd high;
  Eigen::MatrixXd low;

  /// The largest absolute error in each column; NaN if the column has one.
  [[nodiscard]] Eigen::ArrayXd errors(const Eigen::MatrixXd& values) const;

  /// The largest of them.
  [[nodiscard]] double error(const Eigen::MatrixXd& values) const;

  /// The same, each divided by its column's largest value if that is above 1.
  [[nodiscard]] double relative_error(const Eigen::MatrixXd& values) const;

  /// The product with a vector, to as many digits.
  [[nodiscard]] Table times(const Eigen::VectorXd& vector) const;
};

/// Derivative `order` of the radial polynomials, points x modes. The sum is taken in integers that
/// hold every digit of its terms before the point, about 0.4 n, and `digits` more after it.
Table radial(const std::vector<zernix::Mode>& modes, const Eigen::VectorXd& rho, int order = 0,
             int digits = 100);

/// One such value in decimal, to 100 digits.
std::string radial_digits(zernix::Mode mode, double rho, int order);

/// The coefficients of rho^0 to rho^n, in decimal.
std::vector<std::string> coefficients(zernix::Mode mode);

/// What defines a basis, and one of its derivatives.
struct Disc {
  std::vector<zernix::Mode> modes;
  bool unit_rms = false;
  double obscuration = 0;  // annular polynomials come from Gram-Schmidt; good to degree 40
  int first = 0;
  int second = 0;
};

Table polar(const Disc& disc, const Eigen::VectorXd& rho, const Eigen::VectorXd& theta);

/// From the monomials in x and y, in 100 digits; good to degree 100.
Table cartesian(const Disc& disc, const Eigen::VectorXd& x, const Eigen::VectorXd& y);

/// The disc's part of each mode.
std::vector<zernix::Mode> sections(const std::vector<zernix::ToroidalMode>& modes);

/// A derivative by rho, theta and zeta of the Fourier-Zernike modes.
Table toroidal(const std::vector<zernix::ToroidalMode>& modes, int field_periods,
               const Eigen::VectorXd& rho, const Eigen::VectorXd& theta,
               const Eigen::VectorXd& zeta, const std::array<int, 3>& orders = {});

/// `count` points from 0 to 1, crowded towards both ends, in steps that float can hold if asked.
Eigen::VectorXd crowded_points(int count, bool as_float = false);

/// The same, and as many again about the turning point m / n.
Eigen::VectorXd points_for(zernix::Mode mode, int count, bool as_float = false);

}  // namespace reference
