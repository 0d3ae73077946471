// A quadrature's nodes, and the transform from samples on them to coefficients.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/detail/coefficients/relist.hpp>
#include <zernix/detail/recurrence/gauss.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
struct Nodes {
  int degree;
  double obscuration;
  Vector<S> rho;
  Vector<S> ring_weights;
  Vector<S> theta;

  Nodes(int highest, double inner) : degree(highest), obscuration(inner) {
    check_degree(degree);
    check_limit(quadrature_limit, degree);
    check_obscuration(obscuration);
    rho = sized<Vector<S>>(degree / 2 + 1, 1);
    ring_weights = sized<Vector<S>>(rho.size(), 1);
    theta = sized<Vector<S>>(2 * degree + 1, 1);
    find_gauss_rings(rho.size(), theta.size(), obscuration, rho.data(), ring_weights.data());
    find_spokes(degree, theta.data());
  }

  [[nodiscard]] Extent extent() const { return {rho.size(), theta.size()}; }

  [[nodiscard]] Matrix<S> weights() const {
    auto all = sized<Matrix<S>>(extent());
    copy_matrix<S>({ring_weights.data(), rho.size(), theta.size(), 1, 0}, view_of<S>(all));
    return all;
  }
};

/// The coefficients in `basis` of the samples on the nodes' grid, which it overwrites.
template <class T, class B, class S>
Terms<S> analysis_of(const Basis<T, B>& basis, const Nodes<S>& nodes, Terms<S> samples) {
  for_each_entry(nodes.rho.size(), 0, samples.size(), [&](Index ring, Index /*spoke*/, Index i) {
    samples[i] *= nodes.ring_weights.data()[ring];
  });
  Terms<S> terms(basis.adjoint(samples.vector(), polar_grid(nodes.rho, nodes.theta)));
  Arena arena;
  bool* const seen = arena.filled(Index{nodes.degree + 1} * (nodes.degree + 1), false);
  for (Index j = 0; j < terms.size(); ++j) {  // a repeated mode counts at its first index
    const Mode mode = basis.modes().data()[j];
    if (std::exchange(seen[Index{mode.n} * (nodes.degree + 1) + (mode.n + mode.m) / 2], true)) {
      terms[j] = S(0);
    }
  }
  return renormalized(std::move(terms), basis.modes(), Norm::rms, basis.norm(), basis.obscuration(),
                      2);
}

template <class T, class B>
int degree_of(const Basis<T, B>& basis) {
  int degree = 0;
  for (const Mode mode : basis.modes()) {
    degree = greater(degree, mode.n);
  }
  return degree;
}

template <class T, class B, class S, class V>
Vector<S> checked_analysis(const Basis<T, B>& basis, const Nodes<S>& nodes, const V& samples) {
  if (const int degree = degree_of(basis); degree > nodes.degree) {
    fail("the basis has degree ", degree, " but must have at most the quadrature's, ",
         nodes.degree);
  }
  if (basis.obscuration() != nodes.obscuration) {
    fail("the basis has obscuration ", basis.obscuration(), " but must have the quadrature's, ",
         nodes.obscuration);
  }
  check_per_point("samples", extent_of(samples), nodes.extent());
  return analysis_of(basis, nodes, Terms<S>(to_vector<S>(samples))).vector();
}

}  // namespace zernix::detail::inline ZERNIX_ISA
