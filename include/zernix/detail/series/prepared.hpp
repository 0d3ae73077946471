// A series in the form in which it is evaluated: the forms that synthesize() makes at each call,
// kept.
#pragma once

#include <zernix/detail/kernels/newton/sum.hpp>
#include <zernix/detail/kernels/torus_sum.hpp>

namespace zernix::detail {

/// On the radius and the disc. Its arrays lie in host or device memory.
template <class T, int Dimensions>
struct PreparedSeries {
  Schedule<CoefficientOf<T>> schedule;
  const ScalarOf<T>* coefficients;
  NewtonSeries<ScalarOf<T>> newton;  // with no terms, where that form does not serve
};

template <class T>
struct PreparedSeries<T, 3> {
  TorusRows<CoefficientOf<T>> torus;
  const ScalarOf<T>* coefficients;
};

inline namespace ZERNIX_ISA {

/// Derivatives of a series in lanes W.
template <class W, class Derivatives, class T, int Dimensions>
ZERNIX_INLINE Array<W, Derivatives::count> evaluate_series(
    const PreparedSeries<T, Dimensions>& series, const Array<typename W::Word, Dimensions>& place) {
  const auto read = [&](Index column) ZERNIX_ALWAYS_INLINE {
    return typename W::Scalar(series.coefficients[column]);
  };
  if constexpr (Dimensions == 3) {
    using Sum = TorusSum<W, Request<Coordinates::toroidal, Derivatives>>;
    return Sum::run(series.torus, {{place}}, read)[0];
  } else {
    using Wanted =
        Request<Dimensions == 1 ? Coordinates::radial : Coordinates::cartesian, Derivatives>;
    if constexpr (HasNewtonSum<T, Wanted>) {
      if (series.newton.terms != nullptr) [[likely]] {
        return NewtonSum<W, Wanted, 1>::evaluate(
            series.newton, {{cartesian_place<W>(place[0], place[1], series.newton.interval)}})[0];
      }
    }
    return sum_at<W, Wanted>(series.schedule, place, read);
  }
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
