/// @file
/// The exact integer coefficients of the radial polynomials.
#pragma once

#include <limits>
#include <vector>

#include <zernix/detail/modes/exact.hpp>
#include <zernix/modes.hpp>

namespace zernix {

/// A signed integer type: built in, or of Boost.Multiprecision or the like.
template <class I>
concept SignedInteger = std::numeric_limits<I>::is_integer && std::numeric_limits<I>::is_signed;

inline namespace ZERNIX_ISA {

/// The n + 1 coefficients c of R_n^|m|(rho) = sum of c[p] rho^p. Throws std::out_of_range if one
/// does not fit I. Summing them in floating point cancels about 0.4 n digits: use radial() for
/// that.
template <SignedInteger I>
std::vector<I> radial_coefficients(int n, int m) {
  return detail::exact_coefficients<I>(n, m);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
