// A "point" adapts the recurrence to a coordinate system. Each kind has:
//   load(coordinates, domain)   take a lane of points
//   seek(from, to, careful)     move from one chain to a later one
//   increment()                 the same, faster, if is_increment(from, to) and not careful
//   seed(jet, m, careful)       the start of the recurrence, scaled by exponent()
//   may_leave_range(domain)     whether it must be careful: its powers may need scaling
//   ordinary_lanes(domain)      a quicker test, where blocks want one: these lanes need no care
//   find_weights(weights, m)    the angular factors, where there are any
#pragma once

#include <zernix/detail/coordinates/orders.hpp>
#include <zernix/detail/recurrence/power.hpp>
#include <zernix/detail/schedule/schedule.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted, Coordinates Kind = Wanted::kind>
struct Point;

/// The radial polynomial: the recurrence runs on R itself, from rho^m, so |R| <= 1 on the disc.
template <class W, class Wanted>
struct Point<W, Wanted, Coordinates::radial> {
  using Word = typename W::Word;
  using Plain = typename W::Plain;
  static constexpr int order = Wanted::order;
  static constexpr Variable variable = Variable::rho;

  Abscissa<W> at;
  Power<W> power;  // rho^max(m - order, 0)

  ZERNIX_INLINE void load(const Array<Word, Wanted::inputs>& coordinates,
                          const Domain<typename W::Real>& domain) {
    const Word& rho = at.rho = coordinates[0];
    at.locate(extended_product<W>(rho, rho), domain.interval);
    if constexpr (!is_two_word<Extended<W>>) {
      if (at.outer) {
        at.s = (rho - number<W>(1)) * (rho + number<W>(1));  // rho^2 - 1 would cancel
      }
    }
    power.reset(rho);
    if constexpr (drops_negligible<W>) {
      power.negligible = Plain::constant(domain.negligible_power);
    }
  }

  [[nodiscard]] ZERNIX_INLINE bool may_leave_range(const Domain<typename W::Real>& domain) const {
    const Plain safe_radius_squared = Plain::constant(domain.safe_radius_squared);
    const Plain size = magnitude(at.rho.leading());
    const bool is_small =
        any_lane(both(number<Plain>(0) < size, size * size < safe_radius_squared));
    const bool is_large = any_lane(number<Plain>(1) < size * size * safe_radius_squared);
    return (power.is_scalable() && is_small) || is_large;
  }

  [[nodiscard]] ZERNIX_INLINE auto ordinary_lanes(const Domain<typename W::Real>& domain) const {
    const Plain safe_radius_squared = Plain::constant(domain.safe_radius_squared);
    const Plain t = extended_product<W>(at.rho, at.rho).leading();  // as load() has found it
    return both(safe_radius_squared < t, t * safe_radius_squared < number<Plain>(1));
  }

  ZERNIX_INLINE static bool is_increment(const Chain& from, const Chain& to) {
    return to.m == from.m + 1 && to.m > order;
  }

  ZERNIX_INLINE void increment() { power.increment(at.rho); }

  ZERNIX_INLINE void seek(const Chain& from, const Chain& to, bool careful) {
    power.seek(at.rho, greater(from.m - order, 0), greater(to.m - order, 0), careful);
  }

  [[nodiscard]] ZERNIX_INLINE const Plain& exponent() const { return power.exponent; }
  [[nodiscard]] ZERNIX_INLINE Plain cofactor() const { return number<Plain>(1); }

  ZERNIX_INLINE void seed(Jet<W, order>& jet, int m, bool /*careful*/) const {
    const Word& rho = at.rho;
    Extended<W> next = power.mantissa;
    ZERNIX_UNROLL
    for (int j = order; j > 0; --j) {
      if (j > m) {
        jet.value[j] = W::from_word(rho - rho);  // NOLINT(misc-redundant-expression): keeps a NaN
      } else {
        jet.value[j] = falling_factorial<W>(m, j) * narrow<W>(next);
        next = next * rho;
      }
      jet.difference[j] = number<W>(0);
    }
    jet.value[0] = narrow<W>(next);
    jet.difference[0] = number<W>(0);
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
