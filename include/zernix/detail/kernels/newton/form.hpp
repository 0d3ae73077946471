// Sums of low degree on the disc run no recurrence at the points. For each m, the sum of c_k Q_k(t)
// is one polynomial, and in Newton's form
//     sum of b_j N_j(t),    N_0 = 1,    N_{j+1} = (t - x_j) N_j,
// it takes one multiply-add per coefficient. Monomials would too, but they cancel; with Leja points
// for knots, nothing does. A plan tabulates the triangular map from c to b.
#pragma once

#include <zernix/detail/base/once.hpp>
#include <zernix/detail/coordinates/leibniz.hpp>
#include <zernix/detail/kernels/jobs.hpp>

namespace zernix::detail {

/// The highest degree that is taken in this form, and the most steps of a chain there.
inline constexpr int newton_degree = 100;
inline constexpr int newton_length = newton_degree / 2;

/// Without FMA its rounding errors are larger, so it stops here.
inline constexpr int unfused_newton_degree = 60;

/// The most terms that one part of a sum has, over all m.
inline constexpr int newton_terms = (newton_length + 1) * (newton_length + 1);

/// A knot lies `shift` below the inner (0) or the outer (1) end of the interval.
template <class S>
struct Knot {
  S shift;
  int end;
};

template <class S>
struct NewtonTables {
  Once once;
  bool in_range;
  Knot<S>* knots;         // one per step
  std::uint8_t* lengths;  // how many knots each m has
  S* expansions;          // k + 1 terms for each tap in turn
};

inline namespace ZERNIX_ISA {

/// A lane of points. A factor t - x_j is taken from the end nearer its knot, so that the rounding
/// of t costs as little as in the recurrence.
template <class W>
struct NewtonPlace {
  Complex<W> z;
  Array<W, 2> t;  // from each end of the interval, indexed by Knot::end
  W rho;          // this and z / rho are set at polar points only
  Complex<W> unit;
};

template <class W>
ZERNIX_INLINE Array<W, 2> from_both_ends(const Extended<W>& t,
                                         const Interval<typename W::Real>& interval) {
  const W start = W::constant(interval.start.high);
  if constexpr (is_two_word<Extended<W>>) {  // subtracting an end is exact wherever the result is
                                             // small
    return {{(t.high - start) + (t.low - W::constant(interval.start.low)),
             (t.high - number<W>(1)) + t.low}};
  } else {
    return {{t - start, t - number<W>(1)}};
  }
}

template <class W>
ZERNIX_INLINE NewtonPlace<W> cartesian_place(const W& x, const W& y,
                                             const Interval<typename W::Real>& interval) {
  return {{x, y},
          from_both_ends<W>(extended_product<W>(x, x) + extended_product<W>(y, y), interval),
          x,
          {x, y}};
}

/// Reads up to Capacity Cartesian or polar points.
template <class W, Coordinates Kind, int Capacity>
class PlaceReader {
  using S = typename W::Scalar;
  static constexpr bool polar = Kind == Coordinates::polar;

 public:
  ZERNIX_NOINLINE void read(const Array<Source<S>, 2>& points, Index first, Index count,
                            Index padded) {
    for (int axis = 0; axis < 2; ++axis) {
      from_[axis] = view_run(points[axis], first, count, padded, buffers_[axis].items);
    }
    if constexpr (polar) {
      for (Index i = 0; i < padded; i += W::width) {
        const Complex<W> unit = unit_inline<W>(1, W::load(from_[1] + i));
        unit.real.store(&buffers_[1][i]);
        unit.imaginary.store(&buffers_[2][i]);
      }
    }
  }

  [[nodiscard]] ZERNIX_ALWAYS_INLINE NewtonPlace<W> place(Index i,
                                                          const Interval<S>& interval) const {
    const W first = W::load(from_[0] + i);
    if constexpr (polar) {
      const Complex<W> unit{W::load(&buffers_[1][i]), W::load(&buffers_[2][i])};
      return {{first * unit.real, first * unit.imaginary},
              from_both_ends<W>(extended_product<W>(first, first), interval),
              first,
              unit};
    } else {
      return cartesian_place(first, W::load(from_[1] + i), interval);
    }
  }

 private:
  Array<const S*, 2> from_;
  Array<Array<S, Capacity>, polar ? 3 : 2> buffers_;
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
