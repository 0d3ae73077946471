// What a Fitter keeps, and how it solves a frame. By the condition of the matrix, with its columns
// scaled to one length, it takes one of three ways, all as accurate as a QR factorisation:
//   near 1     the adjoint, then the normal equations through the triangle
//   moderate   the same, then once more on the residual
//   beyond     the Householder reflections themselves, which take points x modes numbers
#pragma once

#include <mutex>

#include <zernix/detail/fitting/frame_steps.hpp>
#include <zernix/detail/fitting/kept_image.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
class Frames {
  using W = Widest<S>;
  using V = Vectors<W>;
  using Reflections = KeptReflections<S>;
  static constexpr Index batch = std::floating_point<S> ? 768 : 16;  // points at a time
  static constexpr Index stack_modes = std::floating_point<S> ? 768 : 1;

 public:
  /// Throws std::domain_error if the points cannot determine every mode.
  template <class Runner>
  Frames(Runner /*runner*/, const Recipe& recipe, int threads, Samples<S> samples, bool slopes,
         bool float_precision)
      : size_(recipe.size),
        tables_(Families::reserve<2>(ScheduleBuilder<S>::template build<2>(recipe, arena_),
                                     Runner::template width<S>(), arena_)),
        threads_(threads),
        step_(&Runner::template run<FrameJob<S>>),
        scratch_(arena_.reserve<S>(2 * size_)) {
    const Model<S> model = slopes ? model_of<Runner, Measured::slopes>(recipe, tables_)
                                  : model_of<Runner, Measured::values>(recipe, tables_);
    channel_count_ = model.channel_count;
    channels_ = model.channels;
    survey(samples);
    Factor<S> factor{{}, arena_.matrix<S>(size_ + 1, size_ + 1), {}, {}, float_precision};
    if (slopes) {
      Runner::run(AddJob<S, Measured::slopes>{recipe, threads, samples, true, factor});
    } else {
      Runner::run(AddJob<S, Measured::values>{recipe, threads, samples, true, factor});
    }
    Solution<S> solution;
    Runner::run(SolveJob<S>{recipe, factor, solution});
    require_determined(solution, size_, points_used_);
    condition_ = solution.condition;
    triangle_ = factor.triangle.block(0, 0, size_, size_);
    if (slopes) {
      stand_in_for_piston(recipe, triangle_, S(1.0));
    }
    S spread(0.0);
    Runner::run(SpreadJob<S>{triangle_, spread});
    passes_ = spread > 2 ? 2 : 1;
    if (spread > 0 && lines_for(tables_.schedule, samples) != nullptr) {
      image_.keep(samples, recipe.obscuration, arena_);
      return;
    }
    keep_points(samples);
    if (spread == 0) {
      keep_reflections<Runner>(model);
    }
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] int channel_count() const { return channel_count_; }
  [[nodiscard]] Index points_used() const { return points_used_; }
  [[nodiscard]] const S& condition() const { return condition_; }

  /// Allocates nothing. With too many modes for the stack, threads take turns at one scratch array.
  template <class Scalar>
  void solve(const Array<Source<S>, 2>& data, const Target<Scalar>& target) const {
    Array<S, 2 * stack_modes> own;
    std::unique_lock lock(mutex_, std::defer_lock);
    if (size_ > stack_modes) {
      lock.lock();
    }
    S* const x = size_ > stack_modes ? scratch_ : own.items;
    solve(data, x, x + size_);
    for (Index j = 0; j < size_; ++j) {
      target.data[j * target.stride] = static_cast<Scalar>(x[j]);
    }
  }

 private:
  /// Counts the usable points, and takes the largest weight for the unit, so that no sum depends on
  /// the scale of those.
  void survey(Samples<S>& samples) {
    S largest(0.0);
    ChunkReader<W> reader(samples, 4096, 1, 1, lines_for(tables_.schedule, samples));
    const auto note = [&](int /*part*/, const Chunk<W>& chunk) {
      largest = greater(largest, V::largest(chunk.weights(), samples.weighted ? chunk.size() : 0));
    };
    points_used_ = reader.each(note).points_used;
    samples.weight_unit = largest;
  }

  void keep_points(const Samples<S>& samples) {
    const Index count = points_used_;
    const MatrixView<S> kept = arena_.matrix<S>(count, samples.weighted ? 3 : 2);
    weights_ = samples.weighted ? &kept(0, 2) : nullptr;
    Index* const indices = arena_.reserve<Index>(count);
    Index done = 0;
    ChunkReader<W>(samples, 4096, 1, 1).each([&](int /*part*/, const Chunk<W>& chunk) {
      const Index size = lesser(chunk.size(), count - done);
      for (int j = 0; j < kept.columns; ++j) {
        copy_run<S>(j < 2 ? chunk.points().axes[j] : chunk.weights(), 1, size, &kept(done, j), 1);
      }
      copy_run(chunk.indices(), 1, size, indices + done, 1);
      done += size;
    });
    points_ = {{{kept.data, &kept(0, 1), kept.data}}, done};
    indices_ = indices;
    run_lengths_ = arena_.reserve<int>(done);
    for (Index i = done; i-- > 0;) {
      const bool goes_on = i + 1 < done && indices[i + 1] == indices[i] + 1;
      run_lengths_[i] = goes_on ? lesser<int>(run_lengths_[i + 1] + 1, batch) : 1;
    }
  }

  template <class Runner>
  void keep_reflections(const Model<S>& model) {
    for (Index j = 0; j < size_; ++j) {
      V::clear(&triangle_(0, j), size_);
    }
    for (Index i = 0; weights_ != nullptr && i < points_.size; ++i) {
      weights_[i] = root_of(weights_[i]);
    }
    reflections_ = arena_.reserve<Reflections>(divide_up(points_.size, batch) * channel_count_);
    Reflections* next = reflections_;
    each_batch([&](int channel, Index first, Index count) {
      *next = {arena_.matrix<S>(count, size_), arena_.reserve<S>(size_)};
      write_rows<W, S>(model, channel, points_.part(first, count),
                       weights_ == nullptr ? nullptr : weights_ + first, next->vectors);
      Runner::run(AbsorbJob<S>{triangle_, *next});
      ++next;
    });
    if (channel_count_ == 2) {
      stand_in_for_piston(model.recipe, triangle_, S(1.0));
    }
  }

  template <class Body>
  void each_batch(const Body& body) const {
    for (Index first = 0; first < points_.size; first += batch) {
      for (int channel = 0; channel < channel_count_; ++channel) {
        body(channel, first, lesser(batch, points_.size - first));
      }
    }
  }

  void gather(const Source<S>& data, Index first, Index count, S* to) const {
    for (Index i = 0; i < count;) {
      const Index length = lesser<Index>(run_lengths_[first + i], count - i);
      read_run(data, indices_[first + i], length, to + i);
      i += length;
    }
  }

  void weigh(Index first, Index count, S* values) const {
    if (weights_ != nullptr) {
      V::multiply(values, values, weights_ + first, count);
    }
  }

  void solve(const Array<Source<S>, 2>& data, S* x, S* sum) const {
    V::clear(x, size_);
    if (reflections_ != nullptr) {
      reflect(data, x);
      step_({FrameStep::solve, triangle_, x});
      return;
    }
    for (int pass = 0; pass < passes_ && size_ > 0; ++pass) {
      V::clear(sum, size_);
      const S* const so_far = pass > 0 ? x : nullptr;
      for (int channel = 0; channel < channel_count_; ++channel) {
        if (image_.is_in_use()) {
          image_.add_residual(channels_[channel], data[channel], so_far, sum, threads_);
        } else {
          add_residual(channels_[channel], data[channel], so_far, sum);
        }
      }
      step_({FrameStep::solve_both, triangle_, sum});
      V::add(x, S(1.0), sum, size_);
    }
  }

  ZERNIX_NOINLINE void reflect(const Array<Source<S>, 2>& data, S* x) const {
    alignas(64) Array<S, batch> values;
    const Reflections* next = reflections_;
    each_batch([&](int channel, Index first, Index count) {
      gather(data[channel], first, count, values.items);
      weigh(first, count, values.items);
      step_({FrameStep::reflect, triangle_, x, next++, values.items});
    });
  }

  /// As KeptImage::add_residual().
  ZERNIX_NOINLINE void add_residual(const Channel<S>& channel, const Source<S>& data, const S* x,
                                    S* sum) const {
    for (Index first = 0; first < points_.size; first += batch) {
      const PlainPoints<S> points = points_.part(first, lesser(batch, points_.size - first));
      alignas(64) Array<S, batch> values;
      gather(data, first, points.size, values.items);
      if (x != nullptr) {
        Array<S, batch> fitted;
        channel.synthesize(x, points, fitted.items);
        V::subtract(values.items, values.items, fitted.items, points.size);
      }
      weigh(first, points.size, values.items);
      channel.add_adjoint(values.items, points, sum);
    }
  }

  Arena arena_;
  Index size_;
  Tables<S> tables_;
  int threads_;
  void (*step_)(const FrameJob<S>&);
  S* scratch_;
  mutable std::mutex mutex_;
  int channel_count_ = 1;
  Array<Channel<S>, 2> channels_{};
  S condition_{};
  MatrixView<S> triangle_{};
  Index points_used_ = 0;
  KeptImage<W> image_;  // or else the points:
  PlainPoints<S> points_{};
  S* weights_ = nullptr;            // or their roots, with reflections; null for all ones
  const Index* indices_ = nullptr;  // of the points in a frame
  int* run_lengths_ = nullptr;      // how many from each point on are neighbours there
  int passes_ = 1;
  Reflections* reflections_ = nullptr;  // by batch and channel
};

}  // namespace zernix::detail::inline ZERNIX_ISA
