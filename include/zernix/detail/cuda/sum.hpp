// The bodies of sums.
#pragma once

#include <zernix/detail/cuda/team.hpp>
#include <zernix/detail/kernels/torus_sum.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// A thread per bundle of points, through all chains. The block first gathers the taps'
/// coefficients, so that a value waits for one load. Very many taps take several rounds.
template <class S, class Wanted, class Places>
struct SumBody {
  using One = Single<S>;
  static constexpr int points = Wanted::order == 0 ? 2 : 1;
  static constexpr int taps_per_round = 1024;
  struct Shared {
    alignas(16) Array<Array<One, Wanted::parts>, taps_per_round> factors;
  };

  Schedule<S> schedule;
  const S* coefficients;
  Places places;
  Array<S*, Wanted::count> results;

  [[nodiscard]] Index blocks() const { return divide_up(places.size, points * threads_per_block); }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& shared) const {
    const auto read = [&](int column) { return coefficients[static_cast<unsigned>(column)]; };
    TapRange taps{};
    do {
      taps.move_to(schedule, taps.end, taps.end + taps_per_round);
      team.each([&](int thread) {
        for (Index i = thread; i < taps.end - taps.first; i += threads_per_block) {
          shared.factors[i] = tap_coefficients<Wanted, One>(schedule.taps[taps.first + i], read);
        }
      });
      stride_over_grid(team, divide_up(places.size, points),
                       [&](Index bundle) { add(taps, shared, bundle * points); });
    } while (taps.end < schedule.tap_count);
  }

 private:
  ZERNIX_INLINE void add(const TapRange& taps, const Shared& shared, Index first) const {
    const Bundle<S, Wanted::inputs, points> bundle(places, first);
    Array<Array<One, Wanted::count>, points> totals{};
    if (bundle.any_inside) {
      PointWalk<One, Wanted, points> walk(schedule, bundle.places);
      taps.each_chain(schedule, [&](const Chain& chain) ZERNIX_ALWAYS_INLINE {
        const auto* const factors = &shared.factors[chain.first_tap - taps.first];
        Array<ChainSum<One, Wanted>, points> sums;
        unroll<points>([&](int u) ZERNIX_ALWAYS_INLINE { sums[u].clear(); });
        walk.move_to(chain);
        walk.template visit<true>([&](Index i, const Tap<S>& /*tap*/, const auto& values) {
          unroll<points>([&](int u) ZERNIX_ALWAYS_INLINE { sums[u].add(factors[i], values[u]); });
        });
        unroll<points>(
            [&](int u) ZERNIX_ALWAYS_INLINE { sums[u].add_to(totals[u], walk.point(u), chain.m); });
      });
    }
    unroll<points * Wanted::count>([&](int i) ZERNIX_ALWAYS_INLINE {
      if (const int u = i % points; first + u < places.size) {
        S& result = results[i / points][first + u];
        const S total = totals[u][i / points].v;
        result = !bundle.inside[u] ? S{places.fill} : taps.first == 0 ? total : result + total;
      }
    });
  }
};

/// A thread per point, through all rows.
template <class S, class Wanted, class Places>
struct TorusSumBody {
  struct Shared {};

  TorusRows<S> torus;
  const S* coefficients;
  Places places;
  Array<S*, Wanted::count> results;

  [[nodiscard]] Index blocks() const { return divide_up(places.size, threads_per_block); }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& /*shared*/) const {
    const auto read = [&](int column) { return coefficients[static_cast<unsigned>(column)]; };
    stride_over_grid(team, places.size, [&](Index point) {
      Array<Single<S>, 3> place;
      places.locate(point, place);
      const auto totals = TorusSum<Single<S>, Wanted>::run(torus, {{place}}, read)[0];
      unroll<Wanted::count>([&](int o) { results[o][point] = totals[o].v; });
    });
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
