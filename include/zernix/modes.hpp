// Modes of the disc, and complete lists of them.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <ostream>
#include <vector>

#include <zernix/detail/errors.hpp>

namespace zernix {

/// The highest supported radial degree.
inline constexpr int max_degree = 100'000;

/// A Zernike mode of degree n and azimuthal order m: cos(m theta) for m >= 0, sin(|m| theta) for
/// m < 0. Modes compare in ANSI order.
struct Mode {
  int n = 0;
  int m = 0;

  friend constexpr bool operator==(const Mode&, const Mode&) = default;
  friend constexpr std::strong_ordering operator<=>(const Mode&, const Mode&) = default;

  friend std::ostream& operator<<(std::ostream& out, const Mode& mode) {
    return out << '(' + std::to_string(mode.n) + ", " + std::to_string(mode.m) + ')';
  }
};

inline namespace ZERNIX_ISA {

/// Whether |m| <= n <= max_degree and n - |m| is even.
ZERNIX_HOST_DEVICE constexpr bool is_valid(Mode mode) {
  return mode.n >= 0 && mode.n <= max_degree && mode.m >= -mode.n && mode.m <= mode.n &&
         (mode.n - mode.m) % 2 == 0;
}

}  // namespace ZERNIX_ISA

namespace detail::inline ZERNIX_ISA {

ZERNIX_INLINE constexpr int absolute(int m) { return m < 0 ? -m : m; }

constexpr void check_degree(int degree) {
  if (degree < 0 || degree > max_degree) {
    fail<std::out_of_range>("degree ", degree, " must be between 0 and ", max_degree);
  }
}

constexpr void check_mode(Mode mode) {
  if (is_valid(mode)) {
    return;
  }
  if (mode.n > max_degree) {
    fail<std::out_of_range>("mode (", mode.n, ", ", mode.m,
                            ") is not supported: n must be at most ", max_degree);
  }
  const char* rule = "n - |m| must be even";
  if (mode.n < 0) {
    rule = "n must not be negative";
  } else if (mode.m < -mode.n || mode.m > mode.n) {
    rule = "|m| must not exceed n";
  }
  fail("mode (", mode.n, ", ", mode.m, ") does not exist: ", rule);
}

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// All (degree + 1)(degree + 2) / 2 modes with n <= degree, in ANSI order.
/// Throws std::out_of_range unless 0 <= degree <= max_degree.
inline std::vector<Mode> modes_up_to(int degree) {
  detail::check_degree(degree);
  std::vector<Mode> modes;
  for (int n = 0; n <= degree; ++n) {
    for (int m = -n; m <= n; m += 2) {
      modes.push_back({n, m});
    }
  }
  return modes;
}

/// The modes of modes_up_to(degree) with m >= 0: each radial polynomial once.
inline std::vector<Mode> radial_modes_up_to(int degree) {
  detail::check_degree(degree);
  std::vector<Mode> modes;
  for (int n = 0; n <= degree; ++n) {
    for (int m = n % 2; m <= n; m += 2) {
      modes.push_back({n, m});
    }
  }
  return modes;
}

}  // namespace ZERNIX_ISA
}  // namespace zernix

template <>
struct std::hash<zernix::Mode> {
  std::size_t operator()(const zernix::Mode& mode) const noexcept {
    const auto n = static_cast<std::uint64_t>(mode.n);
    return std::hash<std::uint64_t>{}(n * (n + 1) + static_cast<std::uint64_t>(mode.m));
  }
};
