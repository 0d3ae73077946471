// The one rule for what is rounding noise in computed coefficients, which a result may lose without
// complaint. docs/transforms.md states it.
#pragma once

#include <optional>

#include <zernix/basis.hpp>
#include <zernix/detail/algebra/vectors.hpp>
#include <zernix/detail/coefficients/relist.hpp>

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

/// By how much each term stands above the noise. On a thin annulus, rounding counts for more.
template <class S, class Real = RealOf<S>>
Terms<Real> above_noise(const Computed<S>& result, double obscuration,
                        const Sensitivity<Real>& sensitivity) {
  const Real epsilon = std::numeric_limits<Real>::epsilon();
  const Terms<Real>& own = sensitivity.to_each_term;
  Terms<Real> sure = rms_of_each(result.terms, result.modes, result.norm, obscuration);
  for (Index i = 0; i < sure.size(); ++i) {
    const Real change = own.size() > 0 ? own[i] : sensitivity.to_any_term;
    sure[i] = greater<Real>(sure[i] - 4 * epsilon * change, Real(0));
  }
  const Real level = Real(32 * (result.degree + 1) / (1 - obscuration * obscuration)) * epsilon *
                     greater<Real>(norm_of(sure), sensitivity.given_rms);
  for (Index i = 0; i < sure.size(); ++i) {
    sure[i] -= level;
  }
  return sure;
}

/// The result as coefficients in `to`, whose aperture it is on. find_sensitivity() is called only
/// if that would lose a term.
template <class S, class U, class C, class FindSensitivity>
Vector<S> placed_in(const Basis<U, C>& to, const Computed<S>& result, Dropped dropped,
                    const FindSensitivity& find_sensitivity) {
  std::optional<Terms<RealOf<S>>> margins;
  const auto is_noise = [&](Index i) {
    if (!margins) {
      margins.emplace(above_noise(result, to.obscuration(), find_sensitivity()));
    }
    return !((*margins)[i] > 0);
  };
  return renormalized(relist<S, Mode>(result.terms, result.modes, to.modes(), dropped, is_noise),
                      to.modes(), result.norm, to.norm(), to.obscuration())
      .vector();
}

}  // namespace zernix::detail::inline ZERNIX_ISA
