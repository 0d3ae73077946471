// What a plan on the disc keeps for images: its modes by degree, and the constants of
// Koornwinder's basis. chords/koornwinder.hpp has the method.
#pragma once

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/base/once.hpp>
#include <zernix/detail/schedule/schedule.hpp>

namespace zernix::detail {

/// Past it, the work on one image would not fit the stack.
inline constexpr int koornwinder_degree = 511;

struct KoornwinderTables {
  struct Term {
    Array<Index, 2> columns;  // of the cosine and the sine mode, or no_column
    double scale;
    int m;
  };

  Once once;
  Term* terms;
  Index* first_term;  // of each degree, and one more
  Index stride;       // of the next two; it lets a vector start anywhere in a row
  double* shares;     // rows 2 n and 2 n + 1 have mode (n, n)'s even and odd k, and then zeros
  double* steps;      // rows 2 k and 2 k + 1, taken as one, have a_j
};

inline namespace ZERNIX_ISA {

/// Null unless the basis can serve.
template <class S>
KoornwinderTables* reserve_koornwinder_tables(const Schedule<S>& schedule, Arena& arena) {
  if (schedule.algorithm != Algorithm::automatic || schedule.obscuration > 0 ||
      schedule.degree > koornwinder_degree || schedule.chain_count == 0) {
    return nullptr;
  }
  auto* const tables = arena.reserve<KoornwinderTables>(1);
  tables->terms = arena.reserve<KoornwinderTables::Term>(schedule.tap_count);
  tables->first_term = arena.reserve<Index>(schedule.degree + 2);
  tables->stride = divide_up(schedule.degree / 2, 8) * 8 + 8;
  const Index size = 2 * tables->stride * (schedule.degree + 1);
  tables->shares = arena.reserve<double>(2 * size);
  tables->steps = tables->shares + size;
  return tables;
}

template <class S>
void sort_by_degree(const Schedule<S>& schedule, KoornwinderTables& tables) {
  const auto each_tap = [&](const auto& body) {
    for (Index c = 0; c < schedule.chain_count; ++c) {
      const Chain& chain = schedule.chains[c];
      for (Index i = chain.first_tap; i < chain.end_tap; ++i) {
        body(chain.m + 2 * schedule.taps[i].k, chain.m, schedule.taps[i]);
      }
    }
  };
  Index* const ends = tables.first_term;  // until the terms are placed, from the back
  for (int n = 0; n <= schedule.degree + 1; ++n) {
    ends[n] = 0;
  }
  each_tap([&](int n, int /*m*/, const Tap<S>& /*tap*/) { ++ends[n]; });
  for (int n = 0; n <= schedule.degree; ++n) {
    ends[n + 1] += ends[n];
  }
  each_tap([&](int n, int m, const Tap<S>& tap) {
    tables.terms[--ends[n]] = {tap.columns, double{tap.scale}, m};
  });
}

/// Gegenbauer's C_j^(k+1) is r_j p_j, where p_0 = 1 and p_(j+1) = a_j x p_j - p_(j-1). By the
/// addition theorem of those polynomials, mode (n, n) has this share of it, for j = n - k:
///     (-1)^floor(k/2) (2 k + 1) 2^k k! n! / (n + k + 1)!
inline void find_koornwinder_constants(int degree, KoornwinderTables& tables) {
  const Index stride = tables.stride;
  for (Index i = 0; i < 2 * stride * (degree + 1); ++i) {
    tables.shares[i] = 0;
  }
  double first_share = 1;  // at j = 0
  for (int k = 0; k <= degree; ++k) {
    double share = first_share;
    double r = 1;
    double next_r = 2 * (k + 1);
    for (int j = 0, n = k; n <= degree; ++j, ++n) {
      tables.shares[(2 * n + k % 2) * stride + k / 2] = (k % 4 < 2 ? share : -share) * r;
      tables.steps[2 * k * stride + j] = 2 * (n + 1) * r / ((j + 1) * next_r);
      share = share * (n + 1) / (n + k + 2);
      const double after = r * (n + k + 2) / (j + 2);
      r = next_r;
      next_r = after;
    }
    first_share = first_share * (k + 1) / (2 * k + 1);
  }
}

/// They are filled if this is their first use.
template <class S>
const KoornwinderTables& made_ready(const Schedule<S>& schedule, KoornwinderTables& tables) {
  run_once(tables.once, [&] {
    sort_by_degree(schedule, tables);
    find_koornwinder_constants(schedule.degree, tables);
  });
  return tables;
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
