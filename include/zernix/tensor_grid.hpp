// Grids of all combinations of their axes, which plans evaluate one axis at a time. Points are
// numbered with rho running fastest, then theta, then zeta. Even with a destination, a call on
// these grids allocates tables for its axes, and the _up_to verbs take a pass per derivative. They
// hold their axes as polar_points() does.
#pragma once

#include <zernix/detail/plans/separable.hpp>
#include <zernix/points.hpp>

namespace zernix {
namespace detail {

template <Coordinates Kind, class... Axes>
struct Tensor {
  std::tuple<Axes...> axes;
};

template <Coordinates Kind, class... Axes>
Tensor<Kind, Axes...> as_tensor(Scattered<Kind, Axes...>&& points) {
  return {std::move(points).axes};
}

template <Coordinates Kind, class... Axes>
struct Sampling<Tensor<Kind, Axes...>> {
  using Grid = Tensor<Kind, Axes...>;
  static constexpr Coordinates kind = Kind;
  static constexpr bool is_image = Kind == Coordinates::polar;
  static constexpr bool holds_floats = Sampling<Scattered<Kind, Axes...>>::holds_floats;
  template <class S>
  static constexpr bool readable_as = Sampling<Scattered<Kind, Axes...>>::template readable_as<S>;

  static Extent extent(const Grid& grid) {
    const Index rhos = vector_size("rho", std::get<0>(grid.axes));
    const Index thetas = vector_size("theta", std::get<1>(grid.axes));
    if constexpr (is_image) {
      return {rhos, thetas};
    } else {
      return {rhos * thetas * vector_size("zeta", std::get<2>(grid.axes)), 1};
    }
  }

  /// Calls body(sources) with the coordinates of all points.
  template <class S, class Body>
  static void with_sources(const Grid& grid, const Body& body) {
    const Array<Vector<S>, 3> axes = axes_of<S>(grid);
    Array<Repeated<S>, sizeof...(Axes)> repeated;
    Array<Source<S>, sizeof...(Axes)> sources;
    Index period = 1;
    for (int axis = 0; axis < dimensions_of(Kind); ++axis) {
      repeated[axis] = {&axes[axis], period};
      sources[axis] = source_from<S>(repeated[axis], extent(grid).size());
      period *= axes[axis].size();
    }
    body(sources);
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void matrix(const Engine& engine, const Grid& grid,
                     const Array<MatrixView<S>, Count>& views) {
    if constexpr (is_two_word<typename Engine::One>) {
      with_sources<S>(grid, [&](const auto& sources) {
        engine.template matrix<Request<Kind, Derivatives>>(sources, views);
      });
    } else {
      each_output<Derivatives, S>(
          engine, grid, [&](int o, const Separable<S>& factors) { factors.matrix(views[o]); });
    }
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void synthesize(const Engine& engine, const Source<S>& coefficients, const Grid& grid,
                         const Array<MatrixView<S>, Count>& views) {
    if constexpr (is_two_word<typename Engine::One>) {
      Array<EntryWriter<S>, Count> entries;
      Array<Target<S>, Count> targets;
      for (int o = 0; o < Count; ++o) {
        entries[o] = {views[o]};
        targets[o] = target_from<S>(entries[o]);
      }
      with_sources<S>(grid, [&](const auto& sources) {
        engine.template synthesize<Request<Kind, Derivatives>>(coefficients, sources, targets);
      });
    } else {
      each_output<Derivatives, S>(engine, grid, [&](int o, const Separable<S>& factors) {
        factors.synthesize(coefficients, views[o]);
      });
    }
  }

  template <class Derivatives, class Engine, class S>
  static void adjoint(const Engine& engine, const Source<S>& values, const Grid& grid,
                      const Target<S>& result) {
    if constexpr (is_two_word<typename Engine::One>) {
      with_sources<S>(grid, [&](const auto& sources) {
        engine.template adjoint<Request<Kind, Derivatives>>(values, sources, result);
      });
    } else {
      each_output<Derivatives, S>(engine, grid, [&](int /*o*/, const Separable<S>& factors) {
        factors.adjoint(values, result);
      });
    }
  }

 private:
  // A Compensated plan takes the grid point by point, through this: tables would round.
  template <class S>
  struct Repeated {
    const Vector<S>* axis;
    Index period;

    void operator()(Index first, Index count, S* to) const {
      for (Index i = 0; i < count; ++i) {
        to[i] = (*axis)[(first + i) / period % axis->size()];
      }
    }
  };

  template <class S>
  static Array<Vector<S>, 3> axes_of(const Grid& grid) {
    Array<Vector<S>, 3> axes{{to_vector<S>(std::get<0>(grid.axes)),
                              to_vector<S>(std::get<1>(grid.axes)), to_vector<S>(0)}};
    if constexpr (!is_image) {
      axes[2] = to_vector<S>(std::get<2>(grid.axes));
    }
    return axes;
  }

  template <class Derivatives, class S, class Engine, class Body>
  static void each_output(const Engine& engine, const Grid& grid, const Body& body) {
    static_assert(Engine::on_host,
                  "zernix: tensor grids are not offered on this back end; use polar_points()");
    const Array<Vector<S>, 3> axes = axes_of<S>(grid);
    const auto output = [&]<int... O>(std::integer_sequence<int, O...> /*outputs*/) {
      (body(O, Separable<S>::template build<Derivatives::first(O)>(
                   engine, axes, Derivatives::second(O), Derivatives::third)),
       ...);
    };
    output(std::make_integer_sequence<int, Derivatives::count>{});
  }
};

}  // namespace detail

/// Every (rho[a], theta[b]). synthesize() gives a rho x theta matrix, and adjoint() takes one.
template <Coordinate Rho, Coordinate Theta>
auto polar_grid(Rho&& rho, Theta&& theta) {
  return detail::as_tensor(polar_points(std::forward<Rho>(rho), std::forward<Theta>(theta)));
}

/// Every (rho[a], theta[b], zeta[c]), as point a + rhos * (b + thetas * c).
template <Coordinate Rho, Coordinate Theta, Coordinate Zeta>
auto toroidal_grid(Rho&& rho, Theta&& theta, Zeta&& zeta) {
  return detail::as_tensor(toroidal_points(std::forward<Rho>(rho), std::forward<Theta>(theta),
                                           std::forward<Zeta>(zeta)));
}

}  // namespace zernix
