// A surface, as coefficients in a Basis, and the transforms that only pair its modes.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/detail/algebra/vectors.hpp>
#include <zernix/detail/coefficients/relist.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
S norm_of(const Terms<S>& all) {
  if constexpr (std::floating_point<S>) {
    return Vectors<Single<S>>::norm(all.vector().data(), all.size());
  } else {
    return all.vector().norm();
  }
}

template <class T, class B>
struct Surface {
  using S = ScalarOf<T>;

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
    if (const auto piston = place_in(modes, Mode{0, 0}); piston && about_mean) {
      orthonormal[*piston] = S(0);
    }
    return norm_of(orthonormal);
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
    // A turn by a multiple of pi / m leaves the partner only what the angle's rounding gave it.
    return relist<S, Mode>(parts, pairs, modes, dropped,
                           [&](Index i) {
                             const Index j = i / 2;
                             const S noise = terms[j] * angle * S(mode(j).m) *
                                             std::numeric_limits<S>::epsilon();
                             return !(size_of(parts[i]) > size_of(noise));
                           })
        .vector();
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
