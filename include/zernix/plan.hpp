/// @file
/// The verbs that Radial, Basis and FourierZernike share.
#pragma once

#include <array>
#include <vector>

#include <zernix/detail/plan/state.hpp>

namespace zernix {

/// Points for a plan of scalar S: values of rho in one dimension; polar_points(),
/// cartesian_points() or a grid in two; toroidal_points() or toroidal_grid() in three.
template <class P, class S, int Dimensions>
concept PointsOf = (Dimensions == 1 && InputOf<P, S>) ||
                   (detail::dimensions_of(detail::Sampling<P>::kind) == Dimensions &&
                    detail::Sampling<P>::template readable_as<S>);

/// One result for each derivative of total order up to Order, lowest first. In two dimensions they
/// come as (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), ..., and in three as (0, 0, 0),
/// (1, 0, 0), (0, 1, 0), (0, 0, 1), (2, 0, 0), (1, 1, 0), (1, 0, 1), (0, 2, 0), ...
template <class Result, int Dimensions, int Order>
using DerivativesUpTo =
    std::array<Result, static_cast<std::size_t>(detail::UpTo<Dimensions, Order>::count)>;

inline namespace ZERNIX_ABI {

/// A list of modes, prepared for evaluation: the base of Radial, Basis and FourierZernike. It is
/// immutable and safe to share between threads, and its copies share their tables.
///
/// In every verb, `D...` are the derivative orders along the points' coordinates, zero where left
/// out. A size that does not match throws std::invalid_argument before anything is written. A
/// destination is never resized and must not overlap an input.
template <class T, class Backend, int Dimensions>
class BasicPlan {
  using State = detail::PlanState<T, Backend, Dimensions>;
  template <int... D>
  using Orders = typename State::template Orders<D...>;

 public:
  /// The type of the numbers that go in and come out.
  using Scalar = ScalarOf<T>;

  /// Mode, or ToroidalMode on the torus.
  using ModeType = detail::ModeIn<Dimensions>;

  /// Values at points P: an Eigen::MatrixX for a PixelGrid or a polar_grid(), else an
  /// Eigen::VectorX.
  template <class P>
  using Values = detail::ValuesAt<Scalar, Dimensions, P>;

  /// The modes, as given: one per column.
  [[nodiscard]] const std::vector<ModeType>& modes() const { return state_->modes; }

  /// The number of modes.
  [[nodiscard]] Index size() const { return state_->recipe.size; }

  /// The algorithm that runs the recurrences; never `automatic`.
  [[nodiscard]] Algorithm algorithm() const {
    return state_->recipe.algorithm == Algorithm::per_mode ? Algorithm::per_mode : Algorithm::scan;
  }

  /// The thread count asked for.
  [[nodiscard]] int threads() const { return state_->threads; }

  /// The points x modes matrix.
  template <int... D, PointsOf<Scalar, Dimensions> P>
  [[nodiscard]] ZERNIX_FRONT Eigen::MatrixX<Scalar> matrix(const P& points) const {
    auto result = detail::sized<Eigen::MatrixX<Scalar>>(State::extent(points).size(), size());
    matrix<D...>(points, result);
    return result;
  }

  /// The same, into existing storage.
  template <int... D, PointsOf<Scalar, Dimensions> P, MatrixOutputOf<Scalar> Out>
  ZERNIX_FRONT void matrix(const P& points, Out&& out) const {
    state_->template matrix<Orders<D...>>(points, {{detail::view_of<Scalar>(out)}});
  }

  /// matrix * coefficients, without the matrix.
  template <int... D, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P>
  [[nodiscard]] ZERNIX_FRONT Values<P> synthesize(const V& coefficients, const P& points) const {
    auto result = detail::sized<Values<P>>(State::extent(points));
    synthesize<D...>(coefficients, points, result);
    return result;
  }

  /// The same, into existing storage.
  template <int... D, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P, OutputOf<Scalar> Out>
  ZERNIX_FRONT void synthesize(const V& coefficients, const P& points, Out&& out) const {
    state_->template synthesize<Orders<D...>>(coefficients, points,
                                              {{detail::view_of<Scalar>(out)}});
  }

  /// transpose(matrix) * values, without the matrix. It counts scattered points beyond the rim too.
  template <int... D, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P>
  [[nodiscard]] ZERNIX_FRONT Eigen::VectorX<Scalar> adjoint(const V& values,
                                                            const P& points) const {
    auto result = detail::sized<Eigen::VectorX<Scalar>>(size(), 1);
    adjoint<D...>(values, points, result);
    return result;
  }

  /// The same, into existing storage.
  template <int... D, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P, OutputOf<Scalar> Out>
  ZERNIX_FRONT void adjoint(const V& values, const P& points, Out&& out) const {
    state_->template adjoint<Orders<D...>>(values, points, detail::view_of<Scalar>(out));
  }

  /// The matrices of all derivatives of total order up to Order, which share their recurrences.
  template <int Order, PointsOf<Scalar, Dimensions> P>
  [[nodiscard]] ZERNIX_FRONT DerivativesUpTo<Eigen::MatrixX<Scalar>, Dimensions, Order>
  matrix_up_to(const P& points) const {
    auto results =
        State::template results<DerivativesUpTo<Eigen::MatrixX<Scalar>, Dimensions, Order>>(
            {State::extent(points).size(), size()});
    matrix_up_to<Order>(points, results);
    return results;
  }

  /// The same, into a range of existing matrices.
  template <int Order, PointsOf<Scalar, Dimensions> P, MatrixOutputsOf<Scalar> Outs>
  ZERNIX_FRONT void matrix_up_to(const P& points, Outs&& outs) const {
    using All = detail::UpTo<Dimensions, Order>;
    state_->template matrix<All>(points, State::template views_of<All::count>(outs));
  }

  /// The sum and all its derivatives of total order up to Order, from one pass.
  template <int Order, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P>
  [[nodiscard]] ZERNIX_FRONT DerivativesUpTo<Values<P>, Dimensions, Order> synthesize_up_to(
      const V& coefficients, const P& points) const {
    auto results = State::template results<DerivativesUpTo<Values<P>, Dimensions, Order>>(
        State::extent(points));
    synthesize_up_to<Order>(coefficients, points, results);
    return results;
  }

  /// The same, into a range of existing destinations.
  template <int Order, InputOf<Scalar> V, PointsOf<Scalar, Dimensions> P, OutputsOf<Scalar> Outs>
  ZERNIX_FRONT void synthesize_up_to(const V& coefficients, const P& points, Outs&& outs) const {
    using All = detail::UpTo<Dimensions, Order>;
    state_->template synthesize<All>(coefficients, points,
                                     State::template views_of<All::count>(outs));
  }

  /// The transpose of synthesize_up_to(): the sum of the adjoints of all derivatives of total order
  /// up to Order. `values` has an entry for each, in that order.
  template <int Order, InputsOf<Scalar> Vs, PointsOf<Scalar, Dimensions> P>
  [[nodiscard]] ZERNIX_FRONT Eigen::VectorX<Scalar> adjoint_up_to(const Vs& values,
                                                                  const P& points) const {
    auto result = detail::sized<Eigen::VectorX<Scalar>>(size(), 1);
    adjoint_up_to<Order>(values, points, result);
    return result;
  }

  /// The same, into existing storage.
  template <int Order, InputsOf<Scalar> Vs, PointsOf<Scalar, Dimensions> P, OutputOf<Scalar> Out>
  ZERNIX_FRONT void adjoint_up_to(const Vs& values, const P& points, Out&& out) const {
    state_->template adjoint_up_to<detail::UpTo<Dimensions, Order>>(values, points,
                                                                    detail::view_of<Scalar>(out));
  }

  /// @name On device memory
  /// With the Cuda back end, the verbs also take DeviceSpan or Thrust vectors, as coordinates too,
  /// or as the images of a PixelGrid. Each queues its work on the stream, and copies, allocates and
  /// waits for nothing.
  /// @{

  /// A cudaStream_t.
  using Stream = typename State::Engine::Stream;

  /// The destination is a DeviceMatrix, or points * modes numbers in column-major order.
  template <int... D, detail::DevicePoints<Scalar, Dimensions> P, class Out>
    requires(DeviceOutputOf<Out, Scalar> ||
             std::same_as<std::remove_cvref_t<Out>, DeviceMatrix<Scalar>>)
  void matrix(const P& points, Out&& out, Stream stream = {}) const {
    state_->template queue_matrix<Orders<D...>>(points, out, stream);
  }

  /// One number per point.
  template <int... D, DeviceInputOf<Scalar> V, detail::DevicePoints<Scalar, Dimensions> P,
            DeviceOutputOf<Scalar> Out>
  void synthesize(const V& coefficients, const P& points, Out&& out, Stream stream = {}) const {
    state_->template queue_sum<Orders<D...>>(coefficients, points, out, stream);
  }

  /// One number per mode.
  template <int... D, DeviceInputOf<Scalar> V, detail::DevicePoints<Scalar, Dimensions> P,
            DeviceOutputOf<Scalar> Out>
  void adjoint(const V& values, const P& points, Out&& out, Stream stream = {}) const {
    state_->template queue_adjoint<Orders<D...>>(nullptr, nullptr, values, points, out, stream);
  }

  /// The same with scratch memory on the device, as CUB takes it: a call with a null `scratch` only
  /// sets `bytes`, and needs no data yet; the scratch may start at any address. It can then divide
  /// the points among the blocks, which few modes need to fill a GPU.
  template <int... D, DeviceInputOf<Scalar> V, detail::DevicePoints<Scalar, Dimensions> P,
            DeviceOutputOf<Scalar> Out>
  void adjoint(void* scratch, std::size_t& bytes, const V& values, const P& points, Out&& out,
               Stream stream = {}) const {
    state_->template queue_adjoint<Orders<D...>>(scratch, &bytes, values, points, out, stream);
  }

  /// @}

 protected:
  /// @cond
  ZERNIX_FRONT BasicPlan(std::vector<ModeType> modes, const detail::Recipe& choices, int threads)
      : state_(std::in_place, std::move(modes), choices, threads) {}

  friend detail::Inside;
  detail::Shared<State> state_;
  /// @endcond
};

}  // namespace ZERNIX_ABI
}  // namespace zernix
