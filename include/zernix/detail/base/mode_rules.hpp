// Which modes exist.
#pragma once

#include <vector>

#include <zernix/detail/base/limits.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

inline constexpr int highest_degree = 100'000;

ZERNIX_HOST_DEVICE constexpr bool exists(int n, int m) {
  return n >= 0 && n <= highest_degree && m >= -n && m <= n && (n - m) % 2 == 0;
}

constexpr void check_degree(int degree) {
  if (degree < 0 || degree > highest_degree) {
    fail<std::out_of_range>("degree ", degree, " must be between 0 and ", highest_degree);
  }
}

constexpr void check_mode(int n, int m) {
  if (exists(n, m)) {
    return;
  }
  if (n > highest_degree) {
    fail<std::out_of_range>("mode (", n, ", ", m, ") is not supported: n must be at most ",
                            highest_degree);
  }
  const char* rule = "n - |m| must be even";
  if (n < 0) {
    rule = "n must not be negative";
  } else if (m < -n || m > n) {
    rule = "|m| must not exceed n";
  }
  fail("mode (", n, ", ", m, ") does not exist: ", rule);
}

/// For a Mode or a ToroidalMode.
template <class AnyMode>
constexpr void check_mode(const AnyMode& mode) {
  if constexpr (requires { mode.l; }) {
    if (mode.n < -highest_degree || mode.n > highest_degree) {
      fail<std::out_of_range>("toroidal mode number ", mode.n, " must be at most ", highest_degree,
                              " in magnitude");
    }
    check_mode(mode.l, mode.m);
  } else {
    check_mode(mode.n, mode.m);
  }
}

/// The modes of each degree up to this one, in ANSI order: all, or those with m >= 0.
template <class AnyMode>
std::vector<AnyMode> complete_list(int degree, bool sines) {
  check_degree(degree);
  const long long count = (degree + 2LL) * (degree + (sines ? 1 : 2)) / (sines ? 2 : 4);
  check_limit(list_limit, count);
  std::vector<AnyMode> modes(static_cast<std::size_t>(count));
  AnyMode* next = modes.data();
  for (int n = 0; n <= degree; ++n) {
    for (int m = sines ? -n : n % 2; m <= n; m += 2) {
      *next++ = {n, m};
    }
  }
  return modes;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
