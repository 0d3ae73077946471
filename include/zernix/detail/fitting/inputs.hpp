// From the arguments of the public fits to Samples.
#pragma once

#include <zernix/detail/fitting/samples.hpp>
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

/// Calls body(sources), having checked that there is a datum per point.
template <class S, class V, class Body>
auto with_data(const V& data, Extent points, const Body& body) {
  if constexpr (std::same_as<V, Absent>) {
    return body(Array<Source<S>, 2>{});
  } else if constexpr (is_slopes<V>) {
    return body(Array<Source<S>, 2>{
        {per_point<S>("the x slope", std::get<0>(data.components), points).source(),
         per_point<S>("the y slope", std::get<1>(data.components), points).source()}});
  } else {
    return body(Array<Source<S>, 2>{{per_point<S>("values", data, points).source(), {}}});
  }
}

/// Calls body(samples).
template <class S, class P, class V, class Weights, class Body>
auto with_samples(const P& points, const V& data, const Weights& weights, bool keep_outside,
                  const Body& body) {
  const Extent shape = Sampling<P>::extent(points);
  Samples<S> samples{.kind = Sampling<P>::kind,
                     .float_coordinates = Sampling<P>::holds_floats,
                     .keep_outside = keep_outside,
                     .components = is_slopes<V> ? 2 : 1,
                     .has_data = !std::same_as<V, Absent>};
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
    return with_data<S>(data, shape, [&](const Array<Source<S>, 2>& sources) {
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

}  // namespace zernix::detail::inline ZERNIX_ISA
