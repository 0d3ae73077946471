// The host kernel. Points are taken a tile at a time, held on the stack. For each chain the tile's
// blocks run in turn, so a chain's coefficients stay in cache and each column of a matrix is
// written in long runs. What becomes of the values is up to a sink:
//   wants_dense_loop                        whether complete sets come this way
//   segment_size()                          how many taps it takes at a time
//   open(taps, count), close(taps, count)   around a segment of a chain
//   begin_scaled(...), end_scaled()         optional: around a block whose values come scaled
//   Cursor(sink, block, points, m)          within it, for one block: takes each value; finish()
#pragma once

#include <zernix/detail/kernels/views.hpp>
#include <zernix/detail/kernels/walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// A chain is run at most this many taps at a time, which bounds what a sink keeps per tap.
inline constexpr int segment_taps = 32;

/// Up to Blocks blocks, each of Count lanes W.
template <class Lanes, class Request, int Count, int Blocks>
class Tile {
 public:
  using W = Lanes;
  using Wanted = Request;
  using Scalar = typename W::Scalar;
  using C = typename W::Coefficient;
  using Walk = Walker<W, Wanted, Count>;
  static constexpr int lanes = Count;
  static constexpr int blocks = Blocks;
  static constexpr int block_size = Count * W::width;
  static constexpr int capacity = Blocks * block_size;
  using Buffer = Array<Scalar, capacity>;

  explicit Tile(const ScheduleView<C>& schedule) : schedule_(schedule) {}

  [[nodiscard]] int block_count() const { return Blocks == 1 ? 1 : block_count_; }

  [[nodiscard]] int mixed_blocks() const {
    int count = 0;
    for (int b = 0; b < block_count(); ++b) {
      count += blocks_[b].side == Side::mixed ? 1 : 0;
    }
    return count;
  }

  /// Takes `count` points. The last block is padded with copies of the last point.
  void load(Array<Buffer, Wanted::inputs>& coordinates, int count) {
    block_count_ = static_cast<int>(divide_up(count, block_size));
    for (int axis = 0; axis < Wanted::inputs; ++axis) {
      for (int i = count; block_size > 1 && i < block_count() * block_size; ++i) {
        coordinates[axis][i] = coordinates[axis][count - 1];
      }
    }
    for (int b = 0; b < block_count(); ++b) {
      Block& block = blocks_[b];
      bool outer = true;
      bool inner = true;
      block.careful = false;
      for (int u = 0; u < Count; ++u) {
        Array<typename W::Word, Wanted::inputs> words;
        for (int axis = 0; axis < Wanted::inputs; ++axis) {
          words[axis] = W::Word::load(&coordinates[axis][b * block_size + u * W::width]);
        }
        auto& point = block.points[u];
        point.load(words, schedule_.domain);
        outer &= all_lanes(point.at.outer);
        inner &= !any_lane(point.at.outer);
        if constexpr (needs_scaling<W>) {
          block.careful |=
              point.may_leave_range(W::Plain::constant(schedule_.domain.safe_radius_squared));
        }
      }
      block.side = side_of(outer, inner);
    }
    careful_ = false;
    for (int b = block_count() - 1; b >= 0; --b) {
      Block& block = blocks_[b];
      const bool alike = b + 1 < block_count() && !block.careful && !blocks_[b + 1].careful &&
                         block.side == blocks_[b + 1].side;
      block.end_of_alike = alike ? blocks_[b + 1].end_of_alike : b + 1;
      careful_ |= block.careful;
    }
  }

  template <class Sink>
  void sweep(Sink& sink, Share share = {}) {
    static constexpr Chain start = before_any_chain();
    const Chain* previous = &start;
    Index turn = 0;
    for (Index c = 0; c < schedule_.chain_count; ++c) {
      const Chain& chain = schedule_.chains[c];
      // Every thread moves through every chain, so the powers do not depend on the share.
      const bool increment = Walk::P::is_increment(*previous, chain);
      const bool mine = turn == share.index;
      const bool moves = chain.m != previous->m || Wanted::kind == Coordinates::toroidal;
      for (int b = 0; b < block_count() && moves && (careful_ || !increment || !mine); ++b) {
        if (!increment || blocks_[b].careful) {
          seek(blocks_[b], *previous, chain);
        } else if (!mine) {
          increment_block(blocks_[b]);
        }
      }
      previous = &chain;
      if (mine) {
        run_chain(chain, increment, sink);
      }
      turn = turn + 1 == share.count ? 0 : turn + 1;
    }
  }

 private:
  struct alignas(64) Block {
    typename Walk::Points points;
    int end_of_alike;  // the first later block with another side, or that needs care
    Side side;
    bool careful;
    bool scaled;
  };

  struct Segment {
    const Step<C>* steps;
    const Tap<C>* taps;
    int count;
    int m;
    bool dense;
    bool increment;  // blocks that need no care have yet to move to this chain
    bool first;
    bool last;
  };

  ZERNIX_ALWAYS_INLINE static void increment_block(Block& block) {
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      block.points[u].increment();
    }
  }

  ZERNIX_NOINLINE static void seek(Block& block, const Chain& from, const Chain& to) {
    for (int u = 0; u < Count; ++u) {
      block.points[u].seek(from, to, block.careful);
    }
  }

  template <class Sink>
  ZERNIX_ALWAYS_INLINE void run_chain(const Chain& chain, bool increment, Sink& sink) {
    const int size = sink.segment_size();
    for (Index tap = chain.first_tap; tap < chain.end_tap; tap += size) {
      const Index left = chain.end_tap - tap;
      const Segment segment{schedule_.steps + chain.first_step,
                            schedule_.taps + tap,
                            static_cast<int>(lesser<Index>(left, size)),
                            chain.m,
                            chain.dense,
                            increment,
                            tap == chain.first_tap,
                            left <= size};
      sink.open(segment.taps, segment.count);
      for (int b = 0; b < block_count();) {
        b = run_blocks(b, segment, sink);
      }
      sink.close(segment.taps, segment.count);
    }
  }

  /// Runs block b, and those after it that take the same path. Returns the next block.
  template <class Sink>
  ZERNIX_ALWAYS_INLINE int run_blocks(int b, const Segment& segment, Sink& sink) {
    Block& block = blocks_[b];
    if constexpr (needs_scaling<W>) {
      if (block.careful && (segment.first ? Walk::is_scaled(block.points) : block.scaled)) {
        run_scaled(b, segment, sink);
        return b + 1;
      }
      block.scaled = false;
    }
    if constexpr (std::floating_point<Scalar> && Sink::wants_dense_loop) {
      if (segment.dense) {
        return run_side<true>(b, segment, sink);
      }
    }
    return run_side<false>(b, segment, sink);
  }

  /// A loop per side is compiled only for the usual path, and where the select is a good part of
  /// the work.
  template <bool Dense, class Sink>
  ZERNIX_ALWAYS_INLINE int run_side(int b, const Segment& segment, Sink& sink) {
    if constexpr (W::width > 1 && Dense == Sink::wants_dense_loop && Wanted::order <= 1) {
      if (blocks_[b].side == Side::outer) {
        return run_alike<Side::outer, Dense>(b, segment, sink);
      }
      if (blocks_[b].side == Side::inner) {
        return run_alike<Side::inner, Dense>(b, segment, sink);
      }
    }
    return run_alike<Side::mixed, Dense>(b, segment, sink);
  }

  template <Side Near, bool Dense, class Sink>
  ZERNIX_NOINLINE int run_alike(int first, const Segment& given, Sink& sink) {
    const Segment segment = given;
    const bool careful = blocks_[first].careful;
    const bool increment = segment.increment && segment.first && !careful;
    const int end = blocks_[first].end_of_alike;
    for (Index b = first; b < end; ++b) {
      if (increment) [[likely]] {
        increment_block(blocks_[b]);
      }
      walk<Near, Dense>(b, segment, careful, sink);
    }
    return end;
  }

  template <class Sink>
  ZERNIX_NOINLINE void run_scaled(int b, const Segment& segment, Sink& sink) {
    if (segment.first) {
      Walk::start(scalings_[b], blocks_[b].points);
    }
    if (!run_unwatched(b, segment, sink)) {
      walk<Side::mixed, false>(b, segment, true, sink, scalings_[b]);
    }
    blocks_[b].scaled = Walk::any_active(scalings_[b]);
  }

  /// A dense segment cannot outgrow the range of double, so a sink that sums over it may take the
  /// values as they are, and restore the sum.
  template <class Sink>
  ZERNIX_ALWAYS_INLINE bool run_unwatched(int b, const Segment& segment, Sink& sink) {
    if constexpr (Scaling<W>::has_headroom && Wanted::order <= 8 &&
                  Walk::P::variable == Variable::rho && requires { sink.end_scaled(); }) {
      static_assert(segment_taps <= Scaling<W>::unwatched_steps);
      if (segment.dense && sink.begin_scaled(b, scalings_[b])) {
        run_side<true>(b, segment, sink);
        sink.end_scaled();
        for (int u = 0; u < Count && !segment.last; ++u) {
          scalings_[b][u].rebalance(paused_[b].jets[u]);
        }
        return true;
      }
    }
    return false;
  }

  template <Side Near, bool Dense, class Sink, class... Scaled>
  ZERNIX_ALWAYS_INLINE void walk(Index b, const Segment& segment, bool careful, Sink& sink,
                                 Scaled&... scalings) {
    const typename Walk::Points& points = blocks_[b].points;
    Walk walker;
    if (segment.first) [[likely]] {
      walker.seed(points, segment.m, careful);
    } else {
      walker.copy(paused_[b]);
    }
    typename Sink::Cursor cursor(sink, b, points, segment.m);
    if constexpr (sizeof...(Scaled) > 0) {
      walker.visit_scaled(points, segment.steps, segment.taps, segment.count,
                          segment.dense && !segment.last ? 1 : 0, cursor, scalings...);
    } else if constexpr (Dense) {
      walker.template visit_dense<Near>(points, segment.steps, segment.taps, segment.count,
                                        segment.last, cursor);
    } else {
      walker.template visit<Near>(points, segment.steps, segment.taps, segment.count, cursor);
    }
    cursor.finish(points, segment.m);
    if (!segment.last) [[unlikely]] {
      paused_[b].copy(walker);
    }
  }

  const ScheduleView<C>& schedule_;
  int block_count_ = 0;
  bool careful_ = false;
  Array<Block, Blocks> blocks_;
  Array<Walk, Blocks> paused_;  // between the segments of a chain
  Array<typename Walk::Scalings, Blocks> scalings_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
