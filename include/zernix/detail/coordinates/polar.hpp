// Z = R(rho) cos(m theta) or R(rho) sin(m theta).
#pragma once

#include <zernix/detail/coordinates/radial.hpp>
#include <zernix/detail/coordinates/weights.hpp>
#include <zernix/detail/recurrence/rotor.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted>
struct Point<W, Wanted, Coordinates::polar> : Point<W, Wanted, Coordinates::radial> {
  using Radius = Point<W, Wanted, Coordinates::radial>;

  Rotor<W> poloidal;
  int more_turns;  // derivatives by theta beyond those wanted

  ZERNIX_INLINE void load(const Array<typename W::Word, Wanted::inputs>& coordinates,
                          const Domain<typename W::Real>& domain) {
    Radius::load(coordinates, domain);
    poloidal.load(coordinates[1], 1);
    more_turns = Wanted::varies ? domain.orders[1] : 0;
  }

  ZERNIX_INLINE static bool is_increment(const Chain& from, const Chain& to) {
    return Radius::is_increment(from, to) && to.m % Rotor<W>::anchor_every != 0;
  }

  ZERNIX_INLINE void increment() {
    Radius::increment();
    poloidal.increment();
  }

  ZERNIX_INLINE void seek(const Chain& from, const Chain& to, bool careful) {
    Radius::seek(from, to, careful);
    poloidal.seek(from.m, to.m);
  }

  /// Each derivative by theta multiplies exp(i m theta) by i m.
  ZERNIX_INLINE void find_weights(Weights<W, Wanted>& weights, int m) const {
    repeat<2 * Wanted::count>([&](auto i) ZERNIX_ALWAYS_INLINE {
      constexpr int o = decltype(i)::value / 2;
      constexpr int part = decltype(i)::value % 2;
      constexpr int turns = Wanted::second(o);
      W& weight = weights.table[o][part][Constant<Wanted::first(o)>::value];
      weight = poloidal.value.turned(turns, part);
      if constexpr (turns > 0) {
        weight = weight * frequency_power<W>(m, turns);
      }
    });
    if constexpr (Wanted::varies) {
      if (more_turns > 0) [[unlikely]] {
        turn_further(weights, m);
      }
    }
  }

 private:
  ZERNIX_INLINE void turn_further(Weights<W, Wanted>& weights, int m) const {
    const W factor = frequency_power<W>(m, more_turns);
    repeat<Wanted::count>([&](auto output) ZERNIX_ALWAYS_INLINE {
      constexpr int o = decltype(output)::value;
      W& cosine = weights.table[o][0][Constant<Wanted::first(o)>::value];
      W& sine = weights.table[o][1][Constant<Wanted::first(o)>::value];
      const Complex<W> before{cosine, sine};
      cosine = before.turned(more_turns, 0) * factor;
      sine = before.turned(more_turns, 1) * factor;
    });
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
