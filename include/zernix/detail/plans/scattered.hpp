// A set of points tells a plan how to evaluate on it, through a specialisation of Sampling.
// This one is for lists of coordinates.
#pragma once

#include <tuple>

#include <zernix/detail/kernels/orders.hpp>
#include <zernix/detail/plans/adaptors.hpp>

namespace zernix::detail {

template <class Points>
struct Sampling {};

/// Each of Axes is a container, or a reference to one.
template <Coordinates Kind, class... Axes>
struct Scattered {
  std::tuple<Axes...> axes;
};

template <Coordinates Kind, class... Axes>
struct Sampling<Scattered<Kind, Axes...>> {
  using Points = Scattered<Kind, Axes...>;
  static constexpr Coordinates kind = Kind;
  static constexpr bool is_image = false;
  static constexpr bool holds_floats = (std::same_as<ElementOf<Axes>, float> || ...);
  template <class S>
  static constexpr bool on_device_as = (DeviceInputOf<std::remove_cvref_t<Axes>, S> && ...);
  template <class S>
  static constexpr bool readable_as = (InputOf<std::remove_cvref_t<Axes>, S> && ...);

  static Extent extent(const Points& points) {
    const Index size = vector_size("the first coordinate", std::get<0>(points.axes));
    std::apply(
        [&](const auto&... axes) {
          (check_size("a coordinate", vector_size("a coordinate", axes), size,
                      "as many as the first"),
           ...);
        },
        points.axes);
    return {size, 1};
  }

  /// The coordinates' addresses on the device, and their number.
  template <class S>
  static std::pair<Array<const S*, sizeof...(Axes)>, Index> on_device(const Points& points) {
    const Index size = device_span_of(std::get<0>(points.axes)).size;
    return std::apply(
        [&](const auto&... axes) {
          return std::pair{Array<const S*, sizeof...(Axes)>{{checked_device_data(
                               "a coordinate", axes, size, "as many as the first")...}},
                           size};
        },
        points.axes);
  }

  /// Calls body(sources) with one Source per coordinate.
  template <class S, class Body>
  static void with_sources(const Points& points, const Body& body) {
    std::apply(
        [&](const auto&... axes) {
          body(Array<Source<S>, sizeof...(Axes)>{
              {Input<S, std::remove_cvref_t<decltype(axes)>>(axes).source()...}});
        },
        points.axes);
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void matrix(const Engine& engine, const Points& points,
                     const Array<MatrixView<S>, Count>& views) {
    with_sources<S>(points, [&](const auto& sources) {
      engine.template matrix<Request<Kind, Derivatives>>(sources, views);
    });
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void synthesize(const Engine& engine, const Source<S>& coefficients, const Points& points,
                         const Array<MatrixView<S>, Count>& views) {
    Array<Target<S>, Count> targets;
    for (int o = 0; o < Count; ++o) {
      targets[o] = target_of(views[o].data, views[o].row_stride);
    }
    with_sources<S>(points, [&](const auto& sources) {
      engine.template synthesize<Request<Kind, Derivatives>>(coefficients, sources, targets);
    });
  }

  template <class Derivatives, class Engine, class S>
  static void adjoint(const Engine& engine, const Source<S>& values, const Points& points,
                      const Target<S>& result) {
    with_sources<S>(points, [&](const auto& sources) {
      engine.template adjoint<Request<Kind, Derivatives>>(values, sources, result);
    });
  }
};

}  // namespace zernix::detail
