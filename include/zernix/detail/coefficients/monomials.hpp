// What the two ways between Zernike coefficients and those of x^i y^j share. Both pass through the
// coefficients of t^p Re z^m and t^p Im z^m, with z = x + iy and t = |z|^2, and keep twice the
// digits of double.
#pragma once

#include <zernix/detail/coefficients/surface.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
struct MonomialWork {
  using Precision = std::conditional_t<FloatOrDouble<S>, Compensated<double>, S>;
  using N = OneLane<Precision>;
  using C = CoefficientOf<Precision>;

  Arena arena;
  Schedule<C> schedule;

  explicit MonomialWork(Recipe recipe) {
    recipe.algorithm = Algorithm::scan;
    schedule = ScheduleBuilder<C>::template build<2>(recipe, arena);
    check_limit(monomial_limit, schedule.degree);
  }

  static N tidy(const N& x) {
    if constexpr (is_two_word<N>) {
      return x.normalized();
    } else {
      return x;
    }
  }

  static N widened(const S& x) { return N::from_word({x}); }

  static S rounded(const N& x) {
    typename N::Scalar value;
    x.store(&value);
    return static_cast<S>(value);
  }

  static N* zeros(Index count, Arena& room) { return room.filled(count, number<N>(0)); }

  /// Step k + 1 of a chain.
  [[nodiscard]] Step<N> step(const Chain& chain, int k) const {
    return in_all_lanes<N>(schedule.steps[chain.first_step + k]);
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
