// How a Fitter solves a frame. By the condition of the matrix, with its columns scaled to one
// length, it takes one of three ways, all as accurate as a QR factorisation:
//   to 8       the adjoint, then the inverse of the Gram matrix, if a probe agrees
//   to 1,000   the same, then once more on the residual
//   beyond     the Householder reflections themselves; on an image, those that fold its lines
// That holds where each mode's error follows its own size at the points. On a chord it follows the
// mode's largest value, so an image keeps its chords only if the weights hide no mode.
// If it is also small and symmetric, a product with the pseudo-inverse replaces the first two ways.
#pragma once

#include <zernix/detail/fitter/job.hpp>
#include <zernix/detail/fitter/kept_folds.hpp>
#include <zernix/detail/fitter/kept_image.hpp>
#include <zernix/detail/fitter/kept_inverse.hpp>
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
        padded_(GramInverse<W>::padded(size_)),
        scratch_(2 * padded_, arena_) {
    Samples<S> samples = job.samples;
    const Lines* const lines = lines_for(model_.tables, samples);
    samples.weight_unit = largest_weight(samples, lines);  // so that no sum depends on their scale
    Arena arena;
    Factor<S> factor{arena.matrix<S>(size_ + 1, size_ + 1)};
    // On one thread, or the frames' bits would follow the thread count.
    Factorization<W> factorization(model_, samples, 1, factor);
    Tally<S> tally = factorization.template run<MomentGram<Runner, S>>(true);
    tally.float_precision |= job.float_precision;
    report(factor, tally, job.solver);
    const MatrixView<S> r = factor.triangle.block(0, 0, size_, size_);
    mend_hidden_modes(r);
    const S condition = scaled_condition(r);
    if (condition == 0) {
      keep_reflections(samples, tally, factorization.has_folded());
      return;
    }
    const bool fits_stack =
        model_.tables.schedule.degree < few_chord_terms || !scratch_.is_on_stack();
    if (lines != nullptr && fits_stack && largest_shortfall(r, tally) < most_shortfall) {
      image_.keep(samples, model_.recipe.obscuration, arena_);
    } else {
      points_.keep(samples, tally.points_used, arena_);
    }
    inverse_.keep(model_, r, arena_);
    passes_ = condition <= 8 && one_pass_suffices(r, condition, point_count(samples)) ? 1 : 2;
    if constexpr (FloatOrDouble<S>) {
      image_.keep_quarters(model_, passes_, arena_);
    }
  }

  void solve(const Frame& frame, bool in_floats, Callback<void(const S*)> take) const {
    const int passes = in_floats ? lesser(passes_, 1) : passes_;
    scratch_.use([&](S* x) {
      solve_into(frame, passes, x, x + padded_);
      if (const S size = V::norm(x, size_);
          !is_finite(size) || (size > 0 && !V::is_moderate(size))) {
        const S small = root_of(V::smallest_safe());
        solve_in_unit(frame, is_finite(size) && size < 1 ? small : S(1 / small), x, x + padded_);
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

  /// Throws unless the modes are determined.
  void report(const Factor<S>& factor, const Tally<S>& tally, FrameSolver<S>& solver) const {
    Solution<S> solution;
    Runner::run(SolveJob<S>{model_.recipe, factor, tally, solution});
    require_determined(solution, size_, tally.points_used);
    solver.points_used = tally.points_used;
    solver.condition = solution.condition;
  }

  void keep_reflections(const Samples<S>& samples, const Tally<S>& tally, bool folds) {
    triangle_ = arena_.matrix<S>(size_, size_);
    if (!folds) {
      points_.keep(samples, tally.points_used, arena_);
      reflections_.keep(model_, points_, triangle_, arena_);
    } else if constexpr (FloatOrDouble<S>) {
      folds_.keep(model_, samples, triangle_, arena_);
    }
    mend_hidden_modes(triangle_);
  }

  void mend_hidden_modes(const MatrixView<S>& r) const {
    if (model_.components == 2) {
      stand_in_for_piston(model_.recipe, r);
    }
  }

  /// That of a mode's column in the weighted matrix.
  static S length_of(const MatrixView<S>& r, Index mode) { return V::norm(&r(0, mode), mode + 1); }

  /// With the columns scaled to one length; or 0 past 1,000, or if their products could leave the
  /// range.
  [[nodiscard]] S scaled_condition(const MatrixView<S>& r) const {
    Arena arena;
    const MatrixView<S> scaled = arena.copy_of(r);
    for (Index j = 0; j < size_; ++j) {
      const S length = length_of(r, j);
      if (!V::is_moderate(length)) {
        return S(0.0);
      }
      V::scale(&scaled(0, j), S(1 / length), j + 1);
    }
    return size_ == 0 ? S(1.0) : Conditioning<W>::condition(scaled, S(1000.0), S(0.01));
  }

  /// The largest ratio of a mode's RMS over the disc to its weighted RMS over the points. With unit
  /// RMS, the gradient has a mean square of (n + 1) (n (n + 2) - m^2). The annuli that have chords
  /// differ by little.
  [[nodiscard]] S largest_shortfall(const MatrixView<S>& r, const Tally<S>& tally) const {
    const S weight = tally.value_weight + tally.slope_weight / 2;
    S largest(0.0);
    for (Index j = 0; j < size_; ++j) {
      const Mode mode = model_.recipe.modes[j];
      const double n = mode.n;
      const double m = mode.m;
      const double of_norm = model_.recipe.norm == Norm::rms ? 1 : (m == 0 ? 1 : 0.5) / (n + 1);
      const double of_data = model_.components == 2 ? (n + 1) * (n * (n + 2) - m * m) : 1;
      const S even_length = root_of(S(weight * (of_norm * of_data)));
      largest = greater<S>(largest, even_length / length_of(r, j));
    }
    return largest;
  }

  /// With no second pass, the errors of the triangle itself stay in the result. So one pass over a
  /// frame of zeros must undo a probe, in which every mode has about the same share.
  [[nodiscard]] bool one_pass_suffices(const MatrixView<S>& r, const S& condition,
                                       Index frame_size) const {
    Arena arena;
    S* const probe = arena.reserve<S>(size_);
    S* const left = arena.filled(2 * padded_, S(0.0));
    V::fill_probe(probe, size_);
    const S whole = V::norm(probe, size_);
    for (Index j = 0; j < size_; ++j) {
      probe[j] = model_.hides(j) ? S(0.0) : S(probe[j] / length_of(r, j));
    }
    const auto zeros = [](Index /*first*/, Index count, S* to) { V::clear(to, count); };
    const Source<S> frame = source_from<S>(zeros, frame_size);
    add_correction({{frame, frame}}, probe, left, left + padded_);
    for (Index j = 0; j < size_; ++j) {
      left[j] = (left[j] + probe[j]) * length_of(r, j);
    }
    // About twice what an even pupil leaves. On others a lone mode fares worse than the probe, and
    // more so where the chords come from nodes.
    const S leeway = model_.recipe.obscuration > 0 ? S(1.0) : S(4.0);
    const S share = condition <= 2 ? S(1.0) : S(leeway / (condition * condition));
    const S ulps = share * S(6 + model_.tables.schedule.degree / 2.0);
    return V::largest(left, size_) <= ulps * std::numeric_limits<S>::epsilon() * whole;
  }

  void solve_into(const Frame& frame, int passes, S* x, S* spare) const {
    V::clear(x, padded_);
    if constexpr (FloatOrDouble<S>) {
      if (image_.solve_by_quarter(frame, x)) {
        return;
      }
    }
    if (passes == 0) {
      if (reflections_.is_in_use()) {
        reflections_.reflect(model_, points_, frame, x);
      } else if constexpr (FloatOrDouble<S>) {
        folds_.reflect(model_.components, frame, x);
      }
      Triangles<W>::solve(triangle_, x, size_);
      return;
    }
    for (int pass = 0; pass < passes && size_ > 0; ++pass) {
      add_correction(frame, pass > 0 ? x : nullptr, x, spare);
    }
  }

  /// Adds to `total` what one pass over the points finds wrong with x. A null x is zero.
  void add_correction(const Frame& frame, const S* x, S* total, S* sums) const {
    V::clear(sums, padded_);
    for (int component = 0; component < model_.components; ++component) {
      if (image_.is_in_use()) {
        image_.add_residual(model_, component, frame[component], x, sums, threads_);
      } else {
        points_.add_residual(model_, component, frame[component], x, sums);
      }
    }
    inverse_.add_product(sums, total);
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
    solve_into({{source_from<S>(first, frame[0].size), source_from<S>(second, frame[1].size)}},
               passes_, x, spare);
    S factor = unit;
    if (!is_finite(V::norm(x, size_))) {  // then a datum is not, which must show in every term
      assign(factor, NotFinite::nan);
    }
    V::scale(x, factor, size_);
  }

  Arena arena_;
  ModelOf<Runner, S, Measured::values> values_;
  ModelOf<Runner, S, Measured::slopes> slopes_;
  const Model<S>& model_;  // one of those
  Index size_;
  int threads_;
  Index padded_;
  FrameScratch<S> scratch_;
  KeptImage<W> image_;  // or else the points
  KeptPoints<W> points_;
  KeptInverse<W> inverse_;
  int passes_ = 0;  // with the inverse; or none, with these three
  MatrixView<S> triangle_{};
  KeptReflections<W> reflections_;  // or else the folds
  KeptFolds<W> folds_;
};

template <class Runner, class S>
void perform(const FitterJob<S>& job) {
  using Own = const Frames<Runner, S>;
  job.solver.frames = new Own(job);
  job.solver.destroy = [](const void* frames) { delete static_cast<Own*>(frames); };
  job.solver.solve = [](const void* frames, const Array<Source<S>, 2>& data, bool in_floats,
                        Callback<void(const S*)> take) {
    static_cast<Own*>(frames)->solve(data, in_floats, take);
  };
}

}  // namespace zernix::detail::inline ZERNIX_ISA
