// A plan as a fit calls it: through pointers, so that one solver serves values, slopes and the
// torus.
#pragma once

#include <zernix/detail/backends/cpu.hpp>
#include <zernix/detail/fitting/problem.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Contiguous coordinates, Cartesian or toroidal.
template <class S>
struct PlainPoints {
  Array<const S*, 3> axes;
  Index size;

  [[nodiscard]] PlainPoints part(Index first, Index count) const {
    return {{{axes[0] + first, axes[1] + first, axes[2] + first}}, count};
  }
};

/// The verbs of one measured quantity: the value, or one slope.
template <class S>
struct Channel {
  void (*matrix)(const Tables<S>&, const PlainPoints<S>&, const MatrixView<S>&);
  void (*synthesize)(const Tables<S>&, const S* coefficients, const PlainPoints<S>&, S* values);
  void (*adjoint)(const Tables<S>&, const S* values, const PlainPoints<S>&, S* result);
};

template <class Runner, class S, Coordinates Kind, int... D>
class ChannelOf {
  using Wanted = Request<Kind, Only<D...>>;

 public:
  static Channel<S> verbs() { return {matrix, synthesize, adjoint}; }

 private:
  static void matrix(const Tables<S>& tables, const PlainPoints<S>& points,
                     const MatrixView<S>& out) {
    if (out.columns > 0) {
      run(tables, MatrixJob<S, Wanted>{sources(points), {{out}}});
    }
  }

  static void synthesize(const Tables<S>& tables, const S* coefficients,
                         const PlainPoints<S>& points, S* values) {
    run(tables, SumJob<S, Wanted>{sources(points),
                                  source_of(coefficients, tables.schedule.column_count),
                                  {{target_of(values)}}});
  }

  static void adjoint(const Tables<S>& tables, const S* values, const PlainPoints<S>& points,
                      S* result) {
    run(tables,
        AdjointJob<S, Wanted>{sources(points), source_of(values, points.size), target_of(result)});
  }

  template <class Job>
  static void run(const Tables<S>& tables, const Job& job) {
    Runner::run(Evaluation<S, Job>{tables, 1, job});
  }

  static PointSources<S, Wanted> sources(const PlainPoints<S>& points) {
    PointSources<S, Wanted> all;
    for (int axis = 0; axis < Wanted::inputs; ++axis) {
      all[axis] = source_of(points.axes[axis], points.size);
    }
    return all;
  }
};

template <class S>
struct Model {
  const Recipe& recipe;
  const Tables<S>& tables;
  int channel_count;
  Array<Channel<S>, 2> channels;

  /// Whether the data cannot see this mode, as slopes cannot see piston.
  [[nodiscard]] bool hides(Index mode) const {
    return channel_count == 2 && recipe.modes[mode].n == 0;
  }
};

template <class Runner, Measured What, class S>
Model<S> model_of(const Recipe& recipe, const Tables<S>& tables) {
  constexpr Coordinates kind =
      What == Measured::toroidal_values ? Coordinates::toroidal : Coordinates::cartesian;
  if constexpr (What == Measured::slopes) {
    return {
        recipe,
        tables,
        2,
        {{ChannelOf<Runner, S, kind, 1, 0>::verbs(), ChannelOf<Runner, S, kind, 0, 1>::verbs()}}};
  } else {
    return {recipe, tables, 1, {{ChannelOf<Runner, S, kind>::verbs(), {}}}};
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
