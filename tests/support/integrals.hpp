// Reference values of diffraction. Nothing here uses any code of the library.
#pragma once

#include <complex>

#include "support/reference.hpp"

namespace reference {

/// The Fourier transform of a peak-normalised mode on the disc, by Boost.Math's Bessel function.
std::complex<double> bessel_form(zernix::Mode mode, double u, double v);

/// A polar rule: Gauss's of 30 nodes on each panel of the radius, by even spokes.
struct Effort {
  int panels;
  int spokes;
  bool multiprecision = false;  // 33 digits, or else long double
  bool of_surface = false;      // W itself, in place of exp(2 pi i W)
};

/// The mean of F exp(A + 2 pi i W) exp(-i pi (u[j] x + v[i] y)). With no coefficients A is 0, and
/// the surface F is 1.
Eigen::MatrixXcd amplitude(const Disc& disc, const Eigen::VectorXd& coefficients,
                           const Eigen::VectorXd& u, const Eigen::VectorXd& v, const Effort& effort,
                           const Eigen::VectorXd& log_amplitude = {},
                           const Eigen::VectorXd& factor = {});

}  // namespace reference
