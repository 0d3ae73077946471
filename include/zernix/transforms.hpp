// Operations on a surface W(x, y) given by its coefficients in a Basis. Each returns coefficients
// in the same basis, and throws std::invalid_argument if the result needs a mode that the basis
// lacks; modes_up_to() never lacks one.
#pragma once

#include <cstdint>

#include <zernix/quadrature.hpp>

namespace zernix {

/// The coordinate that a mirror reverses.
enum class Flip : std::uint8_t { x, y };

namespace detail::inline ZERNIX_ISA {

template <class T, class B, class V>
Vector<ScalarOf<T>> coefficients_for(const Basis<T, B>& basis, const V& coefficients) {
  return checked_copy<ScalarOf<T>>(coefficients, basis.modes().size());
}

/// The same surface over orthonormal modes, each in its first place only.
template <class T, class B>
Vector<ScalarOf<T>> orthonormal_form(const Basis<T, B>& basis,
                                     const Vector<ScalarOf<T>>& coefficients) {
  return renormalized(
      relist<ScalarOf<T>, Mode>(coefficients, basis.modes(), basis.modes(), Dropped::refuse),
      basis.modes(), basis.norm(), Norm::rms, basis.obscuration());
}

/// Expands in `to` the surface sample(x, y), which derives from `coefficients` in `from` and has no
/// higher degree, by exact quadrature. A term at the level of rounding may always be dropped.
template <class T, class B, class U, class C, class Sample>
Vector<ScalarOf<T>> expand(const Basis<T, B>& from, const Vector<ScalarOf<T>>& coefficients,
                           const Basis<U, C>& to, Dropped dropped, const Sample& sample) {
  using S = ScalarOf<T>;
  const int degree = degree_of(from.modes());
  const Quadrature<S> quadrature(degree, to.obscuration());
  const auto [x, y] = cartesian_nodes(quadrature);
  const Basis<S> complete(modes_up_to(degree), Norm::rms, {.obscuration = to.obscuration()});
  const Vector<S> all =
      analyze(complete, quadrature, sample(Vector<S>(x.reshaped()), Vector<S>(y.reshaped())));
  const S noise = S(32 * (degree + 1)) * std::numeric_limits<S>::epsilon() *
                  greater<S>(all.norm(), orthonormal_form(from, coefficients).norm());
  const Vector<S> kept = relist<S, Mode>(all, complete.modes(), to.modes(), [&](Index i) {
    return dropped == Dropped::discard || !(all[i] > noise || -all[i] > noise);
  });
  return renormalized(kept, to.modes(), Norm::rms, to.norm(), to.obscuration());
}

/// W(x0 + scale x, y0 + scale y).
template <class T, class B, class U, class C, class S = ScalarOf<T>>
Vector<S> expand_window(const Basis<T, B>& from, const Vector<S>& coefficients,
                        const Basis<U, C>& to, Dropped dropped, const S& scale, const S& x0,
                        const S& y0) {
  return expand(from, coefficients, to, dropped, [&](const Vector<S>& x, const Vector<S>& y) {
    return from.synthesize(coefficients,
                           cartesian_points(x.array() * scale + x0, y.array() * scale + y0));
  });
}

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// The surface turned counter-clockwise by `angle` radians.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
auto rotate(const Basis<T, B>& basis, const V& coefficients, const ScalarOf<T>& angle) {
  using S = ScalarOf<T>;
  const detail::Vector<S> given = detail::coefficients_for(basis, coefficients);
  std::vector<Mode> modes;
  detail::Vector<S> terms(2 * given.size());
  for (Index j = 0; j < given.size(); ++j) {
    const Mode mode = basis.modes()[static_cast<std::size_t>(j)];
    const auto turn = detail::one_unit<detail::Single<S>>(mode.m, angle);
    modes.insert(modes.end(), {mode, {mode.n, -mode.m}});
    terms[2 * j] = given[j] * turn.real.v;
    terms[2 * j + 1] = given[j] * turn.imaginary.v;
  }
  // A turn by a multiple of pi / m leaves the partner only what the angle's rounding gave it.
  return detail::relist<S, Mode>(terms, modes, basis.modes(), [&](Index i) {
    using std::abs;
    const S phase = abs(angle * S(modes[static_cast<std::size_t>(i)].m));
    return !(abs(terms[i]) > abs(given[i / 2]) * phase * std::numeric_limits<S>::epsilon());
  });
}

/// W(-x, y) for Flip::x, and W(x, -y) for Flip::y.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
auto mirror(const Basis<T, B>& basis, const V& coefficients, Flip flip) {
  auto result = detail::coefficients_for(basis, coefficients);
  for (Index j = 0; j < result.size(); ++j) {
    const int m = basis.modes()[static_cast<std::size_t>(j)].m;
    if ((m < 0) != (flip == Flip::x && m % 2 != 0)) {
      result[j] = -result[j];
    }
  }
  return result;
}

/// W(x0 + ratio x, y0 + ratio y): the same surface over a pupil centred on (x0, y0). Give the ratio
/// here, not to a later rescale(), so that a pupil inside the old one is never extrapolated.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
auto shift(const Basis<T, B>& basis, const V& coefficients, const ScalarOf<T>& x0,
           const ScalarOf<T>& y0, const ScalarOf<T>& ratio = ScalarOf<T>(1)) {
  return detail::expand_window(basis, detail::coefficients_for(basis, coefficients), basis,
                               Dropped::refuse, ratio, x0, y0);
}

/// W(ratio x, ratio y): the same surface over a pupil `ratio` times the radius. A ratio above 1
/// extrapolates, which magnifies the coefficients' errors quickly with the degree.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
auto rescale(const Basis<T, B>& basis, const V& coefficients, const ScalarOf<T>& ratio) {
  return zernix::shift(basis, coefficients, ScalarOf<T>(0), ScalarOf<T>(0), ratio);
}

/// Derivative Dx by x and Dy by y of the surface.
template <int Dx, int Dy, Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
auto differentiate(const Basis<T, B>& basis, const V& coefficients) {
  const auto given = detail::coefficients_for(basis, coefficients);
  return detail::expand(basis, given, basis, Dropped::refuse, [&](const auto& x, const auto& y) {
    return basis.template synthesize<Dx, Dy>(given, cartesian_points(x, y));
  });
}

/// The same polynomial in another basis: other modes, norm or obscuration. A smaller obscuration
/// extrapolates into the hole, which magnifies the coefficients' errors quickly with the degree.
template <Precision T, PlanBackend B, Precision U, PlanBackend C, InputOf<ScalarOf<T>> V>
auto convert(const V& coefficients, const Basis<T, B>& from, const Basis<U, C>& to,
             Dropped dropped = Dropped::refuse) {
  using S = ScalarOf<T>;
  const detail::Vector<S> given = detail::coefficients_for(from, coefficients);
  if (from.obscuration() != to.obscuration()) {
    return detail::expand_window(from, given, to, dropped, S(1), S(0), S(0));
  }
  return detail::renormalized(detail::relist<S, Mode>(given, from.modes(), to.modes(), dropped),
                              to.modes(), from.norm(), to.norm(), to.obscuration());
}

/// The root mean square of the surface over the aperture, piston included.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
ScalarOf<T> rms(const Basis<T, B>& basis, const V& coefficients) {
  return detail::orthonormal_form(basis, detail::coefficients_for(basis, coefficients)).norm();
}

/// The same about the surface's mean: what optics calls the RMS wavefront error.
template <Precision T, PlanBackend B, InputOf<ScalarOf<T>> V>
ScalarOf<T> rms_about_mean(const Basis<T, B>& basis, const V& coefficients) {
  auto terms = detail::orthonormal_form(basis, detail::coefficients_for(basis, coefficients));
  if (const auto piston = find_mode(basis.modes(), {0, 0})) {
    terms[*piston] = 0;
  }
  return terms.norm();
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
