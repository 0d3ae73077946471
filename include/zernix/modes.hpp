/// @file
/// Modes of the disc, and complete lists of them.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <ostream>
#include <vector>

#include <zernix/detail/base/mode_rules.hpp>

namespace zernix {

/// The highest supported radial degree: 100,000.
inline constexpr int max_degree = detail::highest_degree;

/// A Zernike mode of degree n and azimuthal order m: cos(m theta) for m >= 0, sin(|m| theta) for
/// m < 0. Modes compare in ANSI order.
/// It can be a key of ordered and unordered containers.
struct Mode {
  int n = 0;  ///< The degree.
  int m = 0;  ///< The azimuthal order.

  /// Whether n and m both agree.
  friend constexpr bool operator==(const Mode&, const Mode&) = default;

  /// By n, then by m.
  friend constexpr std::strong_ordering operator<=>(const Mode&, const Mode&) = default;

  /// Writes "(n, m)".
  friend std::ostream& operator<<(std::ostream& out, const Mode& mode) {
    return out << '(' + std::to_string(mode.n) + ", " + std::to_string(mode.m) + ')';
  }
};

inline namespace ZERNIX_ISA {

/// Whether |m| <= n <= max_degree and n - |m| is even.
ZERNIX_HOST_DEVICE constexpr bool is_valid(Mode mode) { return detail::exists(mode.n, mode.m); }

/// All (degree + 1)(degree + 2) / 2 modes with n <= degree, in ANSI order.
/// Throws std::out_of_range for a negative degree, or more than 2^28 modes.
inline std::vector<Mode> modes_up_to(int degree) {
  return detail::complete_list<Mode>(degree, true);
}

/// The modes of modes_up_to(degree) with m >= 0: each radial polynomial once.
inline std::vector<Mode> radial_modes_up_to(int degree) {
  return detail::complete_list<Mode>(degree, false);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix

/// @cond
template <>
struct std::hash<zernix::Mode> {
  // Distinct for distinct modes.
  std::size_t operator()(const zernix::Mode& mode) const noexcept {
    const auto n = static_cast<std::uint64_t>(mode.n);
    return std::hash<std::uint64_t>{}(n * (n + 1) + static_cast<std::uint64_t>(mode.m));
  }
};
/// @endcond
