// A set of points tells a plan how to evaluate on it, through a specialisation of Sampling.
// This one is for lists of coordinates.
#pragma once

#include <tuple>

#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/samplings/adaptors.hpp>
#include <zernix/detail/samplings/device_places.hpp>

namespace zernix::detail {

/// Each of Axes is a container, or a reference to one.
template <Coordinates Kind, class... Axes>
struct Scattered {
  std::tuple<Axes...> axes;
};

inline namespace ZERNIX_ISA {

template <class Points>
struct Sampling {};

/// The verbs on any set of points that can list its coordinates.
template <class Points>
struct PointByPoint {
  template <class Derivatives, class Engine, class S, int Count>
  static void matrix(const Engine& engine, const Points& points,
                     const Array<MatrixView<S>, Count>& views) {
    run<MatrixJob, Derivatives, S>(engine, points, views);
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void synthesize(const Engine& engine, const Source<S>& coefficients, const Points& points,
                         const Array<MatrixView<S>, Count>& views) {
    Array<EntryWriter<S>, Count> writers;
    Array<Target<S>, Count> targets;
    for (int o = 0; o < Count; ++o) {
      writers[o] = {views[o]};
      targets[o] = views[o].columns == 1 ? target_of(views[o].data, views[o].row_stride)
                                         : target_from<S>(writers[o]);
    }
    run<SumJob, Derivatives, S>(engine, points, coefficients, targets);
  }

  template <class Derivatives, class Engine, class S>
  static void adjoint(const Engine& engine, const Source<S>& values, const Points& points,
                      const Target<S>& result) {
    run<AdjointJob, Derivatives, S>(engine, points, values, result);
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void joint_adjoint(const Engine& engine, const Array<Source<S>, Count>& values,
                            const Points& points, const Target<S>& result) {
    run<JointAdjointJob, Derivatives, S>(engine, points, values, result);
  }

 private:
  template <template <class, class> class Job, class Derivatives, class S, class Engine,
            class... Rest>
  static void run(const Engine& engine, const Points& points, const Rest&... rest) {
    using Wanted = Request<Sampling<Points>::kind, Derivatives>;
    Sampling<Points>::template with_sources<S>(points, [&](const auto& sources) {
      engine.run(Job<typename Engine::Precision, Wanted>{sources, rest...});
    });
  }
};

template <Coordinates Kind, class... Axes>
struct Sampling<Scattered<Kind, Axes...>> : PointByPoint<Scattered<Kind, Axes...>> {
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

  template <class S>
  static ListedPlaces<S, sizeof...(Axes)> on_device(const Points& points) {
    const Index size = device_span_of(std::get<0>(points.axes)).size;
    return std::apply(
        [&](const auto&... axes) {
          return ListedPlaces<S, sizeof...(Axes)>{
              {{checked_device_data("a coordinate", axes, size, "as many as the first")...}}, size};
        },
        points.axes);
  }

  /// Calls body(sources) with one Source for each of the holder's axes.
  template <class S, class Holder, class Body>
  static auto with_sources(const Holder& holder, const Body& body) {
    return std::apply(
        [&](const auto&... axes) {
          return body(Array<Source<S>, sizeof...(Axes)>{
              {Input<S, std::remove_cvref_t<decltype(axes)>>(axes).source()...}});
        },
        holder.axes);
  }
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
