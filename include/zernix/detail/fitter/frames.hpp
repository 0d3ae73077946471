// What a Fitter keeps, and how it solves a frame. By the condition of the matrix, with its columns
// scaled to one length, it takes one of three ways, all as accurate as a QR factorisation:
//   near 1     the adjoint, then the normal equations through the triangle, if a probe agrees
//   moderate   the same, then once more on the residual
//   beyond     the Householder reflections themselves, which take points x modes numbers
// That holds where each mode's error follows its own size at the points. On a chord it follows the
// mode's largest value, so the shortfall of the mode that the weights favour least counts too.
#pragma once

#include <atomic>

#include <zernix/detail/fitter/frame_steps.hpp>
#include <zernix/detail/fitter/kept_image.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
class Frames {
  using W = Widest<S>;
  using V = Vectors<W>;
  using Reflections = KeptReflections<S>;
  static constexpr Index batch = std::floating_point<S> ? 768 : 16;  // points at a time
  static constexpr Index stack_modes = std::floating_point<S> ? 768 : 1;
  static constexpr int most_shortfall = 8;  // for chords, which lose about that factor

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
    if (spread > 0 && lines_for(tables_.schedule, samples) != nullptr &&
        largest_shortfall(model, factor.value_weight + factor.slope_weight / 2) < most_shortfall) {
      image_.keep(samples, recipe.obscuration, arena_);
    } else {
      keep_points(samples);
    }
    if (spread == 0) {
      keep_reflections<Runner>(model);
    } else if (spread > 2 || !one_pass_suffices(model, samples.coordinates[0].size)) {
      passes_ = 2;
    }
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] int channel_count() const { return channel_count_; }
  [[nodiscard]] Index points_used() const { return points_used_; }
  [[nodiscard]] const S& condition() const { return condition_; }

  /// With too many modes for the stack, one caller has the scratch array, and any other allocates
  /// its own. None waits, since a fork may have taken the first away.
  template <class Scalar>
  void solve(const Array<Source<S>, 2>& data, const Target<Scalar>& target) const {
    Array<S, 2 * stack_modes> on_stack;
    Arena arena;
    S* x = on_stack.items;
    const Claim claim(size_ > stack_modes ? &scratch_in_use_ : nullptr);
    if (size_ > stack_modes) {
      x = claim.is_held() ? scratch_ : arena.reserve<S>(2 * size_);
    }
    solve(data, x, x + size_);
    if (const S size = V::norm(x, size_); !is_finite(size) || (size > 0 && !V::is_moderate(size))) {
      const S small = root_of(V::smallest_safe());
      solve_in_unit(data, is_finite(size) && size < 1 ? small : S(1 / small), x, x + size_);
    }
    for (Index j = 0; j < size_; ++j) {
      target.data[j * target.stride] = static_cast<Scalar>(x[j]);
    }
  }

 private:
  /// Sets a flag for its lifetime, if there is one and it is clear.
  class Claim {
   public:
    explicit Claim(std::atomic<bool>* flag)
        : flag_(flag != nullptr && !flag->exchange(true) ? flag : nullptr) {}
    Claim(const Claim&) = delete;
    Claim& operator=(const Claim&) = delete;
    ~Claim() {
      if (is_held()) {
        *flag_ = false;
      }
    }
    [[nodiscard]] bool is_held() const { return flag_ != nullptr; }

   private:
    std::atomic<bool>* flag_;
  };

  /// The largest ratio of a mode's RMS over the disc to its weighted RMS over the points. With unit
  /// RMS, the gradient has a mean square of (n + 1) (n (n + 2) - m^2). The annuli that have chords
  /// differ by little.
  [[nodiscard]] S largest_shortfall(const Model<S>& model, const S& weight) const {
    S largest(0.0);
    for (Index j = 0; j < size_; ++j) {
      const Mode mode = model.recipe.modes[j];
      const double n = mode.n;
      const double m = mode.m;
      const double of_norm = model.recipe.norm == Norm::rms ? 1 : (m == 0 ? 1 : 0.5) / (n + 1);
      const double of_data = channel_count_ == 2 ? (n + 1) * (n * (n + 2) - m * m) : 1;
      const S even_length = root_of(S(weight * (of_norm * of_data)));
      largest = greater<S>(largest, even_length / V::norm(&triangle_(0, j), j + 1));
    }
    return largest;
  }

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
      find_correction(data, pass > 0 ? x : nullptr, sum);
      V::add(x, S(1.0), sum, size_);
    }
  }

  /// One pass over the points. A null x is zero.
  void find_correction(const Array<Source<S>, 2>& data, const S* x, S* correction) const {
    V::clear(correction, size_);
    for (int channel = 0; channel < channel_count_; ++channel) {
      if (image_.is_in_use()) {
        image_.add_residual(channels_[channel], data[channel], x, correction, threads_);
      } else {
        add_residual(channels_[channel], data[channel], x, correction);
      }
    }
    step_({FrameStep::solve_both, triangle_, correction});
  }

  /// With no second pass, the errors of the triangle itself stay in the result. So one pass over a
  /// frame of zeros must undo a probe, in which every mode has about the same share.
  [[nodiscard]] bool one_pass_suffices(const Model<S>& model, Index frame_size) const {
    Arena arena;
    S* const probe = arena.reserve<S>(size_);
    S* const lengths = arena.reserve<S>(size_);
    S* const left = arena.reserve<S>(size_);
    V::fill_probe(probe, size_);
    const S whole = V::norm(probe, size_);
    for (Index j = 0; j < size_; ++j) {
      lengths[j] = V::norm(&triangle_(0, j), j + 1);
      probe[j] = model.hides(j) ? S(0.0) : S(probe[j] / lengths[j]);
    }
    const auto zeros = [](Index /*first*/, Index count, S* to) { V::clear(to, count); };
    const Source<S> frame = source_from<S>(zeros, frame_size);
    find_correction({{frame, frame}}, probe, left);
    V::add(left, S(1.0), probe, size_);
    V::multiply(left, left, lengths, size_);
    const S ulps(6 + tables_.schedule.degree / 2.0);  // about twice what an even pupil leaves
    return V::largest(left, size_) <= ulps * std::numeric_limits<S>::epsilon() * whole;
  }

  /// For data whose products with the weights, or their sums, may leave the range.
  ZERNIX_NOINLINE void solve_in_unit(const Array<Source<S>, 2>& data, const S& unit, S* x,
                                     S* sum) const {
    const auto reader_of = [&](const Source<S>& given) {
      return [&given, &unit](Index first, Index count, S* to) {
        read_run(given, first, count, to);
        V::scale(to, S(1 / unit), count);
      };
    };
    const auto first = reader_of(data[0]);
    const auto second = reader_of(data[1]);
    solve({{source_from<S>(first, data[0].size), source_from<S>(second, data[1].size)}}, x, sum);
    V::scale(x, unit, size_);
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
  mutable std::atomic<bool> scratch_in_use_{false};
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
