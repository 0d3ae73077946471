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

  [[nodiscard]] const auto& schedule() const { return Inside::state(basis)->engine.schedule(); }

  /// Calls body(|m|, k, part, its index, its norm) for each mode, in order of the first two. The
  /// repeats of a mode come in the order of the list.
  template <class Body>
  ZERNIX_ALWAYS_INLINE void each_mode(const Body& body) const {
    const auto& own = schedule();
    for (const Chain* chain = own.chains; chain != own.chains + own.chain_count; ++chain) {
      const int m = chain->m;
      for (const auto* tap = own.taps + chain->first_tap; tap != own.taps + chain->end_tap; ++tap) {
        const S scale(OneLane<T>::constant(tap->scale).leading().v);
        unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
          if (tap->columns[part] != no_column) {
            body(m, tap->k, part, tap->columns[part], scale);
          }
        });
      }
    }
  }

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
    Terms<S> result(terms.size());
    Complex<Single<S>> turn = one_unit<Single<S>>(0, angle);
    Array<int, 2> at{};                             // m and k
    Array<Index, 2> first{{no_column, no_column}};  // of their cosine and their sine mode
    Array<S, 2> turned{{to_scalar<S>(0), to_scalar<S>(0)}};
    bool loses = false;
    const auto finish = [&]() ZERNIX_ALWAYS_INLINE {
      unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
        if (first[part] != no_column) {
          result[first[part]] = turned[part];
        } else {
          loses |= at[0] > 0 && !is_zero(turned[part]);
        }
        first[part] = no_column;
        turned[part] = to_scalar<S>(0);
      });
    };
    each_mode([&](int m, int k, int part, Index column, const S& /*scale*/) ZERNIX_ALWAYS_INLINE {
      if (m != at[0] || k != at[1]) {
        finish();
        turn = m != at[0] ? one_unit<Single<S>>(m, angle) : turn;
        at = {{m, k}};
      }
      first[part] = first[part] == no_column ? column : first[part];
      turned[part] += terms[column] * turn.real.v;
      turned[1 - part] += terms[column] * (part == 0 ? turn.imaginary : -turn.imaginary).v;
    });
    finish();
    if (loses && dropped == Dropped::refuse) {
      require_room_to_turn(angle);
    }
    return std::move(result).vector();
  }

  /// What a term gives to the partner of its mode is judged by itself.
  void require_room_to_turn(const S& angle) const {
    std::vector<Mode> partners;
    Terms<S> parts(terms.size());
    for (Index j = 0; j < terms.size(); ++j) {
      partners.push_back({mode(j).n, -mode(j).m});
      parts[j] = terms[j] * one_unit<Single<S>>(mode(j).m, angle).imaginary.v;
    }
    const int highest = schedule().degree;
    require_room_in<S>(basis, {parts, partners, basis.norm(), highest}, [&] {
      const Real turns = size_of(NumberTraits<S>::value(angle)) + 2;
      Sensitivity<Real> found = without_piston().sensitivity(turns * Real(highest));
      found.rms_behind_each = rms_of_each(terms, modes, basis.norm(), basis.obscuration());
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
