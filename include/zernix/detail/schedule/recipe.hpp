// What defines a plan, and its modes in the order in which recurrences reach them.
#pragma once

#include <algorithm>
#include <cstdint>

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/schedule/schedule.hpp>
#include <zernix/toroidal_modes.hpp>

namespace zernix::detail {

struct Recipe {
  Index size = 0;
  const Mode* modes = nullptr;  // or, in three dimensions:
  const ToroidalMode* toroidal_modes = nullptr;
  Algorithm algorithm = Algorithm::automatic;
  Norm norm = Norm::peak;
  double obscuration = 0;
  int field_periods = 1;
};

inline namespace ZERNIX_ISA {

/// One column of a plan.
struct Entry {
  int window;
  int m;  // |m|
  int k;
  int n;       // |n|, from the start of the window
  int n_part;  // 1 if n < 0
  int part;    // 0 for the cosine, 1 for the sine
  Index column;

  [[nodiscard]] int harmonic() const { return harmonic_index(n, n_part); }

  /// Orders entries by the fields above.
  friend bool operator<(const Entry& a, const Entry& b) {
    return a.key() != b.key() ? a.key() < b.key() : a.column < b.column;
  }

 private:
  [[nodiscard]] std::int64_t key() const {
    constexpr std::int64_t degrees = max_degree + 1;
    const std::int64_t radial = (window * degrees + m) * degrees + k;
    return ((radial * harmonics_per_window + n) * 2 + n_part) * 2 + part;
  }
};

inline ToroidalMode mode_of(const Recipe& recipe, Index column) {
  return recipe.modes != nullptr ? ToroidalMode{recipe.modes[column].n, recipe.modes[column].m, 0}
                                 : recipe.toroidal_modes[column];
}

/// Throws for a mode that does not exist.
inline const Entry* sorted_entries(const Recipe& recipe, Arena& arena) {
  auto* const entries = arena.reserve<Entry>(recipe.size);
  for (Index column = 0; column < recipe.size; ++column) {
    const ToroidalMode mode = mode_of(recipe, column);
    check_mode(mode);
    const int m = absolute(mode.m);
    const int n = absolute(mode.n);
    entries[column] = {n / harmonics_per_window,
                       m,
                       (mode.l - m) / 2,
                       n % harmonics_per_window,
                       mode.n < 0 ? 1 : 0,
                       mode.m < 0 ? 1 : 0,
                       column};
  }
  std::sort(entries, entries + recipe.size);
  return entries;
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
