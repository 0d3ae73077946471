// Lays out a radial schedule across lanes. A group is `width` chains whose m rise by two, and a
// level is one degree n of a group. In ANSI order a level's values lie side by side in a row.
#pragma once

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/base/once.hpp>
#include <zernix/detail/schedule/schedule.hpp>

namespace zernix::detail {

/// The most values of |m| that the tables take.
inline constexpr int across_orders = 128;

struct AcrossGroup {
  int m;  // of its first lane
  int levels;
};

struct AcrossLevel {
  int column;  // at which its vector is stored whole, or -1
  int end_copy;
};

/// A lane's value that is stored on its own.
struct LaneCopy {
  int lane;
  int column;
};

template <class Real>
struct AcrossTables {
  Once once;
  int width;
  int group_count = 0;
  int level_count = 0;
  Array<AcrossGroup, across_orders / 2> groups;
  AcrossLevel* levels;
  LaneCopy* copies;
  Array<Real*, 2>
      steps;  // inner and outer: vectors of a, h and g for each level but a group's first
};

inline namespace ZERNIX_ISA {

template <class Real>
class AcrossBuilder {
 public:
  /// Null unless the list has every |m| up to its highest, and its tables would be small.
  static AcrossTables<Real>* reserve(const Schedule<Real>& schedule, int width, Arena& arena) {
    bool serves = width > 1 && schedule.work > 0 && schedule.work <= most_work &&
                  schedule.chain_count <= across_orders;
    for (Index c = 0; serves && c < schedule.chain_count; ++c) {
      serves = schedule.chains[c].m == c;
    }
    if (!serves) {
      return nullptr;
    }
    AcrossTables<Real>& tables = *arena.reserve<AcrossTables<Real>>(1);
    tables.width = width;
    AcrossBuilder(schedule, tables).find_groups();
    tables.levels = arena.reserve<AcrossLevel>(tables.level_count);
    tables.copies = arena.reserve<LaneCopy>(schedule.column_count);
    for (Real*& steps : tables.steps.items) {
      steps = arena.reserve<Real>(Index{3} * width * (tables.level_count - tables.group_count));
    }
    return &tables;
  }

  ZERNIX_NOINLINE static void fill(const Schedule<Real>& schedule, AcrossTables<Real>& tables) {
    const AcrossBuilder builder(schedule, tables);
    builder.write_levels();
    builder.choose_vector_stores(tables.levels, tables.copies);
  }

 private:
  static constexpr int most_work = 8192;  // so at most twice as many columns

  AcrossBuilder(const Schedule<Real>& schedule, AcrossTables<Real>& tables)
      : schedule_(schedule), tables_(tables), width_(tables.width) {}

  /// Neighbouring groups share cache lines, so they run in turn. Idle lanes spill into the lowest m
  /// of the other parity, so those run late.
  void find_groups() const {
    for (int parity = 0; parity < 2; ++parity) {
      for (auto m = static_cast<int>(schedule_.chain_count) - 1; m > 0; --m) {
        if (m % (2 * width_) == parity) {
          add_group(m);
        }
      }
    }
    add_group(0);
  }

  void add_group(int first) const {
    int levels = 0;
    for (int lane = 0; lane < width_; ++lane) {
      if (const Chain* const chain = chain_of(first, lane)) {
        levels = greater(levels, lane + schedule_.length_of(*chain) + 1);
      }
    }
    tables_.groups[tables_.group_count++] = {first, levels};
    tables_.level_count += levels;
  }

  [[nodiscard]] const Chain* chain_of(int first, int lane) const {
    const int m = first + 2 * lane;
    return m < schedule_.chain_count ? schedule_.chains + m : nullptr;
  }

  void write_levels() const {
    AcrossLevel* level = tables_.levels;
    Index step = 0;
    int copy = 0;
    for (int g = 0; g < tables_.group_count; ++g) {
      const AcrossGroup group = tables_.groups[g];
      Array<Index, across_orders / 2> taps_done{};
      for (int i = 0; i < group.levels; ++i) {
        for (int lane = 0; lane < width_; ++lane) {
          const Chain* const chain = chain_of(group.m, lane);
          if (i > 0) {
            write_step(chain, i - lane, step + lane);
          }
          if (chain != nullptr) {
            copy += write_copies(*chain, i - lane, lane, taps_done[lane], tables_.copies + copy);
          }
        }
        step += i > 0 ? 3 * width_ : 0;
        *level++ = {-1, copy};
      }
    }
  }

  /// A chain idles, by steps that change nothing, until its group reaches its degree.
  void write_step(const Chain* chain, int k, Index offset) const {
    Step<Real> step{0, 0, 0, 1};
    if (chain != nullptr && k > 0 && k <= schedule_.length_of(*chain)) {
      step = schedule_.steps[chain->first_step + k - 1];
    }
    Real* const inner = tables_.steps[0] + offset;
    Real* const outer = tables_.steps[1] + offset;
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
    for (int i = tables_.level_count - 1; i >= 0; --i) {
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
    for (int i = 0, kept = 0, next = 0; i < tables_.level_count; levels[i++].end_copy = kept) {
      for (; next < levels[i].end_copy; ++next) {
        if (levels[i].column < 0 || copies[next].column - copies[next].lane != levels[i].column) {
          copies[kept++] = copies[next];
        }
      }
    }
  }

  const Schedule<Real>& schedule_;
  AcrossTables<Real>& tables_;
  int width_;
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
