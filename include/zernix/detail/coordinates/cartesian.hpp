// Z = Q(t) Re z^m or Q(t) Im z^m, with z = x + iy, t = |z|^2 and Q = R / rho^m. Both factors are
// polynomials, so there is no trigonometry, and nothing is special about the centre.
#pragma once

#include <zernix/detail/coordinates/leibniz.hpp>
#include <zernix/detail/coordinates/radial.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted>
struct Point<W, Wanted, Coordinates::cartesian> {
  using Word = typename W::Word;
  using Plain = typename W::Plain;
  static constexpr int order = Wanted::order;
  static constexpr Variable variable = Variable::t;

  Abscissa<W> at;
  Complex<W> z;
  Complex<W> power;  // z^max(m - order, 0), over tiny^scale
  Plain scale;

  ZERNIX_INLINE void load(const Array<Word, 2>& coordinates,
                          const Domain<typename W::Real>& domain) {
    const Word& x = coordinates[0];
    const Word& y = coordinates[1];
    z = {W::from_word(x), W::from_word(y)};
    at.locate(extended_product<W>(x, x) + extended_product<W>(y, y), domain.interval);
    const W one = W::from_word(one_like(x + y));
    power = {one, one - one};  // NOLINT(misc-redundant-expression): keeps a NaN
    scale = number<Plain>(0);
  }

  [[nodiscard]] ZERNIX_INLINE bool may_leave_range(const Domain<typename W::Real>& domain) const {
    const auto central = radius_squared() < Plain::constant(domain.safe_radius_squared);
    return any_lane(central) &&
           (domain.overflows_at_centre || any_lane(both(central, number<Plain>(0) < size_of(z))));
  }

  [[nodiscard]] ZERNIX_INLINE auto ordinary_lanes(const Domain<typename W::Real>& domain) const {
    return Plain::constant(domain.safe_radius_squared) < radius_squared();
  }

  ZERNIX_INLINE static bool is_increment(const Chain& from, const Chain& to) {
    return to.m == from.m + 1 && to.m > order;
  }

  ZERNIX_INLINE void increment() { power = power * z; }

  /// One product at a time: its errors add as the root of m, where squaring's would add as m.
  ZERNIX_INLINE void seek(const Chain& from, const Chain& to, [[maybe_unused]] bool careful) {
    for (int m = greater(from.m, order); m < to.m; ++m) {
      if constexpr (needs_scaling<W>) {
        if (careful) {
          const W factor = W::from_plain(lift(size_of(power), size_of(z), scale));
          power = {in_order(power.real * factor), in_order(power.imaginary * factor)};
        }
      }
      increment();
    }
  }

  [[nodiscard]] ZERNIX_INLINE const Plain& exponent() const { return scale; }
  [[nodiscard]] ZERNIX_INLINE Plain cofactor() const { return size_of(power); }

  ZERNIX_INLINE void seed(Jet<W, order>& jet, [[maybe_unused]] int m,
                          [[maybe_unused]] bool careful) const {
    ZERNIX_UNROLL
    for (int j = 0; j <= order; ++j) {
      jet.value[j] = number<W>(j == 0 ? 1 : 0);
      jet.difference[j] = number<W>(0);
    }
    if constexpr (needs_scaling<W>) {
      if (careful && overflows_at_centre<typename W::Real>(m - order)) {
        jet.value[0] = select(number<Plain>(0) < cofactor(), number<W>(1), number<W>(0));
      }
    }
  }

  ZERNIX_INLINE void find_weights(Weights<W, Wanted>& weights, int m) const {
    find_cartesian_weights(weights, z, power, m);
  }

 private:
  [[nodiscard]] ZERNIX_INLINE Plain radius_squared() const {
    const Plain x = z.real.leading();
    const Plain y = z.imaginary.leading();
    return mul_add(x, x, y * y);
  }

  ZERNIX_INLINE static Plain size_of(const Complex<W>& c) {
    return larger(magnitude(c.real.leading()), magnitude(c.imaginary.leading()));
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
