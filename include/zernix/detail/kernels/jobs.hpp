// A job is one call as plain data, with its sizes already checked. Back ends run jobs.
#pragma once

#include <zernix/detail/base/views.hpp>
#include <zernix/detail/coordinates/orders.hpp>
#include <zernix/detail/schedule/schedule.hpp>

namespace zernix::detail {

/// The points of a job in precision T.
template <class T, class Wanted>
using PointSources = Array<Source<ScalarOf<T>>, Wanted::inputs>;

template <class T, class Wanted>
struct MatrixJob {
  PointSources<T, Wanted> points;
  Array<MatrixView<ScalarOf<T>>, Wanted::count> views;
};

template <class T, class Wanted>
struct SumJob {
  PointSources<T, Wanted> points;
  Source<ScalarOf<T>> coefficients;
  Array<Target<ScalarOf<T>>, Wanted::count> targets;
};

/// The result must be strided memory, and is added to.
template <class T, class Wanted>
struct AdjointJob {
  PointSources<T, Wanted> points;
  Source<ScalarOf<T>> values;
  Target<ScalarOf<T>> result;
};

/// The sum of the adjoints of several derivatives, from one pass. Only the torus has it.
template <class T, class Wanted>
struct JointAdjointJob {
  PointSources<T, Wanted> points;
  Array<Source<ScalarOf<T>>, Wanted::count> values;
  Target<ScalarOf<T>> result;
};

/// The radial stage on a tensor grid. Row i of `spectrum` belongs to rho[i], and the two parts of
/// tap j to columns slots[j]; see also ring_multiple.
template <class T>
struct Rings {
  Source<ScalarOf<T>> rho;
  const Array<Index, 2>* slots;
  MatrixView<ScalarOf<T>> spectrum;
};

/// A spectrum's columns are padded to a multiple of this, with zeros for an adjoint.
template <class S>
inline constexpr Index ring_multiple = std::floating_point<S> ? 768 / sizeof(S) : 1;

/// Adds derivative Order of each mode's radial part, times its coefficient, to its slot.
template <class T, int Order>
struct RingSumJob : Rings<T> {
  Source<ScalarOf<T>> coefficients;
};

/// The transpose of that, which adds too.
template <class T, int Order>
struct RingAdjointJob : Rings<T> {
  Target<ScalarOf<T>> result;
};

}  // namespace zernix::detail
