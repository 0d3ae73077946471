// The general family: any list, precision, derivative and layout, for all but sums and adjoints on
// the torus.
#pragma once

#include <zernix/detail/families/tile/adjoint_sink.hpp>
#include <zernix/detail/families/tile/grouped.hpp>
#include <zernix/detail/families/tile/ring_sinks.hpp>
#include <zernix/detail/families/tile/store_sink.hpp>
#include <zernix/detail/families/tile/sum_sink.hpp>
#include <zernix/detail/kernels/tables.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

class TileFamily {
  template <class W>
  using TablesFor = Tables<typename W::Coefficient>;

  template <class W, class Wanted>
  using SumTile =
      GroupedTile<Tile<W, Wanted, Wanted::parts*(Wanted::order + 1 - Wanted::lowest(0))>>;

  template <class W, int Order>
  using RingTile = GroupedTile<Tile<W, Request<Coordinates::radial, Only<Order>>, 1>>;

 public:
  template <class W, class P, class Wanted>
  static bool run(const TablesFor<W>& tables, const MatrixJob<P, Wanted>& job,
                  const auto& threads) {
    const auto& schedule = tables.schedule;
    using T = Tile<W, Wanted, Wanted::parts - 1>;
    threads.over_range(job.points[0].size, T::block_size, schedule.work,
                       [&](Index first, Index end) {
                         const RowBlocks<T::block_size> rows(job.views[0], first, end);
                         if (StoreSink<T>::is_direct(job.views, rows)) {
                           store_directly<T>(schedule, job, rows);
                         } else {
                           store_staged<T>(schedule, job, rows);
                         }
                       });
    return true;
  }

  /// A single point skips the padding of a block of several vectors; it gets the same bits either
  /// way.
  template <class W, class P, class Wanted>
    requires(Wanted::kind != Coordinates::toroidal)
  static bool run(const TablesFor<W>& tables, const SumJob<P, Wanted>& job, const auto& threads) {
    const auto& schedule = tables.schedule;
    using T = SumTile<W, Wanted>;
    if constexpr (T::lanes > 1) {
      if (job.points[0].size == 1) {
        sum<GroupedTile<Tile<typename W::One, Wanted, -1>>>(schedule, job, 0, 1);
        return true;
      }
    }
    threads.over_range(job.points[0].size, T::block_size, schedule.work,
                       [&](Index first, Index end) { sum<T>(schedule, job, first, end); });
    return true;
  }

  template <class W, class P, class Wanted>
    requires(Wanted::kind != Coordinates::toroidal)
  static bool run(const TablesFor<W>& tables, const AdjointJob<P, Wanted>& job,
                  const auto& threads) {
    const auto& schedule = tables.schedule;
    threads.over_chains(schedule, job.values.size,
                        [&](Share share) { adjoint<SumTile<W, Wanted>>(schedule, job, share); });
    return true;
  }

  template <class W, class P, int Order>
  static bool run(const TablesFor<W>& tables, const RingSumJob<P, Order>& job,
                  const auto& threads) {
    const auto& schedule = tables.schedule;
    using T = RingTile<W, Order>;
    threads.over_range(job.rho.size, T::block_size, schedule.work, [&](Index first, Index end) {
      over_rings<T>(schedule, job, RingSumSink<T>(schedule, job, job.coefficients), first, end, {});
    });
    return true;
  }

  template <class W, class P, int Order>
  static bool run(const TablesFor<W>& tables, const RingAdjointJob<P, Order>& job,
                  const auto& threads) {
    const auto& schedule = tables.schedule;
    using T = RingTile<W, Order>;
    threads.over_chains(schedule, job.rho.size, [&](Share share) {
      over_rings<T>(schedule, job, RingAdjointSink<T>(schedule, job, job.result), 0, job.rho.size,
                    share);
    });
    return true;
  }

 private:
  // The stack holds either many blocks or one with a stage, never both.

  template <class T, class Job, class Rows>
  ZERNIX_NOINLINE static void store_directly(const Schedule<typename T::C>& schedule,
                                             const Job& job, const Rows& rows) {
    constexpr int most = StoreSink<T>::most_blocks;
    Array<typename T::Block, most> blocks;
    store<T>(schedule, job, rows, blocks.items,
             divide_up(rows.count(), divide_up(rows.count(), most)), nullptr);
  }

  template <class T, class Job, class Rows>
  ZERNIX_NOINLINE static void store_staged(const Schedule<typename T::C>& schedule, const Job& job,
                                           const Rows& rows) {
    typename T::Block block;
    typename StoreSink<T>::Stage stage;
    store<T>(schedule, job, rows, &block, 1, &stage);
  }

  template <class T, class Job, class Rows>
  ZERNIX_NOINLINE static void store(const Schedule<typename T::C>& schedule, const Job& job,
                                    const Rows& rows, typename T::Block* blocks, Index per_tile,
                                    typename StoreSink<T>::Stage* stage) {
    using Scalar = typename T::Scalar;
    T tile(schedule, blocks);
    StoreSink<T> sink(job.views, rows, stage);
    for (Index first = 0; first < rows.count(); first += per_tile) {
      const Index end = lesser(first + per_tile, rows.count());
      tile.clear();
      for (Index block = first; block < end; ++block) {
        Array<Array<Scalar, T::block_size>, T::Wanted::inputs> spare;
        Array<const Scalar*, T::Wanted::inputs> from;
        for (int axis = 0; axis < T::Wanted::inputs; ++axis) {
          from[axis] = view_run(job.points[axis], rows.row(block), rows.size(), T::block_size,
                                spare[axis].items);
        }
        tile.add_block(from);
      }
      sink.begin(first, end);
      tile.sweep(sink);
      sink.end();
    }
  }

  template <class T, class Job>
  ZERNIX_NOINLINE static void sum(const Schedule<typename T::C>& schedule, const Job& job,
                                  Index first, Index end) {
    T tile(schedule, true);
    SumSink<T> sink(job.coefficients);
    typename T::Buffer results;
    for (; first < end; first += T::capacity) {
      const int count = tile.load(job.points, first, end);
      sink.begin(tile.block_count());
      tile.sweep(sink);
      for (int o = 0; o < T::Wanted::count; ++o) {
        sink.end(o, tile.block_count(), results);
        write_run(job.targets[o], first, count, tile.in_given_order(results));
      }
    }
  }

  template <class T, class Job>
  ZERNIX_NOINLINE static void adjoint(const Schedule<typename T::C>& schedule, const Job& job,
                                      Share share) {
    T tile(schedule, true);
    typename T::Buffer data;
    AdjointSink<T> sink(data, job.result);
    for (Index first = 0; first < job.values.size; first += T::capacity) {
      const int count = tile.load(job.points, first, job.values.size);
      read_run(job.values, first, count, data.items);
      tile.to_own_order(data);
      for (int i = count; i < tile.block_count() * T::block_size; ++i) {
        number<typename T::W::One>(0).store(&data[i]);
      }
      tile.sweep(sink, share);
    }
  }

  template <class T, class Job, class Sink>
  ZERNIX_NOINLINE static void over_rings(const Schedule<typename T::C>& schedule, const Job& job,
                                         Sink&& sink, Index first, Index end, Share share) {
    static_assert(ring_multiple<typename T::Scalar> % T::block_size == 0);
    T tile(schedule, false);
    for (; first < end; first += T::capacity) {
      tile.load({{job.rho}}, first, end);
      sink.begin(first);
      tile.sweep(sink, share);
    }
  }
};

template <>
struct Family<5> : TileFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
