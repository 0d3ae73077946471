// What the tests of diffraction share.
#pragma once

#include <zernix/diffraction.hpp>

#include "support/checks.hpp"
#include "support/integrals.hpp"

namespace support {

inline constexpr double image_bound = 1e-12;

inline double complex_gap(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b) {
  return gap(a.real(), b.real()) + gap(a.imag(), b.imag());
}

inline zernix::Basis<double> basis_of(const reference::Disc& disc, int threads = 1) {
  return {disc.modes,
          disc.unit_rms ? zernix::Norm::rms : zernix::Norm::peak,
          {.obscuration = disc.obscuration, .threads = threads}};
}

}  // namespace support
