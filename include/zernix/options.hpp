/// @file
/// The choices that plans and transforms offer.
#pragma once

#include <cstdint>

namespace zernix {

/// How a plan divides its modes among recurrences.
enum class Algorithm : std::uint8_t {
  automatic,  ///< The scan, or Newton's form for Cartesian sums; see docs/evaluating.md.
  scan,       ///< One recurrence per distinct |m|: the paper's Algorithm 1.
  per_mode,   ///< One recurrence per mode: the paper's Algorithm 2.
};

/// The scale of the polynomials.
enum class Norm : std::uint8_t {
  peak,  ///< R(1) = 1.
  rms,   ///< Unit RMS over the aperture.
};

/// What to do with a non-zero coefficient whose mode is not in the list for a result.
enum class Dropped : std::uint8_t {
  refuse,   ///< Throw std::invalid_argument, naming the mode.
  discard,  ///< Leave it out.
};

/// Options of Radial and FourierZernike.
struct Options {
  Algorithm algorithm = Algorithm::automatic;  ///< Rarely worth changing.
  int threads = 1;  ///< 0 means all. It needs OpenMP or zernix::dispatch.
};

/// Options of Basis.
struct BasisOptions {
  double obscuration = 0;                      ///< Inner radius of an annular aperture, in [0, 1).
  Algorithm algorithm = Algorithm::automatic;  ///< Rarely worth changing.
  int threads = 1;  ///< 0 means all. It needs OpenMP or zernix::dispatch.
};

}  // namespace zernix
