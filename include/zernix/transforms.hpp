/// @file
/// Operations on a surface W(x, y) given by its coefficients in a Basis. Each returns coefficients
/// in the same basis. If the result needs a mode that the basis lacks, it throws
/// std::invalid_argument, unless given Dropped::discard; modes_up_to() never lacks one.
#pragma once

#include <cstdint>

#include <zernix/detail/coefficients/chains.hpp>
#include <zernix/detail/coefficients/derivative.hpp>
#include <zernix/quadrature.hpp>

namespace zernix {

/// The coordinate that a mirror reverses.
enum class Flip : std::uint8_t {
  x,  ///< W(-x, y).
  y,  ///< W(x, -y).
};

inline namespace ZERNIX_ISA {

/// The surface turned counter-clockwise by `angle` radians.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
Eigen::VectorX<ScalarOf<T>> rotate(const Basis<T, B>& basis, const V& coefficients,
                                   const ScalarOf<T>& angle, Dropped dropped = Dropped::refuse) {
  return detail::Surface(basis, coefficients).rotated(angle, dropped);
}

/// The surface mirrored. That never needs another mode.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
Eigen::VectorX<ScalarOf<T>> mirror(const Basis<T, B>& basis, const V& coefficients, Flip flip,
                                   [[maybe_unused]] Dropped dropped = Dropped::refuse) {
  return detail::Surface(basis, coefficients).mirrored(flip == Flip::x);
}

/// W(x0 + ratio x, y0 + ratio y): the same surface over a pupil centred on (x0, y0). Give the ratio
/// here, not to a later rescale(), so that a pupil inside the old one is never extrapolated.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
Eigen::VectorX<ScalarOf<T>> shift(const Basis<T, B>& basis, const V& coefficients,
                                  const ScalarOf<T>& x0, const ScalarOf<T>& y0,
                                  const ScalarOf<T>& ratio = ScalarOf<T>(1),
                                  Dropped dropped = Dropped::refuse) {
  return detail::shifted(detail::Surface(basis, coefficients), dropped, ratio, x0, y0);
}

/// The same at a ratio of 1.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
Eigen::VectorX<ScalarOf<T>> shift(const Basis<T, B>& basis, const V& coefficients,
                                  const ScalarOf<T>& x0, const ScalarOf<T>& y0, Dropped dropped) {
  return zernix::shift(basis, coefficients, x0, y0, ScalarOf<T>(1), dropped);
}

/// W(ratio x, ratio y): the same surface over a pupil `ratio` times the radius. A ratio above 1
/// extrapolates, which magnifies the coefficients' errors quickly with the degree.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
Eigen::VectorX<ScalarOf<T>> rescale(const Basis<T, B>& basis, const V& coefficients,
                                    const ScalarOf<T>& ratio, Dropped dropped = Dropped::refuse) {
  return detail::rescaled(detail::Surface(basis, coefficients), basis, dropped, ratio);
}

/// Derivative Dx by x and Dy by y of the surface. On the disc, a term that must be zero is exactly
/// so.
template <int Dx, int Dy, Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
Eigen::VectorX<ScalarOf<T>> differentiate(const Basis<T, B>& basis, const V& coefficients,
                                          Dropped dropped = Dropped::refuse) {
  return detail::differentiated<Dx, Dy>(detail::Surface(basis, coefficients), dropped);
}

/// The same polynomial in another basis: other modes, norm or obscuration. A smaller obscuration
/// extrapolates into the hole, which magnifies the coefficients' errors quickly with the degree.
template <Precision T, PlanBackend B, Precision U, PlanBackend C, InputOf<ScalarOf<T>> V>
Eigen::VectorX<ScalarOf<T>> convert(const V& coefficients, const Basis<T, B>& from,
                                    const Basis<U, C>& to, Dropped dropped = Dropped::refuse) {
  const detail::Surface surface(from, coefficients);
  if (from.obscuration() != to.obscuration()) {
    return detail::rescaled(surface, to, dropped, ScalarOf<T>(1));
  }
  return surface.in(to.modes(), to.norm(), dropped).vector();
}

/// The root mean square of the surface over the aperture, piston included.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
ScalarOf<T> rms(const Basis<T, B>& basis, const V& coefficients) {
  return detail::Surface(basis, coefficients).rms(false);
}

/// The same about the surface's mean: what optics calls the RMS wavefront error.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
ScalarOf<T> rms_about_mean(const Basis<T, B>& basis, const V& coefficients) {
  return detail::Surface(basis, coefficients).rms(true);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
