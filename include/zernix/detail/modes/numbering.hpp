// The arithmetic of the orderings, and the classical names.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include <zernix/modes.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// As Ordering, whose fringe37 counts as fringe here.
enum class Numbering : std::uint8_t { ansi, noll, fringe };

/// The largest r with r^2 <= x, for 0 <= x < 2^62.
constexpr std::int64_t integer_root(std::int64_t x) {
  std::int64_t root = 0;
  for (std::int64_t bit = std::int64_t{1} << 30; bit > 0; bit /= 2) {
    root += (root + bit) * (root + bit) <= x ? bit : 0;
  }
  return root;
}

/// `position` counts from 0.
constexpr Mode mode_at(Numbering numbering, std::int64_t position) {
  if (numbering == Numbering::ansi || numbering == Numbering::noll) {
    const std::int64_t row = (integer_root(8 * position + 1) - 1) / 2;
    const auto n = static_cast<int>(row);
    const auto offset = static_cast<int>(position - row * (row + 1) / 2);
    const int order = offset + (n + offset) % 2;
    const int noll = position % 2 == 1 ? order : -order;  // even Noll indices are cosines
    return {n, numbering == Numbering::ansi ? 2 * offset - n : noll};
  }
  const std::int64_t group = integer_root(position);  // (n + |m|) / 2
  const auto offset = static_cast<int>(position - group * group);
  const int order = static_cast<int>(group) - offset / 2;
  return {2 * static_cast<int>(group) - order, offset % 2 == 0 ? order : -order};
}

constexpr std::int64_t position_of(Numbering numbering, Mode mode) {
  const std::int64_t n = mode.n;
  const std::int64_t order = absolute(mode.m);
  if (numbering == Numbering::ansi) {
    return (n * (n + 2) + mode.m) / 2;
  }
  if (numbering == Numbering::noll) {
    const std::int64_t second = n * (n + 1) / 2 + order;  // of the pair of this |m|
    return order == 0 || (second % 2 == 1) == (mode.m > 0) ? second : second - 1;
  }
  const std::int64_t group = (n + order) / 2;
  return group * group + 2 * (group - order) + (mode.m < 0 ? 1 : 0);
}

inline constexpr int vendor_fringe_terms = 37;
inline constexpr Mode last_vendor_fringe_mode{12, 0};

inline std::string name_of(Mode mode) {
  check_mode(mode);
  if (mode.n <= 2 && mode.m == 0) {
    return mode.n == 0 ? "piston" : "defocus";
  }
  if (mode.n == 1) {
    return mode.m > 0 ? "horizontal tilt" : "vertical tilt";
  }
  constexpr std::array ranks{"", "secondary ", "tertiary ", "quaternary ", "quinary "};
  constexpr std::array families{"spherical",  "coma",      "astigmatism", "trefoil",
                                "quadrafoil", "pentafoil", "hexafoil"};
  const auto order = static_cast<std::size_t>(absolute(mode.m));
  const std::size_t lowest_degree = order < 2 ? 4 - order : order;
  const std::size_t rank = (static_cast<std::size_t>(mode.n) - lowest_degree) / 2;
  std::string name = rank < ranks.size() ? ranks[rank] : "order " + std::to_string(rank + 1) + ' ';
  if (order % 2 == 1) {
    name += mode.m > 0 ? "horizontal " : "vertical ";
  } else if (order > 0) {
    name += mode.m > 0 ? "vertical " : "oblique ";
  }
  return name + (order < families.size() ? families[order] : std::to_string(order) + "-foil");
}

}  // namespace zernix::detail::inline ZERNIX_ISA
