// A surface, as coefficients in a Basis, and the transforms that only pair its modes.
#pragma once

#include <zernix/detail/coefficients/analysis.hpp>
#include <zernix/detail/coefficients/noise.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class T, class B>
struct Surface {
  using S = ScalarOf<T>;
  using Real = RealOf<S>;

  const Basis<T, B>& basis;
  std::span<const Mode> modes;
  Terms<S> terms;

  template <class V>
  Surface(const Basis<T, B>& in, const V& coefficients)
      : basis(in), modes(in.modes()), terms(coefficients, modes) {}

  [[nodiscard]] Mode mode(Index j) const { return modes.data()[j]; }

  /// Its terms for other modes and another norm on the same aperture.
  [[nodiscard]] Terms<S> in(std::span<const Mode> list, Norm norm, Dropped dropped) const {
    return renormalized(relist(terms, modes, list, dropped), list, basis.norm(), norm,
                        basis.obscuration());
  }

  [[nodiscard]] S rms(bool about_mean) const {
    Terms<S> orthonormal = in(modes, Norm::rms, Dropped::refuse);
    if (const auto piston = index_in(modes, Mode{0, 0}); piston && about_mean) {
      orthonormal[*piston] = S(0);
    }
    return norm_of(orthonormal);
  }

  /// Whether a term can bear on a result. An AD number may do so by its derivatives.
  [[nodiscard]] bool has_term(Index j) const {
    return !std::same_as<S, Real> || !is_zero(terms[j]);
  }

  /// The highest degree that has a term.
  [[nodiscard]] int degree() const {
    int highest = 0;
    for (Index j = 0; j < terms.size(); ++j) {
      highest = has_term(j) ? greater(highest, mode(j).n) : highest;
    }
    return highest;
  }

  /// The part of it in the modes for which keeps(mode).
  template <class Keeps>
  [[nodiscard]] Surface part(const Keeps& keeps) const {
    Surface kept = *this;
    for (Index j = 0; j < terms.size(); ++j) {
      if (!keeps(mode(j))) {
        kept.terms[j] = to_scalar<S>(0);
      }
    }
    return kept;
  }

  [[nodiscard]] Surface without_piston() const {
    return part([](Mode each) { return each.n > 0; });
  }

  /// Of a call that may magnify the rounding of its arguments `growth` times. Repeats of a mode are
  /// not added up: where they cancel, their roundings stay.
  [[nodiscard]] Sensitivity<Real> sensitivity(const Real& growth = Real(0)) const {
    const Real size = norm_of(rms_of_each(terms, modes, basis.norm(), basis.obscuration()));
    return {size, size * growth};
  }

  /// Each derivative gives the terms next to the highest one up to 2 n times its error. A
  /// coefficient of zero has none.
  [[nodiscard]] Sensitivity<Real> sensitivity_of_derivative(int order) const {
    int highest = 0;
    for (Index j = 0; j < terms.size(); ++j) {
      highest = is_zero(terms[j]) ? highest : greater(highest, mode(j).n);
    }
    return sensitivity(Real(order == 0 ? 0 : std::pow(2.0 * highest, order)));
  }

  [[nodiscard]] Vector<S> rotated(const S& angle, Dropped dropped) const {
    std::vector<Mode> pairs;
    Terms<S> parts(2 * terms.size());
    for (Index j = 0; j < terms.size(); ++j) {
      const auto turn = one_unit<Single<S>>(mode(j).m, angle);
      pairs.insert(pairs.end(), {mode(j), {mode(j).n, -mode(j).m}});
      parts[2 * j] = terms[j] * turn.real.v;
      parts[2 * j + 1] = terms[j] * turn.imaginary.v;
    }
    const int highest = degree_of(basis);
    return listed_in<S>(basis, {parts, pairs, basis.norm(), highest}, dropped, [&] {
      const Real turns = size_of(NumberTraits<S>::value(angle)) + 2;
      Sensitivity<Real> found = without_piston().sensitivity(turns * Real(highest));
      const Terms<Real> sizes = rms_of_each(terms, modes, basis.norm(), basis.obscuration());
      found.rms_behind_each = Terms<Real>(parts.size());
      for (Index i = 0; i < parts.size(); ++i) {
        found.rms_behind_each[i] = sizes[i / 2];
      }
      return found;
    });
  }

  [[nodiscard]] Vector<S> mirrored(bool in_x) const {
    Terms<S> result = terms;
    for (Index j = 0; j < result.size(); ++j) {
      if (const int m = mode(j).m; (m < 0) != (in_x && m % 2 != 0)) {
        result[j] = -result[j];
      }
    }
    return std::move(result).vector();
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
