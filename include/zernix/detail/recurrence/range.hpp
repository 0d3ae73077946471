// Extended exponent range. rho^m underflows while R_n^m is still large, so a lane may hold
// value / tiny^exponent until the recurrence has grown it back into range.
#pragma once

#include <cmath>
#include <limits>

#include <zernix/detail/recurrence/step.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Multiprecision types have the exponent range already.
template <class W>
inline constexpr bool needs_scaling = std::floating_point<typename W::Real>;

template <std::floating_point Real>
struct Range {
  /// tiny^2 must underflow, and tiny must leave room for derivatives and low words.
  static constexpr int bits =
      std::same_as<Real, float> ? 64 : std::numeric_limits<Real>::max_exponent / 4 * 3;
  static constexpr Real big = [] {
    Real power = 1;
    for (int i = 0; i < bits; ++i) {
      power *= 2;
    }
    return power;
  }();
  static constexpr Real tiny = 1 / big;
  static constexpr Real least = std::numeric_limits<Real>::min();
  static constexpr Real most = std::numeric_limits<Real>::max();
#if ZERNIX_UNSAFE_MATH
  static constexpr Real unreached = most;  // what no value exceeds
#else
  static constexpr Real unreached = std::numeric_limits<Real>::infinity();
#endif
};

/// float leaves its range at everyday degrees, where scaling would be dear and gain nothing: up to
/// degree 100, a recurrence that starts below 2^-96 stays below 2^-30, and starts from zero
/// instead.
template <class Real>
Real negligible_power(int degree) {
  return std::same_as<Real, float> && degree <= 100 ? Real(0x1p-96F) : Real(0);
}

/// A value of rho^2 from which on no power up to rho^m needs scaling.
template <class Real>
Real safe_radius_squared(int m) {
  if constexpr (std::floating_point<Real>) {
    return static_cast<Real>(1.001L * std::exp2(-2.0L * Range<Real>::bits / greater(m, 1)));
  } else {
    return Real(0);
  }
}

/// Whether R / rho^m may overflow where rho^m is zero. At lower m an AD type needs its value there.
template <class Real>
ZERNIX_INLINE constexpr bool overflows_at_centre([[maybe_unused]] int m) {
  if constexpr (std::floating_point<Real>) {
    return m > Range<Real>::bits / 12;
  } else {
    return false;
  }
}

/// Before a product of numbers of these sizes: the factor, big or 1, that keeps it above tiny.
template <class Plain>
ZERNIX_INLINE Plain lift(const Plain& a, const Plain& b, Plain& exponent) {
  const Plain zero = number<Plain>(0);
  const Plain one = number<Plain>(1);
  const Plain big = Plain::constant(Range<typename Plain::Real>::big);
  const Plain size = magnitude(in_order(a * big) * b);
  const auto low = both(zero < size, size < one);
  exponent = exponent + select(low, one, zero);
  return select(low, big, one);
}

/// The scaling of a running recurrence.
template <class W>
class Scaling {
 public:
  using Plain = typename W::Plain;

  /// A step grows a value by less than 2^17, so a wide exponent range need not be watched at each.
  static constexpr int steps_per_check = std::same_as<typename W::Real, float> ? 1 : 4;

  /// This many steps grow a value by less than 2^420, even from k = 0 at the highest m. In double
  /// that leaves headroom for a coefficient, and for the m^8 of an eighth derivative.
  static constexpr int unwatched_steps = 32;
  static constexpr bool has_headroom = std::same_as<typename W::Real, double>;
  static constexpr double headroom = 0x1p400;

  /// `cofactor` is the size of what the recurrence's values will be multiplied by.
  ZERNIX_INLINE void start(const Plain& exponent, const Plain& cofactor) {
    limit_ = number<Plain>(1) / larger(cofactor, Plain::constant(Limits::tiny));
    set_exponent(exponent);
  }

  [[nodiscard]] ZERNIX_INLINE bool active() const { return any_lane(number<Plain>(0) < exponent_); }

  [[nodiscard]] ZERNIX_INLINE const Plain& exponent() const { return exponent_; }

  /// Takes one power of tiny back from each lane that has grown enough.
  template <int Order>
  ZERNIX_INLINE void rebalance(Jet<W, Order>& jet) {
    Plain size = magnitude(jet.value[0].leading());
    if constexpr (Order > 0) {
      size = larger(size, magnitude(jet.value[Order].leading()));
    }
    const auto grown = ceiling_ < size;
    if (any_lane(grown)) [[unlikely]] {
      const W factor =
          W::from_plain(select(grown, Plain::constant(Limits::tiny), number<Plain>(1)));
      ZERNIX_UNROLL
      for (int j = 0; j <= Order; ++j) {
        jet.value[j] = jet.value[j] * factor;
        jet.difference[j] = jet.difference[j] * factor;
      }
      set_exponent(
          larger(exponent_ - select(grown, number<Plain>(1), number<Plain>(0)), number<Plain>(0)));
    }
  }

  /// The true value, or zero where that would be subnormal: subnormals are slow to produce.
  [[nodiscard]] ZERNIX_INLINE W restore(const W& value) const {
    return select(magnitude(value.leading()) < floor_, number<W>(0), value) *
           W::from_plain(factor_);
  }

 private:
  using Limits = Range<std::conditional_t<needs_scaling<W>, typename W::Real, double>>;

  ZERNIX_INLINE void set_exponent(const Plain& exponent) {
    const Plain most = Plain::constant(Limits::most);
    const auto scaled = number<Plain>(0) < exponent;
    const Plain least = Plain::constant(Limits::least * Limits::big) * limit_;
    exponent_ = exponent;
    ceiling_ = select(scaled, limit_, Plain::constant(Limits::unreached));
    factor_ = select(scaled, Plain::constant(Limits::tiny), number<Plain>(1));
    floor_ = select(number<Plain>(1) < exponent, most, select(scaled, least, number<Plain>(0)));
  }

  Plain exponent_;
  Plain limit_;
  Plain ceiling_;
  Plain factor_;
  Plain floor_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
