// The general kernel. Points are taken a tile at a time, held on the stack. For each chain the
// tile's blocks run in turn, so a chain's coefficients stay in cache and each column of a matrix is
// written in long runs. What becomes of the values is up to a sink:
//   segment_size()                          how many taps it takes at a time
//   open(taps, count), close(taps, count)   around a segment of a chain
//   begin_scaled(...), end_scaled()         optional: around a block whose values come scaled
//   Cursor(sink, block, points, m)          within it, for one block: takes each value; finish()
#pragma once

#include <zernix/detail/base/views.hpp>
#include <zernix/detail/kernels/walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// A chain is run at most this many taps at a time, which bounds what a sink keeps per tap.
inline constexpr int segment_taps = 32;

/// Blocks of lanes of points. A block has as many lanes as fit the registers, when the sink holds
/// Sums values for each; or one, if Sums is negative.
template <class Lanes, class Request, int Sums>
class Tile {
 public:
  using W = Lanes;
  using Wanted = Request;
  using Scalar = typename W::Scalar;
  using C = typename W::Coefficient;
  static constexpr bool builtin = std::floating_point<Scalar>;
  static constexpr int lanes =
      builtin && Sums >= 0
          ? greater(1, lesser(6, W::registers * 3 / 4 / (2 * (Wanted::order + 1) + Sums)))
          : 1;
  static constexpr int block_size = lanes * W::width;
  using Walk = Walker<W, Wanted, lanes>;

  struct Block {
    int end_of_alike;  // the first later block with another side, or that needs care
    Side side;
    bool careful;
    bool scaled;
    typename Walk::Points points;
    Array<typename W::Plain, lanes> exponents;  // this and the next, between segments
    Walk paused;
  };

  /// How many blocks fit `bytes` of stack, if the caller keeps `numbers` more for each point.
  static constexpr int blocks_in(std::size_t bytes, std::size_t numbers) {
    const std::size_t each = sizeof(Block) + numbers * lanes * sizeof(W);
    return builtin && Sums >= 0 ? greater(1, static_cast<int>(bytes / each)) : 1;
  }

  Tile(const Schedule<C>& schedule, Block* blocks) : schedule_(schedule), blocks_(blocks) {}

  [[nodiscard]] int block_count() const { return count_; }

  [[nodiscard]] int mixed_blocks() const {
    int count = 0;
    for (int b = 0; b < count_; ++b) {
      count += blocks_[b].side == Side::mixed ? 1 : 0;
    }
    return count;
  }

  void clear() { count_ = 0; }

  /// Takes block_size more points.
  ZERNIX_NOINLINE void add_block(const Array<const Scalar*, Wanted::inputs>& coordinates) {
    Block& block = blocks_[count_++];
    bool outer = true;
    bool inner = true;
    block.careful = false;
    for (int u = 0; u < lanes; ++u) {
      Array<typename W::Word, Wanted::inputs> words;
      ZERNIX_UNROLL
      for (int axis = 0; axis < Wanted::inputs; ++axis) {
        words[axis] = W::Word::load(coordinates[axis] + u * W::width);
      }
      auto& point = block.points[u];
      point.load(words, schedule_.domain);
      outer &= all_lanes(point.at.outer);
      inner &= !any_lane(point.at.outer);
      if constexpr (needs_scaling<W>) {
        block.careful |= point.may_leave_range(schedule_.domain);
      }
    }
    block.side = side_of(outer, inner);
  }

  template <class Sink>
  void sweep(Sink& sink, Share share = {}) {
    const bool any_careful = join_alike();
    const Chain start = before_any_chain();
    const Chain* previous = &start;
    Index turn = 0;
    for (Index c = 0; c < schedule_.chain_count; ++c) {
      const Chain& chain = schedule_.chains[c];
      const bool increment = Walk::P::is_increment(*previous, chain);
      const bool mine = turn == share.index;
      // Every thread moves through every chain, so the powers do not depend on the share. A block
      // that needs no care takes an increment as it runs, which saves a visit.
      if (mine && increment) {
        if (any_careful) {
          move_careful(*previous, chain);
        }
      } else if (chain.m != previous->m || Wanted::kind == Coordinates::toroidal) {
        for (int b = 0; b < count_; ++b) {
          move(blocks_[b], *previous, chain, increment);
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

  /// Returns whether any block needs care.
  bool join_alike() {
    bool careful = false;
    for (int b = count_ - 1; b >= 0; --b) {
      Block& block = blocks_[b];
      const bool alike = b + 1 < count_ && !block.careful && !blocks_[b + 1].careful &&
                         block.side == blocks_[b + 1].side;
      block.end_of_alike = alike ? blocks_[b + 1].end_of_alike : b + 1;
      careful |= block.careful;
    }
    return careful;
  }

  void move_careful(const Chain& from, const Chain& to) {
    for (int b = 0; b < count_; ++b) {
      if (blocks_[b].careful) {
        move(blocks_[b], from, to, false);
      }
    }
  }

  ZERNIX_NOINLINE static void move(Block& block, const Chain& from, const Chain& to,
                                   bool increment) {
    for (auto& point : block.points.items) {
      if (increment && !block.careful) {
        point.increment();
      } else {
        point.seek(from, to, block.careful);
      }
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
      for (int b = 0; b < count_;) {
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
    if constexpr (builtin) {
      if (segment.dense) {
        return run_dense(b, segment, sink);
      }
    }
    return run_alike<Side::mixed, false>(b, segment, sink);
  }

  /// A loop per side is compiled only where the select is a good part of the work.
  template <class Sink>
  ZERNIX_ALWAYS_INLINE int run_dense(int b, const Segment& segment, Sink& sink) {
    if constexpr (W::width > 1 && Wanted::order <= 1 && Wanted::kind != Coordinates::toroidal) {
      if (blocks_[b].side == Side::outer) {
        return run_alike<Side::outer, true>(b, segment, sink);
      }
      if (blocks_[b].side == Side::inner) {
        return run_alike<Side::inner, true>(b, segment, sink);
      }
    }
    return run_alike<Side::mixed, true>(b, segment, sink);
  }

  template <Side Near, bool Dense, class Sink>
  ZERNIX_NOINLINE int run_alike(int first, const Segment& given, Sink& sink) {
    const Segment segment = given;
    Block* block = blocks_ + first;
    const bool careful = block->careful;
    const bool increment = segment.increment && segment.first && !careful;
    const int end = block->end_of_alike;
    for (Index b = first; b < end; ++b, ++block) {
      if (increment) [[likely]] {
        ZERNIX_UNROLL
        for (int u = 0; u < lanes; ++u) {
          block->points[u].increment();
        }
      }
      walk<Near, Dense>(*block, b, segment, careful, sink);
    }
    return end;
  }

  template <class Sink>
  ZERNIX_NOINLINE void run_scaled(int b, const Segment& segment, Sink& sink) {
    Block& block = blocks_[b];
    typename Walk::Scalings scalings;
    for (int u = 0; u < lanes; ++u) {
      scalings[u].start(segment.first ? block.points[u].exponent() : block.exponents[u],
                        block.points[u].cofactor());
    }
    if (!run_unwatched(b, segment, sink, scalings)) {
      walk<Side::mixed, false>(block, b, segment, true, sink, scalings);
    }
    for (int u = 0; u < lanes; ++u) {
      block.exponents[u] = scalings[u].exponent();
    }
    block.scaled = Walk::any_active(scalings);
  }

  /// A dense segment cannot outgrow the range of double, so a sink that sums over it may take the
  /// values as they are, and restore the sum.
  template <class Sink>
  ZERNIX_ALWAYS_INLINE bool run_unwatched(int b, const Segment& segment, Sink& sink,
                                          typename Walk::Scalings& scalings) {
    if constexpr (builtin && Scaling<W>::has_headroom && Wanted::order <= 8 &&
                  Walk::P::variable == Variable::rho && requires { sink.end_scaled(); }) {
      static_assert(segment_taps <= Scaling<W>::unwatched_steps);
      const bool at_first_tap = !segment.first || segment.taps->k == 0;
      if (segment.dense && at_first_tap && sink.begin_scaled(b, scalings)) {
        run_dense(b, segment, sink);
        sink.end_scaled();
        for (int u = 0; u < lanes && !segment.last; ++u) {
          scalings[u].rebalance(blocks_[b].paused.jets[u]);
        }
        return true;
      }
    }
    return false;
  }

  template <Side Near, bool Dense, class Sink, class... Scaled>
  ZERNIX_ALWAYS_INLINE static void walk(Block& block, Index b, const Segment& segment, bool careful,
                                        Sink& sink, Scaled&... scalings) {
    const typename Walk::Points& points = block.points;
    Walk walker;
    if (segment.first) [[likely]] {
      walker.seed(points, segment.m, careful);
      if constexpr (Dense) {
        walker.template run<Near>(points, segment.steps, segment.taps->k);
      }
    } else {
      walker.copy(block.paused);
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
      block.paused.copy(walker);
    }
  }

  const Schedule<C>& schedule_;
  Block* blocks_;
  int count_ = 0;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
