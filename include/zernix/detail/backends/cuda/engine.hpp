// The host side of the CUDA back end: tables, copies and launches. It reaches the device only
// through a Runtime, so tests can run it against one in host memory:
//   Stream                                   a stream's handle; Stream{} is the default one
//   require_device()                         throws if there is none
//   allocate(bytes), release(pointer)        release must not throw
//   upload(to, from, bytes), download(...)   in order with the default stream; done on return
//   launch(body, blocks, stream)             on a grid of at most that many blocks
#pragma once

#include <memory>
#include <vector>

#include <zernix/detail/backends/cuda/bodies.hpp>
#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/schedule/build.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class T, class Runtime>
class DeviceBuffer {
 public:
  DeviceBuffer() = default;

  explicit DeviceBuffer(Index size) : size_(size) {
    if (size > 0) {
      pointer_.reset(static_cast<T*>(Runtime::allocate(bytes())));
    }
  }

  DeviceBuffer(const T* host, Index size) : DeviceBuffer(size) {
    if (size > 0) {
      Runtime::upload(data(), host, bytes());
    }
  }

  explicit DeviceBuffer(const std::vector<T>& host)
      : DeviceBuffer(host.data(), static_cast<Index>(host.size())) {}

  [[nodiscard]] T* data() const { return pointer_.get(); }

  void download(T* host) const {
    if (size_ > 0) {
      Runtime::download(host, data(), bytes());
    }
  }

  [[nodiscard]] std::vector<T> download() const {
    std::vector<T> host(static_cast<std::size_t>(size_));
    download(host.data());
    return host;
  }

 private:
  struct Release {
    void operator()(T* pointer) const noexcept { Runtime::release(pointer); }
  };

  [[nodiscard]] std::size_t bytes() const { return static_cast<std::size_t>(size_) * sizeof(T); }

  Index size_ = 0;
  std::unique_ptr<T, Release> pointer_;
};

template <class S, class Runtime>
class DeviceEngine {
  static_assert(std::same_as<S, float> || std::same_as<S, double>,
                "zernix: the Cuda back end offers float and double only");
  using Buffer = DeviceBuffer<S, Runtime>;

 public:
  using Precision = S;
  using Stream = typename Runtime::Stream;
  static constexpr bool on_host = false;

  template <int Dimensions>
  DeviceEngine(Constant<Dimensions> /*dimensions*/, const Recipe& recipe, int /*threads*/) {
    Arena arena;
    const Schedule<S> schedule = ScheduleBuilder<S>::template build<Dimensions>(recipe, arena);
    Runtime::require_device();
    tables_ = std::make_unique<const Tables>(schedule, pieces_of(schedule));
  }

  // On device memory: one launch each, and nothing else.

  template <class Wanted>
  void launch_matrix(const Array<const S*, Wanted::inputs>& points,
                     const Array<MatrixView<S>, Wanted::count>& views, Stream stream) const {
    launch(MatrixBody<S, Wanted>{tables_->whole, points, views}, stream);
  }

  template <class Wanted>
  void launch_synthesize(const S* coefficients, const Array<const S*, Wanted::inputs>& points,
                         Index size, const Array<S*, Wanted::count>& results, Stream stream) const {
    launch(SumBody<S, Wanted>{tables_->whole, coefficients, points, size, results}, stream);
  }

  template <class Wanted>
  void launch_adjoint(const S* values, const Array<const S*, Wanted::inputs>& points, Index size,
                      S* result, Stream stream) const {
    launch(AdjointBody<S, Wanted>{tables_->in_pieces, values, points, size, result}, stream);
  }

  // On host memory.

  template <class Wanted>
  void run(const MatrixJob<S, Wanted>& job) const {
    const auto& [points, views] = job;
    const Uploaded<Wanted::inputs> uploaded(points);
    const Index rows = views[0].rows;
    const Index columns = views[0].columns;
    Array<Buffer, Wanted::count> results;
    Array<MatrixView<S>, Wanted::count> on_device;
    for (int o = 0; o < Wanted::count; ++o) {
      results[o] = Buffer(rows * columns);
      on_device[o] = {results[o].data(), rows, columns, 1, rows};
    }
    launch_matrix<Wanted>(uploaded.pointers, on_device, Stream{});
    for (int o = 0; o < Wanted::count; ++o) {
      const MatrixView<S>& view = views[o];
      if (view.row_stride == 1 && view.column_stride == rows) {
        results[o].download(view.data);
        continue;
      }
      const std::vector<S> staged = results[o].download();
      copy_matrix<S>({staged.data(), rows, columns, 1, rows}, view);
    }
  }

  template <class Wanted>
  void run(const SumJob<S, Wanted>& job) const {
    const auto& [points, coefficients, targets] = job;
    const Uploaded<Wanted::inputs> uploaded(points);
    const Buffer weights = upload(coefficients);
    const Index size = points[0].size;
    Array<Buffer, Wanted::count> results;
    Array<S*, Wanted::count> pointers;
    for (int o = 0; o < Wanted::count; ++o) {
      results[o] = Buffer(size);
      pointers[o] = results[o].data();
    }
    launch_synthesize<Wanted>(weights.data(), uploaded.pointers, size, pointers, Stream{});
    for (int o = 0; o < Wanted::count; ++o) {
      write_run(targets[o], 0, size, results[o].download().data());
    }
  }

  template <class Wanted>
  void run(const AdjointJob<S, Wanted>& job) const {
    const auto& [points, values, target] = job;
    const Uploaded<Wanted::inputs> uploaded(points);
    const Buffer data = upload(values);
    const Buffer result(tables_->whole.column_count);
    launch_adjoint<Wanted>(data.data(), uploaded.pointers, values.size, result.data(), Stream{});
    write_run(target, 0, tables_->whole.column_count, result.download().data());
  }

 private:
  struct Tables {
    DeviceBuffer<Step<S>, Runtime> steps;
    DeviceBuffer<Tap<S>, Runtime> taps;
    DeviceBuffer<Chain, Runtime> chains;
    DeviceBuffer<Chain, Runtime> pieces;
    Schedule<S> whole;
    Schedule<S> in_pieces;

    Tables(const Schedule<S>& schedule, const std::vector<Chain>& short_chains)
        : steps(schedule.steps, schedule.step_count),
          taps(schedule.taps, schedule.tap_count),
          chains(schedule.chains, schedule.chain_count),
          pieces(short_chains),
          whole(schedule) {
      whole.steps = steps.data();
      whole.taps = taps.data();
      whole.chains = chains.data();
      in_pieces = whole;
      in_pieces.chains = pieces.data();
      in_pieces.chain_count = static_cast<Index>(short_chains.size());
    }
  };

  template <int Count>
  struct Uploaded {
    Array<Buffer, Count> buffers;
    Array<const S*, Count> pointers{};

    explicit Uploaded(const Array<Source<S>, Count>& sources) {
      for (int i = 0; i < Count; ++i) {
        buffers[i] = upload(sources[i]);
        pointers[i] = buffers[i].data();
      }
    }
  };

  static std::vector<Chain> pieces_of(const Schedule<S>& schedule) {
    std::vector<Chain> pieces;
    for (Index c = 0; c < schedule.chain_count; ++c) {
      const Chain& chain = schedule.chains[c];
      for (Index tap = chain.first_tap; tap < chain.end_tap; tap += taps_per_block) {
        pieces.push_back({chain.m, 0, 0, false, chain.first_step, tap,
                          lesser(tap + taps_per_block, chain.end_tap)});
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

  std::unique_ptr<const Tables> tables_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
