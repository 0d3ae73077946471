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

/// The CPU may sum up to this many rows at a time: those of whole chains in one window.
inline constexpr int rows_per_batch = 32;

struct RowInBatch {
  int place;
  int twin;  // the place of a row with the same harmonics, or else its own
};

template <class C>
struct TorusRows {
  Schedule<C> schedule;    // with one tap per radial polynomial, whose columns number the rows
  const TorusTerm* terms;  // one per mode, row after row
  const int* starts;       // the first term of each row, and the end of the last
  const RowInBatch*
      batching;  // of each row, and one more, on the host; null if a chain is too long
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
        batching_(arena.reserve<RowInBatch>(schedule.column_count + 1)),
        result_{schedule, terms_, starts_, batching_, 0, 0} {
    result_.schedule.chains = chains_;
    result_.schedule.taps = taps_;
    result_.schedule.tap_count = 0;
  }

  void add_chain(Index c) {
    const Chain& chain = given_.chains[c];
    const Tap<C>* const taps = given_.taps;
    const int first_row = result_.row_count;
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
    if (result_.row_count - first_row > rows_per_batch) {
      result_.batching = nullptr;
    }
    if (result_.row_count - first_of_batch_ > rows_per_batch ||
        (c > 0 && chain.window != chains_[c - 1].window)) {
      first_of_batch_ = first_row;
    }
    for (int row = first_row; row < result_.row_count && result_.batching != nullptr; ++row) {
      join_batch(row);
    }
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

  void join_batch(int row) {
    const int place = row - first_of_batch_;
    batching_[row] = {place, place};
    for (int other = row - place; other < row && batching_[row].twin == place; ++other) {
      if (RowInBatch& earlier = batching_[other];
          earlier.twin == earlier.place && have_same_harmonics(other, row)) {
        earlier.twin = place;
        batching_[row].twin = earlier.place;
      }
    }
    batching_[row + 1] = {};
  }

  [[nodiscard]] bool have_same_harmonics(int a, int b) const {
    const int size = starts_[a + 1] - starts_[a];
    bool same = size == starts_[b + 1] - starts_[b];
    for (int i = 0; same && i < size; ++i) {
      same = terms_[starts_[a] + i].harmonic == terms_[starts_[b] + i].harmonic;
    }
    return same;
  }

  const Schedule<C>& given_;
  Chain* chains_;
  Tap<C>* taps_;
  TorusTerm* terms_;
  int* starts_;
  RowInBatch* batching_;
  int first_of_batch_ = 0;
  TorusRows<C> result_;
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
