// Sums and adjoints of low degree on the disc and the annulus; see kernels/newton/form.hpp.
#pragma once

#include <zernix/detail/families/newton/adjoint.hpp>
#include <zernix/detail/kernels/newton/sum.hpp>
#include <zernix/detail/kernels/tables.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

struct NewtonFamily {
  template <class W, class S, class Wanted>
    requires HasNewtonSum<S, Wanted>
  static bool run(const Tables<S>& tables, const SumJob<S, Wanted>& job, const auto& threads) {
    if (total_order<Wanted> + tables.schedule.domain.orders[1] > 2 ||
        !make_ready(tables.schedule, tables.newton)) {
      return false;
    }
    sum<NewtonSum<W, Wanted>>(tables.schedule, *tables.newton, job, threads);
    return true;
  }

  template <class W, class S, class Wanted>
    requires HasNewtonAdjoint<S, Wanted>
  static bool run(const Tables<S>& tables, const AdjointJob<S, Wanted>& job, const auto& threads) {
    if (tables.schedule.domain.orders[1] != 0 || !make_ready(tables.schedule, tables.newton)) {
      return false;
    }
    threads.over_chains(tables.schedule, job.values.size, [&](Share share) {
      NewtonAdjoint<W, Wanted>::run(tables.schedule, *tables.newton, job, share);
    });
    return true;
  }

 private:
  /// Out of line, so that its terms are not on the stack while another family runs.
  template <class Sum, class S, class Job, class Workers>
  ZERNIX_NOINLINE static void sum(const Schedule<S>& schedule, const NewtonTables<S>& tables,
                                  const Job& job, const Workers& threads) {
    Array<NewtonTerm<S>, newton_terms> terms;
    const NewtonSeries<S> series = newton_series(schedule, tables, job.coefficients, terms.items);
    threads.over_range(job.points[0].size, Sum::block_size, schedule.work,
                       [&](Index first, Index end) { Sum::run(series, job, first, end); });
  }
};

template <>
struct Family<3> : NewtonFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
