// The verbs on a tensor grid. Sums go one axis at a time. A matrix goes point by point, and so does
// all of a Compensated plan, whose tables would round.
#pragma once

#include <zernix/detail/base/limits.hpp>
#include <zernix/detail/grids/separable.hpp>
#include <zernix/detail/samplings/scattered.hpp>

namespace zernix::detail {

template <Coordinates Kind, class... Axes>
struct Tensor {
  std::tuple<Axes...> axes;
};

inline namespace ZERNIX_ISA {

template <Coordinates Kind, class... Axes>
struct Sampling<Tensor<Kind, Axes...>> {
  using Grid = Tensor<Kind, Axes...>;
  using Lists = Sampling<Scattered<Kind, Axes...>>;
  static constexpr Coordinates kind = Kind;
  static constexpr bool is_image = Kind == Coordinates::polar;
  static constexpr bool holds_floats = Lists::holds_floats;
  template <class S>
  static constexpr bool readable_as = Lists::template readable_as<S>;

  static Array<Index, 3> lengths(const Grid& grid) {
    const Index rhos = vector_size("rho", std::get<0>(grid.axes));
    const Index thetas = vector_size("theta", std::get<1>(grid.axes));
    Index zetas = 1;
    if constexpr (!is_image) {
      zetas = vector_size("zeta", std::get<2>(grid.axes));
    }
    check_limit(grid_limit, rhos, thetas, zetas);
    return {{rhos, thetas, zetas}};
  }

  static Extent extent(const Grid& grid) {
    const auto [rhos, thetas, zetas] = lengths(grid).items;
    return is_image ? Extent{rhos, thetas} : Extent{rhos * thetas * zetas, 1};
  }

  /// Calls body(sources) with the coordinates of all points.
  template <class S, class Body>
  static auto with_sources(const Grid& grid, const Body& body) {
    Arena arena;
    Array<Repeated<S>, sizeof...(Axes)> repeated;
    Array<Source<S>, sizeof...(Axes)> sources;
    Lists::template with_sources<S>(grid, [&](const auto& axes) {
      Index period = 1;
      for (int axis = 0; axis < dimensions_of(Kind); ++axis) {
        S* const values = arena.reserve<S>(axes[axis].size);
        read_run(axes[axis], 0, axes[axis].size, values);
        repeated[axis] = {values, axes[axis].size, period};
        sources[axis] = source_from<S>(repeated[axis], extent(grid).size());
        period *= axes[axis].size;
      }
    });
    return body(sources);
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void matrix(const Engine& engine, const Grid& grid,
                     const Array<MatrixView<S>, Count>& views) {
    require_host<Engine>();
    PointByPoint<Grid>::template matrix<Derivatives>(engine, grid, views);
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void synthesize(const Engine& engine, const Source<S>& coefficients, const Grid& grid,
                         const Array<MatrixView<S>, Count>& views) {
    if constexpr (is_compensated<typename Engine::Precision>) {
      PointByPoint<Grid>::template synthesize<Derivatives>(engine, coefficients, grid, views);
    } else {
      each_output<Derivatives, S>(
          engine, grid, [&](int o, auto&& stages) { stages.synthesize(coefficients, views[o]); },
          std::make_integer_sequence<int, Count>{});
    }
  }

  template <class Derivatives, class Engine, class S>
  static void adjoint(const Engine& engine, const Source<S>& values, const Grid& grid,
                      const Target<S>& result) {
    if constexpr (is_compensated<typename Engine::Precision>) {
      PointByPoint<Grid>::template adjoint<Derivatives>(engine, values, grid, result);
    } else {
      each_output<Derivatives, S>(
          engine, grid, [&](int /*o*/, auto&& stages) { stages.adjoint(values, result); },
          std::integer_sequence<int, 0>{});
    }
  }

 private:
  /// Each of `size` values `period` times, over and over.
  template <class S>
  struct Repeated {
    const S* values;
    Index size;
    Index period;

    void operator()(Index first, Index count, S* to) const {
      Index index = first / period % size;
      Index left = period - first % period;
      for (Index i = 0; i < count; ++i) {
        to[i] = values[index];
        if (--left == 0) {
          left = period;
          index = index + 1 == size ? 0 : index + 1;
        }
      }
    }
  };

  template <class Engine>
  static void require_host() {
    static_assert(Engine::on_host,
                  "zernix: tensor grids are not offered on this back end; use polar_points()");
  }

  template <class Derivatives, class S, class Engine, class Body, int... O>
  static void each_output(const Engine& engine, const Grid& grid, const Body& body,
                          std::integer_sequence<int, O...> /*outputs*/) {
    require_host<Engine>();
    const Array<int, 3>& more = engine.schedule().domain.orders;
    Lists::template with_sources<S>(grid, [&](const auto& axes) {
      const Source<S>* const zeta = is_image ? nullptr : &axes[dimensions_of(Kind) - 1];
      (body(O, Separable<Engine, Derivatives::first(O)>(engine, axes[0], axes[1], zeta,
                                                        Derivatives::second(O) + more[1],
                                                        Derivatives::third(O) + more[2])),
       ...);
    });
  }
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
