// The modes of a torus, laid out for sums. All modes of one radial polynomial and one poloidal part
// form a row, which has a term for each of them and nothing else.
#pragma once

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/schedule/schedule.hpp>

namespace zernix::detail {

/// The limit on a list of modes keeps a column to 32 bits.
struct TorusTerm {
  int harmonic;  // as in a Tap
  int column;
};

template <class C>
struct TorusRows {
  Schedule<C> schedule;    // with one tap per radial polynomial, whose columns number the rows
  const TorusTerm* terms;  // one per mode, row after row
  const int* starts;       // the first term of each row, and the end of the last
  int row_count;
  int harmonics;  // the most values of |n| that a chain needs from its window
};

inline namespace ZERNIX_ISA {

template <class C>
class TorusRowBuilder {
 public:
  static TorusRows<C> build(const Schedule<C>& schedule, Arena& arena) {
    TorusRowBuilder builder(schedule, arena);
    for (Index c = 0; c < schedule.chain_count; ++c) {
      builder.add_chain(c);
    }
    return builder.result_;
  }

 private:
  TorusRowBuilder(const Schedule<C>& schedule, Arena& arena)
      : given_(schedule),
        chains_(arena.reserve<Chain>(schedule.chain_count)),
        taps_(arena.reserve<Tap<C>>(schedule.tap_count)),
        terms_(arena.reserve<TorusTerm>(schedule.column_count)),
        starts_(arena.filled(schedule.column_count + 1, 0)),
        result_{schedule, terms_, starts_, 0, 0} {
    result_.schedule.chains = chains_;
    result_.schedule.taps = taps_;
    result_.schedule.tap_count = 0;
  }

  void add_chain(Index c) {
    const Chain& chain = given_.chains[c];
    const Tap<C>* const taps = given_.taps;
    chains_[c] = chain;
    chains_[c].first_tap = result_.schedule.tap_count;
    for (Index first = chain.first_tap, end = first + 1; first < chain.end_tap; first = end++) {
      while (end < chain.end_tap && taps[end].k == taps[first].k) {
        ++end;
      }
      taps_[result_.schedule.tap_count++] = {
          taps[first].k, 0, {{add_row(first, end, 0), add_row(first, end, 1)}}, taps[first].scale};
    }
    chains_[c].end_tap = result_.schedule.tap_count;
    result_.harmonics = greater(result_.harmonics, chain.harmonics);
  }

  /// Returns its number, or no_column if these taps have no mode of this part.
  Index add_row(Index first, Index end, int part) {
    const int start = starts_[result_.row_count];
    int next = start;
    for (const Tap<C>* tap = given_.taps + first; tap != given_.taps + end; ++tap) {
      if (tap->columns[part] >= 0) {
        terms_[next++] = {tap->harmonic, static_cast<int>(tap->columns[part])};
      }
    }
    if (next == start) {
      return no_column;
    }
    starts_[result_.row_count + 1] = next;
    return result_.row_count++;
  }

  const Schedule<C>& given_;
  Chain* chains_;
  Tap<C>* taps_;
  TorusTerm* terms_;
  int* starts_;
  TorusRows<C> result_;
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
