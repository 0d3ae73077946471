// Lays out a radial schedule for across.hpp. A group is `width` chains whose m rise by two, and a
// level is one degree n of a group. In ANSI order a level's values lie side by side in a row.
#pragma once

#include <zernix/detail/kernels/schedule.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Real>
class AcrossBuilder {
 public:
  /// Empty unless the list has every |m| up to its highest, and its table would be small.
  static AcrossTable<Real> build(const ScheduleView<Real>& schedule, int width) {
    bool serves =
        schedule.work > 0 && schedule.work <= most_work && schedule.chain_count <= across_orders;
    for (Index c = 0; serves && c < schedule.chain_count; ++c) {
      serves = schedule.chains[c].m == c;
    }
    AcrossTable<Real> table;
    if (serves) {
      AcrossBuilder(schedule, width).fill(table);
    }
    return table;
  }

 private:
  static constexpr int most_work = 8192;  // so at most twice as many columns

  /// Neighbouring groups share cache lines, so they run in turn. Idle lanes spill into the lowest m
  /// of the other parity, so those run late.
  AcrossBuilder(const ScheduleView<Real>& schedule, int width)
      : schedule_(schedule), width_(width), orders_(static_cast<int>(schedule.chain_count)) {
    for (int parity = 0; parity < 2; ++parity) {
      for (int m = orders_ - 1; m > 0; --m) {
        if (m % (2 * width) == parity) {
          add_group(m);
        }
      }
    }
    add_group(0);
  }

  void add_group(int first) {
    int levels = 0;
    for (int lane = 0; lane < width_; ++lane) {
      if (const Chain* const chain = chain_of(first, lane)) {
        levels = greater(levels, lane + length_of(schedule_, *chain) + 1);
      }
    }
    groups_[group_count_++] = {first, levels};
    level_count_ += levels;
  }

  [[nodiscard]] const Chain* chain_of(int first, int lane) const {
    const int m = first + 2 * lane;
    return m < orders_ ? schedule_.chains + m : nullptr;
  }

  void fill(AcrossTable<Real>& table) const {
    const Index side = Index{3} * width_ * (level_count_ - group_count_);
    table = {width_, table_of<AcrossGroup>(group_count_), table_of<AcrossLevel>(level_count_),
             table_of<LaneCopy>(schedule_.column_count), table_of<Real>(2 * side)};
    AcrossGroup* const groups = table.groups.data();
    AcrossLevel* level = table.levels.data();
    LaneCopy* const copies = table.copies.data();
    Real* steps = table.steps.data();
    int copy = 0;
    for (int g = 0; g < group_count_; ++g) {
      const AcrossGroup group = groups[g] = groups_[g];
      Array<Index, across_orders / 2> taps_done{};
      for (int i = 0; i < group.levels; ++i) {
        for (int lane = 0; lane < width_; ++lane) {
          const Chain* const chain = chain_of(group.m, lane);
          if (i > 0) {
            write_step(chain, i - lane, steps + lane, side);
          }
          if (chain != nullptr) {
            copy += write_copies(*chain, i - lane, lane, taps_done[lane], copies + copy);
          }
        }
        steps += i > 0 ? 3 * width_ : 0;
        *level++ = {-1, copy};
      }
    }
    choose_vector_stores(table.levels.data(), copies);
  }

  /// A chain idles, by steps that change nothing, until its group reaches its degree.
  void write_step(const Chain* chain, int k, Real* inner, Index to_outer) const {
    Step<Real> step{0, 0, 0, 1};
    if (chain != nullptr && k > 0 && k <= length_of(schedule_, *chain)) {
      step = schedule_.steps[chain->first_step + k - 1];
    }
    Real* const outer = inner + to_outer;
    const Index h = width_;
    const Index g = 2 * h;
    inner[0] = outer[0] = step.a;
    inner[h] = step.h_inner;
    outer[h] = step.h_outer;
    inner[g] = step.g_inner;
    outer[g] = 1;
  }

  /// Returns how many columns the chain has at this k.
  int write_copies(const Chain& chain, int k, int lane, Index& taps_done, LaneCopy* to) const {
    const Tap<Real>* const taps = schedule_.taps + chain.first_tap;
    int count = 0;
    for (; taps_done < chain.end_tap - chain.first_tap && taps[taps_done].k == k; ++taps_done) {
      for (const Index column : taps[taps_done].columns.items) {
        if (column >= 0) {
          to[count++] = {lane, static_cast<int>(column)};
        }
      }
    }
    return count;
  }

  /// A level is stored whole if each lane lands on its own column, or on one that a later level
  /// rewrites. The copies that this makes are dropped.
  void choose_vector_stores(AcrossLevel* levels, LaneCopy* copies) const {
    Array<bool, 2 * most_work> rewritten{};
    for (int i = level_count_ - 1; i >= 0; --i) {
      const LaneCopy* const first = copies + (i > 0 ? levels[i - 1].end_copy : 0);
      const LaneCopy* const end = copies + levels[i].end_copy;
      const int column = first == end ? -1 : first->column - first->lane;
      int harmless = 0;
      if (column >= 0 && column + width_ <= schedule_.column_count) {
        for (int lane = 0; lane < width_; ++lane) {
          harmless += rewritten[column + lane] ? 1 : 0;
        }
      }
      for (const LaneCopy* copy = first; copy != end; ++copy) {
        harmless += copy->column - copy->lane == column ? 1 : 0;
        rewritten[copy->column] = true;
      }
      levels[i].column = harmless == width_ ? column : -1;
    }
    for (int i = 0, kept = 0, next = 0; i < level_count_; levels[i++].end_copy = kept) {
      for (; next < levels[i].end_copy; ++next) {
        if (levels[i].column < 0 || copies[next].column - copies[next].lane != levels[i].column) {
          copies[kept++] = copies[next];
        }
      }
    }
  }

  const ScheduleView<Real>& schedule_;
  int width_;
  int orders_;
  int group_count_ = 0;
  int level_count_ = 0;
  Array<AcrossGroup, across_orders / 2> groups_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
