// What the threads of a CUDA kernel do is a body: plain host-and-device code, so that tests run it
// on the host. A body is called once per block, with its Shared memory and a Team:
//   team.block, team.blocks   the block's index in the grid, which may be smaller than the work
//   team.each(f)              f(thread) for each of the block's threads, then a barrier
#pragma once

#include <zernix/detail/kernels/point_walk.hpp>
#include <zernix/detail/samplings/device_places.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

inline constexpr int threads_per_block = 128;

/// Calls body(item) for items 0 to count - 1, neighbouring threads taking neighbouring items.
template <class Team, class Body>
ZERNIX_INLINE void stride_over_grid(const Team& team, Index count, const Body& body) {
  team.each([&](int thread) {
    for (Index item = team.block * threads_per_block + thread; item < count;
         item += team.blocks * threads_per_block) {
      body(item);
    }
  });
}

/// A few neighbouring points that one thread takes through the chains together, so that they share
/// its loads and its branches. One that is outside, or past the end, stands at a harmless place.
template <class S, int Inputs, int Count>
struct Bundle {
  Array<Array<Single<S>, Inputs>, Count> places;
  Array<bool, Count> inside;
  bool any_inside = false;

  template <class Places>
  ZERNIX_INLINE Bundle(const Places& all, Index first) {
    unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE {
      inside[u] = all.locate(lesser(first + u, all.size - 1), places[u]) && first + u < all.size;
      any_inside |= inside[u];
      unroll<Inputs>([&](int axis) ZERNIX_ALWAYS_INLINE {
        places[u][axis].v = inside[u] ? places[u][axis].v : S(0.5);
      });
    });
  }
};

/// Some neighbouring taps of a schedule, and the first chain that has any of them.
struct TapRange {
  Index chain;
  Index first;
  Index end;

  /// Calls body(chain) for each chain's part of them.
  template <class C, class Body>
  ZERNIX_INLINE void each_chain(const Schedule<C>& schedule, const Body& body) const {
    const Chain* next = schedule.chains + chain;
    for (Index tap = first; tap < end; ++next) {
      Chain part = *next;
      part.first_tap = tap;
      part.end_tap = tap = lesser(part.end_tap, end);
      body(part);
    }
  }

  /// Moves on to these taps, which do not start before the last.
  template <class C>
  ZERNIX_INLINE void move_to(const Schedule<C>& schedule, Index first_tap, Index end_tap) {
    first = first_tap;
    end = lesser(end_tap, schedule.tap_count);
    while (first < end && schedule.chains[chain].end_tap <= first) {
      ++chain;
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
