// The kernel families of the CPU. A job goes to the first that serves it. A family has:
//   reserve<Dimensions>(schedule, width, arena)   room for its tables, or null
//   run<W>(tables, schedule, job, threads)        for the jobs that it knows; false to decline
#pragma once

#include <zernix/detail/families/across/family.hpp>
#include <zernix/detail/families/newton/family.hpp>
#include <zernix/detail/families/point/family.hpp>
#include <zernix/detail/families/tile/family.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class... Family>
struct FamilyList {
  /// `width` is that of the lanes that will run the plan's common jobs.
  template <int Dimensions, class C>
  static Tables<C> reserve(const Schedule<C>& schedule, int width, Arena& arena) {
    return {schedule, {{Family::template reserve<Dimensions>(schedule, width, arena)...}}};
  }

  template <class Wanted, class C>
  static void* tables_of(const Tables<C>& tables) {
    int index = 0;
    static_cast<void>(((std::same_as<Family, Wanted> || (++index, false)) || ...));
    return tables.of_family[index];
  }

  template <class W, class C, class Job, class Workers>
  static void run(const Tables<C>& tables, const Job& job, const Workers& threads) {
    int index = 0;
    (offer<Family, W>(tables.of_family[index++], tables.schedule, job, threads) || ...);
  }

 private:
  template <class F, class W, class... Arguments>
  static bool offer(const Arguments&... arguments) {
    if constexpr (requires { F::template run<W>(arguments...); }) {
      return F::template run<W>(arguments...);
    } else {
      return false;
    }
  }
};

using Families = FamilyList<AcrossFamily, PointFamily, NewtonFamily, TileFamily>;

}  // namespace zernix::detail::inline ZERNIX_ISA
