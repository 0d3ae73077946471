// The modes of a torus, laid out for sums. All modes of one radial polynomial and one poloidal part
// form a row, with a slot for each toroidal harmonic of the window: cosines first, then sines.
#pragma once

#include <zernix/detail/arena.hpp>
#include <zernix/detail/schedule/schedule.hpp>

namespace zernix::detail {

/// Slots `begin` to `end` are in use. Slot s is entry `origin + s` of a table, which is padded
/// with empty slots to whole multiples of slot_multiple on either side.
struct TorusRow {
  Index origin;
  int begin;
  int end;
};

/// A multiple of the width of every vector.
inline constexpr int slot_multiple = 16;

template <class C>
struct TorusRows {
  Schedule<C> schedule;  // with one tap per radial polynomial, whose columns number the rows
  const TorusRow* rows;
  const Index* columns;  // the table: each slot's mode, or no_column
  Index row_count;
  Index entry_count;
  int harmonics;  // the most values of |n| in use in a window
  int first_sine;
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
    Index* const columns = arena.filled(builder.result_.entry_count, no_column);
    for (Index i = 0; i < schedule.tap_count; ++i) {
      const Tap<C>& tap = schedule.taps[i];
      for (int part = 0; part < 2; ++part) {
        if (tap.columns[part] >= 0) {
          const TorusRow& row = builder.rows_[builder.taps_[builder.owners_[i]].columns[part]];
          columns[row.origin + builder.slot_of(tap)] = tap.columns[part];
        }
      }
    }
    builder.result_.columns = columns;
    return builder.result_;
  }

 private:
  TorusRowBuilder(const Schedule<C>& schedule, Arena& arena)
      : given_(schedule),
        chains_(arena.reserve<Chain>(schedule.chain_count)),
        taps_(arena.reserve<Tap<C>>(schedule.tap_count)),
        rows_(arena.reserve<TorusRow>(schedule.column_count)),
        owners_(scratch_.reserve<Index>(schedule.tap_count)),
        result_{schedule, rows_, nullptr, 0, 0, 0, 0} {
    result_.schedule.chains = chains_;
    result_.schedule.taps = taps_;
    result_.schedule.tap_count = 0;
    for (Index c = 0; c < schedule.chain_count; ++c) {
      result_.harmonics = greater(result_.harmonics, schedule.chains[c].harmonics);
    }
    result_.first_sine = rounded_up(result_.harmonics);
  }

  static int rounded_up(int slot) {
    return static_cast<int>(divide_up(slot, slot_multiple)) * slot_multiple;
  }

  [[nodiscard]] int slot_of(const Tap<C>& tap) const {
    return tap.harmonic / 2 + tap.harmonic % 2 * result_.first_sine;
  }

  /// A repeated mode starts another tap.
  void add_chain(Index c) {
    const Chain& chain = given_.chains[c];
    const Tap<C>* const taps = given_.taps;
    chains_[c] = chain;
    chains_[c].first_tap = result_.schedule.tap_count;
    for (Index first = chain.first_tap, end = first + 1; first < chain.end_tap; first = end++) {
      while (end < chain.end_tap && taps[end].k == taps[first].k &&
             taps[end].harmonic != taps[end - 1].harmonic) {
        ++end;
      }
      for (Index i = first; i < end; ++i) {
        owners_[i] = result_.schedule.tap_count;
      }
      taps_[result_.schedule.tap_count++] = {
          taps[first].k, 0, {{add_row(first, end, 0), add_row(first, end, 1)}}, taps[first].scale};
    }
    chains_[c].end_tap = result_.schedule.tap_count;
  }

  /// Returns its number, or no_column if these taps have no mode of this part.
  Index add_row(Index first, Index end, int part) {
    TorusRow row{0, 2 * harmonics_per_window, 0};
    for (Index i = first; i < end; ++i) {
      if (given_.taps[i].columns[part] >= 0) {
        row.begin = lesser(row.begin, slot_of(given_.taps[i]));
        row.end = greater(row.end, slot_of(given_.taps[i]) + 1);
      }
    }
    if (row.end == 0) {
      return no_column;
    }
    row.origin = result_.entry_count - (row.begin - row.begin % slot_multiple);
    result_.entry_count = row.origin + rounded_up(row.end);
    rows_[result_.row_count] = row;
    return result_.row_count++;
  }

  Arena scratch_;
  const Schedule<C>& given_;
  Chain* chains_;
  Tap<C>* taps_;
  TorusRow* rows_;
  Index* owners_;  // for each given tap, the new one
  TorusRows<C> result_;
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
