// One lane of points on its way through the chains, with no tile around it: for a single point on
// the host, and for each thread on a device.
#pragma once

#include <zernix/detail/kernels/walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted>
class PointWalk {
  using C = typename W::Coefficient;
  using Walk = Walker<W, Wanted, 1>;

 public:
  ZERNIX_INLINE PointWalk(const Schedule<C>& schedule,
                          const Array<typename W::Word, Wanted::inputs>& coordinates)
      : schedule_(schedule) {
    points_[0].load(coordinates, schedule.domain);
    if constexpr (needs_scaling<W>) {
      careful_ = points_[0].may_leave_range(schedule.domain);
    }
  }

  [[nodiscard]] ZERNIX_INLINE const Point<W, Wanted>& point() const { return points_[0]; }

  ZERNIX_INLINE void move_to(const Chain& chain) {
    if (!careful_ && Walk::P::is_increment(chain_, chain)) {
      points_[0].increment();
    } else {
      points_[0].seek(chain_, chain, careful_);
    }
    chain_ = chain;
  }

  /// Calls use(i, tap, values) for each tap of the chain that it stands at.
  template <class Use>
  ZERNIX_INLINE void visit(const Use& use) const {
    const Step<C>* const steps = schedule_.steps + chain_.first_step;
    const Tap<C>* const taps = schedule_.taps + chain_.first_tap;
    const Index count = chain_.end_tap - chain_.first_tap;
    Walk walker;
    walker.seed(points_, chain_.m, careful_);
    if constexpr (needs_scaling<W>) {
      if (careful_ && Walk::is_scaled(points_)) {
        typename Walk::Scalings scalings;
        Walk::start(scalings, points_);
        walker.visit_scaled(points_, steps, taps, count, 0, use, scalings);
        return;
      }
    }
    walker.template visit<Side::mixed>(points_, steps, taps, count, use);
  }

 private:
  const Schedule<C>& schedule_;
  typename Walk::Points points_;
  Chain chain_ = before_any_chain();
  bool careful_ = false;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
