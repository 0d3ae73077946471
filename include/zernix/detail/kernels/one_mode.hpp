// One radial polynomial at one point, with no table.
#pragma once

#include <zernix/detail/kernels/walk.hpp>
#include <zernix/modes.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The precision for an argument: integers become double, and multiprecision expressions numbers.
template <class Rho>
struct PrecisionFor : std::conditional<std::integral<Rho>, double, Rho> {};
template <class Rho>
  requires requires { typename Rho::result_type; }
struct PrecisionFor<Rho> : std::type_identity<typename Rho::result_type> {};

template <class T, class Rho>
using ChosenPrecision = std::conditional_t<std::is_void_v<T>, typename PrecisionFor<Rho>::type, T>;

template <class S>
inline constexpr S not_a_number = std::numeric_limits<S>::quiet_NaN();

template <class C>
struct DiscSteps {
  int m;

  ZERNIX_INLINE Step<C> operator[](int index) const { return disc_step<C>(m, index + 1); }
};

/// Throws for a mode that does not exist; on a device, gives NaN.
template <int Order, class W>
ZERNIX_HOST_DEVICE typename W::Scalar evaluate_one_mode(Mode mode, const typename W::Scalar& rho) {
#if defined(__CUDA_ARCH__)
  if (!is_valid(mode)) {
    return not_a_number<typename W::Scalar>;
  }
#else
  check_mode(mode);
#endif
  const int m = absolute(mode.m);
  const int k = (mode.n - m) / 2;
  using Real = typename W::Real;
  using Walk = Walker<W, Request<Coordinates::radial, Only<Order>>, 1>;
  const DiscSteps<typename W::Coefficient> steps{m};

  typename Walk::Points points;
  points[0].load({{W::Word::load(&rho)}}, {disc_interval<Real>(), Real(0), Real(0), false, 1});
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
