// The verbs on the CPU: tile shapes, and the division of work among threads.
#pragma once

#include <zernix/detail/backends/threads.hpp>
#include <zernix/detail/kernels/across.hpp>
#include <zernix/detail/kernels/across_table.hpp>
#include <zernix/detail/kernels/complete_matrix.hpp>
#include <zernix/detail/kernels/newton_adjoint.hpp>
#include <zernix/detail/kernels/newton_sum.hpp>
#include <zernix/detail/kernels/verbs.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// As many interleaved lanes as fit the registers, when the sink holds `sums` values per lane, and
/// enough blocks to pay for opening a segment.
template <class W, class Wanted, int Sums>
struct TileFor {
  static constexpr bool builtin = std::floating_point<typename W::Scalar>;
  static constexpr int state = 2 * (Wanted::order + 1) + Sums;
  static constexpr int lanes =
      builtin ? greater(1, lesser(6, (W::registers - W::registers / 4) / state)) : 1;
  static constexpr int block_bytes = lanes * static_cast<int>(sizeof(Point<W, Wanted>));
  static constexpr int blocks = builtin ? greater(1, lesser(64, 81920 / block_bytes)) : 1;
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
    if (store_few_rows(schedule, points, views)) {
      return;
    }
    if constexpr (has_complete_matrix<W, Wanted>) {
      using Complete = CompleteMatrix<W, Wanted>;
      if (Complete::serves(schedule, views[0])) {
        in_shares(
            schedule, threads, points[0].size, Complete::block_size,
            [&](Index first, Index end) { store_complete(schedule, points, first, end, views); });
        return;
      }
    }
    over_points<StoreTile>(schedule, threads, points[0].size, [&]<class T>(Index first, Index end) {
      store_range<T>(schedule, points, first, end, views);
    });
  }

  /// The same, with a loop for row-major destinations that other callers need not compile.
  static void matrix_by_rows(const View& schedule, int threads, const Points& points,
                             const Array<MatrixView<Scalar>, Wanted::count>& views) {
    if constexpr (has_across_chains<W, Wanted> && Wanted::order == 0) {
      using Across = AcrossChains<W, Wanted>;
      const Index size = points[0].size;
      if (Across::serves(schedule) && views[0].column_stride == 1 && size > W::width) {
        in_shares(schedule, threads, size, Across::block_size, [&](Index first, Index end) {
          for (; first < end; first += Across::block_size) {
            const auto count = static_cast<int>(lesser<Index>(end - first, Across::block_size));
            if (!Across::fill_rows(schedule, points[0], views, first, count)) {
              store_range<StoreTile>(schedule, points, first, first + count, views);
            }
          }
        });
        return;
      }
    }
    matrix(schedule, threads, points, views);
  }

  static void synthesize(const View& schedule, int threads, const Source<Scalar>& coefficients,
                         const Points& points,
                         const Array<Target<Scalar>, Wanted::count>& targets) {
    if constexpr (has_newton_form<W, Wanted>) {
      if (schedule.expansions != nullptr) {
        using Sum = NewtonSum<W, Wanted>;
        const NewtonSeries<Scalar> series(schedule, coefficients);
        in_shares(schedule, threads, points[0].size, Sum::block_size, [&](Index first, Index end) {
          Sum::run(series, schedule.domain.interval, points, first, end, targets);
        });
        return;
      }
    }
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
      if constexpr (has_newton_form<W, Wanted>) {
        if (schedule.expansions != nullptr) {
          NewtonAdjoint<W, Wanted>::run(schedule, values, points, {part, parts}, result);
          return;
        }
      }
      adjoint_share<SumTile>(schedule, values, points, {part, parts}, result);
    });
  }

 private:
  using StoreTile = typename TileFor<W, Wanted, Wanted::parts - 1>::type;
  using SumTile =
      typename TileFor<W, Wanted, Wanted::parts*(Wanted::order + 1 - Wanted::lowest(0))>::type;

  /// Returns false if the job is one for lanes of points.
  static bool store_few_rows(
      [[maybe_unused]] const View& schedule, const Points& points,
      [[maybe_unused]] const Array<MatrixView<Scalar>, Wanted::count>& views) {
    Index row = 0;
    if constexpr (has_across_chains<W, Wanted>) {
      using Across = AcrossChains<W, Wanted>;
      const Index size =
          points[0].size <= W::width && Across::serves(schedule) ? points[0].size : 0;
      while (row < size && Across::fill_row(schedule, read_one(points[0], row), views, row)) {
        ++row;
      }
    }
    return row == points[0].size;
  }

  /// What the loop for complete sets leaves goes to the general one.
  static void store_complete(const View& schedule, const Points& points, Index first, Index end,
                             const Array<MatrixView<Scalar>, Wanted::count>& views) {
    using Complete = CompleteMatrix<W, Wanted>;
    const typename Complete::Rows rows(views[0], first, end);
    if (rows.size() < Complete::block_size) {
      store_range<StoreTile>(schedule, points, first, end, views);
      return;
    }
    const Index tile = divide_up(rows.count(), divide_up(rows.count(), Complete::blocks));
    for (Index start = 0; start < rows.count(); start += tile) {
      const Index stop = lesser(rows.count(), start + tile);
      typename Complete::Skipped skipped;
      Complete::run(schedule, points, views[0], rows, start, stop, skipped);
      for (Index block = start; block < stop; ++block) {
        const Index run = block;
        while (block < stop && skipped[block - start]) {
          ++block;
        }
        if (block > run) {
          store_range<StoreTile>(schedule, points, rows.row(run), rows.row(block - 1) + rows.size(),
                                 views);
        }
      }
    }
  }

  /// A single point skips the padding of a whole block; it gets the same bits either way.
  template <class T, class Run>
  static void over_points(const View& schedule, int threads, Index size, const Run& run) {
    if (size == 1) {
      run.template operator()<Tile<typename W::One, Wanted, 1, 1>>(0, 1);
      return;
    }
    in_shares(schedule, threads, size, T::block_size,
              [&](Index first, Index end) { run.template operator()<T>(first, end); });
  }

  /// Calls run(first, end) on each thread, for its share of whole blocks.
  template <class Run>
  static void in_shares(const View& schedule, int threads, Index size, Index block_size,
                        const Run& run) {
    const Index blocks = divide_up(size, block_size);
    const int parts = thread_count(threads, blocks, schedule.work * block_size);
    const Index share = divide_up(blocks, parts) * block_size;
    in_parallel(parts, [&](int part) { run(part * share, lesser(size, (part + 1) * share)); });
  }
};

/// A back end's part of a plan: it owns the schedule and runs the verbs, here in precision T with
/// scalars in lanes L.
template <class T, class L>
class HostEngine {
  using C = CoefficientOf<T>;
  using W = typename LanesOf<T, L>::type;

 public:
  using One = OneLane<T>;
  struct Stream {};
  static constexpr bool on_host = true;

  /// `width` is that of the vectors that will fill rows of the radial matrix.
  HostEngine(Schedule<C> schedule, int threads, [[maybe_unused]] int dimensions,
             [[maybe_unused]] int width = W::width)
      : schedule_(std::move(schedule)), threads_(threads) {
    if constexpr (W::width > 1 && !is_two_word<W>) {
      if (dimensions == 1) {
        schedule_.across = AcrossBuilder<C>::build(schedule_.view(), width);
      }
    }
  }

  [[nodiscard]] const Schedule<C>& schedule() const { return schedule_; }
  [[nodiscard]] int threads() const { return threads_; }

  template <class Wanted, class Points, class Views>
  void matrix(const Points& points, const Views& views) const {
    HostVerbs<W, Wanted>::matrix(schedule_.view(), threads_, points, views);
  }

  template <class Wanted, class Points, class Views>
  void matrix_by_rows(const Points& points, const Views& views) const {
    HostVerbs<W, Wanted>::matrix_by_rows(schedule_.view(), threads_, points, views);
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
};

}  // namespace zernix::detail::inline ZERNIX_ISA
