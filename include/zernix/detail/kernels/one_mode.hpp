// One radial polynomial at one point, with no table.
#pragma once

#include <zernix/detail/kernels/walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class C>
struct DiscSteps {
  int m;

  ZERNIX_INLINE Step<C> operator[](int index) const { return disc_step<C>(m, index + 1); }
};

/// Derivative Order of R_{m + 2k}^m.
template <int Order, class W>
ZERNIX_HOST_DEVICE typename W::Scalar evaluate_one_mode(int m, int k,
                                                        const typename W::Scalar& rho) {
  using Real = typename W::Real;
  using Walk = Walker<W, Request<Coordinates::radial, Only<Order>>, 1>;
  const DiscSteps<typename W::Coefficient> steps{m};

  typename Walk::Points points;
  points[0].load({{W::Word::load(&rho)}}, {disc_interval<Real>(), Real(0), Real(0), 1});
  points[0].seek(before_any_chain(), {m, 0, 0, false, 0, 0, 0}, true);
  Walk walker;
  walker.seed(points, m, true);

  typename W::Scalar result;
  if constexpr (needs_scaling<W>) {
    if (Walk::is_scaled(points)) {
      typename Walk::Scalings scalings;
      Walk::start(scalings, points);
      walker.run(points, steps, k, scalings);
      scalings[0].restore(walker.jets[0].value[Order]).store(&result);
      return result;
    }
  }
  walker.template run<Side::mixed>(points, steps, k);
  walker.jets[0].value[Order].store(&result);
  return result;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
