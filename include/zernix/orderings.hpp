/// @file
/// Single-index orderings of the modes, and their classical names.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include <zernix/detail/modes/numbering.hpp>
#include <zernix/modes.hpp>

namespace zernix {

/// A way to give each mode one index.
enum class Ordering : std::uint8_t {
  ansi,      ///< ANSI Z80.28 and OSA; counts from 0.
  noll,      ///< Noll, and Zemax Standard; counts from 1.
  fringe,    ///< Fringe, extended by its formula, so 37 is (6, 6); counts from 1.
  fringe37,  ///< The vendors' Fringe set, whose 37th and last term is (12, 0); counts from 1.
};

inline namespace ZERNIX_ISA {

/// The index of piston: 0 for ANSI, otherwise 1.
constexpr int first_index(Ordering ordering) { return ordering == Ordering::ansi ? 0 : 1; }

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
  return detail::mode_at(static_cast<detail::Numbering>(ordering), index - first_index(ordering));
}

/// The index of a mode. Throws a std::logic_error if the mode does not exist, is not among the 37
/// of Ordering::fringe37, or has an index past INT_MAX (no mode below degree 46,340 does).
constexpr int to_index(Ordering ordering, Mode mode) {
  detail::check_mode(mode);
  const std::int64_t index =
      detail::position_of(static_cast<detail::Numbering>(ordering), mode) + first_index(ordering);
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
  detail::check_limit(detail::list_limit, count);
  std::vector<Mode> modes(static_cast<std::size_t>(count));
  std::int64_t index = first_index(ordering);
  for (Mode& mode : modes) {
    mode = to_mode(ordering, index++);
  }
  return modes;
}

/// "defocus", "vertical coma", "secondary oblique astigmatism", ... Modes past the classical
/// vocabulary are named by number: "order 7 horizontal 9-foil".
inline std::string classical_name(Mode mode) { return detail::name_of(mode); }

}  // namespace ZERNIX_ISA
}  // namespace zernix
