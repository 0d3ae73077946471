// The main job has a loop of its own: the values of a complete set of modes, into a column-major
// matrix. It runs the same steps as a Tile and gives the same bits, but every load and store shows
// in its time, so it keeps nothing per block that this job can do without.
#pragma once

#include <cstddef>
#include <new>

#include <zernix/detail/kernels/complete_lanes.hpp>
#include <zernix/detail/kernels/row_blocks.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted>
inline constexpr bool has_complete_matrix =
    W::width > 1 && !is_two_word<W> && Wanted::order == 0 &&
    (Wanted::kind == Coordinates::radial || Wanted::kind == Coordinates::cartesian);

template <class W, class Wanted>
class CompleteMatrix {
  using S = typename W::Scalar;
  using P = Point<W, Wanted>;
  using Lanes = CompleteLanes<W, Wanted::kind>;
  using Points = Array<Source<S>, Wanted::inputs>;

 public:
  static constexpr int block_size = complete_lanes * W::width;
  static constexpr int blocks = complete_blocks<W>;
  using Rows = RowBlocks<block_size>;
  using Skipped = Array<bool, blocks>;

  static bool serves(const ScheduleView<S>& schedule, const MatrixView<S>& view) {
    return schedule.shape.complete && (Wanted::parts == 2 || schedule.shape.cosines) &&
           view.row_stride == 1 && view.rows >= block_size;
  }

  /// Fills blocks `first` to `end`, but for those with a point that needs scaling.
  ZERNIX_NOINLINE static void run(const ScheduleView<S>& schedule, const Points& points,
                                  const MatrixView<S>& view, const Rows& rows, Index first,
                                  Index end, Skipped& skipped) {
    // Columns a multiple of 4 KB apart all pass through the same few sets of the cache. The tile
    // is read at the pace at which they are written, so it can be placed to stay clear of those.
    constexpr std::uintptr_t page = 4096;
    constexpr std::uintptr_t lead = 1280;
    alignas(64) Array<std::byte, sizeof(CompleteMatrix) + page> memory;
    const std::uintptr_t gap = reinterpret_cast<std::uintptr_t>(&view(rows.row(first), 0)) + lead -
                               reinterpret_cast<std::uintptr_t>(memory.items);
    auto& tile = *new (memory.items + gap % page / 64 * 64) CompleteMatrix(schedule, view);
    for (Index block = first; block < end; ++block) {
      skipped[block - first] = !tile.load(points, rows.row(block));
    }
    if (tile.count_ > 0) {
      tile.sweep();
    }
  }

 private:
  /// Blocks up to `end` are all on this side.
  struct Stretch {
    Side side;
    int end;
  };

  /// Some steps of a chain, from the tap that it has reached.
  struct Segment {
    const Step<S>* step;
    const Step<S>* end;
    const Tap<S>* tap;
    bool first;
    bool last;
  };

  // NOLINTNEXTLINE(*-member-init): load() fills what is used
  CompleteMatrix(const ScheduleView<S>& schedule, const MatrixView<S>& view)
      : schedule_(schedule),
        taps_at_once_(taps_at_once(view, 1, Wanted::parts)),
        rows_{view.data, view.column_stride * Index{sizeof(S)}, is_beyond_cache(view, 1),
              is_beyond_cache(view, 1) || schedule.shape.sines} {}

  bool load(const Points& points, Index row) {
    Array<Array<S, block_size>, Wanted::inputs> spare;
    Array<const S*, Wanted::inputs> from;
    for (int axis = 0; axis < Wanted::inputs; ++axis) {
      from[axis] = view_run(points[axis], row, block_size, block_size, spare[axis].items);
    }
    bool outer = true;
    bool inner = true;
    for (int u = 0; u < complete_lanes; ++u) {
      Array<W, Wanted::inputs> coordinates;
      repeat<Wanted::inputs>([&](auto axis) ZERNIX_ALWAYS_INLINE {
        coordinates[axis.value] = W::load(from[axis.value] + u * W::width);
      });
      P point;
      point.load(coordinates, schedule_.domain);
      if (point.may_leave_range(W::constant(schedule_.domain.safe_radius_squared))) {
        return false;
      }
      outer &= all_lanes(point.at.outer);
      inner &= !any_lane(point.at.outer);
      const int i = count_ * complete_lanes + u;
      s_[i] = point.at.s;
      outer_[i] = point.at.outer;
      lanes_.take(i, point);
    }
    const Side side = side_of(outer, inner);
    if (count_ == 0 || stretches_[stretch_count_ - 1].side != side) {
      stretches_[stretch_count_++].side = side;
    }
    starts_[count_++] = rows_.data + row;
    stretches_[stretch_count_ - 1].end = count_;
    return true;
  }

  void sweep() {
    if (stretch_count_ > 3 && stretch_count_ > count_ / 8) {  // too short to pay for their calls
      stretches_[0] = {Side::mixed, count_};
      stretch_count_ = 1;
    }
    for (Index c = 0; c < schedule_.chain_count; ++c) {
      lanes_.prepare(schedule_, c, rows_, starts_.items, count_);
      const Chain& chain = schedule_.chains[c];
      const Step<S>* const steps = schedule_.steps + chain.first_step;
      const Index length = chain.end_tap - chain.first_tap - 1;
      const Index first_tap = Lanes::starts_at_one ? 0 : 1;  // that is yet to be stored
      const Index taps = length + 1 - first_tap;
      const Index segments =
          taps <= taps_at_once_ ? lesser<Index>(taps, 1) : divide_up(taps, taps_at_once_);
      for (Index i = 1, k = 0; i <= segments; ++i) {
        const Index end = i == segments ? length : first_tap + divide_up(taps * i, segments) - 1;
        run_segment(
            {steps + k, steps + end, schedule_.taps + chain.first_tap + k, i == 1, i == segments});
        k = end;
      }
    }
  }

  void run_segment(const Segment& segment) {
    for (int i = 0, block = 0; i < stretch_count_; block = stretches_[i++].end) {
      if (stretches_[i].side == Side::inner) {
        run_blocks<Side::inner>(segment, block, stretches_[i].end);
      } else if (stretches_[i].side == Side::outer) {
        run_blocks<Side::outer>(segment, block, stretches_[i].end);
      } else {
        run_blocks<Side::mixed>(segment, block, stretches_[i].end);
      }
    }
  }

  template <Side Near>
  ZERNIX_NOINLINE void run_blocks(const Segment& given, Index block, Index end) {
    const Segment segment = given;
    BlockRows<W> rows = rows_;
    for (; block < end; ++block) {
      const Index i = block * complete_lanes;
      const auto at = [&](int u) ZERNIX_ALWAYS_INLINE {
        return Abscissa<W>{outer_[i + u], number<W>(0), s_[i + u]};
      };
      rows.data = starts_[block];
      const Tap<S>* tap = segment.tap;
      const Step<S>* step = segment.step;
      BlockJets<W> jets;
      if (segment.first) [[likely]] {
        lanes_.start(i, rows, *tap, jets);
        if (Lanes::starts_at_one && step == segment.end) {
          lanes_.finish(i);
          continue;
        }
        const Step<W> lanes = in_all_lanes<W>(*step++);
        each_lane([&](int u) ZERNIX_ALWAYS_INLINE {
          take_first_step<Near, Lanes::starts_at_one>(jets[u], at(u), lanes);
        });
        lanes_.store(i, rows, *++tap, jets);
      } else {
        lanes_.resume(i, rows, *tap, jets);
        each_lane([&](int u) ZERNIX_ALWAYS_INLINE { jets[u].difference[0] = differences_[i + u]; });
      }
      for (; step != segment.end; ++step) {
        const Step<W> lanes = in_all_lanes<W>(*step);
        each_lane([&](int u) ZERNIX_ALWAYS_INLINE {
          advance_differences<Near, P::variable>(jets[u], at(u), lanes);
        });
        each_lane([&](int u) ZERNIX_ALWAYS_INLINE { advance_values<Near>(jets[u], at(u), lanes); });
        lanes_.store(i, rows, *++tap, jets);
      }
      if (segment.last) [[likely]] {
        lanes_.finish(i);
      } else {
        lanes_.pause(i, jets);
        each_lane([&](int u) ZERNIX_ALWAYS_INLINE { differences_[i + u] = jets[u].difference[0]; });
      }
    }
  }

  Plane<W> s_;
  Plane<W, typename W::Mask> outer_;
  Lanes lanes_;
  Plane<W> differences_;  // between the segments of a chain
  const ScheduleView<S>& schedule_;
  Index taps_at_once_;
  BlockRows<W> rows_;
  int count_ = 0;
  int stretch_count_ = 0;
  Array<Stretch, blocks> stretches_;
  Array<S*, blocks> starts_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
