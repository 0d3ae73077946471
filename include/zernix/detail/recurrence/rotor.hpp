// cos(m angle) and sin(m angle) for rising m.
#pragma once

#include <zernix/detail/numbers/trigonometry.hpp>
#include <zernix/detail/recurrence/power.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The factor that `order` derivatives draw from the angle m x.
template <class W>
ZERNIX_INLINE W frequency_power(int m, int order) {
  auto product = number<typename W::One>(order > 0 ? m : 1);
  for (int i = 1; i < order; ++i) {
    product = product * number<typename W::One>(m);
  }
  return W::broadcast(product);
}

/// Rotates by one angle at a time, and starts afresh from a sine and a cosine at every multiple of
/// `anchor_every`, so the error does not grow with m.
template <class W>
struct Rotor {
  static constexpr int anchor_every = 32;

  typename W::Word angle;
  int frequency;
  Complex<W> unit;
  Complex<W> value;

  /// Stands at m = 0 for the angle frequency * radians.
  ZERNIX_INLINE void load(const typename W::Word& radians, int periods) {
    angle = radians;
    frequency = periods;
    unit = unit_at<W>(frequency, radians);
    restart();
  }

  ZERNIX_INLINE void increment() { value = value * unit; }

  ZERNIX_INLINE void seek(int from, int to) {
    if (to < from || to / anchor_every != from / anchor_every) {
      from = to - to % anchor_every;
      if (from == 0) {
        restart();
      } else {
        value = unit_at<W>(static_cast<long long>(frequency) * from, typename W::Word(angle));
      }
    }
    for (; from < to; ++from) {
      increment();
    }
  }

  /// Derivative `order`, by the angle, of the cosine (part 0) or the sine. It must stand at m.
  [[nodiscard]] ZERNIX_INLINE W harmonic(int m, int order, int part) const {
    const W turned = value.turned(order, part);
    if (order == 0) {
      return turned;
    }
    return turned * (frequency_power<W>(m, order) * frequency_power<W>(frequency, order));
  }

 private:
  ZERNIX_INLINE void restart() {
    const W one = W::from_word(one_like(angle));
    value = {one, one - one};  // NOLINT(misc-redundant-expression): keeps a NaN
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
