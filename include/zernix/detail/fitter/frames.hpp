// How a Fitter solves a frame. By the condition of the matrix, with its columns scaled to one
// length, it takes one of three ways, all as accurate as a QR factorisation:
//   to 2       the adjoint, then the normal equations through the triangle, if a probe agrees
//   to 1,000   the same, then once more on the residual
//   beyond     the Householder reflections themselves
// That holds where each mode's error follows its own size at the points. On a chord it follows the
// mode's largest value, so an image keeps its chords only if the weights hide no mode.
#pragma once

#include <zernix/detail/fitter/job.hpp>
#include <zernix/detail/fitter/kept_image.hpp>
#include <zernix/detail/fitter/kept_reflections.hpp>
#include <zernix/detail/fitter/scratch.hpp>
#include <zernix/detail/fitting/factorize.hpp>
#include <zernix/detail/fitting/solve.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Runner, class S>
class Frames {
  using W = typename Runner::template Lanes<S>;
  using V = Vectors<W>;
  using Frame = Array<Source<S>, 2>;

  static constexpr int most_shortfall = 8;  // for chords, which lose about that factor

 public:
  explicit Frames(const FitterJob<S>& job)
      : values_(job.plan),
        slopes_(job.plan),
        model_(job.samples.components == 2 ? static_cast<const Model<S>&>(slopes_) : values_),
        size_(job.plan.recipe.size),
        threads_(job.plan.threads),
        scratch_(2 * size_, arena_) {
    Samples<S> samples = job.samples;
    const Lines* const lines = lines_for(model_.tables.schedule, samples);
    samples.weight_unit = largest_weight(samples, lines);  // so that no sum depends on their scale
    const Tally<S> tally = factorize(samples, job);
    const S condition = scaled_condition();
    const bool needs_reflections = condition == 0;
    if (lines != nullptr && !needs_reflections && largest_shortfall(tally) < most_shortfall) {
      image_.keep(samples, model_.recipe.obscuration, arena_);
    } else {
      points_.keep(samples, tally.points_used, arena_);
    }
    if (needs_reflections) {
      reflections_.keep(model_, points_, triangle_, arena_);
      mend_hidden_modes();
    } else if (condition > 2 || !one_pass_suffices(point_count(samples))) {
      passes_ = 2;
    }
  }

  void solve(const Frame& frame, Callback<void(const S*)> take) const {
    scratch_.use([&](S* x) {
      solve_into(frame, x, x + size_);
      if (const S size = V::norm(x, size_);
          !is_finite(size) || (size > 0 && !V::is_moderate(size))) {
        const S small = root_of(V::smallest_safe());
        solve_in_unit(frame, is_finite(size) && size < 1 ? small : S(1 / small), x, x + size_);
      }
      take(x);
    });
  }

 private:
  /// Zero if there are no weights.
  static S largest_weight(const Samples<S>& samples, const Lines* lines) {
    S largest(0.0);
    if (samples.weighted) {
      plain_reader<W>(samples, lines).each([&](int /*part*/, const Chunk<W>& chunk) {
        largest = greater(largest, V::largest(chunk.weights(), chunk.size()));
      });
    }
    return largest;
  }

  /// Sets the triangle, and what the job's solver tells of it.
  Tally<S> factorize(const Samples<S>& samples, const FitterJob<S>& job) {
    Factor<S> factor{arena_.matrix<S>(size_ + 1, size_ + 1)};
    Tally<S> tally = Factorization<W>(model_, samples, threads_, factor)
                         .template run<MomentGram<Runner, S>>(true);
    tally.float_precision |= job.float_precision;
    Solution<S> solution;
    Runner::run(SolveJob<S>{model_.recipe, factor, tally, solution});
    require_determined(solution, size_, tally.points_used);
    job.solver.points_used = tally.points_used;
    job.solver.condition = solution.condition;
    triangle_ = factor.triangle.block(0, 0, size_, size_);
    mend_hidden_modes();
    return tally;
  }

  void mend_hidden_modes() const {
    if (model_.components == 2) {
      stand_in_for_piston(model_.recipe, triangle_);
    }
  }

  /// That of a mode's column in the weighted matrix.
  [[nodiscard]] S length_of(Index mode) const { return V::norm(&triangle_(0, mode), mode + 1); }

  /// With the columns scaled to one length; or 0 past 1,000.
  [[nodiscard]] S scaled_condition() const {
    Arena arena;
    const MatrixView<S> scaled = arena.copy_of(triangle_);
    for (Index j = 0; j < size_; ++j) {
      V::scale(&scaled(0, j), S(1 / length_of(j)), j + 1);
    }
    return size_ == 0 ? S(1.0) : Conditioning<W>::condition(scaled, S(1000.0), S(0.01));
  }

  /// The largest ratio of a mode's RMS over the disc to its weighted RMS over the points. With unit
  /// RMS, the gradient has a mean square of (n + 1) (n (n + 2) - m^2). The annuli that have chords
  /// differ by little.
  [[nodiscard]] S largest_shortfall(const Tally<S>& tally) const {
    const S weight = tally.value_weight + tally.slope_weight / 2;
    S largest(0.0);
    for (Index j = 0; j < size_; ++j) {
      const Mode mode = model_.recipe.modes[j];
      const double n = mode.n;
      const double m = mode.m;
      const double of_norm = model_.recipe.norm == Norm::rms ? 1 : (m == 0 ? 1 : 0.5) / (n + 1);
      const double of_data = model_.components == 2 ? (n + 1) * (n * (n + 2) - m * m) : 1;
      const S even_length = root_of(S(weight * (of_norm * of_data)));
      largest = greater<S>(largest, even_length / length_of(j));
    }
    return largest;
  }

  /// With no second pass, the errors of the triangle itself stay in the result. So one pass over a
  /// frame of zeros must undo a probe, in which every mode has about the same share.
  [[nodiscard]] bool one_pass_suffices(Index frame_size) const {
    Arena arena;
    S* const probe = arena.reserve<S>(size_);
    S* const left = arena.reserve<S>(size_);
    V::fill_probe(probe, size_);
    const S whole = V::norm(probe, size_);
    for (Index j = 0; j < size_; ++j) {
      probe[j] = model_.hides(j) ? S(0.0) : S(probe[j] / length_of(j));
    }
    const auto zeros = [](Index /*first*/, Index count, S* to) { V::clear(to, count); };
    const Source<S> frame = source_from<S>(zeros, frame_size);
    find_correction({{frame, frame}}, probe, left);
    for (Index j = 0; j < size_; ++j) {
      left[j] = (left[j] + probe[j]) * length_of(j);
    }
    const S ulps(6 + model_.tables.schedule.degree / 2.0);  // about twice what an even pupil leaves
    return V::largest(left, size_) <= ulps * std::numeric_limits<S>::epsilon() * whole;
  }

  void solve_into(const Frame& frame, S* x, S* spare) const {
    V::clear(x, size_);
    if (reflections_.is_in_use()) {
      reflections_.reflect(model_, points_, frame, x);
      Triangles<W>::solve(triangle_, x, size_);
      return;
    }
    for (int pass = 0; pass < passes_ && size_ > 0; ++pass) {
      find_correction(frame, pass > 0 ? x : nullptr, spare);
      V::add(x, S(1.0), spare, size_);
    }
  }

  /// One pass over the points. A null x is zero.
  void find_correction(const Frame& frame, const S* x, S* correction) const {
    V::clear(correction, size_);
    for (int component = 0; component < model_.components; ++component) {
      if (image_.is_in_use()) {
        image_.add_residual(model_, component, frame[component], x, correction, threads_);
      } else {
        points_.add_residual(model_, component, frame[component], x, correction);
      }
    }
    Triangles<W>::solve_both(triangle_, correction, size_);
  }

  /// For data whose products with the weights, or their sums, may leave the range.
  ZERNIX_NOINLINE void solve_in_unit(const Frame& frame, const S& unit, S* x, S* spare) const {
    const auto reader_of = [&](const Source<S>& given) {
      return [&given, &unit](Index first, Index count, S* to) {
        read_run(given, first, count, to);
        V::scale(to, S(1 / unit), count);
      };
    };
    const auto first = reader_of(frame[0]);
    const auto second = reader_of(frame[1]);
    solve_into({{source_from<S>(first, frame[0].size), source_from<S>(second, frame[1].size)}}, x,
               spare);
    V::scale(x, unit, size_);
  }

  Arena arena_;
  ModelOf<Runner, S, Measured::values> values_;
  ModelOf<Runner, S, Measured::slopes> slopes_;
  const Model<S>& model_;  // one of those
  Index size_;
  int threads_;
  FrameScratch<S> scratch_;
  MatrixView<S> triangle_{};
  KeptImage<W> image_;  // or else the points
  KeptPoints<W> points_;
  KeptReflections<W> reflections_;
  int passes_ = 1;
};

template <class Runner, class S>
void perform(const FitterJob<S>& job) {
  using Own = const Frames<Runner, S>;
  job.solver.frames = new Own(job);
  job.solver.destroy = [](const void* frames) { delete static_cast<Own*>(frames); };
  job.solver.solve = [](const void* frames, const Array<Source<S>, 2>& data,
                        Callback<void(const S*)> take) {
    static_cast<Own*>(frames)->solve(data, take);
  };
}

}  // namespace zernix::detail::inline ZERNIX_ISA
