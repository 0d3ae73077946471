// Plans that several benchmarks use.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/fourier_zernike.hpp>

namespace bench {

inline zernix::Basis<double> noll_terms(zernix::Index count) {
  return {first_modes(zernix::Ordering::noll, count), zernix::Norm::rms};
}

inline zernix::FourierZernike<double> torus_of_1141() {
  using namespace zernix;
  return FourierZernike<double>(
      spectral_modes({.L = 12, .M = 12, .N = 12, .symmetry = Symmetry::cos}), 5);
}

}  // namespace bench
