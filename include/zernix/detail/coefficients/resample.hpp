// Transforms that sample the new surface on a quadrature, and transform back.
#pragma once

#include <zernix/detail/coefficients/analysis.hpp>
#include <zernix/detail/coefficients/surface.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Orthonormal terms of `modes`, which came from a quadrature of this degree, as coefficients in
/// `to`. `size` is the RMS of what they were made from. A term at the level of rounding may always
/// be dropped; on a thin annulus, the rounding of the nodes counts for more.
template <class S, class U, class C>
Vector<S> placed_in(const Basis<U, C>& to, const Terms<S>& terms, std::span<const Mode> modes,
                    int degree, const S& size, Dropped dropped) {
  const double thinness = 1 / (1 - to.obscuration() * to.obscuration());
  const S noise = S(32 * (degree + 1) * thinness) * std::numeric_limits<S>::epsilon() *
                  greater<S>(Surface<S, Cpu>::length_of(terms), size);
  return renormalized(relist<S, Mode>(terms, modes, to.modes(), dropped,
                                      [&](Index i) { return !(size_of(terms[i]) > noise); }),
                      to.modes(), Norm::rms, to.norm(), to.obscuration())
      .vector();
}

/// Derivative D of W(x0 + ratio x, y0 + ratio y), in `to`.
template <int... D, class T, class B, class U, class C, class S = ScalarOf<T>>
Vector<S> resampled(const Surface<T, B>& from, const Basis<U, C>& to, Dropped dropped,
                    const S& ratio, const S& x0, const S& y0) {
  const int degree = degree_of(from.basis);
  check_limit(resampling_limit, degree);
  const Nodes<S> nodes(degree, to.obscuration());
  const Index rings = nodes.rho.size();
  Terms<S> x(nodes.extent().size());
  Terms<S> y(x.size());
  for (Index j = 0; j < nodes.theta.size(); ++j) {
    const auto unit = one_unit<Single<S>>(1, nodes.theta.data()[j]);
    for (Index i = 0; i < rings; ++i) {
      x[i + rings * j] = nodes.rho.data()[i] * unit.real.v * ratio + x0;
      y[i + rings * j] = nodes.rho.data()[i] * unit.imaginary.v * ratio + y0;
    }
  }
  const Basis<S, HostBackend<T, B>> complete(
      modes_up_to(degree), Norm::rms, {.obscuration = to.obscuration(), .threads = to.threads()});
  Terms<S> samples(from.basis.template synthesize<D...>(from.terms.vector(),
                                                        cartesian_points(x.vector(), y.vector())));
  return placed_in(to, analysis_of(complete, nodes, std::move(samples)), complete.modes(), degree,
                   from.rms(false), dropped);
}

}  // namespace zernix::detail::inline ZERNIX_ISA
