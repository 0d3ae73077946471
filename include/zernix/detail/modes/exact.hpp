// The coefficients of the radial polynomials, in integers.
#pragma once

#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

#include <zernix/modes.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// x p / q, which must be whole, with no intermediate larger than the result. False if it
/// overflows.
template <class I>
bool scale_exactly(I& x, std::int64_t p, std::int64_t q) {
  const std::int64_t common = std::gcd(p, q);
  p /= common;
  x = static_cast<I>(x / static_cast<I>(q / common));
  if constexpr (std::numeric_limits<I>::is_bounded) {
    constexpr int bits = lesser(std::numeric_limits<I>::digits, 62);
    if ((p >> bits) != 0 || x > (std::numeric_limits<I>::max)() / static_cast<I>(p)) {
      return false;
    }
  }
  x = static_cast<I>(x * static_cast<I>(p));
  return true;
}

template <class I>
std::vector<I> exact_coefficients(int n, int m) {
  check_mode(n, m);
  const std::int64_t order = absolute(m);
  const std::int64_t k = (n - order) / 2;
  std::vector<I> coefficients(static_cast<std::size_t>(n) + 1, I(0));
  I size = 1;
  const auto scale = [&](std::int64_t p, std::int64_t q) {
    if (!scale_exactly(size, p, q)) {
      fail<std::out_of_range>("the coefficients of mode (", n, ", ", m, ") overflow an integer of ",
                              std::numeric_limits<I>::digits, " bits and a sign: use a wider type");
    }
  };
  for (std::int64_t i = 1; i <= lesser(k, order); ++i) {
    scale(greater(k, order) + i, i);  // to the binomial (k + |m|, k)
  }
  for (std::int64_t j = 0; j <= k; ++j) {
    if (j > 0) {
      scale((k + order + j) * (k - j + 1), j * (order + j));
    }
    coefficients[static_cast<std::size_t>(order + 2 * j)] =
        (k - j) % 2 == 0 ? size : static_cast<I>(-size);
  }
  return coefficients;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
