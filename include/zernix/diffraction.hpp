/// @file
/// Scalar diffraction by a round pupil: the image of a star from its wavefront, and its gradient.
///
/// W is the surface of the coefficients, A that of `log_amplitude` in the same basis, and a mean is
/// over the basis's disc or annulus. `u` and `v` are lists of angles in units of lambda / D, along
/// x and y; entry (i, j) of an image belongs to (u[j], v[i]). A coefficient or a weight that is not
/// finite makes every entry NaN. A wrong size throws std::invalid_argument, and what passes a limit
/// of docs/diffraction.md std::out_of_range.
#pragma once

#include <complex>

#include <zernix/basis.hpp>
#include <zernix/detail/diffraction/field.hpp>

namespace zernix {

/// A precision whose numbers are float or double.
template <class T>
concept DiffractionPrecision = Precision<T> && detail::FloatOrDouble<ScalarOf<T>>;

/// What psf_gradient() gives: two vectors with an entry per mode.
template <std::floating_point S>
struct PsfGradientParts {
  Eigen::VectorX<S> by_waves;          ///< By the coefficients of W.
  Eigen::VectorX<S> by_log_amplitude;  ///< By those of A.
};

inline namespace ZERNIX_ISA {

/// The mean of W(x, y) exp(-i pi (u x + v y)).
template <DiffractionPrecision T, PlanBackend B, InputOf<ScalarOf<T>> C, InputOf<ScalarOf<T>> U,
          InputOf<ScalarOf<T>> V>
Eigen::MatrixX<std::complex<ScalarOf<T>>> fourier_transform(const Basis<T, B>& basis,
                                                            const C& coefficients, const U& u,
                                                            const V& v) {
  return detail::Field<T, B>(basis, coefficients, detail::Pupil::surface, u, v).values();
}

/// The mean of exp(2 pi i W) exp(-i pi (u x + v y)), for a wavefront W in waves.
template <DiffractionPrecision T, PlanBackend B, InputOf<ScalarOf<T>> C, InputOf<ScalarOf<T>> U,
          InputOf<ScalarOf<T>> V>
Eigen::MatrixX<std::complex<ScalarOf<T>>> amplitude(const Basis<T, B>& basis, const C& waves,
                                                    const U& u, const V& v) {
  return detail::Field<T, B>(basis, waves, detail::Pupil::phase, u, v).values();
}

/// The mean of exp(A + 2 pi i W) exp(-i pi (u x + v y)). Nothing is normalised afresh.
template <DiffractionPrecision T, PlanBackend B, InputOf<ScalarOf<T>> C, InputOf<ScalarOf<T>> U,
          InputOf<ScalarOf<T>> V, InputOf<ScalarOf<T>> A>
Eigen::MatrixX<std::complex<ScalarOf<T>>> amplitude(const Basis<T, B>& basis, const C& waves,
                                                    const U& u, const V& v,
                                                    const A& log_amplitude) {
  return detail::Field<T, B>(basis, waves, detail::Pupil::phase, u, v)
      .lit_by(log_amplitude)
      .values();
}

/// The point-spread function, |amplitude()|^2: 1 at the centre of a perfect image.
template <DiffractionPrecision T, PlanBackend B, InputOf<ScalarOf<T>> C, InputOf<ScalarOf<T>> U,
          InputOf<ScalarOf<T>> V>
Eigen::MatrixX<ScalarOf<T>> psf(const Basis<T, B>& basis, const C& waves, const U& u, const V& v) {
  return detail::Field<T, B>(basis, waves, detail::Pupil::phase, u, v).intensities();
}

/// The same for a beam of amplitude exp(A).
template <DiffractionPrecision T, PlanBackend B, InputOf<ScalarOf<T>> C, InputOf<ScalarOf<T>> U,
          InputOf<ScalarOf<T>> V, InputOf<ScalarOf<T>> A>
Eigen::MatrixX<ScalarOf<T>> psf(const Basis<T, B>& basis, const C& waves, const U& u, const V& v,
                                const A& log_amplitude) {
  return detail::Field<T, B>(basis, waves, detail::Pupil::phase, u, v)
      .lit_by(log_amplitude)
      .intensities();
}

/// The gradient of the sum of `weights` times psf(), where `weights` has the image's shape. With
/// the derivatives of a loss by the pixels as weights, it is the gradient of that loss.
template <DiffractionPrecision T, PlanBackend B, InputOf<ScalarOf<T>> C, InputOf<ScalarOf<T>> U,
          InputOf<ScalarOf<T>> V, InputOf<ScalarOf<T>> Weights>
PsfGradientParts<ScalarOf<T>> psf_gradient(const Basis<T, B>& basis, const C& waves, const U& u,
                                           const V& v, const Weights& weights) {
  return detail::Field<T, B>(basis, waves, detail::Pupil::phase, u, v)
      .template gradient<PsfGradientParts<ScalarOf<T>>>(weights);
}

/// The same for a beam of amplitude exp(A).
template <DiffractionPrecision T, PlanBackend B, InputOf<ScalarOf<T>> C, InputOf<ScalarOf<T>> U,
          InputOf<ScalarOf<T>> V, InputOf<ScalarOf<T>> Weights, InputOf<ScalarOf<T>> A>
PsfGradientParts<ScalarOf<T>> psf_gradient(const Basis<T, B>& basis, const C& waves, const U& u,
                                           const V& v, const Weights& weights,
                                           const A& log_amplitude) {
  return detail::Field<T, B>(basis, waves, detail::Pupil::phase, u, v)
      .lit_by(log_amplitude)
      .template gradient<PsfGradientParts<ScalarOf<T>>>(weights);
}

/// The Strehl ratio: psf() at (0, 0). Tilt lowers it, since it moves the peak away from there.
template <DiffractionPrecision T, PlanBackend B, InputOf<ScalarOf<T>> C>
ScalarOf<T> strehl(const Basis<T, B>& basis, const C& waves) {
  return *psf(basis, waves, 0.0, 0.0).data();
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
