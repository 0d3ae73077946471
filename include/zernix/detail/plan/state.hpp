// What a plan owns, and the checked work behind its verbs.
#pragma once

#include <memory>
#include <vector>

#include <zernix/backends.hpp>
#include <zernix/detail/base/shared.hpp>
#include <zernix/detail/image/rim.hpp>
#include <zernix/detail/samplings/scattered.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// A mode list: any range of ModeType.
template <class R, class ModeType>
concept RangeOf = requires(const R& range) {
  { *std::begin(range) } -> std::convertible_to<ModeType>;
  std::end(range);
};

template <class ModeType, class R>
std::vector<ModeType> to_list(const R& range) {
  std::vector<ModeType> list;
  for (const auto& mode : range) {
    list.push_back(mode);  // NOLINT(*-vector-operation): the range may have no size
  }
  return list;
}

template <int Dimensions>
using ModeIn = std::conditional_t<Dimensions == 3, ToroidalMode, Mode>;

/// In one dimension, points are a bare container of rho.
template <int Dimensions, class P>
using PointsIn = std::conditional_t<Dimensions == 1, Scattered<Coordinates::radial, const P&>, P>;

template <int Dimensions, class P>
using SamplingIn = Sampling<PointsIn<Dimensions, P>>;

template <class S, int Dimensions, class P>
using ValuesAt = std::conditional_t<SamplingIn<Dimensions, P>::is_image, Matrix<S>, Vector<S>>;

template <class P, class S, int Dimensions>
concept DevicePoints = SamplingIn<Dimensions, P>::template on_device_as<S>;

/// The back end itself if it runs on the CPU, else Cpu.
template <class T, class Backend>
using HostBackend = std::conditional_t<EngineOf<T, Backend>::type::on_host, Backend, Cpu>;

template <class T, class Backend, int Dimensions>
class PlanState {
  using S = ScalarOf<T>;

  template <int... D>
  struct Checked {
    static_assert(sizeof...(D) <= Dimensions, "zernix: more derivative orders than coordinates");
    using type = Only<D...>;
  };

  template <class P>
  using SamplingOf = SamplingIn<Dimensions, P>;

 public:
  using Engine = typename EngineOf<T, Backend>::type;

  template <int... D>
  using Orders = typename Checked<D...>::type;

  /// `choices` is a recipe without its modes.
  PlanState(std::vector<ModeIn<Dimensions>> list, const Recipe& choices, int thread_count)
      : modes(std::move(list)),
        recipe(checked(choices, thread_count)),
        threads(thread_count),
        engine(Constant<Dimensions>{}, recipe, threads) {}

  template <class P>
  static Extent extent(const P& points) {
    return SamplingOf<P>::extent(as_points(points));
  }

  /// Room for a result for each derivative.
  template <class Results>
  static Results results(Extent shape) {
    return [&]<std::size_t... O>(std::index_sequence<O...>) {
      return Results{(static_cast<void>(O),
                      sized<typename Results::value_type>(shape.rows, shape.columns))...};
    }(std::make_index_sequence<std::tuple_size_v<Results>>{});
  }

  template <int Count, class Outs>
  static Array<MatrixView<S>, Count> views_of(Outs& outs) {
    check_size("the list of destinations", static_cast<Index>(std::size(outs)), Count,
               "one per derivative");
    Array<MatrixView<S>, Count> views;
    for (int o = 0; o < Count; ++o) {
      auto&& out = std::begin(outs)[o];
      views[o] = view_of<S>(out);
    }
    return views;
  }

  // In these three, `more` orders are added to derivatives that vary: see coordinates/orders.hpp.

  template <class Derivatives, class P>
  void matrix(const P& points, const Array<MatrixView<S>, Derivatives::count>& views,
              const Array<int, 3>& more = {}) const {
    const Index rows = extent(points).size();
    for (const auto& view : views.items) {
      checked_matrix(view, rows, recipe.size);
    }
    if (rows == 0 || recipe.size == 0) {
      return;
    }
    if constexpr (Dimensions == 3 && Derivatives::count > 1) {
      matrix_by_layers<Derivatives, 0>(points, views);
    } else {
      SamplingOf<P>::template matrix<Kernel<Derivatives, P>>(engine_for<Derivatives, P>(more),
                                                             as_points(points), views);
    }
  }

  template <class Derivatives, class V, class P>
  void synthesize(const V& coefficients, const P& points,
                  Array<MatrixView<S>, Derivatives::count> views,
                  const Array<int, 3>& more = {}) const {
    check_size("coefficients", vector_size("coefficients", coefficients), recipe.size,
               "one per mode");
    const Extent shape = extent(points);
    for (auto& view : views.items) {
      view = checked_values(view, shape);
    }
    if (shape.size() > 0) {
      SamplingOf<P>::template synthesize<Kernel<Derivatives, P>>(engine_for<Derivatives, P>(more),
                                                                 Input<S, V>(coefficients).source(),
                                                                 as_points(points), views);
    }
  }

  /// The size of the values is not checked.
  template <class Derivatives, class V, class P>
  void add_adjoint(const V& values, const P& points, const Target<S>& result,
                   const Array<int, 3>& more = {}) const {
    if (recipe.size > 0) {
      SamplingOf<P>::template adjoint<Kernel<Derivatives, P>>(engine_for<Derivatives, P>(more),
                                                              Input<S, V>(values).source(),
                                                              as_points(points), result);
    }
  }

  /// The destination of an adjoint, as zeros.
  [[nodiscard]] Target<S> cleared(const MatrixView<S>& out) const {
    const Target<S> result = checked_coefficients(out, recipe.size);
    for (Index j = 0; j < recipe.size; ++j) {
      result.data[j * result.stride] = S(0.0);
    }
    return result;
  }

  template <class Derivatives, class V, class P>
  void adjoint(const V& values, const P& points, const MatrixView<S>& out) const {
    check_per_point("values", extent_of(values), extent(points));
    add_adjoint<Derivatives>(values, points, cleared(out));
  }

  /// At scattered points of a torus, the derivatives share a pass.
  template <class All, class Values, class P>
  void adjoint_up_to(const Values& values, const P& points, const MatrixView<S>& out) const {
    using V = std::remove_cvref_t<decltype(*std::begin(values))>;
    check_size("the list of values", static_cast<Index>(std::size(values)), All::count,
               "one per derivative");
    for (const auto& each : values) {
      check_per_point("values", extent_of(each), extent(points));
    }
    const Target<S> result = cleared(out);
    constexpr bool joint = Dimensions == 3 && Engine::on_host && All::count > 1 &&
                           std::derived_from<SamplingOf<P>, PointByPoint<P>>;
    [&]<int... O>(std::integer_sequence<int, O...> /*outputs*/) {
      if constexpr (joint) {
        if (recipe.size > 0) {
          SamplingOf<P>::template joint_adjoint<All>(
              engine,
              Array<Source<S>, All::count>{{Input<S, V>(std::begin(values)[O]).source()...}},
              points, result);
        }
      } else {
        (add_adjoint<Only<All::first(O), All::second(O), All::third(O)>, V>(std::begin(values)[O],
                                                                            points, result),
         ...);
      }
    }(std::make_integer_sequence<int, All::count>{});
  }

  template <class Derivatives, class P, class Out>
  void queue_matrix(const P& points, Out& out, typename Engine::Stream stream) const {
    const auto places = on_device(points);
    engine.template launch_matrix<Request<SamplingOf<P>::kind, Derivatives>>(
        places, {{checked_device_matrix<S>(out, places.size, recipe.size)}}, stream);
  }

  template <class Derivatives, class V, class P, class Out>
  void queue_sum(const V& coefficients, const P& points, Out& out,
                 typename Engine::Stream stream) const {
    const auto places = on_device(points);
    engine.template launch_synthesize<Request<SamplingOf<P>::kind, Derivatives>>(
        checked_device_data("coefficients", coefficients, recipe.size, "one per mode"), places,
        {{checked_device_data("the destination", out, places.size, "one per point")}}, stream);
  }

  /// Without `bytes`, there is no scratch. With them but no scratch, it only sets them.
  template <class Derivatives, class V, class P, class Out>
  void queue_adjoint(void* scratch, std::size_t* bytes, const V& values, const P& points, Out& out,
                     typename Engine::Stream stream) const {
    const std::size_t needed =
        sizeof(S) * static_cast<std::size_t>(engine.adjoint_scratch(extent(points).size()));
    if (bytes != nullptr && scratch == nullptr) {
      *bytes = needed + sizeof(S);  // with room to align it, and never zero
      return;
    }
    const auto places = on_device(points);
    const S* const data = checked_device_data("values", values, places.size, "one per point");
    S* const result = checked_device_data("the destination", out, recipe.size, "one per mode");
    if (std::size_t room = bytes != nullptr ? *bytes : 0;
        bytes != nullptr && std::align(sizeof(S), needed, scratch, room) == nullptr) {
      fail("the scratch has ", *bytes, " bytes but must have ", needed + sizeof(S));
    }
    engine.template launch_adjoint<Request<SamplingOf<P>::kind, Derivatives>>(
        data, places, result, static_cast<S*>(scratch), stream);
  }

  const std::vector<ModeIn<Dimensions>> modes;
  const Recipe recipe;
  const int threads;
  const Engine engine;

 private:
  /// The CPU takes the orders in the angles at run time.
  template <class Derivatives, class P>
  using Kernel =
      std::conditional_t<Engine::on_host, KernelFor<SamplingOf<P>::kind, Derivatives>, Derivatives>;

  template <class Derivatives, class P>
  [[nodiscard]] decltype(auto) engine_for([[maybe_unused]] const Array<int, 3>& more) const {
    if constexpr (Kernel<Derivatives, P>::varies) {
      return Engine(engine,
                    {{more[0], more[1] + Derivatives::second(0), more[2] + Derivatives::third(0)}});
    } else {
      return (engine);
    }
  }

  /// A point on the torus holds its harmonics for one derivative by zeta, so each takes a pass.
  template <class All, int Third, class P>
  void matrix_by_layers(const P& points, const Array<MatrixView<S>, All::count>& views) const {
    constexpr int order = All::third(All::count - 1);
    using Part = Layer<order - Third, Third>;
    Array<MatrixView<S>, Part::count> own;
    for (int o = 0, next = 0; o < All::count; ++o) {
      if (All::third(o) == Third) {
        own[next++] = views[o];
      }
    }
    SamplingOf<P>::template matrix<Kernel<Part, P>>(engine_for<Part, P>({}), points, own);
    if constexpr (Third < order) {
      matrix_by_layers<All, Third + 1>(points, views);
    }
  }

  [[nodiscard]] Recipe checked(Recipe choices, int thread_count) const {
    if (thread_count < 0) {
      fail("threads is ", thread_count, " but must be positive, or 0 for all");
    }
    check_obscuration(choices.obscuration);
    if (choices.field_periods < 1 || choices.field_periods > max_degree) {
      fail<std::out_of_range>("field_periods is ", choices.field_periods,
                              " but must be between 1 and ", max_degree);
    }
    choices.size = static_cast<Index>(modes.size());
    if constexpr (Dimensions == 3) {
      choices.toroidal_modes = modes.data();
    } else {
      choices.modes = modes.data();
    }
    return choices;
  }

  template <class P>
  static decltype(auto) as_points(const P& points) {
    if constexpr (Dimensions == 1) {
      return PointsIn<1, P>{{points}};
    } else {
      return points;
    }
  }

  template <class P>
  static auto on_device(const P& points) {
    static_assert(!Engine::on_host, "zernix: device memory needs a plan on the Cuda back end");
    static_assert(dimensions_of(SamplingOf<P>::kind) == Dimensions,
                  "zernix: these points are for another plan");
    return SamplingOf<P>::template on_device<S>(as_points(points));
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
