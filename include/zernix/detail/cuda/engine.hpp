// The host side of the CUDA back end: tables, copies and launches.
#pragma once

#include <vector>

#include <zernix/detail/cuda/adjoint.hpp>
#include <zernix/detail/cuda/buffer.hpp>
#include <zernix/detail/cuda/matrix.hpp>
#include <zernix/detail/cuda/sum.hpp>
#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/schedule/build.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S, class Runtime>
class DeviceEngine {
  static_assert(FloatOrDouble<S>, "zernix: the Cuda back end offers float and double only");
  using Buffer = DeviceBuffer<S, Runtime>;

 public:
  using Precision = S;
  using Stream = typename Runtime::Stream;
  static constexpr bool on_host = false;

  template <int Dimensions>
  DeviceEngine(Constant<Dimensions> /*dimensions*/, const Recipe& recipe, int /*threads*/)
      : on_host_(ScheduleBuilder<S>::template build<Dimensions>(recipe, arena_)) {
    Arena arena;
    const Schedule<S>& schedule = on_host_;
    Runtime::require_device();
    schedule_ = tables_.copy(schedule);
    std::vector<TapRange> groups;
    if constexpr (Dimensions == 3) {
      const TorusRows<S> torus = TorusRowBuilder<S>::build(schedule, arena);
      torus_ = tables_.copy(torus, schedule_.steps);
      groups = groups_of(torus);
    } else {
      groups = groups_of(schedule, sums_per_thread / Dimensions);
    }
    group_count_ = std::ssize(groups);
    groups_ = tables_.copy(groups.data(), group_count_);
  }

  /// The host's copy.
  [[nodiscard]] const Schedule<S>& schedule() const { return on_host_; }

  // On device memory: launches, and nothing else.

  template <class Wanted, class Places>
  void launch_matrix(const Places& places, const Array<MatrixView<S>, Wanted::count>& views,
                     Stream stream) const {
    launch(MatrixBody<S, Wanted, Places>{schedule_, places, views}, stream);
  }

  template <class Wanted, class Places>
  void launch_synthesize(const S* coefficients, const Places& places,
                         const Array<S*, Wanted::count>& results, Stream stream) const {
    if constexpr (Wanted::kind == Coordinates::toroidal) {
      launch(TorusSumBody<S, Wanted, Places>{torus_, coefficients, places, results}, stream);
    } else {
      launch(SumBody<S, Wanted, Places>{schedule_, coefficients, places, results}, stream);
    }
  }

  /// How many numbers of scratch an adjoint can use. It depends on the plan and the number of
  /// points alone, so that the bits do not depend on the device.
  [[nodiscard]] Index adjoint_scratch(Index points) const {
    return slices_for(points) > 1 ? slices_for(points) * schedule_.column_count : 0;
  }

  /// Without scratch, the points are not divided.
  template <class Wanted, class Places>
  void launch_adjoint(const S* values, const Places& places, S* result, S* scratch,
                      Stream stream) const {
    const Index slices = scratch == nullptr ? 1 : slices_for(places.size);
    const MatrixView<S> parts{slices > 1 ? scratch : result, schedule_.column_count, slices, slices,
                              1};
    using Body = AdjointBody<S, Wanted, Places>;
    if constexpr (Wanted::kind == Coordinates::toroidal) {
      launch(Body{{torus_}, groups_, group_count_, values, places, slices, parts}, stream);
    } else {
      launch(Body{{schedule_}, groups_, group_count_, values, places, slices, parts}, stream);
    }
    if (slices > 1) {
      launch(SliceSumBody<S>{parts, result}, stream);
    }
  }

  // On host memory.

  template <class Wanted>
  void run(const MatrixJob<S, Wanted>& job) const {
    const Uploaded<Wanted::inputs> uploaded(job.points);
    const Index rows = job.views[0].rows;
    const Index columns = job.views[0].columns;
    Array<Buffer, Wanted::count> results;
    Array<MatrixView<S>, Wanted::count> on_device;
    for (int o = 0; o < Wanted::count; ++o) {
      results[o] = Buffer(rows * columns);
      on_device[o] = {results[o].data(), rows, columns, 1, rows};
    }
    launch_matrix<Wanted>(uploaded.places, on_device, Stream{});
    for (int o = 0; o < Wanted::count; ++o) {
      const MatrixView<S>& view = job.views[o];
      if (view.row_stride == 1 && view.column_stride == rows) {
        results[o].download(view.data);
      } else {
        copy_matrix<S>({results[o].download().data(), rows, columns, 1, rows}, view);
      }
    }
  }

  template <class Wanted>
  void run(const SumJob<S, Wanted>& job) const {
    const Uploaded<Wanted::inputs> uploaded(job.points);
    const Buffer coefficients = upload(job.coefficients);
    Array<Buffer, Wanted::count> results;
    Array<S*, Wanted::count> pointers;
    for (int o = 0; o < Wanted::count; ++o) {
      results[o] = Buffer(uploaded.places.size);
      pointers[o] = results[o].data();
    }
    launch_synthesize<Wanted>(coefficients.data(), uploaded.places, pointers, Stream{});
    for (int o = 0; o < Wanted::count; ++o) {
      write_run(job.targets[o], 0, uploaded.places.size, results[o].download().data());
    }
  }

  template <class Wanted>
  void run(const AdjointJob<S, Wanted>& job) const {
    const Uploaded<Wanted::inputs> uploaded(job.points);
    const Buffer values = upload(job.values);
    const Buffer result(schedule_.column_count);
    const Buffer scratch(adjoint_scratch(job.values.size));
    launch_adjoint<Wanted>(values.data(), uploaded.places, result.data(), scratch.data(), Stream{});
    const std::vector<S> sums = result.download();
    for (Index j = 0; j < schedule_.column_count; ++j) {
      job.result.data[j * job.result.stride] += sums.data()[j];
    }
  }

 private:
  template <int Count>
  struct Uploaded {
    Array<Buffer, Count> buffers;
    ListedPlaces<S, Count> places;

    explicit Uploaded(const Array<Source<S>, Count>& sources) : places{{}, sources[0].size} {
      for (int i = 0; i < Count; ++i) {
        buffers[i] = upload(sources[i]);
        places.axes[i] = buffers[i].data();
      }
    }
  };

  /// Enough blocks to fill a large device a few times over, if each thread still gets some points.
  [[nodiscard]] Index slices_for(Index points) const {
    constexpr Index enough_blocks = 1024;
    return greater<Index>(1, lesser(divide_up(enough_blocks, greater<Index>(group_count_, 1)),
                                    divide_up(points, most_adjoint_points * threads_per_block)));
  }

  static std::vector<TapRange> groups_of(const Schedule<S>& schedule, int taps_each) {
    std::vector<TapRange> groups;
    for (TapRange taps{}; taps.end < schedule.tap_count; groups.push_back(taps)) {
      taps.move_to(schedule, taps.end, taps.end + taps_each);
    }
    return groups;
  }

  /// Each has the taps of all its terms.
  static std::vector<TapRange> groups_of(const TorusRows<S>& torus) {
    Index tap = 0;
    const auto tap_of = [&](Index term) {
      const auto last_row = [&] {
        return greater(torus.schedule.taps[tap].columns[0], torus.schedule.taps[tap].columns[1]);
      };
      while (torus.starts[last_row() + 1] <= term) {
        ++tap;
      }
      return tap;
    };
    std::vector<TapRange> groups;
    TapRange taps{};
    const Index terms = torus.schedule.column_count;
    for (Index term = 0; term < terms; term += sums_per_thread) {
      const Index first = tap_of(term);
      taps.move_to(torus.schedule, first, tap_of(lesser(term + sums_per_thread, terms) - 1) + 1);
      groups.push_back(taps);
    }
    return groups;
  }

  static Buffer upload(const Source<S>& source) {
    if (is_contiguous(source)) {
      return Buffer(source.data, source.size);
    }
    std::vector<S> staged(static_cast<std::size_t>(source.size));
    read_run(source, 0, source.size, staged.data());
    return Buffer(staged);
  }

  template <class Body>
  static void launch(const Body& body, Stream stream) {
    if (body.blocks() > 0) {
      Runtime::launch(body, body.blocks(), stream);
    }
  }

  Arena arena_;
  Schedule<S> on_host_;
  DeviceTables<Runtime> tables_;
  Schedule<S> schedule_;
  const TapRange* groups_;  // of the adjoint
  Index group_count_;
  TorusRows<S> torus_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
