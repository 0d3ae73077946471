// A plan's verbs as a fit calls them. They are virtual, so that the solver is compiled once for
// values, slopes and the torus. A component is the value, or one of the two slopes.
#pragma once

#include <zernix/detail/backends/cpu.hpp>
#include <zernix/detail/chords/pass.hpp>
#include <zernix/detail/fitting/jobs.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Contiguous coordinates, Cartesian or toroidal; or else the pixels of some lines.
template <class S>
struct PlainPoints {
  Array<const S*, 3> axes;
  Index size;
  const Lines* lines = nullptr;

  [[nodiscard]] PlainPoints part(Index first, Index count) const {
    return {{{axes[0] + first, axes[1] + first, axes[2] + first}}, count};
  }
};

template <class S>
class Model {
 public:
  /// A span's data, which may be put in the buffer.
  using SpanData = Callback<const S*(const Span&, S* buffer)>;

  Model(const FitPlan<S>& plan, int component_count)
      : recipe(plan.recipe), tables(*plan.tables), components(component_count) {}
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  virtual ~Model() = default;

  /// Whether the data cannot see this mode, as slopes cannot see piston.
  [[nodiscard]] bool hides(Index mode) const {
    return components == 2 && recipe.modes[mode].n == 0;
  }

  /// Not on lines.
  void matrix(int component, const PlainPoints<S>& points, const MatrixView<S>& out) const {
    if (out.columns > 0) {
      matrix_at(component, axes_of(points), out);
    }
  }

  ZERNIX_NOINLINE void synthesize(int component, const S* coefficients,
                                  const PlainPoints<S>& points, S* values) const {
    if (points.lines == nullptr) {
      sum_at(component, coefficients, axes_of(points), values);
      return;
    }
    const SumAtPoints sum{*this, component, coefficients};
    const MatrixView<S> column{values, points.size, 1, 1, 0};
    on_chords({.verb = ChordVerb::sum,
               .tables = tables,
               .lines = *points.lines,
               .orders = orders_of(component),
               .coefficients = source_of(coefficients, recipe.size),
               .sum = sum,
               .images = &column,
               .packed = true});
  }

  ZERNIX_NOINLINE void add_adjoint(int component, const S* values, const PlainPoints<S>& points,
                                   S* total) const {
    if (points.lines == nullptr) {
      adjoint_at(component, values, axes_of(points), total);
      return;
    }
    const auto data = [&](const Span& span, S* /*buffer*/) { return values + span.first; };
    add_adjoint_on_lines(ChordVerb::adjoint, component, nullptr, data, *points.lines, total, 1);
  }

  /// For ChordVerb::residual, `data` finds the sum with these coefficients in its buffer.
  void add_adjoint_on_lines(ChordVerb verb, int component, const S* coefficients, SpanData data,
                            const Lines& lines, S* total, int threads) const {
    const SumAtPoints sum{*this, component, coefficients};
    const auto adjoint = [&](const PointsToSum<S>& points, const S* values) {
      adjoint_at(component, values, {{points[0], points[1], {}}}, total);
    };
    on_chords({.verb = verb,
               .tables = tables,
               .lines = lines,
               .threads = threads,
               .orders = orders_of(component),
               .coefficients = source_of(coefficients, recipe.size),
               .result = target_of(total),
               .sum = sum,
               .adjoint = adjoint,
               .data = data});
  }

  const Recipe recipe;
  const Tables<S>& tables;
  const int components;

 protected:
  using Axes = Array<Source<S>, 3>;

  virtual void matrix_at(int component, const Axes& axes, const MatrixView<S>& out) const = 0;
  virtual void sum_at(int component, const S* coefficients, const Axes& axes, S* values) const = 0;
  virtual void adjoint_at(int component, const S* values, const Axes& axes, S* total) const = 0;
  virtual void on_chords(const ChordJob<S>& job) const = 0;

 private:
  struct SumAtPoints {
    const Model& model;
    int component;
    const S* coefficients;

    void operator()(const PointsToSum<S>& points, int /*first*/, int /*count*/, S* values) const {
      model.sum_at(component, coefficients, {{points[0], points[1], {}}}, values);
    }
  };

  /// By x and y.
  [[nodiscard]] const Array<int, 2>* orders_of(int component) const {
    static constexpr Array<Array<int, 2>, 3> all{{{{0, 0}}, {{1, 0}}, {{0, 1}}}};
    return &all[components == 2 ? 1 + component : 0];
  }

  static Axes axes_of(const PlainPoints<S>& points) {
    return {{source_of(points.axes[0], points.size), source_of(points.axes[1], points.size),
             source_of(points.axes[2], points.size)}};
  }
};

/// Each verb is the plan's own job, on one thread.
template <class Runner, class S, Measured What>
class ModelOf final : public Model<S> {
  using Axes = typename Model<S>::Axes;

 public:
  explicit ModelOf(const FitPlan<S>& plan) : Model<S>(plan, What == Measured::slopes ? 2 : 1) {}

 private:
  void matrix_at(int component, const Axes& axes, const MatrixView<S>& out) const override {
    run<MatrixJob>(component, axes, Array<MatrixView<S>, 1>{{out}});
  }

  void sum_at(int component, const S* coefficients, const Axes& axes, S* values) const override {
    run<SumJob>(component, axes, source_of(coefficients, this->recipe.size),
                Array<Target<S>, 1>{{target_of(values)}});
  }

  void adjoint_at(int component, const S* values, const Axes& axes, S* total) const override {
    run<AdjointJob>(component, axes, source_of(values, axes[0].size), target_of(total));
  }

  void on_chords([[maybe_unused]] const ChordJob<S>& job) const override {
    if constexpr (FloatOrDouble<S> && What != Measured::toroidal_values) {
      Runner::run(job);
    }
  }

  template <template <class, class> class Job, class... Rest>
  void run([[maybe_unused]] int component, const Axes& axes, const Rest&... rest) const {
    [[maybe_unused]] const Array<Source<S>, 2> xy{{axes[0], axes[1]}};
    if constexpr (What == Measured::toroidal_values) {
      evaluate(Job<S, Request<Coordinates::toroidal, Turned<Only<>>>>{axes, rest...});
    } else if constexpr (What == Measured::values) {
      evaluate(Job<S, Request<Coordinates::cartesian, Only<>>>{xy, rest...});
    } else if (component == 0) {
      evaluate(Job<S, Request<Coordinates::cartesian, Only<1, 0>>>{xy, rest...});
    } else {
      evaluate(Job<S, Request<Coordinates::cartesian, Only<0, 1>>>{xy, rest...});
    }
  }

  template <class Job>
  void evaluate(const Job& job) const {
    Runner::run(Evaluation<S, Job>{this->tables, 1, job});
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
