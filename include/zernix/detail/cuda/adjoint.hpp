// The bodies of the adjoint.
//
// A block takes a group of modes and a slice of the points. Each thread has a sum for each of the
// modes in shared memory, so it finds a point once for the whole group. The threads' sums are then
// added in one order: no atomics, and the same bits on every run. Each slice has a whole result.
#pragma once

#include <zernix/detail/cuda/team.hpp>
#include <zernix/detail/kernels/torus_rows.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// As many as fit 48 KB. Both usual sets of 37 terms are then one group.
inline constexpr int sums_per_thread = 44;
inline constexpr int most_adjoint_points = 4;  // in a bundle

/// A number from each thread. The padding keeps the rows of an array of them in different banks.
template <class S>
struct ThreadSums : Array<S, threads_per_block + 1> {
  [[nodiscard]] ZERNIX_INLINE S total() const {
    constexpr int ways = 8;
    Array<S, ways> parts{};
    for (int first = 0; first < threads_per_block; first += ways) {
      unroll<ways>([&](int i) ZERNIX_ALWAYS_INLINE { parts[i] += this->items[first + i]; });
    }
    return ((parts[0] + parts[1]) + (parts[2] + parts[3])) +
           ((parts[4] + parts[5]) + (parts[6] + parts[7]));
  }
};

template <class S>
using BlockSums = Array<ThreadSums<S>, sums_per_thread>;

/// Where a sum goes.
template <class S>
struct Outlet {
  Index column;  // or no_column
  S scale;
};

/// On the radius and the disc, a group is some taps, with a sum for each part of each.
template <class S, class Wanted>
struct TapGroups {
  using One = Single<S>;
  static constexpr int points =  // as many as stay in registers
      Wanted::order > 0 ? 1 : (Wanted::kind == Coordinates::polar ? 2 : most_adjoint_points);

  Schedule<S> schedule;

  /// A radial tap's one sum goes to both its columns.
  [[nodiscard]] ZERNIX_INLINE static int sum_of(int outlet) { return outlet * Wanted::parts / 2; }

  [[nodiscard]] ZERNIX_INLINE int outlets(Index /*group*/, const TapRange& taps) const {
    return 2 * static_cast<int>(taps.end - taps.first);
  }

  [[nodiscard]] ZERNIX_INLINE Outlet<S> outlet(Index /*group*/, const TapRange& taps, int i) const {
    const Tap<S>& tap = schedule.taps[taps.first + i / 2];
    return {tap.columns[i % 2], tap.scale};
  }

  ZERNIX_INLINE void add(Index /*group*/, const TapRange& taps,
                         const Array<Array<One, Wanted::inputs>, points>& places,
                         const Array<One, points>& data, BlockSums<S>& sums, int thread) const {
    PointWalk<One, Wanted, points> walk(schedule, places);
    taps.each_chain(schedule, [&](const Chain& chain) ZERNIX_ALWAYS_INLINE {
      ThreadSums<S>* const own = &sums[(chain.first_tap - taps.first) * Wanted::parts];
      walk.move_to(chain);
      Array<Weights<One, Wanted>, points> weights;
      unroll<points>([&](int u) ZERNIX_ALWAYS_INLINE {
        find_weighted(weights[u], walk.point(u), chain.m, data[u]);
      });
      walk.template visit<true>([&](Index i, const Tap<S>& /*tap*/, const auto& values) {
        repeat<Wanted::parts>([&](auto constant) ZERNIX_ALWAYS_INLINE {
          constexpr int part = decltype(constant)::value;
          One sum{own[i * Wanted::parts + part][thread]};
          unroll<points>([&](int u) ZERNIX_ALWAYS_INLINE {
            sum = weights[u].template add<0, part>(values[u], sum);
          });
          own[i * Wanted::parts + part][thread] = sum.v;
        });
      });
    });
  }
};

/// On the torus, a group is sums_per_thread terms of the rows. A row's terms rise in |n|, so their
/// harmonics are made as they are needed.
template <class S, class Wanted>
struct TermGroups {
  using One = Single<S>;
  using Section = Request<Coordinates::polar, typename Wanted::Orders>;
  static constexpr int points = 1;

  TorusRows<S> torus;

  [[nodiscard]] ZERNIX_INLINE static int sum_of(int outlet) { return outlet; }

  [[nodiscard]] ZERNIX_INLINE int outlets(Index group, const TapRange& /*taps*/) const {
    return static_cast<int>(
        lesser<Index>(torus.schedule.column_count - group * sums_per_thread, sums_per_thread));
  }

  [[nodiscard]] ZERNIX_INLINE Outlet<S> outlet(Index group, const TapRange& /*taps*/, int i) const {
    return {torus.terms[group * sums_per_thread + i].column, S(1)};
  }

  ZERNIX_INLINE void add(Index group, const TapRange& taps, const Array<Array<One, 3>, 1>& places,
                         const Array<One, 1>& data, BlockSums<S>& sums, int thread) const {
    constexpr int order = Constant<Wanted::third(0)>::value;
    const int periods = torus.schedule.domain.field_periods;
    const int first = static_cast<int>(group) * sums_per_thread;
    PointWalk<One, Section> walk(torus.schedule, {{{{places[0][0], places[0][1]}}}});
    Rotor<One> start;
    start.load(places[0][2], periods);
    int lowest = 0;  // |n| of the window
    taps.each_chain(torus.schedule, [&](const Chain& chain) ZERNIX_ALWAYS_INLINE {
      start.seek(lowest, chain.window * harmonics_per_window);
      lowest = chain.window * harmonics_per_window;
      walk.move_to(chain);
      Weights<One, Section> weights;
      find_weighted(weights, walk.point(), chain.m, data[0]);
      walk.visit([&](Index /*i*/, const Tap<S>& tap, const auto& values) {
        repeat<2>([&](auto constant) ZERNIX_ALWAYS_INLINE {
          constexpr int part = decltype(constant)::value;
          const int row = column_of(tap, part);
          if (row < 0) {
            return;
          }
          const One value = weights.template apply<0, part>(values[0]);
          const int end = lesser(torus.starts[row + 1], first + sums_per_thread);
          Rotor<One> rotor = start;
          ZERNIX_ONE_STEP
          for (int term = greater(torus.starts[row], first), n = 0; term < end; ++term) {
            const int index = torus.terms[term].harmonic;
            ZERNIX_ONE_STEP
            for (; n < (index & (harmonics_per_window - 1)); ++n) {
              rotor.increment();
            }
            const One harmonic = index < harmonics_per_window
                                     ? rotor.harmonic(lowest + n, order, 0)
                                     : rotor.harmonic(lowest + n, order, 1);
            S& sum = sums[term - first][thread];
            sum = mul_add(value, harmonic, One{sum}).v;
          }
        });
      });
    });
  }
};

template <class S, class Wanted, class Places>
struct AdjointBody {
  using Shared = BlockSums<S>;
  using Groups = std::conditional_t<Wanted::kind == Coordinates::toroidal, TermGroups<S, Wanted>,
                                    TapGroups<S, Wanted>>;
  static constexpr int points = Groups::points;

  Groups groups;
  const TapRange* ranges;  // one per group
  Index group_count;
  const S* values;
  Places places;
  Index slices;
  MatrixView<S> results;  // modes x slices

  [[nodiscard]] Index blocks() const { return group_count * slices; }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& sums) const {
    for (Index item = team.block; item < group_count * slices; item += team.blocks) {
      const Index group = item / slices;
      const Index slice = item % slices;
      const TapRange taps = ranges[group];
      team.each([&](int thread) {
        unroll<sums_per_thread>([&](int i) ZERNIX_ALWAYS_INLINE { sums[i][thread] = 0; });
        for (Index first = (slice * threads_per_block + thread) * points; first < places.size;
             first += slices * threads_per_block * points) {
          const Bundle<S, Wanted::inputs, points> bundle(places, first);
          Array<Single<S>, points> data;
          unroll<points>([&](int u) { data[u] = {bundle.inside[u] ? values[first + u] : S(0)}; });
          if (bundle.any_inside) {
            groups.add(group, taps, bundle.places, data, sums, thread);
          }
        }
      });
      team.each([&](int thread) {
        if (thread < groups.outlets(group, taps)) {
          if (const auto [column, scale] = groups.outlet(group, taps, thread); column >= 0) {
            results(column, slice) = scale * sums[Groups::sum_of(thread)].total();
          }
        }
      });
    }
  }
};

/// Adds up the slices' results, with `ways` threads for each mode.
template <class S>
struct SliceSumBody {
  using Shared = Array<S, threads_per_block>;

  MatrixView<S> parts;
  S* result;
  int ways = static_cast<int>(lesser<Index>(divide_up(parts.columns, 16), threads_per_block));

  [[nodiscard]] Index blocks() const { return divide_up(parts.rows, threads_per_block / ways); }

  template <class Team>
  ZERNIX_INLINE void operator()(const Team& team, Shared& sums) const {
    const int modes = threads_per_block / ways;
    for (Index first = team.block * modes; first < parts.rows; first += team.blocks * modes) {
      const Index count = lesser<Index>(parts.rows - first, modes);
      team.each([&](int thread) {
        S sum = 0;
        for (Index j = thread % ways; thread / ways < count && j < parts.columns; j += ways) {
          sum += parts(first + thread / ways, j);
        }
        sums[thread] = sum;
      });
      team.each([&](int thread) {
        if (thread < count) {
          S sum = 0;
          for (int way = 0; way < ways; ++way) {
            sum += sums[thread * ways + way];
          }
          result[first + thread] = sum;
        }
      });
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
