// The host side of the CUDA back end: tables, copies and launches.
#pragma once

#include <vector>

#include <zernix/detail/backends/cuda/bodies.hpp>
#include <zernix/detail/backends/cuda/buffer.hpp>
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
  DeviceEngine(Constant<Dimensions> /*dimensions*/, const Recipe& recipe, int /*threads*/) {
    Arena arena;
    const Schedule<S> schedule = ScheduleBuilder<S>::template build<Dimensions>(recipe, arena);
    const std::vector<Chain> pieces = pieces_of(schedule);
    Runtime::require_device();
    in_pieces_ = whole_ = tables_.copy(schedule);
    in_pieces_.chain_count = std::ssize(pieces);
    in_pieces_.chains = tables_.copy(pieces.data(), in_pieces_.chain_count);
    if constexpr (Dimensions == 3) {
      torus_ = tables_.copy(TorusRowBuilder<S>::build(schedule, arena), whole_.steps);
    }
  }

  // On device memory: launches, and nothing else.

  template <class Wanted, class Places>
  void launch_matrix(const Places& places, const Array<MatrixView<S>, Wanted::count>& views,
                     Stream stream) const {
    launch(MatrixBody<S, Wanted, Places>{whole_, places, views}, stream);
  }

  template <class Wanted, class Places>
  void launch_synthesize(const S* coefficients, const Places& places,
                         const Array<S*, Wanted::count>& results, Stream stream) const {
    if constexpr (Wanted::kind == Coordinates::toroidal) {
      launch(SumBody<S, Wanted, Places>{torus_, coefficients, places, results}, stream);
    } else {
      launch(SumBody<S, Wanted, Places>{whole_, coefficients, places, results}, stream);
    }
  }

  /// How many numbers of scratch an adjoint can use. It depends on the plan and the number of
  /// points alone, so that the bits do not depend on the device.
  [[nodiscard]] Index adjoint_scratch(Index points) const {
    return slices_for(points) > 1 ? slices_for(points) * whole_.column_count : 0;
  }

  /// Without scratch, the points are not divided.
  template <class Wanted, class Places>
  void launch_adjoint(const S* values, const Places& places, S* result, S* scratch,
                      Stream stream) const {
    const Index slices = scratch == nullptr ? 1 : slices_for(places.size);
    launch(AdjointBody<S, Wanted, Places>{in_pieces_, values, places, slices,
                                          slices > 1 ? scratch : result},
           stream);
    if (slices > 1) {
      launch(SliceSumBody<S>{scratch, slices, whole_.column_count, result}, stream);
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
    const Buffer result(whole_.column_count);
    const Buffer scratch(adjoint_scratch(job.values.size));
    launch_adjoint<Wanted>(values.data(), uploaded.places, result.data(), scratch.data(), Stream{});
    write_run(job.result, 0, whole_.column_count, result.download().data());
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
    constexpr Index points_per_thread = 2;
    return greater<Index>(
        1, lesser(divide_up(enough_blocks, greater<Index>(in_pieces_.chain_count, 1)),
                  divide_up(points, points_per_thread * threads_per_block)));
  }

  static std::vector<Chain> pieces_of(const Schedule<S>& schedule) {
    std::vector<Chain> pieces;
    for (Index c = 0; c < schedule.chain_count; ++c) {
      const Index end = schedule.chains[c].end_tap;
      for (Chain piece = schedule.chains[c]; piece.first_tap < end;
           piece.first_tap += taps_per_block) {
        piece.end_tap = lesser(piece.first_tap + taps_per_block, end);
        pieces.push_back(piece);
      }
    }
    return pieces;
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

  DeviceTables<Runtime> tables_;
  Schedule<S> whole_;
  Schedule<S> in_pieces_;  // of at most taps_per_block taps
  TorusRows<S> torus_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
