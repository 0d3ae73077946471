// A series in the form in which it is evaluated: the forms that synthesize() makes at each call,
// kept.
#pragma once

#include <zernix/detail/kernels/newton/sum.hpp>
#include <zernix/detail/kernels/point/torus_sum.hpp>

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
  const ScalarOf<T>* table;  // the coefficient in each slot
};

inline namespace ZERNIX_ISA {

template <class S, class Number>
struct CoefficientsBySlot {
  const S* table;

  template <class Use>
  ZERNIX_INLINE void each(const TorusRow& row, const Use& use) const {
    for (int slot = row.begin; slot < row.end; ++slot) {
      use(slot, Number(table[row.origin + slot]));
    }
  }
};

/// Derivatives of a series in lanes W. On the torus, a single lane may get the help of lanes Wider.
template <class W, class Derivatives, class Wider = W, class T, int Dimensions>
ZERNIX_INLINE Array<W, Derivatives::count> evaluate_series(
    const PreparedSeries<T, Dimensions>& series, const Array<typename W::Word, Dimensions>& place) {
  using Number = typename W::Scalar;
  if constexpr (Dimensions == 3) {
    using Sum = TorusSum<Wider, Request<Coordinates::toroidal, Derivatives>, 1, W>;
    const auto totals =
        Sum::run(series.torus, {{place}}, CoefficientsBySlot<ScalarOf<T>, Number>{series.table});
    if constexpr (std::same_as<W, Wider>) {
      return totals[0];
    } else {
      Array<W, Derivatives::count> sums;
      unroll<Derivatives::count>([&](int o) ZERNIX_ALWAYS_INLINE { sums[o] = totals[0][o].sum(); });
      return sums;
    }
  } else {
    using Wanted =
        Request<Dimensions == 1 ? Coordinates::radial : Coordinates::cartesian, Derivatives>;
    if constexpr (HasNewtonSum<T, Wanted>) {
      if (series.newton.terms != nullptr) [[likely]] {
        return NewtonSum<W, Wanted, 1>::evaluate(
            series.newton, {{cartesian_place<W>(place[0], place[1], series.newton.interval)}})[0];
      }
    }
    return sum_at<W, Wanted>(series.schedule, place,
                             [&](Index column) { return Number(series.coefficients[column]); });
  }
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
