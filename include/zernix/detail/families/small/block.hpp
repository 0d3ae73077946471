// The values of a compact list of modes at a few vectors of points, which stay in registers through
// all the chains.
#pragma once

#include <zernix/detail/kernels/places.hpp>
#include <zernix/detail/kernels/tables.hpp>
#include <zernix/detail/kernels/uses.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Whether there is a chain for each m in turn, and each step has a tap.
template <class S>
bool is_compact(const Schedule<S>& schedule) {
  for (Index m = 0; m < schedule.chain_count; ++m) {
    const Chain& chain = schedule.chains[m];
    if (chain.m != m || !chain.dense || schedule.taps[chain.first_tap].k > 0) {
      return false;
    }
  }
  return true;
}

template <class W, class Wanted>
class MatrixBlock {
  using S = typename W::Scalar;
  using P = Point<W, Wanted>;
  static constexpr bool is_radial = Wanted::parts == 1;

  /// Enough to hide the latency of a step, if the registers allow. More would leave longer tails.
  static constexpr int vectors =
      lesser((sizeof(W) < 64 ? 6 : 5) - Wanted::parts, W::registers * 3 / 4 / (1 + Wanted::parts));

 public:
  static constexpr int size = vectors * W::width;

  /// Whole blocks from `row` on, until one has points that need care. Returns the row it came to.
  ZERNIX_NOINLINE static Index fill(const Schedule<S>& given, const MatrixJob<S, Wanted>& job,
                                    Index row, Index end) {
    const Schedule<S> schedule = given;  // which no store can change
    for (; row + size <= end; row += size) {
      MatrixBlock block;
      if (!block.load(job, row, schedule.domain)) {
        break;
      }
      if constexpr (is_radial) {  // on the disc, a loop for each side gains little
        if (const Side side = block.side(); side != Side::mixed) {
          side == Side::outer ? block.run<Side::outer>(schedule) : block.run<Side::inner>(schedule);
          continue;
        }
      }
      block.run<Side::mixed>(schedule);
    }
    return row;
  }

 private:
  template <class Body>
  ZERNIX_ALWAYS_INLINE static void each(const Body& body) {
    unroll<vectors>(body);
  }

  ZERNIX_ALWAYS_INLINE bool load(const MatrixJob<S, Wanted>& job, Index row,
                                 const Domain<S>& domain) {
    rows_ = reinterpret_cast<char*>(&job.views[0](row, 0));
    stride_ = job.views[0].column_stride * Index{sizeof(S)};
    const auto places = read_places<W, vectors>(job.points, row, size);
    typename W::Mask ordinary{};
    each([&](int u) ZERNIX_ALWAYS_INLINE {
      points_[u].load(places[u], domain);
      const auto own = points_[u].ordinary_lanes(domain);
      ordinary = u == 0 ? own : both(ordinary, own);
    });
    bool careful = false;
    if (!all_lanes(ordinary)) [[unlikely]] {
      each([&](int u) ZERNIX_ALWAYS_INLINE { careful |= points_[u].may_leave_range(domain); });
    }
    return !careful;
  }

  [[nodiscard]] ZERNIX_ALWAYS_INLINE Side side() const {
    auto all = points_[0].at.outer;
    auto any = all;
    each([&](int u) ZERNIX_ALWAYS_INLINE {
      all = both(all, points_[u].at.outer);
      any = either(any, points_[u].at.outer);
    });
    return side_of(all_lanes(all), !any_lane(any));
  }

  template <Side Near>
  ZERNIX_ALWAYS_INLINE void run(const Schedule<S>& schedule) {
    const Tap<S>* tap = schedule.taps;  // each chain's follow those of the one before
    for (int m = 0; m < schedule.chain_count; ++m, ++tap) {
      const Chain& chain = schedule.chains[m];
      const Step<S>* step = schedule.steps + chain.first_step;
      const Tap<S>* const last = schedule.taps + chain.end_tap - 1;
      each([&](int u) ZERNIX_ALWAYS_INLINE {
        points_[u].seed(jets_[u], m, false);
        find_weights(weights_[u], points_[u], m);
        points_[u].increment();
      });
      write(*tap);
      if (tap != last) {
        advance<Side::outer, Near>(*step, *++tap);  // a difference of zero has no side
        while (tap != last) {
          advance<Near, Near>(*++step, *++tap);
        }
      }
    }
  }

  template <Side OfDifferences, Side OfValues>
  ZERNIX_ALWAYS_INLINE void advance(const Step<S>& step, const Tap<S>& tap) {
    const Step<W> lanes = in_all_lanes<W>(step);
    each([&](int u) ZERNIX_ALWAYS_INLINE {
      advance_differences<OfDifferences, P::variable>(jets_[u], points_[u].at, lanes);
      advance_values<OfValues>(jets_[u], points_[u].at, lanes);
    });
    write(tap);
  }

  ZERNIX_ALWAYS_INLINE void write(const Tap<S>& tap) const {
    Array<Array<W, 1>, vectors> values;
    each([&](int u) ZERNIX_ALWAYS_INLINE { values[u][0] = jets_[u].value[0]; });
    scale_values<Wanted>(tap, values);
    const auto store = [&]<int Part>(Constant<Part> /*part*/) ZERNIX_ALWAYS_INLINE {
      S* const to = reinterpret_cast<S*>(rows_ + tap.columns[Part] * stride_);
      each([&](int u) ZERNIX_ALWAYS_INLINE {
        weights_[u].template apply<0, lesser(Part, Wanted::parts - 1)>(values[u]).store(
            to + u * W::width);
      });
    };
    if (tap.columns[0] >= 0) [[likely]] {
      store(Constant<0>{});
    }
    if (!is_radial && tap.columns[1] >= 0) [[likely]] {
      store(Constant<1>{});
    }
    if (is_radial && tap.columns[1] >= 0) [[unlikely]] {
      store(Constant<1>{});
    }
  }

  char* rows_;
  Index stride_;  // in bytes, which saves a shift at every store
  Array<P, vectors> points_;
  Array<Jet<W, 0>, vectors> jets_;
  Array<Weights<W, Wanted>, vectors> weights_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
