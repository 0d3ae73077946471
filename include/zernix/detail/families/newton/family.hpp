// Sums and adjoints of low degree on the disc and the annulus; see form.hpp.
#pragma once

#include <zernix/detail/families/newton/adjoint.hpp>
#include <zernix/detail/kernels/newton/sum.hpp>
#include <zernix/detail/kernels/newton/tables.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

struct NewtonFamily {
  template <int Dimensions, class C>
  static void* reserve(const Schedule<C>& schedule, int /*width*/, Arena& arena) {
    if constexpr (Dimensions == 2 && FloatOrDouble<C>) {
      return reserve_newton_tables(schedule, arena);
    } else {
      return nullptr;
    }
  }

  template <class W, class S, class Wanted>
    requires HasNewtonSum<S, Wanted>
  static bool run(void* own, const Schedule<S>& schedule, const SumJob<S, Wanted>& job,
                  const auto& threads) {
    auto* const tables = static_cast<NewtonTables<S>*>(own);
    if (!make_ready(schedule, tables)) {
      return false;
    }
    sum<NewtonSum<W, Wanted>>(schedule, *tables, job, threads);
    return true;
  }

  template <class W, class S, class Wanted>
    requires HasNewtonAdjoint<S, Wanted>
  static bool run(void* own, const Schedule<S>& schedule, const AdjointJob<S, Wanted>& job,
                  const auto& threads) {
    auto* const tables = static_cast<NewtonTables<S>*>(own);
    if (!make_ready(schedule, tables)) {
      return false;
    }
    threads.over_chains(schedule, job.values.size, [&](Share share) {
      NewtonAdjoint<W, Wanted>::run(schedule, *tables, job, share);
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

}  // namespace zernix::detail::inline ZERNIX_ISA
