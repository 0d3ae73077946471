// The three verbs over a range of points, on one thread.
#pragma once

#include <zernix/detail/kernels/adjoint_sink.hpp>
#include <zernix/detail/kernels/grouping.hpp>
#include <zernix/detail/kernels/store_sink.hpp>
#include <zernix/detail/kernels/sum_sink.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class T>
using Sources = Array<Source<typename T::Scalar>, T::Wanted::inputs>;

template <class T>
using Buffers = Array<typename T::Buffer, T::Wanted::inputs>;

template <class T>
ZERNIX_ALWAYS_INLINE inline void read_points(const Sources<T>& points, Index first, int count,
                                             Buffers<T>& coordinates, int at = 0) {
  for (int axis = 0; axis < T::Wanted::inputs; ++axis) {
    read_run(points[axis], first, count, coordinates[axis].items + at);
  }
}

template <class T>
ZERNIX_NOINLINE void store_range(
    const ScheduleView<typename T::C>& schedule, const Sources<T>& points, Index first, Index end,
    const Array<MatrixView<typename T::Scalar>, T::Wanted::count>& views) {
  const RowBlocks<T::block_size> blocks(views[0], first, end);
  T tile(schedule);
  StoreSink<T> sink(views, blocks);
  Buffers<T> coordinates;
  for (Index block = 0; block < blocks.count();) {
    const Index tile_end = sink.begin(block);
    int count = 0;
    while (block < tile_end) {
      const Index run_end = lesser(blocks.end_of_run(block), tile_end);
      const int length = static_cast<int>(run_end - block) * blocks.size();
      read_points<T>(points, blocks.row(block), length, coordinates, count);
      count += length;
      block = run_end;
    }
    tile.load(coordinates, count);
    tile.sweep(sink);
    sink.end();
  }
}

template <class T>
ZERNIX_NOINLINE void sum_range(const ScheduleView<typename T::C>& schedule,
                               const Source<typename T::Scalar>& coefficients,
                               const Sources<T>& points, Index first, Index end,
                               const Array<Target<typename T::Scalar>, T::Wanted::count>& targets) {
  T tile(schedule);
  SumSink<T> sink(coefficients);
  Grouping<T> grouping;
  typename T::Buffer results;
  Buffers<T> coordinates;
  for (; first < end; first += T::capacity) {
    const auto count = static_cast<int>(lesser<Index>(end - first, T::capacity));
    read_points<T>(points, first, count, coordinates);
    grouping.load(tile, schedule, coordinates, count);
    sink.begin(tile.block_count());
    tile.sweep(sink);
    for (int o = 0; o < T::Wanted::count; ++o) {
      sink.end(o, tile.block_count(), results);
      write_run(targets[o], first, count, grouping.undone(results, coordinates[0]).items);
    }
  }
}

/// Adds to the columns of the chains in `share`, over all points.
template <class T>
ZERNIX_NOINLINE void adjoint_share(const ScheduleView<typename T::C>& schedule,
                                   const Source<typename T::Scalar>& values,
                                   const Sources<T>& points, Share share,
                                   const Target<typename T::Scalar>& result) {
  T tile(schedule);
  typename T::Buffer data;
  AdjointSink<T> sink(data, result);
  Grouping<T> grouping;
  Buffers<T> coordinates;
  for (Index first = 0; first < values.size; first += T::capacity) {
    const auto count = static_cast<int>(lesser<Index>(values.size - first, T::capacity));
    read_points<T>(points, first, count, coordinates);
    read_run(values, first, count, data.items);
    grouping.load(tile, schedule, coordinates, count);
    grouping.apply(data);
    for (int i = count; i < tile.block_count() * T::block_size; ++i) {
      number<typename T::W::One>(0).store(&data[i]);
    }
    tile.sweep(sink, share);
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
