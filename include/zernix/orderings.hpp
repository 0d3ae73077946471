// Single-index orderings of the modes, and their classical names.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include <zernix/modes.hpp>

namespace zernix {

enum class Ordering : std::uint8_t {
  ansi,      ///< ANSI Z80.28 and OSA; counts from 0.
  noll,      ///< Noll, and Zemax Standard; counts from 1.
  fringe,    ///< Fringe, extended by its formula, so 37 is (6, 6); counts from 1.
  fringe37,  ///< The vendors' Fringe set, whose 37th and last term is (12, 0); counts from 1.
};

inline namespace ZERNIX_ISA {

/// The index of piston: 0 for ANSI, otherwise 1.
constexpr int first_index(Ordering ordering) { return ordering == Ordering::ansi ? 0 : 1; }

}  // namespace ZERNIX_ISA

namespace detail::inline ZERNIX_ISA {

/// The largest r with r^2 <= x, for 0 <= x < 2^62.
constexpr std::int64_t integer_root(std::int64_t x) {
  std::int64_t root = 0;
  for (std::int64_t bit = std::int64_t{1} << 30; bit > 0; bit /= 2) {
    root += (root + bit) * (root + bit) <= x ? bit : 0;
  }
  return root;
}

/// `position` counts from 0.
constexpr Mode mode_at(Ordering ordering, std::int64_t position) {
  if (ordering == Ordering::ansi || ordering == Ordering::noll) {
    const std::int64_t row = (integer_root(8 * position + 1) - 1) / 2;
    const auto n = static_cast<int>(row);
    const auto place = static_cast<int>(position - row * (row + 1) / 2);
    const int order = place + (n + place) % 2;
    const int noll = position % 2 == 1 ? order : -order;  // even Noll indices are cosines
    return {n, ordering == Ordering::ansi ? 2 * place - n : noll};
  }
  const std::int64_t group = integer_root(position);  // (n + |m|) / 2
  const auto place = static_cast<int>(position - group * group);
  const int order = static_cast<int>(group) - place / 2;
  return {2 * static_cast<int>(group) - order, place % 2 == 0 ? order : -order};
}

constexpr std::int64_t position_of(Ordering ordering, Mode mode) {
  const std::int64_t n = mode.n;
  const std::int64_t order = absolute(mode.m);
  if (ordering == Ordering::ansi) {
    return (n * (n + 2) + mode.m) / 2;
  }
  if (ordering == Ordering::noll) {
    const std::int64_t second = n * (n + 1) / 2 + order;  // of the pair of this |m|
    return order == 0 || (second % 2 == 1) == (mode.m > 0) ? second : second - 1;
  }
  const std::int64_t group = (n + order) / 2;
  return group * group + 2 * (group - order) + (mode.m < 0 ? 1 : 0);
}

inline constexpr int vendor_fringe_terms = 37;
inline constexpr Mode last_vendor_fringe_mode{12, 0};

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// The mode with this index. Throws std::out_of_range if the ordering has no such index.
constexpr Mode to_mode(Ordering ordering, std::int64_t index) {
  const int last = ordering == Ordering::fringe37 ? detail::vendor_fringe_terms
                                                  : std::numeric_limits<int>::max();
  if (index < first_index(ordering) || index > last) {
    detail::fail<std::out_of_range>("index ", index, " must be between ", first_index(ordering),
                                    " and ", last, " in this ordering");
  }
  if (ordering == Ordering::fringe37 && index == last) {
    return detail::last_vendor_fringe_mode;
  }
  return detail::mode_at(ordering, index - first_index(ordering));
}

/// The index of a mode. Throws a std::logic_error if the mode does not exist, is not among the 37
/// of Ordering::fringe37, or has an index past INT_MAX (no mode below degree 46,340 does).
constexpr int to_index(Ordering ordering, Mode mode) {
  detail::check_mode(mode);
  const std::int64_t index = detail::position_of(ordering, mode) + first_index(ordering);
  if (ordering == Ordering::fringe37 && index >= detail::vendor_fringe_terms) {
    if (mode != detail::last_vendor_fringe_mode) {
      detail::fail<std::out_of_range>("mode (", mode.n, ", ", mode.m,
                                      ") is not among the 37 of Ordering::fringe37");
    }
    return detail::vendor_fringe_terms;
  }
  if (index > std::numeric_limits<int>::max()) {
    detail::fail<std::out_of_range>("mode (", mode.n, ", ", mode.m, ") has index ", index,
                                    ", but an index must be at most ",
                                    std::numeric_limits<int>::max());
  }
  return static_cast<int>(index);
}

/// The first `count` modes of an ordering. Throws std::out_of_range if it has no such count.
inline std::vector<Mode> first_modes(Ordering ordering, std::int64_t count) {
  if (count < 0) {
    detail::fail<std::out_of_range>("the count of modes is ", count, " but must not be negative");
  }
  if (count > 0) {
    to_mode(ordering, count - 1 + first_index(ordering));
  }
  std::vector<Mode> modes;
  modes.reserve(static_cast<std::size_t>(count));
  for (std::int64_t position = 0; position < count; ++position) {
    modes.push_back(to_mode(ordering, position + first_index(ordering)));
  }
  return modes;
}

/// "defocus", "vertical coma", "secondary oblique astigmatism", ... Modes past the classical
/// vocabulary are named by number: "order 7 horizontal 9-foil".
inline std::string classical_name(Mode mode) {
  detail::check_mode(mode);
  if (mode.n <= 2 && mode.m == 0) {
    return mode.n == 0 ? "piston" : "defocus";
  }
  if (mode.n == 1) {
    return mode.m > 0 ? "horizontal tilt" : "vertical tilt";
  }
  constexpr std::array ranks{"", "secondary ", "tertiary ", "quaternary ", "quinary "};
  constexpr std::array families{"spherical",  "coma",      "astigmatism", "trefoil",
                                "quadrafoil", "pentafoil", "hexafoil"};
  const auto order = static_cast<std::size_t>(detail::absolute(mode.m));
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

}  // namespace ZERNIX_ISA
}  // namespace zernix
