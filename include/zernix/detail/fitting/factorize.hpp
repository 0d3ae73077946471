// From samples to a triangle: through a Gram matrix if that is quicker and passes its checks, and
// else by reflections. Triangles are merged by reflections too.
#pragma once

#include <zernix/detail/fitting/data_unit.hpp>
#include <zernix/detail/fitting/direct_gram.hpp>
#include <zernix/detail/fitting/folding.hpp>
#include <zernix/detail/fitting/grid_gram.hpp>
#include <zernix/detail/fitting/moments.hpp>
#include <zernix/detail/fitting/reflections.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class Factorization {
  using S = typename W::Scalar;

 public:
  /// The triangle must be zeros from Arena::matrix().
  Factorization(const Model<S>& model, const Samples<S>& samples, int threads, Factor<S>& factor)
      : model_(model), samples_(samples), threads_(threads), factor_(factor) {}

  /// QuickGram is the GramMaker that is made for these points. The Gram matrix squares the
  /// condition, and only a caller that refines its results on the true residual `may_square`.
  template <class QuickGram>
  Tally<S> run(bool may_square) {
    if (!may_square || !by_gram<QuickGram>()) {
      by_reflections(samples_);
    }
    const S stored = DataUnit<W>::stored_norm(factor_.triangle);
    if (reading_.data_size != 0 && !Vectors<W>::is_moderate(stored)) {
      Samples<S> scaled = samples_;
      scaled.data_unit = factor_.data_unit = DataUnit<W>::for_size(reading_.data_size);
      by_reflections(scaled);
      DataUnit<W>::drop(factor_);
    }
    return reading_.tally;
  }

  [[nodiscard]] bool has_folded() const { return has_folded_; }

 private:
  template <class QuickGram>
  bool by_gram() {
    const auto through = [&](const GramMaker<W>& maker) {
      return GramRoute<W>(model_, samples_, maker, threads_).run(factor_.triangle, reading_);
    };
    if (QuickGram::pays(model_, samples_)) {
      return through(QuickGram(model_, samples_));
    }
    return DirectGram<W>::pays(model_, samples_) && through(DirectGram<W>(model_, samples_));
  }

  void by_reflections(const Samples<S>& samples) {
    const MatrixView<S>& triangle = factor_.triangle;
    const auto clear = [&] {
      Vectors<W>::clear(triangle.data, triangle.column_stride * triangle.columns);
    };
    if constexpr (FloatOrDouble<S>) {
      if (lines_to_fold(model_, samples) != nullptr) {
        clear();
        has_folded_ = fold_samples<W>(model_, samples, threads_, triangle, reading_);
      }
    }
    if (has_folded_) {
      return;
    }
    clear();
    reading_ = reflect_samples<W>(model_, samples, threads_, triangle);
  }

  const Model<S>& model_;
  const Samples<S>& samples_;
  int threads_;
  Factor<S>& factor_;
  Reading<S> reading_;
  bool has_folded_ = false;
};

template <class Runner, class S, Measured What>
void perform(const FactorizeJob<S, What>& job) {
  using QuickGram = std::conditional_t<What == Measured::toroidal_values, GridGram<Runner, S>,
                                       MomentGram<Runner, S>>;
  const ModelOf<Runner, S, What> model(job.plan);
  Factorization<typename Runner::template Lanes<S>> factorization(model, job.samples,
                                                                  job.plan.threads, job.factor);
  job.tally = factorization.template run<QuickGram>(job.samples.has_data);
}

template <class Runner, class S>
void perform(const MergeJob<S>& job) {
  using W = typename Runner::template Lanes<S>;
  Arena arena;
  Factor<S> total{arena.copy_of(job.factor.triangle), job.factor.data_unit};
  Factor<S> piece{arena.copy_of(job.piece.triangle), job.piece.data_unit};
  const S unit = DataUnit<W>::common(total, piece);
  DataUnit<W>::change(total, unit);
  DataUnit<W>::change(piece, unit);
  Householder<W>::absorb(total.triangle, piece.triangle, arena.reserve<S>(total.triangle.rows));
  DataUnit<W>::drop(total);
  copy_matrix(total.triangle.readable(), job.factor.triangle);
  job.factor.data_unit = total.data_unit;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
