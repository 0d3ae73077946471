// A polar point, with a table of toroidal harmonics that multiply the chain's values.
#pragma once

#include <zernix/detail/coordinates/polar.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted>
struct Point<W, Wanted, Coordinates::toroidal> : Point<W, Wanted, Coordinates::polar> {
  using Section = Point<W, Wanted, Coordinates::polar>;

  Rotor<W> toroidal;
  int by_zeta;    // the order of the derivative
  int tabulated;  // values of |n| in the current window
  Array<W, 2 * harmonics_per_window> harmonics;

  ZERNIX_INLINE void load(const Array<typename W::Word, Wanted::inputs>& coordinates,
                          const Domain<typename W::Real>& domain) {
    Section::load(coordinates, domain);
    toroidal.load(coordinates[2], domain.field_periods);
    by_zeta = Wanted::third(0) + (Wanted::varies ? domain.orders[2] : 0);
    tabulated = 0;
  }

  ZERNIX_INLINE static bool is_increment(const Chain& from, const Chain& to) {
    return Section::is_increment(from, to) && to.window == from.window &&
           to.harmonics <= from.harmonics;
  }

  ZERNIX_INLINE void seek(const Chain& from, const Chain& to, bool careful) {
    Section::seek(from, to, careful);
    const int first = to.window * harmonics_per_window;
    if (to.window != from.window) {
      toroidal.seek(first + 1, first);  // a step back makes it start afresh
      tabulated = 0;
    }
    for (; tabulated < to.harmonics; ++tabulated) {
      for (int part = 0; part < 2; ++part) {
        harmonics[harmonic_index(tabulated, part)] =
            toroidal.harmonic(first + tabulated, Wanted::varies ? by_zeta : Wanted::third(0), part);
      }
      toroidal.increment();
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
