// The tile of a sum or an adjoint, with its memory. A block of points from both sides pays for a
// select in every step. A sum does not care in which order a tile's points come, so once a tile has
// proved unsorted, it and all later ones are grouped by side.
#pragma once

#include <zernix/detail/families/tile/tile.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class T>
class GroupedTile : public T {
 public:
  using Scalar = typename T::Scalar;
  using Wanted = typename T::Wanted;
  static constexpr int blocks = T::blocks_in(56 << 10, Wanted::inputs + Wanted::count + 3);
  static constexpr int capacity = blocks * T::block_size;
  using Buffer = Array<Scalar, capacity>;

  /// Points keep their order unless `may_group`.
  GroupedTile(const Schedule<typename T::C>& schedule, bool may_group)
      : T(schedule, blocks_.items), schedule_(schedule), may_group_(may_group) {}

  /// Takes the points from `first` until it is full or `end`, and returns their number. The last
  /// block is padded with copies of the last point.
  int load(const Array<Source<Scalar>, Wanted::inputs>& points, Index first, Index end) {
    count_ = static_cast<int>(lesser<Index>(end - first, capacity));
    for (int axis = 0; axis < Wanted::inputs; ++axis) {
      read_run(points[axis], first, count_, coordinates_[axis].items);
    }
    if (!grouped_) {
      fill();
    }
    if constexpr (blocks > 2) {
      constexpr Index worthwhile = 64;
      grouped_ = grouped_ ||
                 (may_group_ && schedule_.work >= worthwhile && this->mixed_blocks() > blocks / 2);
      if (grouped_) {
        find_indices();
        for (Buffer& axis : coordinates_.items) {
          to_own_order(axis);
        }
        fill();
      }
    }
    return count_;
  }

  void to_own_order(Buffer& values) const {
    if (grouped_) {
      const Buffer given = values;
      for (int i = 0; i < count_; ++i) {
        values[indices_[i]] = given[i];
      }
    }
  }

  /// Valid until the next call.
  const Scalar* in_given_order(const Buffer& values) {
    for (int i = 0; grouped_ && i < count_; ++i) {
      coordinates_[0][i] = values[indices_[i]];
    }
    return grouped_ ? coordinates_[0].items : values.items;
  }

 private:
  void fill() {
    this->clear();
    for (int first = 0; first < count_; first += T::block_size) {
      Array<const Scalar*, Wanted::inputs> from;
      for (int axis = 0; axis < Wanted::inputs; ++axis) {
        for (int i = count_; i < first + T::block_size; ++i) {
          coordinates_[axis][i] = coordinates_[axis][count_ - 1];
        }
        from[axis] = &coordinates_[axis][first];
      }
      this->add_block(from);
    }
  }

  /// A wrong guess at the boundary only leaves a block mixed.
  void find_indices() {
    const Scalar middle = schedule_.domain.interval.middle;
    int outer = 0;
    for (int i = 0; i < count_; ++i) {
      auto t = Single<Scalar>{coordinates_[0][i] * coordinates_[0][i]};
      if constexpr (Wanted::kind == Coordinates::cartesian) {
        t = mul_add({coordinates_[1][i]}, {coordinates_[1][i]}, t);
      }
      const int is_outer = static_cast<int>(middle < t.v);
      const int front = i - outer;
      indices_[i] = front + (-is_outer & (count_ - 1 - outer - front));  // no branch to mispredict
      outer += is_outer;
    }
  }

  const Schedule<typename T::C>& schedule_;
  bool may_group_;
  bool grouped_ = false;
  int count_ = 0;
  Array<typename T::Block, blocks> blocks_;
  Array<Buffer, Wanted::inputs> coordinates_;
  Array<int, capacity> indices_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
