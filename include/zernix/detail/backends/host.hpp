// The verbs on the CPU: tile shapes, and the division of work among threads.
#pragma once

#include <zernix/detail/backends/threads.hpp>
#include <zernix/detail/kernels/across.hpp>
#include <zernix/detail/kernels/verbs.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// As many interleaved lanes as fit the registers, when the sink holds `sums` values per lane, and
/// enough blocks to pay for opening a segment.
template <class W, class Wanted, int Sums>
struct TileFor {
  static constexpr bool builtin = std::floating_point<typename W::Scalar>;
  static constexpr int state = 2 * (Wanted::order + 1) + Sums;
  static constexpr int lanes =
      builtin ? greater(1, lesser(5, (W::registers - W::registers / 4) / state)) : 1;
  static constexpr int block_bytes = lanes * static_cast<int>(sizeof(Point<W, Wanted>));
  static constexpr int blocks = builtin ? greater(1, lesser(50, 65536 / block_bytes)) : 1;
  using type = Tile<W, Wanted, lanes, blocks>;
};

/// The verbs in lanes W. The caller has checked all sizes.
template <class W, class Wanted>
struct HostVerbs {
  using Scalar = typename W::Scalar;
  using View = ScheduleView<typename W::Coefficient>;
  using Points = Array<Source<Scalar>, Wanted::inputs>;

  static void matrix(const View& schedule, int threads, const Points& points,
                     const Array<MatrixView<Scalar>, Wanted::count>& views) {
    over_points<typename TileFor<W, Wanted, Wanted::parts - 1>::type>(
        schedule, threads, points[0].size, [&]<class T>(Index first, Index end) {
          store_range<T>(schedule, points, first, end, views);
        });
  }

  static void synthesize(const View& schedule, int threads, const Source<Scalar>& coefficients,
                         const Points& points,
                         const Array<Target<Scalar>, Wanted::count>& targets) {
    over_points<SumTile>(schedule, threads, points[0].size, [&]<class T>(Index first, Index end) {
      sum_range<T>(schedule, coefficients, points, first, end, targets);
    });
  }

  /// Threads divide the chains, not the points: each sum is then taken in one order whatever the
  /// thread count, and there are no partial results to allocate.
  static void adjoint(const View& schedule, int threads, const Source<Scalar>& values,
                      const Points& points, const Target<Scalar>& result) {
    for (Index column = 0; column < schedule.column_count; ++column) {
      number<typename W::One>(0).store(result.data + column * result.stride);
    }
    const auto parts = static_cast<int>(
        lesser<Index>(thread_count(threads, values.size, schedule.work), schedule.chain_count));
    in_parallel(parts, [&](int part) {
      adjoint_share<SumTile>(schedule, values, points, {part, parts}, result);
    });
  }

 private:
  using SumTile =
      typename TileFor<W, Wanted, Wanted::parts*(Wanted::order + 1 - Wanted::lowest(0))>::type;

  /// A single point skips the padding of a whole block; it gets the same bits either way.
  template <class T, class Run>
  static void over_points(const View& schedule, int threads, Index size, const Run& run) {
    if (size == 1) {
      run.template operator()<Tile<typename W::One, Wanted, 1, 1>>(0, 1);
      return;
    }
    const Index blocks = divide_up(size, T::block_size);
    const int parts = thread_count(threads, blocks, schedule.work * T::block_size);
    const Index share = divide_up(blocks, parts) * T::block_size;
    in_parallel(parts, [&](int part) {
      run.template operator()<T>(part * share, lesser(size, (part + 1) * share));
    });
  }
};

/// A back end's part of a plan: it owns the schedule and runs the verbs, here in precision T with
/// scalars in lanes L.
template <class T, class L>
class HostEngine {
  using C = CoefficientOf<T>;
  using W = typename LanesOf<T, L>::type;
  static constexpr bool has_across = W::width > 1 && !is_two_word<W>;

 public:
  using One = OneLane<T>;
  struct Stream {};
  static constexpr bool on_host = true;

  HostEngine(Schedule<C> schedule, int threads, [[maybe_unused]] int dimensions)
      : schedule_(std::move(schedule)), threads_(threads) {
    if constexpr (has_across) {
      if (dimensions == 1) {
        across_ = AcrossChains<W>(schedule_.view());
      }
    }
  }

  [[nodiscard]] const Schedule<C>& schedule() const { return schedule_; }
  [[nodiscard]] int threads() const { return threads_; }

  template <class Wanted, class Points, class Views>
  void matrix(const Points& points, const Views& views) const {
    if constexpr (has_across && Wanted::kind == Coordinates::radial) {
      if (points[0].size == 1 &&
          across_.template matrix<Wanted>(schedule_.view(), read_one(points[0], 0), views)) {
        return;
      }
    }
    HostVerbs<W, Wanted>::matrix(schedule_.view(), threads_, points, views);
  }

  template <class Wanted, class... Arguments>
  void synthesize(const Arguments&... arguments) const {
    HostVerbs<W, Wanted>::synthesize(schedule_.view(), threads_, arguments...);
  }

  template <class Wanted, class... Arguments>
  void adjoint(const Arguments&... arguments) const {
    HostVerbs<W, Wanted>::adjoint(schedule_.view(), threads_, arguments...);
  }

 private:
  Schedule<C> schedule_;
  int threads_;
  std::conditional_t<has_across, AcrossChains<W>, Constant<0>> across_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
