// Lanes of points on their way through the chains, with no tile around them: for a single point or
// a Series on the host, for each thread on a device, and for sums on the torus.
#pragma once

#include <zernix/detail/kernels/uses.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted, int Count = 1>
class PointWalk {
  using C = typename W::Coefficient;
  using Walk = Walker<W, Wanted, Count>;

 public:
  using Place = Array<typename W::Word, Wanted::inputs>;

  ZERNIX_INLINE PointWalk(const Schedule<C>& schedule, const Array<Place, Count>& places)
      : schedule_(schedule) {
    each_lane([&](int u) ZERNIX_ALWAYS_INLINE {
      points_[u].load(places[u], schedule.domain);
      if constexpr (needs_scaling<W>) {
        careful_ |= points_[u].may_leave_range(schedule.domain);
      }
    });
  }

  [[nodiscard]] ZERNIX_INLINE const Point<W, Wanted>& point(int lane = 0) const {
    return points_[lane];
  }

  ZERNIX_INLINE void move_to(const Chain& chain) {
    if (!careful_ && Walk::P::is_increment(chain_, chain)) {
      each_lane([&](int u) ZERNIX_ALWAYS_INLINE { points_[u].increment(); });
    } else {
      each_lane([&](int u) ZERNIX_ALWAYS_INLINE { points_[u].seek(chain_, chain, careful_); });
    }
    chain_ = chain;
  }

  /// Calls use(i, tap, values) for each tap of the chain that it stands at. A device counts every
  /// instruction, so it asks for a DenseLoop too.
  template <bool DenseLoop = false, class Use>
  ZERNIX_INLINE void visit(const Use& use) const {
    const Step<C>* const steps = schedule_.steps + chain_.first_step;
    const Tap<C>* const taps = schedule_.taps + chain_.first_tap;
    const Index count = chain_.end_tap - chain_.first_tap;
    Walk walker;
    walker.seed(points_, chain_.m, careful_);
    if constexpr (needs_scaling<W>) {
      if (careful_ && Walk::is_scaled(points_)) [[unlikely]] {
        typename Walk::Scalings scalings;
        Walk::start(scalings, points_);
        walker.visit_scaled(points_, steps, taps, count, 0, use, scalings);
        return;
      }
    }
    if constexpr (DenseLoop) {
      if (chain_.dense) {
        walker.template run<Side::mixed>(points_, steps, taps->k);
        walker.template visit_dense<Side::mixed>(points_, steps, taps, count, true, use);
        return;
      }
    }
    walker.template visit<Side::mixed>(points_, steps, taps, count, use);
  }

 private:
  /// More points are better left in memory.
  template <class Body>
  ZERNIX_INLINE static void each_lane(const Body& body) {
    if constexpr (Count <= 4) {
      unroll<Count>(body);
    } else {
      for (int u = 0; u < Count; ++u) {
        body(u);
      }
    }
  }

  const Schedule<C>& schedule_;
  typename Walk::Points points_;
  Chain chain_ = before_any_chain();
  bool careful_ = false;
};

/// A sum and its derivatives on the radius or the disc. read(column) gives a coefficient.
template <class W, class Wanted, class Read>
ZERNIX_INLINE Array<W, Wanted::count> sum_at(const Schedule<typename W::Coefficient>& schedule,
                                             const Array<typename W::Word, Wanted::inputs>& place,
                                             const Read& read) {
  PointWalk<W, Wanted> walk(schedule, {{place}});
  Array<W, Wanted::count> totals;
  unroll<Wanted::count>([&](int o) ZERNIX_ALWAYS_INLINE { totals[o] = number<W>(0); });
  for (Index c = 0; c < schedule.chain_count; ++c) {
    ChainSum<W, Wanted> sum;
    sum.clear();
    walk.move_to(schedule.chains[c]);
    walk.visit([&](Index /*i*/, const auto& tap, const auto& values) ZERNIX_ALWAYS_INLINE {
      sum.add(tap_coefficients<Wanted, typename W::One>(tap, read), values[0]);
    });
    sum.add_to(totals, walk.point(), schedule.chains[c].m);
  }
  return totals;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
