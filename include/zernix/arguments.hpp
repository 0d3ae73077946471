/// @file
/// What the verbs accept and return.
#pragma once

#include <concepts>

#include <zernix/detail/containers/kinds.hpp>
#include <zernix/precision.hpp>

namespace zernix {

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

/// A range of inputs, one per derivative.
template <class R, class S>
concept InputsOf = detail::Indexable<R> && InputOf<detail::ElementOf<R>, S>;

/// A range of matrix destinations, one per derivative.
template <class R, class S>
concept MatrixOutputsOf =
    detail::Indexable<R> && MatrixOutputOf<decltype(*std::begin(std::declval<R&>())), S>;

/// A range of vector destinations, one per derivative.
template <class R, class S>
concept OutputsOf = detail::Indexable<R> && OutputOf<decltype(*std::begin(std::declval<R&>())), S>;

}  // namespace zernix
