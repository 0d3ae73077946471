// The fits of one plan: from samples and summaries to jobs, and from those to results.
#pragma once

#include <memory>

#include <zernix/detail/fitting/factorize.hpp>
#include <zernix/detail/fitting/inputs.hpp>
#include <zernix/detail/fitting/solve.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// In precision T on a back end.
template <class T, class Backend>
class Fitting {
  using Engine = typename EngineOf<T, Backend>::type;
  static_assert(Engine::on_host, "zernix: fitting is not offered on this back end");

 public:
  using Runner = typename Engine::Runner;
  using Scalar = ScalarOf<T>;
  using S = FitScalar<T>;

  /// What one set of samples leaves.
  struct Piece {
    Factor<S> factor;
    Tally<S> tally;
  };

  /// It shares the plan's tables if they are in S, so the plan may go.
  template <int Dimensions>
  explicit Fitting(const BasicPlan<T, Backend, Dimensions>& plan) {
    check_limit(fit_limit, plan.size());
    const auto& state = Inside::state(plan);
    if constexpr (std::same_as<T, S>) {
      keep(state);
    } else {
      keep(Shared<PlanState<S, Backend, Dimensions>>(std::in_place, state->modes, state->recipe,
                                                     state->threads));
    }
  }

  [[nodiscard]] const FitPlan<S>& plan() const { return plan_; }

  /// It keeps plan() valid.
  [[nodiscard]] const std::shared_ptr<const void>& owner() const { return owner_; }

  template <class P, class V, class W>
  Piece factorize(const P& points, const V& data, const W& weights, FitOptions options,
                  Arena& arena, bool is_piece = false) const {
    constexpr bool toroidal = Sampling<P>::kind == Coordinates::toroidal;
    static_assert(!toroidal || !is_slopes<V>, "zernix: slopes cannot be fitted on the torus");
    constexpr Measured what =
        toroidal ? Measured::toroidal_values : (is_slopes<V> ? Measured::slopes : Measured::values);
    Piece piece{{arena.matrix<S>(width(), width())}, {}};
    with_samples<S>(points, data, weights, options.keep_outside, [&](Samples<S> samples) {
      samples.is_piece = is_piece;
      Runner::run(FactorizeJob<S, what>{plan_, samples, piece.factor, piece.tally});
    });
    piece.tally.float_precision |= std::same_as<Scalar, float>;
    return piece;
  }

  template <class P, class V, class W>
  [[nodiscard]] FitResult<Scalar> fit(const P& points, const V& data, const W& weights,
                                      FitOptions options) const {
    Arena arena;
    return result(factorize(points, data, weights, options, arena));
  }

  [[nodiscard]] FitSummary<S> empty_summary() const {
    FitSummary<S> summary{
        {}, sized<Matrix<S>>(width(), width()), {}, {}, std::same_as<Scalar, float>};
    Vectors<Single<S>>::clear(summary.triangle.data(), width() * width());
    return summary;
  }

  template <class P, class V, class W>
  void add(FitSummary<S>& summary, const P& points, const V& data, const W& weights,
           FitOptions options) const {
    Arena arena;
    const Piece piece = factorize(points, data, weights, options, arena, true);
    if (summary.points_used == 0 && summary.value_weight == 0 && summary.slope_weight == 0) {
      copy_matrix(piece.factor.triangle.readable(), view_of<S>(summary.triangle));
      summary.data_unit = piece.factor.data_unit;
      add_totals(summary, piece.tally);
    } else {
      merge(summary, piece);
    }
  }

  void check_same_plan(const Fitting& other) const {
    const Recipe& a = plan_.recipe;
    const Recipe& b = other.plan_.recipe;
    bool same = a.size == b.size && a.norm == b.norm && a.obscuration == b.obscuration &&
                a.field_periods == b.field_periods;
    for (Index j = 0; same && j < a.size; ++j) {
      same = mode_of(a, j) == mode_of(b, j);
    }
    if (!same) {
      fail(
          "partial fits must have the same modes, norm and obscuration, or field periods, to "
          "merge");
    }
  }

  void merge(FitSummary<S>& summary, const FitSummary<S>& other) const {
    if (other.triangle.rows() != width() || other.triangle.cols() != width()) {
      fail("the summary's triangle is ", other.triangle.rows(), " x ", other.triangle.cols(),
           " but must be ", width(), " x ", width(), ": modes + 1 square");
    }
    merge(summary, piece_of(other));
  }

  [[nodiscard]] FitResult<Scalar> result(const FitSummary<S>& summary) const {
    return result(piece_of(summary));
  }

 private:
  template <class State>
  void keep(const Shared<State>& state) {
    owner_ = state.owner();
    plan_ = {state->recipe, &state->engine.tables(), state->threads};
  }

  [[nodiscard]] Index width() const { return plan_.recipe.size + 1; }

  /// With a view of its triangle, which only a MergeJob's own factor is written through.
  static Piece piece_of(const FitSummary<S>& summary) {
    Piece piece{{view_of<S>(const_cast<Matrix<S>&>(summary.triangle)), summary.data_unit}, {}};
    add_totals(piece.tally, summary);
    return piece;
  }

  static void merge(FitSummary<S>& summary, const Piece& piece) {
    Factor<S> factor = piece_of(summary).factor;
    Runner::run(MergeJob<S>{piece.factor, factor});
    summary.data_unit = factor.data_unit;
    add_totals(summary, piece.tally);
  }

  [[nodiscard]] FitResult<Scalar> result(const Piece& piece) const {
    const Index size = plan_.recipe.size;
    Arena arena;
    S* const coefficients = arena.reserve<S>(size);
    Solution<S> solution;
    Runner::run(SolveJob<S>{plan_.recipe, piece.factor, piece.tally, solution, coefficients});
    FitResult<Scalar> result{piece.tally,
                             sized<Vector<Scalar>>(size, 1),
                             static_cast<Scalar>(solution.residual_rms),
                             solution.rank,
                             static_cast<Scalar>(solution.condition),
                             solution.determined};
    for (Index j = 0; j < size; ++j) {
      result.coefficients.data()[j] = static_cast<Scalar>(coefficients[j]);
    }
    return result;
  }

  std::shared_ptr<const void> owner_;
  FitPlan<S> plan_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
