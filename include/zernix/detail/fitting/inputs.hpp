// From the arguments of the public fits to the jobs of problem.hpp.
#pragma once

#include <zernix/detail/fitting/least_squares.hpp>
#include <zernix/fit_data.hpp>
#include <zernix/plan.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Fits of float data are solved in double.
template <class T>
using FitScalar = std::conditional_t<std::same_as<ScalarOf<T>, float>, double, ScalarOf<T>>;

/// Stands for data or weights that were not given.
struct Absent {};

template <class V>
inline constexpr bool is_slopes = requires(const V& data) { data.components; };

template <class S, class V>
Input<S, V> per_point(const char* name, const V& values, Extent points) {
  check_per_point(name, extent_of(values), points);
  return Input<S, V>(values);
}

/// Calls body(channels, sources), having checked that there is a datum per point.
template <class S, class V, class Body>
auto with_data(const V& data, Extent points, const Body& body) {
  if constexpr (std::same_as<V, Absent>) {
    return body(0, Array<Source<S>, 2>{});
  } else if constexpr (is_slopes<V>) {
    return body(2,
                Array<Source<S>, 2>{
                    {per_point<S>("the x slope", std::get<0>(data.components), points).source(),
                     per_point<S>("the y slope", std::get<1>(data.components), points).source()}});
  } else {
    return body(1, Array<Source<S>, 2>{{per_point<S>("values", data, points).source(), {}}});
  }
}

/// Calls body(samples).
template <class S, class P, class V, class Weights, class Body>
auto with_samples(const P& points, const V& data, const Weights& weights, bool keep_outside,
                  const Body& body) {
  const Extent shape = Sampling<P>::extent(points);
  Samples<S> samples{.kind = Sampling<P>::kind,
                     .float_coordinates = Sampling<P>::holds_floats,
                     .keep_outside = keep_outside};
  if constexpr (requires { points.keep_outside(); }) {
    samples.keep_outside |= points.keep_outside();
    samples.image = Sampling<P>::lines_of(points, samples.keep_outside);
  }
  if constexpr (requires { Sampling<P>::lengths(points); }) {
    samples.grid = Sampling<P>::lengths(points);
  }
  return Sampling<P>::template with_sources<S>(points, [&](const auto& coordinates) {
    for (int axis = 0; axis < dimensions_of(Sampling<P>::kind); ++axis) {
      samples.coordinates[axis] = coordinates[axis];
    }
    return with_data<S>(data, shape, [&](int channels, const Array<Source<S>, 2>& sources) {
      samples.channels = channels;
      samples.data = sources;
      if constexpr (std::same_as<Weights, Absent>) {
        return body(samples);
      } else {
        const auto input = per_point<S>("weights", weights, shape);
        samples.weighted = true;
        samples.weights = input.source();
        return body(samples);
      }
    });
  });
}

/// The fits of one plan, in precision T on a back end.
template <class T, class Backend>
class Fitting {
  using Engine = typename EngineOf<T, Backend>::type;
  static_assert(Engine::on_host, "zernix: fitting is not offered on this back end");

 public:
  using Runner = typename Engine::Runner;
  using Scalar = ScalarOf<T>;
  using S = FitScalar<T>;

  /// It shares the plan's state, so the plan may go.
  template <class Plan>
  explicit Fitting(const Plan& plan)
      : owner_(Inside::state(plan).owner()),
        recipe_(Inside::state(plan)->recipe),
        threads_(plan.threads()) {
    check_limit(fit_limit, recipe_.size);
  }

  [[nodiscard]] const Recipe& recipe() const { return recipe_; }
  [[nodiscard]] int threads() const { return threads_; }

  Factor<S> empty_factor(Arena& arena) const {
    return {{},
            arena.matrix<S>(recipe_.size + 1, recipe_.size + 1),
            {},
            {},
            std::same_as<Scalar, float>};
  }

  FitSummary<S> empty_summary() const {
    Arena arena;
    const Factor<S> factor = empty_factor(arena);
    FitSummary<S> summary{{},
                          sized<Matrix<S>>(factor.triangle.rows, factor.triangle.rows),
                          {},
                          {},
                          factor.float_precision};
    copy_matrix(factor.triangle.readable(), view_of<S>(summary.triangle));
    return summary;
  }

  template <class P, class V, class W>
  void add(Factor<S>& factor, const P& points, const V& data, const W& weights,
           FitOptions options) const {
    constexpr bool toroidal = Sampling<P>::kind == Coordinates::toroidal;
    static_assert(!toroidal || !is_slopes<V>, "zernix: slopes cannot be fitted on the torus");
    constexpr Measured what =
        toroidal ? Measured::toroidal_values : (is_slopes<V> ? Measured::slopes : Measured::values);
    with_samples<S>(points, data, weights, options.keep_outside, [&](const Samples<S>& samples) {
      Runner::run(AddJob<S, what>{recipe_, threads_, samples, samples.channels > 0, factor});
    });
  }

  template <class P, class V, class W>
  void add(FitSummary<S>& summary, const P& points, const V& data, const W& weights,
           FitOptions options) const {
    Factor<S> factor = factor_of(summary);
    add(factor, points, data, weights, options);
    update(summary, factor);
  }

  void check_same_plan(const Fitting& other) const {
    const Recipe& a = recipe_;
    const Recipe& b = other.recipe_;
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
    const Index width = recipe_.size + 1;
    if (other.triangle.rows() != width || other.triangle.cols() != width) {
      fail("the summary's triangle is ", other.triangle.rows(), " x ", other.triangle.cols(),
           " but must be ", width, " x ", width, ": modes + 1 square");
    }
    Factor<S> factor = factor_of(summary);
    Runner::run(MergeJob<S>{factor_of(other), factor});
    update(summary, factor);
  }

  [[nodiscard]] FitResult<Scalar> result(const Factor<S>& factor) const {
    Arena arena;
    S* const coefficients = arena.reserve<S>(recipe_.size);
    Solution<S> solution;
    Runner::run(SolveJob<S>{recipe_, factor, solution, coefficients});
    FitResult<Scalar> result{factor,
                             sized<Vector<Scalar>>(recipe_.size, 1),
                             static_cast<Scalar>(solution.residual_rms),
                             solution.rank,
                             static_cast<Scalar>(solution.condition),
                             solution.determined};
    for (Index j = 0; j < recipe_.size; ++j) {
      result.coefficients.data()[j] = static_cast<Scalar>(coefficients[j]);
    }
    return result;
  }

  template <class P, class V, class W>
  [[nodiscard]] FitResult<Scalar> fit(const P& points, const V& data, const W& weights,
                                      FitOptions options) const {
    Arena arena;
    Factor<S> factor = empty_factor(arena);
    add(factor, points, data, weights, options);
    return result(factor);
  }

  /// A view of the summary. Only the factor that a job is told to add to is written.
  static Factor<S> factor_of(const FitSummary<S>& summary) {
    return {summary,
            view_of<S>(const_cast<Matrix<S>&>(summary.triangle)),
            summary.value_weight,
            summary.slope_weight,
            summary.float_precision,
            summary.data_unit};
  }

 private:
  static void update(FitSummary<S>& summary, const Factor<S>& factor) {
    static_cast<PointCounts&>(summary) = factor;
    summary.value_weight = factor.value_weight;
    summary.slope_weight = factor.slope_weight;
    summary.float_precision = factor.float_precision;
    summary.data_unit = factor.data_unit;
  }

  std::shared_ptr<const void> owner_;  // of the recipe's modes
  Recipe recipe_;
  int threads_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
