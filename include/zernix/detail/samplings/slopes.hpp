// Two containers as the data of a fit.
#pragma once

#include <tuple>

#include <zernix/arguments.hpp>

namespace zernix::detail {

template <class X, class Y>
struct Slopes {
  std::tuple<X, Y> components;
};

template <class V, class S>
inline constexpr bool is_fit_data = InputOf<V, S>;
template <class X, class Y, class S>
inline constexpr bool is_fit_data<Slopes<X, Y>, S> =
    InputOf<std::remove_cvref_t<X>, S> && InputOf<std::remove_cvref_t<Y>, S>;

}  // namespace zernix::detail
