// A block of points from both sides pays for a select in every step. A sum does not care in which
// order a tile's points come, so unsorted points are grouped by side first.
#pragma once

#include <zernix/detail/kernels/tile.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class T>
class Grouping {
  using Scalar = typename T::Scalar;
  using Buffer = typename T::Buffer;

 public:
  /// Loads the tile. Once a tile has proved unsorted, it and all later ones are regrouped.
  void load(T& tile, const ScheduleView<typename T::C>& schedule,
            Array<Buffer, T::Wanted::inputs>& coordinates, int count) {
    count_ = count;
    if (!active_) {
      tile.load(coordinates, count);
    }
    if constexpr (T::blocks > 2) {
      constexpr Index worthwhile = 64;
      active_ = active_ || (schedule.work >= worthwhile && tile.mixed_blocks() > T::blocks / 2);
      if (active_) {
        find_places(coordinates, schedule.domain.interval.middle);
        for (Buffer& axis : coordinates.items) {
          apply(axis);
        }
        tile.load(coordinates, count);
      }
    }
  }

  /// From the caller's order to the tile's.
  void apply(Buffer& values) const {
    if (active_) {
      const Buffer given = values;
      for (int i = 0; i < count_; ++i) {
        values[places_[i]] = given[i];
      }
    }
  }

  /// `values` in the caller's order: either itself or `spare`.
  const Buffer& undone(const Buffer& values, Buffer& spare) const {
    for (int i = 0; active_ && i < count_; ++i) {
      spare[i] = values[places_[i]];
    }
    return active_ ? spare : values;
  }

 private:
  /// A wrong guess at the boundary only leaves a block mixed.
  void find_places(const Array<Buffer, T::Wanted::inputs>& coordinates, Scalar middle) {
    int outer = 0;
    for (int i = 0; i < count_; ++i) {
      auto t = Single<Scalar>{coordinates[0][i] * coordinates[0][i]};
      if constexpr (T::Wanted::kind == Coordinates::cartesian) {
        t = mul_add({coordinates[1][i]}, {coordinates[1][i]}, t);
      }
      const int is_outer = static_cast<int>(middle < t.v);
      const int front = i - outer;
      places_[i] = front + (-is_outer & (count_ - 1 - outer - front));  // no branch to mispredict
      outer += is_outer;
    }
  }

  bool active_ = false;
  int count_ = 0;
  Array<int, T::capacity> places_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
