// Transforms that sample the new surface on a quadrature, and transform back.
#pragma once

#include <zernix/detail/coefficients/surface.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The surface with these samples, in `to`. Its `degree` is at most that of the nodes.
template <class S, class U, class C, class FindSensitivity>
Vector<S> expanded_in(const Basis<U, C>& to, const Nodes<S>& nodes, Terms<S> samples, int degree,
                      Dropped dropped, const FindSensitivity& find_sensitivity) {
  const Basis<S, HostBackend<U, C>> complete(
      modes_up_to(nodes.degree), Norm::rms,
      {.obscuration = to.obscuration(), .threads = to.threads()});
  Terms<S> terms = analysis_of(complete, nodes, std::move(samples));
  clear_above(terms, complete.modes(), [&](int /*m*/) { return degree; });
  return listed_in<S>(to, {terms, complete.modes(), Norm::rms, nodes.degree}, dropped,
                      find_sensitivity);
}

/// Derivative D of W(x0 + ratio x, y0 + ratio y).
template <int... D, class T, class B, class FindSensitivity, class S = ScalarOf<T>>
Vector<S> resampled(const Surface<T, B>& from, Dropped dropped, const S& ratio, const S& x0,
                    const S& y0, const FindSensitivity& find_sensitivity) {
  const int degree = degree_of(from.basis);
  check_limit(resampling_limit, degree);
  const Nodes<S> nodes(degree, from.basis.obscuration());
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
  Terms<S> samples(from.basis.template synthesize<D...>(from.terms.vector(),
                                                        cartesian_points(x.vector(), y.vector())));
  return expanded_in(from.basis, nodes, std::move(samples), (from.degree() - ... - D), dropped,
                     find_sensitivity);
}

/// W(x0 + ratio x, y0 + ratio y). Piston, which may be vast, passes by the quadrature, so that the
/// other terms get none of its rounding.
template <class T, class B, class S = ScalarOf<T>>
Vector<S> shifted(const Surface<T, B>& from, Dropped dropped, const S& ratio, const S& x0,
                  const S& y0) {
  Terms<S> result(
      resampled(from.without_piston(), dropped, ratio, x0, y0, [&] { return from.sensitivity(); }));
  const std::optional<Index> piston = index_in(from.modes, Mode{0, 0});
  for (Index j = 0; piston && j < result.size(); ++j) {
    if (from.mode(j).n == 0) {
      result[*piston] += from.terms[j];
    }
  }
  return std::move(result).vector();
}

template <class T, class A, class B, class C, class S = ScalarOf<T>>
Vector<S> product_of(const Surface<T, A>& a, const Surface<T, B>& b, const Basis<T, C>& to,
                     Dropped dropped) {
  const Nodes<S> nodes(degree_of(a.basis) + degree_of(b.basis), to.obscuration());
  const auto sampled = [&]<class Backend>(const Surface<T, Backend>& surface) {
    const Basis<S, HostBackend<T, Backend>> basis(
        surface.basis.modes(), surface.basis.norm(),
        {.obscuration = surface.basis.obscuration(), .threads = to.threads()});
    Terms<S> samples(nodes.extent().size());
    basis.synthesize(surface.terms.vector(), polar_grid(nodes.rho, nodes.theta),
                     std::span(samples.data(), static_cast<std::size_t>(samples.size())));
    return samples;
  };
  Terms<S> samples = sampled(a);
  Vectors<Single<S>>::multiply(samples.data(), samples.data(), sampled(b).data(), samples.size());
  return expanded_in(to, nodes, std::move(samples), a.degree() + b.degree(), dropped, [&] {
    return Sensitivity<RealOf<S>>{a.sensitivity().given_rms * b.sensitivity().given_rms};
  });
}

}  // namespace zernix::detail::inline ZERNIX_ISA
