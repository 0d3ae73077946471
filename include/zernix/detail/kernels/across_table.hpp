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
    constexpr Index most_work = 8192;
    bool serves =
        schedule.work > 0 && schedule.work <= most_work && schedule.chain_count <= across_orders;
    for (Index c = 0; serves && c < schedule.chain_count; ++c) {
      serves = schedule.chains[c].m == c;
    }
    if (!serves) {
      return {};
    }
    AcrossBuilder builder(schedule, width);
    // Neighbours share cache lines, so they run in turn. Idle lanes spill into the lowest m of the
    // other parity, so those run late.
    for (const int parity : {0, 1}) {
      for (auto m = static_cast<int>(schedule.chain_count) - 1; m > 0; --m) {
        if (m % (2 * width) == parity) {
          builder.add_group(m);
        }
      }
    }
    builder.add_group(0);
    builder.choose_vector_stores();
    return std::move(builder.table_);
  }

 private:
  AcrossBuilder(const ScheduleView<Real>& schedule, int width) : schedule_(schedule) {
    table_.width = width;
  }

  /// A chain idles, by steps that change nothing, until the group reaches its degree.
  void add_group(int m) {
    const int width = table_.width;
    const int lanes = lesser(width, (static_cast<int>(schedule_.chain_count) - m + 1) / 2);
    const Chain* const chains = schedule_.chains + m;
    Table<Index> next;
    int levels = 0;
    for (Index lane = 0; lane < lanes; ++lane) {
      next.push_back(chains[2 * lane].first_tap);
      levels = greater(levels, static_cast<int>(lane) + length_of(schedule_, chains[2 * lane]) + 1);
    }
    for (int level = 0; level < levels; ++level) {
      if (level > 0) {
        add_steps(chains, lanes, level);
      }
      Index* tap = next.data();
      for (int lane = 0; lane < lanes; ++lane, ++tap) {
        const Index end = chains[Index{2} * lane].end_tap;
        for (; *tap < end && schedule_.taps[*tap].k == level - lane; ++*tap) {
          for (const Index column : schedule_.taps[*tap].columns.items) {
            if (column >= 0) {
              table_.copies.push_back({lane, static_cast<int>(column)});
            }
          }
        }
      }
      table_.levels.push_back({-1, static_cast<int>(table_.copies.size())});
    }
    table_.groups.push_back({m, levels});
  }

  void add_steps(const Chain* chains, int lanes, int level) {
    const Index width = table_.width;
    const auto grown = [&](Table<Real>& steps) {
      steps.resize(steps.size() + static_cast<std::size_t>(3 * width));
      return &steps.back() + 1 - 3 * width;
    };
    Real* const inner = grown(table_.inner_steps);
    Real* const outer = grown(table_.outer_steps);
    for (Index lane = 0; lane < width; ++lane) {
      const Index k = level - lane;
      Step<Real> step{0, 0, 0, 1};
      if (lane < lanes && k > 0 && k <= length_of(schedule_, chains[2 * lane])) {
        step = schedule_.steps[chains[2 * lane].first_step + k - 1];
      }
      inner[lane] = outer[lane] = step.a;
      inner[width + lane] = step.h_inner;
      outer[width + lane] = step.h_outer;
      inner[2 * width + lane] = step.g_inner;
      outer[2 * width + lane] = 1;
    }
  }

  /// A level is stored whole if each lane lands on its own column, or on one that a later level
  /// rewrites.
  void choose_vector_stores() {
    Table<char> flags(static_cast<std::size_t>(schedule_.column_count));
    char* const rewritten = flags.data();
    LaneCopy* const copies = table_.copies.data();
    AcrossLevel* const levels = table_.levels.data();
    for (auto i = static_cast<Index>(table_.levels.size()) - 1; i >= 0; --i) {
      LaneCopy* const first = copies + (i > 0 ? levels[i - 1].end_copy : 0);
      LaneCopy* const end = copies + levels[i].end_copy;
      const int column = first == end ? -1 : first->column - first->lane;
      int harmless = 0;
      if (column >= 0 && column + table_.width <= schedule_.column_count) {
        for (int lane = 0; lane < table_.width; ++lane) {
          harmless += rewritten[column + lane];
        }
        for (const LaneCopy* copy = first; copy != end; ++copy) {
          harmless += copy->column - copy->lane == column ? 1 : 0;
        }
      }
      levels[i].column = harmless == table_.width ? column : -1;
      for (const LaneCopy* copy = first; copy != end; ++copy) {
        rewritten[copy->column] = 1;
      }
    }
    int kept = 0;
    int next = 0;
    for (AcrossLevel& level : table_.levels) {
      for (; next < level.end_copy; ++next) {
        if (level.column < 0 || copies[next].column - copies[next].lane != level.column) {
          copies[kept++] = copies[next];
        }
      }
      level.end_copy = kept;
    }
  }

  const ScheduleView<Real>& schedule_;
  AcrossTable<Real> table_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
