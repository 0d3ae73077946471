// Cartesian sums of low degree run no recurrence at the points. For each m, the sum of c_k Q_k(t)
// is one polynomial, and in Newton's form
//     sum of b_j N_j(t),    N_0 = 1,    N_{j+1} = (t - x_j) N_j,
// it takes one multiply-add per coefficient. Monomials would too, but they cancel; with Leja points
// for nodes, nothing does. A plan tabulates the triangular map from c to b.
#pragma once

#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/kernels/once.hpp>
#include <zernix/detail/points/leibniz.hpp>

namespace zernix::detail {

/// The highest degree that is taken in this form, and the most steps of a chain there.
inline constexpr int newton_degree = 60;
inline constexpr int newton_length = newton_degree / 2;

/// The most terms that one part of a sum has, over all m.
inline constexpr int newton_terms = (newton_length + 1) * (newton_length + 1);

/// A node lies `shift` below the inner (0) or the outer (1) end of the interval.
template <class S>
struct Node {
  S shift;
  int end;
};

template <class S>
struct NewtonTables {
  Once once;
  bool in_range;
  Node<S>* nodes;  // one per step
  S* expansions;   // k + 1 terms for each tap in turn
};

inline namespace ZERNIX_ISA {

/// t from each end of the interval, indexed by Node::end. A factor t - x_j is taken from the end
/// nearer its node, so that the rounding of t costs as little as in the recurrence.
template <class W>
ZERNIX_ALWAYS_INLINE inline Array<W, 2> from_both_ends(const Complex<W>& z,
                                                       const Interval<typename W::Real>& interval) {
  using E = Extended<W>;
  const E t = E::exact_product(z.real, z.real) + E::exact_product(z.imaginary, z.imaginary);
  // Subtracting an end is exact wherever the result is small.
  return {{(t.high - W::constant(interval.start.high)) + (t.low - W::constant(interval.start.low)),
           (t.high - number<W>(1)) + t.low}};
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
