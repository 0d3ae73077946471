// What the verbs accept and return.
#pragma once

#include <concepts>
#include <iterator>
#include <type_traits>

#include <Eigen/Core>

#include <zernix/device_data.hpp>
#include <zernix/precision.hpp>

namespace zernix {
namespace detail {

template <class V>
concept EigenDense = requires(const std::remove_cvref_t<V>& v) {
  typename std::remove_cvref_t<V>::PlainObject;
  v.derived().array();
};

template <class V>
concept EigenInMemory =
    EigenDense<V> && (std::remove_cvref_t<V>::Flags & Eigen::DirectAccessBit) != 0;

template <class V>
concept Indexable =
    !EigenDense<V> && !OnDevice<V> && requires(const std::remove_reference_t<V>& v) {
      { std::begin(v) } -> std::random_access_iterator;
      std::size(v);
    };

template <class V>
struct Element : std::type_identity<V> {};
template <EigenDense V>
struct Element<V> : std::type_identity<typename V::Scalar> {};
template <Indexable V>
struct Element<V>
    : std::type_identity<std::iter_value_t<decltype(std::begin(std::declval<const V&>()))>> {};

/// The type of the numbers in a container; a lone number is its own.
template <class V>
using ElementOf = typename Element<std::remove_cvref_t<V>>::type;

/// Built-in numbers convert freely. Others must convert implicitly, so no derivative is lost
/// unseen.
template <class From, class S>
concept ElementFor = (std::is_arithmetic_v<From> && !std::same_as<From, char>) ||
                     (std::is_class_v<From> && !EigenDense<From> && std::convertible_to<From, S>);

}  // namespace detail

/// Numbers that a plan of scalar S can read: any Eigen vector or expression, any sized
/// random-access range, or one number.
template <class V, class S>
concept InputOf = detail::ElementFor<detail::ElementOf<V>, S>;

/// A writable Eigen matrix, array, block or map of S, in either storage order.
template <class M, class S>
concept MatrixOutputOf = detail::EigenInMemory<M> && requires(M& m) {
  { m.data() } -> std::same_as<S*>;
};

/// The same, or a writable contiguous range of S.
template <class V, class S>
concept OutputOf = MatrixOutputOf<V, S> || (detail::Indexable<V> && requires(V& v) {
                     { std::data(v) } -> std::same_as<S*>;
                   });

/// A range of matrix destinations, one per derivative.
template <class R, class S>
concept MatrixOutputsOf =
    detail::Indexable<R> && MatrixOutputOf<decltype(*std::begin(std::declval<R&>())), S>;

/// A range of vector destinations, one per derivative.
template <class R, class S>
concept OutputsOf = detail::Indexable<R> && OutputOf<decltype(*std::begin(std::declval<R&>())), S>;

namespace detail {

template <class S>
using Matrix = Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>;

template <class S>
using Vector = Eigen::Matrix<S, Eigen::Dynamic, 1>;

}  // namespace detail
}  // namespace zernix
