// The kernel families of the CPU. The last two serve every job between them, so any other can be
// deleted, with its line here.
#pragma once
// clang-format off
#if !defined(__CUDA_ARCH__)  // nvcc's pass for the device would warn of their host lambdas
#include <zernix/detail/families/across/family.hpp>
#include <zernix/detail/families/point/family.hpp>
#include <zernix/detail/families/small/family.hpp>
#include <zernix/detail/families/newton/family.hpp>
#include <zernix/detail/families/torus/family.hpp>
#include <zernix/detail/families/tile/family.hpp>
#endif  // clang-format on
#include <zernix/detail/kernels/tables.hpp>
#include <zernix/detail/kernels/threads.hpp>
#include <zernix/detail/schedule/build.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// `width` is that of the lanes that will run the plan's common jobs.
template <class C, int Dimensions>
Tables<C> build_tables(const Recipe& recipe, int width, Arena& arena) {
  Tables<C> tables{ScheduleBuilder<C>::template build<Dimensions>(recipe, arena)};
  if constexpr (Dimensions == 3) {
    tables.torus = arena.filled(1, TorusRowBuilder<C>::build(tables.schedule, arena));
  } else if constexpr (Dimensions == 2 && FloatOrDouble<C>) {
    tables.newton = reserve_newton_tables(tables.schedule, arena);
    tables.koornwinder = reserve_koornwinder_tables(tables.schedule, arena);
  }
  repeat<family_ranks>([&]<int Rank>(Constant<Rank> /*rank*/) {
    using F = Family<Rank>;
    if constexpr (requires { F::template reserve<Dimensions>(tables.schedule, width, arena); }) {
      tables.of_family[Rank] = F::template reserve<Dimensions>(tables.schedule, width, arena);
    }
  });
  return tables;
}

/// Offers the job to each family from Rank on.
template <class W, int Rank = 0, class C, class Job>
void run_in_family(const Tables<C>& tables, const Job& job, const Threads& threads) {
  if constexpr (requires { Family<Rank>::template run<W>(tables, job, threads); }) {
    if (Family<Rank>::template run<W>(tables, job, threads)) {
      return;
    }
  }
  if constexpr (Rank + 1 < family_ranks) {
    run_in_family<W, Rank + 1>(tables, job, threads);
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
