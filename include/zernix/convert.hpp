/// @file
/// Moving coefficients between mode lists and norms.
#pragma once

#include <optional>
#include <span>

#include <zernix/detail/coefficients/relist.hpp>
#include <zernix/options.hpp>
#include <zernix/toroidal_modes.hpp>

namespace zernix {

/// What convert() returns for coefficients V: a vector of their own type, or of double for
/// integers.
template <class V>
using ConvertedOf = Eigen::VectorX<detail::ScalarFor<V>>;

inline namespace ZERNIX_ISA {

/// The coefficients of the same surface on the disc, for another list of modes and norm. Modes that
/// are new get zero; repeats in `from` add up, and go to a mode's first place in `to`. For annular
/// polynomials, use the overload on two bases in transforms.hpp.
template <detail::Coefficients V>
ConvertedOf<V> convert(const V& coefficients, std::span<const Mode> from, Norm from_norm,
                       std::span<const Mode> to, Norm to_norm, Dropped dropped = Dropped::refuse) {
  const detail::Terms<detail::ScalarFor<V>> given(coefficients, from);
  return detail::renormalized(detail::relist(given, from, to, dropped), to, from_norm, to_norm, 0)
      .vector();
}

/// The same for the torus: a change of resolution, indexing or symmetry.
template <detail::Coefficients V>
ConvertedOf<V> convert(const V& coefficients, std::span<const ToroidalMode> from,
                       std::span<const ToroidalMode> to, Dropped dropped = Dropped::refuse) {
  const detail::Terms<detail::ScalarFor<V>> given(coefficients, from);
  return detail::relist(given, from, to, dropped).vector();
}

/// The first place of a mode in a list, if it is there.
inline std::optional<Index> find_mode(std::span<const Mode> modes, Mode mode) {
  return detail::index_in(modes, mode);
}

/// The same on the torus.
inline std::optional<Index> find_mode(std::span<const ToroidalMode> modes, ToroidalMode mode) {
  return detail::index_in(modes, mode);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
