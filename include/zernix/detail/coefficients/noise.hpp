// The one rule for what is rounding noise in computed coefficients, which a result may lose without
// complaint. docs/transforms.md states it.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/detail/coefficients/relist.hpp>
#include <zernix/detail/dense/vectors.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
using RealOf = typename NumberTraits<S>::Real;

template <class S>
S norm_of(const Terms<S>& all) {
  if constexpr (std::floating_point<S>) {
    return Vectors<Single<S>>::norm(all.vector().data(), all.size());
  } else {
    return all.vector().norm();
  }
}

/// Coefficients that a call has computed, up to some degree.
template <class S>
struct Computed {
  const Terms<S>& terms;
  std::span<const Mode> modes;
  Norm norm;
  int degree;
};

/// How a call's arguments bear on its terms. Each change is the RMS, in units of epsilon, of what
/// one rounding of the arguments could cause.
template <class Real>
struct Sensitivity {
  Real given_rms{};
  Real to_any_term{};
  Terms<Real> to_each_term{Index{0}};  // instead, if it is not empty
  Terms<Real> rms_behind_each{
      Index{0}};  // of a call that mixes no terms: the one that each is from
};

/// The size of each term's contribution to the RMS.
template <class S>
Terms<RealOf<S>> rms_of_each(const Terms<S>& terms, std::span<const Mode> modes, Norm norm,
                             double obscuration) {
  Terms<RealOf<S>> sizes(terms.size());
  for (Index i = 0; i < terms.size(); ++i) {
    sizes[i] = size_of(NumberTraits<S>::value(terms[i]));
  }
  return renormalized(std::move(sizes), modes, norm, Norm::rms, obscuration);
}

/// The largest RMS that is noise, for each term. On a thin annulus, rounding counts for more.
template <class Real>
Terms<Real> noise_levels(const Terms<Real>& sizes, int degree, double obscuration,
                         const Sensitivity<Real>& sensitivity) {
  const Real epsilon = std::numeric_limits<Real>::epsilon();
  const Terms<Real>& own = sensitivity.to_each_term;
  Terms<Real> levels(sizes.size());
  Terms<Real> sure(sizes.size());
  for (Index i = 0; i < sizes.size(); ++i) {
    levels[i] = 4 * epsilon * (own.size() > 0 ? own[i] : sensitivity.to_any_term);
    sure[i] = greater<Real>(sizes[i] - levels[i], Real(0));
  }
  const Real rounding = Real(32 * (degree + 1) / (1 - obscuration * obscuration)) * epsilon;
  const Real whole = greater<Real>(norm_of(sure), sensitivity.given_rms);
  const Terms<Real>& behind = sensitivity.rms_behind_each;
  for (Index i = 0; i < sizes.size(); ++i) {
    levels[i] += rounding * (behind.size() > 0 ? behind[i] : whole);
  }
  return levels;
}

/// A quadrature leaves noise in every term, and the next call could not tell that from a real one.
/// So those above the degree highest_for(m), which must be zero, are made so.
template <class S, class HighestFor>
void clear_above(Terms<S>& terms, std::span<const Mode> modes, const HighestFor& highest_for) {
  for (Index i = 0; const Mode mode : modes) {
    if (mode.n > highest_for(mode.m)) {
      terms[i] = to_scalar<S>(0);
    }
    ++i;
  }
}

/// The result as coefficients in `to`, whose aperture it is on. find_sensitivity() is called only
/// if that would lose a term.
template <class S, class U, class C, class FindSensitivity>
Vector<S> listed_in(const Basis<U, C>& to, const Computed<S>& result, Dropped dropped,
                    const FindSensitivity& find_sensitivity) {
  Terms<RealOf<S>> sizes(0);
  Terms<RealOf<S>> levels(0);
  const auto is_noise = [&](Index i) {
    if (sizes.size() == 0) {
      sizes = rms_of_each(result.terms, result.modes, result.norm, to.obscuration());
      levels = noise_levels(sizes, result.degree, to.obscuration(), find_sensitivity());
    }
    return is_finite(sizes[i]) && is_finite(levels[i]) && sizes[i] <= levels[i];
  };
  return renormalized(relist<S, Mode>(result.terms, result.modes, to.modes(), dropped, is_noise),
                      to.modes(), result.norm, to.norm(), to.obscuration())
      .vector();
}

/// Throws if `to` lacks the mode of a term that is more than noise.
template <class S, class U, class C, class FindSensitivity>
ZERNIX_NOINLINE void require_room_in(const Basis<U, C>& to, const Computed<S>& result,
                                     const FindSensitivity& find_sensitivity) {
  listed_in(to, result, Dropped::refuse, find_sensitivity);
}

}  // namespace zernix::detail::inline ZERNIX_ISA
