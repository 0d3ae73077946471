// The verbs that Radial, Basis and FourierZernike share.
#pragma once

#include <array>
#include <vector>

#include <zernix/backends.hpp>
#include <zernix/detail/plans/scattered.hpp>
#include <zernix/detail/plans/scheduling.hpp>

namespace zernix {

/// Points for a plan of scalar S: values of rho in one dimension; polar_points(),
/// cartesian_points() or a grid in two; toroidal_points() or toroidal_grid() in three.
template <class P, class S, int Dimensions>
concept PointsOf = (Dimensions == 1 && InputOf<P, S>) ||
                   (detail::dimensions_of(detail::Sampling<P>::kind) == Dimensions &&
                    detail::Sampling<P>::template readable_as<S>);

namespace detail::inline ZERNIX_ISA {

/// In every verb, D... are the derivative orders along the points' coordinates, zero where left
/// out. A size that does not match throws std::invalid_argument before anything is written. A
/// destination is never resized and must not overlap an input.
template <class T, class Backend, int Dimensions, class ModeType>
class Plan {
 public:
  /// The type of the numbers that go in and come out.
  using Scalar = ScalarOf<T>;

 private:
  using Engine = typename EngineOf<T, Backend>::type;

  template <class P>
  static decltype(auto) as_points(const P& points) {
    if constexpr (Dimensions == 1) {
      return Scattered<Coordinates::radial, const P&>{{points}};
    } else {
      return points;
    }
  }

  template <class P>
  using SamplingOf =
      Sampling<std::conditional_t<Dimensions == 1, Scattered<Coordinates::radial, const P&>, P>>;

  template <class P>
  using Values = std::conditional_t<SamplingOf<P>::is_image, Matrix<Scalar>, Vector<Scalar>>;

  template <int... D>
  struct Orders {
    static_assert(sizeof...(D) <= Dimensions, "zernix: more derivative orders than coordinates");
    using type = Only<D...>;
  };

  template <class P, int... D>
  using RequestFor = Request<SamplingOf<P>::kind, typename Orders<D...>::type>;

  template <class Result, int Order>
  using Results = std::array<Result, static_cast<std::size_t>(UpTo<Dimensions, Order>::count)>;

 public:
  /// The modes, as given: one per column.
  [[nodiscard]] const std::vector<ModeType>& modes() const { return modes_; }

  /// The number of modes.
  [[nodiscard]] Index size() const { return static_cast<Index>(modes_.size()); }

  /// The algorithm that runs the recurrences; never `automatic`.
  [[nodiscard]] Algorithm algorithm() const { return algorithm_; }

  /// The thread count asked for.
  [[nodiscard]] int threads() const { return threads_; }

  /// The points x modes matrix.
  template <int... D, PointsOf<Scalar, Dimensions> P>
  [[nodiscard]] Matrix<Scalar> matrix(const P& points) const {
    Matrix<Scalar> result(extent(points).size(), size());
    matrix<D...>(points, result);
    return result;
  }

  template <int... D, PointsOf<Scalar, Dimensions> P, MatrixOutputOf<Scalar> Out>
  void matrix(const P& points, Out&& out) const {
    using Destination = std::remove_cvref_t<Out>;
    constexpr bool by_rows =
        Destination::RowsAtCompileTime != 1 &&
        (Destination::IsRowMajor != 0 || Destination::InnerStrideAtCompileTime != 1);
    run_matrix<typename Orders<D...>::type, by_rows>(points, {{view_of<Scalar>(out)}});
  }

  /// matrix * coefficients, without the matrix: a vector, or a matrix for a two-dimensional grid.
  template <int... D, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P>
  [[nodiscard]] Values<P> synthesize(const V& coefficients, const P& points) const {
    const Extent shape = extent(points);
    Values<P> result(shape.rows, shape.columns);
    synthesize<D...>(coefficients, points, result);
    return result;
  }

  template <int... D, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P, OutputOf<Scalar> Out>
  void synthesize(const V& coefficients, const P& points, Out&& out) const {
    run_synthesize<typename Orders<D...>::type>(coefficients, points, {{view_of<Scalar>(out)}});
  }

  /// transpose(matrix) * values, without the matrix.
  template <int... D, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P>
  [[nodiscard]] Vector<Scalar> adjoint(const V& values, const P& points) const {
    Vector<Scalar> result(size());
    adjoint<D...>(values, points, result);
    return result;
  }

  template <int... D, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P, OutputOf<Scalar> Out>
  void adjoint(const V& values, const P& points, Out&& out) const {
    check_per_point("values", extent_of(values), extent(points));
    const Target<Scalar> result = checked_coefficients(view_of<Scalar>(out), size());
    if (size() > 0) {
      SamplingOf<P>::template adjoint<typename Orders<D...>::type>(
          engine_, Input<Scalar, V>(values).source(), as_points(points), result);
    }
  }

  /// The matrices of all derivatives of total order up to Order, from one pass. In two dimensions
  /// they come as (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), ...
  template <int Order, PointsOf<Scalar, Dimensions> P>
    requires(Dimensions <= 2)
  [[nodiscard]] Results<Matrix<Scalar>, Order> matrix_up_to(const P& points) const {
    Results<Matrix<Scalar>, Order> results;
    for (auto& result : results) {
      result.resize(extent(points).size(), size());
    }
    matrix_up_to<Order>(points, results);
    return results;
  }

  template <int Order, PointsOf<Scalar, Dimensions> P, MatrixOutputsOf<Scalar> Outs>
    requires(Dimensions <= 2)
  void matrix_up_to(const P& points, Outs&& outs) const {
    using Derivatives = UpTo<Dimensions, Order>;
    run_matrix<Derivatives>(points, views_of<Derivatives::count>(outs));
  }

  /// The sum and its derivatives, in the order of matrix_up_to(), from one pass.
  template <int Order, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P>
    requires(Dimensions <= 2)
  [[nodiscard]] Results<Values<P>, Order> synthesize_up_to(const V& coefficients,
                                                           const P& points) const {
    const Extent shape = extent(points);
    Results<Values<P>, Order> results;
    for (auto& result : results) {
      result.resize(shape.rows, shape.columns);
    }
    synthesize_up_to<Order>(coefficients, points, results);
    return results;
  }

  template <int Order, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P, OutputsOf<Scalar> Outs>
    requires(Dimensions <= 2)
  void synthesize_up_to(const V& coefficients, const P& points, Outs&& outs) const {
    using Derivatives = UpTo<Dimensions, Order>;
    run_synthesize<Derivatives>(coefficients, points, views_of<Derivatives::count>(outs));
  }

  // On a device, the verbs also take device memory: DeviceSpan or Thrust vectors, as coordinates
  // too. Each queues one kernel on the stream, and copies, allocates and waits for nothing.

  /// The destination is a DeviceMatrix, or points * modes numbers in column-major order.
  template <int... D, class P, class Out>
    requires(SamplingOf<P>::template on_device_as<Scalar> &&
             (DeviceOutputOf<Out, Scalar> ||
              std::same_as<std::remove_cvref_t<Out>, DeviceMatrix<Scalar>>))
  void matrix(const P& points, Out&& out, typename Engine::Stream stream = {}) const {
    const auto [axes, count] = on_device(points);
    engine_.template launch_matrix<RequestFor<P, D...>>(
        axes, {{checked_device_matrix<Scalar>(out, count, size())}}, stream);
  }

  template <int... D, DeviceInputOf<Scalar> V, class P, DeviceOutputOf<Scalar> Out>
    requires(SamplingOf<P>::template on_device_as<Scalar>)
  void synthesize(const V& coefficients, const P& points, Out&& out,
                  typename Engine::Stream stream = {}) const {
    const auto [axes, count] = on_device(points);
    engine_.template launch_synthesize<RequestFor<P, D...>>(
        checked_device_data("coefficients", coefficients, size(), "one per mode"), axes, count,
        {{checked_device_data("the destination", out, count, "one per point")}}, stream);
  }

  template <int... D, DeviceInputOf<Scalar> V, class P, DeviceOutputOf<Scalar> Out>
    requires(SamplingOf<P>::template on_device_as<Scalar>)
  void adjoint(const V& values, const P& points, Out&& out,
               typename Engine::Stream stream = {}) const {
    const auto [axes, count] = on_device(points);
    engine_.template launch_adjoint<RequestFor<P, D...>>(
        checked_device_data("values", values, count, "one per point"), axes, count,
        checked_device_data("the destination", out, size(), "one per mode"), stream);
  }

 protected:
  /// build(modes) returns the schedule.
  template <class Build>
  Plan(std::vector<ModeType> modes, Algorithm algorithm, int threads, const Build& build)
      : modes_(std::move(modes)),
        algorithm_(resolve(algorithm)),
        threads_(checked_threads(threads)),
        engine_(build(modes_), threads, Dimensions) {}

 private:
  static int checked_threads(int threads) {
    if (threads < 0) {
      fail("threads is ", threads, " but must be positive, or 0 for all");
    }
    return threads;
  }

  template <class P>
  static Extent extent(const P& points) {
    return SamplingOf<P>::extent(as_points(points));
  }

  template <class P>
  static auto on_device(const P& points) {
    static_assert(!Engine::on_host, "zernix: device memory needs a plan on the Cuda back end");
    static_assert(dimensions_of(SamplingOf<P>::kind) == Dimensions,
                  "zernix: these points are for another plan");
    return SamplingOf<P>::template on_device<Scalar>(as_points(points));
  }

  template <int Count, class Outs>
  static Array<MatrixView<Scalar>, Count> views_of(Outs& outs) {
    check_size("the list of destinations", static_cast<Index>(std::size(outs)), Count,
               "one per derivative");
    Array<MatrixView<Scalar>, Count> views;
    for (int o = 0; o < Count; ++o) {
      auto&& out = std::begin(outs)[o];
      views[o] = view_of<Scalar>(out);
    }
    return views;
  }

  /// ByRows says that a destination may be row-major.
  template <class Derivatives, bool ByRows = false, class P>
  void run_matrix(const P& points,
                  const Array<MatrixView<Scalar>, Derivatives::count>& views) const {
    const Index rows = extent(points).size();
    for (const auto& view : views.items) {
      checked_matrix(view, rows, size());
    }
    if (rows == 0 || size() == 0) {
      return;
    }
    if constexpr (ByRows && Dimensions == 1 && Engine::on_host) {
      SamplingOf<P>::template with_sources<Scalar>(as_points(points), [&](const auto& sources) {
        engine_.template matrix_by_rows<Request<Coordinates::radial, Derivatives>>(sources, views);
      });
    } else {
      SamplingOf<P>::template matrix<Derivatives>(engine_, as_points(points), views);
    }
  }

  template <class Derivatives, class V, class P>
  void run_synthesize(const V& coefficients, const P& points,
                      Array<MatrixView<Scalar>, Derivatives::count> views) const {
    check_size("coefficients", vector_size("coefficients", coefficients), size(), "one per mode");
    const Extent shape = extent(points);
    for (auto& view : views.items) {
      view = checked_values(view, shape);
    }
    if (shape.size() > 0) {
      SamplingOf<P>::template synthesize<Derivatives>(
          engine_, Input<Scalar, V>(coefficients).source(), as_points(points), views);
    }
  }

  std::vector<ModeType> modes_;
  Algorithm algorithm_;
  int threads_;
  Engine engine_;
};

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

}  // namespace detail::inline ZERNIX_ISA
}  // namespace zernix
