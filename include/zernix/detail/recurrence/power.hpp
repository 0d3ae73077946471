// rho^m, which starts each recurrence.
#pragma once

#include <zernix/detail/recurrence/range.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// 1, or NaN where x is not finite: even a constant mode must show a bad coordinate.
template <class Word>
ZERNIX_INLINE Word one_like(const Word& x) {
  return number<Word>(1) + (x - x);  // NOLINT(misc-redundant-expression)
}

/// See negligible_power().
template <class W>
inline constexpr bool drops_negligible = std::same_as<typename W::Scalar, float> && !is_two_word<W>;

template <class W, class Limit>
ZERNIX_INLINE Extended<W> without_negligible(const Extended<W>& power,
                                             [[maybe_unused]] const Limit& negligible) {
  if constexpr (drops_negligible<W>) {
    return select(magnitude(power.high) < negligible, number<Extended<W>>(0), power);
  } else {
    return power;
  }
}

/// A power that is further on than this is found afresh, by squaring.
inline constexpr int most_increments = 8;

/// A power in two words, because m plain products would cost more accuracy than the whole
/// recurrence. `careful` may be false where the power is known to stay in range.
template <class W>
struct Power {
  using Word = typename W::Word;
  using Plain = typename W::Plain;

  Extended<W> mantissa;
  Plain exponent;
  ZERNIX_NO_UNIQUE_ADDRESS std::conditional_t<drops_negligible<W>, Plain, Constant<0>> negligible;

  ZERNIX_INLINE void reset(const Word& rho) {
    mantissa = Extended<W>::from_word(one_like(rho));
    exponent = number<Plain>(0);
  }

  [[nodiscard]] ZERNIX_INLINE bool is_scalable() const {
    if constexpr (drops_negligible<W>) {
      return !any_lane(number<Plain>(0) < negligible);
    } else {
      return true;
    }
  }

  /// The usual move, to the next power.
  ZERNIX_INLINE void increment(const Word& rho) {
    mantissa = without_negligible<W>(mantissa * rho, negligible);
  }

  /// From rho^from to rho^to.
  ZERNIX_INLINE void seek(const Word& rho, int from, int to, bool careful) {
    if (to != from) {
      const Power next = moved(*this, Word(rho), from, to, careful);  // no address escapes
      mantissa = next.mantissa;  // not the whole, whose padding a device would copy too
      exponent = next.exponent;
    }
  }

 private:
  ZERNIX_HOST_DEVICE static Power moved(Power power, const Word& rho, int from, int to,
                                        bool careful) {
    if (to > from && to <= from + most_increments) {
      for (int m = from; m < to; ++m) {
        power.multiply(rho, careful);
      }
      return power;
    }
    power.reset(rho);
    int bit = 1;
    while (bit <= to / 2) {
      bit *= 2;
    }
    for (; bit > 0; bit /= 2) {
      power.exponent = power.exponent + power.exponent;
      power.multiply(Extended<W>(power.mantissa), careful);
      if ((to & bit) != 0) {
        power.multiply(rho, careful);
      }
      if constexpr (is_two_word<Extended<W>>) {
        power.mantissa = power.mantissa.normalized();  // squaring doubles the low word's share
        power.keep_infinity();
      }
    }
    return power;
  }

  template <class Factor>
  ZERNIX_INLINE void multiply(const Factor& factor, [[maybe_unused]] bool careful) {
    if constexpr (needs_scaling<W>) {
      if (careful && is_scalable()) {
        const Plain scale = lift(mantissa.leading(), factor.leading(), exponent);
        mantissa = in_order(mantissa * Word::from_plain(scale));
      }
    }
    mantissa = mantissa * factor;
    keep_infinity();
    mantissa = without_negligible<W>(mantissa, negligible);
  }

  /// An overflow makes the low word NaN, which must not spread to the high one.
  ZERNIX_INLINE void keep_infinity() {
    if constexpr (is_two_word<Extended<W>>) {
      mantissa.low = select(is_nan(mantissa.high + mantissa.low), number<Word>(0), mantissa.low);
    }
  }
};

/// m (m - 1) ... (m - j + 1).
template <class W>
ZERNIX_INLINE W falling_factorial(int m, int j) {
  auto product = number<typename W::One>(j > 0 ? m : 1);
  for (int i = 1; i < j; ++i) {
    product = product * number<typename W::One>(m - i);
  }
  return W::broadcast(product);
}

}  // namespace zernix::detail::inline ZERNIX_ISA
