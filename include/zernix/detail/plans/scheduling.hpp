// From a list of modes to a schedule.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <zernix/detail/kernels/schedule.hpp>
#include <zernix/detail/recurrence/range.hpp>
#include <zernix/modes.hpp>
#include <zernix/options.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// One column of a plan.
struct Entry {
  int window;
  int m;  // |m|
  int k;
  int harmonic;
  int part;
  Index column;

  /// Orders entries by the fields above.
  friend bool operator<(const Entry& a, const Entry& b) {
    return a.key() != b.key() ? a.key() < b.key() : a.column < b.column;
  }

 private:
  [[nodiscard]] std::int64_t key() const {
    constexpr std::int64_t degrees = max_degree + 1;
    return (((window * degrees + m) * degrees + k) * 2 * harmonics_per_window + harmonic) * 2 +
           part;
  }
};

inline Entry make_entry(Mode mode, int toroidal, Index column) {
  check_mode(mode);
  const int m = absolute(mode.m);
  const int n = absolute(toroidal);
  return {n / harmonics_per_window, m,
          (mode.n - m) / 2,         2 * (n % harmonics_per_window) + (toroidal < 0 ? 1 : 0),
          mode.m < 0 ? 1 : 0,       column};
}

inline std::vector<Entry> make_entries(const std::vector<Mode>& modes) {
  std::vector<Entry> entries(modes.size());
  for (std::size_t i = 0; i < modes.size(); ++i) {
    entries[i] = make_entry(modes[i], 0, static_cast<Index>(i));
  }
  return entries;
}

/// The scan runs a subset of the per-mode algorithm's steps through the same loop, and has
/// measured no slower on any list (the `algorithm` benchmarks).
inline Algorithm resolve(Algorithm algorithm) {
  return algorithm == Algorithm::automatic ? Algorithm::scan : algorithm;
}

template <class C>
Shape shape_of(const Schedule<C>& schedule) {
  Shape shape{true, true, false};
  int m = 0;
  for (const Chain& chain : schedule.chains) {
    shape.complete &= chain.dense && chain.m == m++;
  }
  for (const Tap<C>& tap : schedule.taps) {
    shape.cosines &= tap.columns[0] >= 0;
    shape.sines |= tap.columns[1] >= 0;
  }
  return shape;
}

/// Chains and taps, with unit scales and no steps yet.
template <class C>
Schedule<C> arrange(std::vector<Entry> entries, Algorithm algorithm) {
  std::sort(entries.data(), entries.data() + entries.size());
  const C one = ratio<C>(1, 1);
  Schedule<C> schedule;
  auto& chains = schedule.chains;
  auto& taps = schedule.taps;
  schedule.column_count = static_cast<Index>(entries.size());
  taps.reserve(entries.size());
  std::size_t unpaired = 0;  // the first cosine tap that may yet get a sine partner
  for (const Entry& entry : entries) {
    if (chains.empty() || resolve(algorithm) == Algorithm::per_mode ||
        chains.back().window != entry.window || chains.back().m != entry.m) {
      const auto tap = static_cast<Index>(taps.size());
      chains.push_back({entry.m, entry.window, 0, true, 0, tap, tap});
      unpaired = taps.size();
    } else if (taps.back().k != entry.k || taps.back().harmonic != entry.harmonic) {
      unpaired = taps.size();
    }
    if (entry.part == 0 || unpaired == taps.size()) {
      Chain& chain = chains.back();
      chain.dense &= entry.k == chain.end_tap - chain.first_tap;
      taps.push_back({entry.k, entry.harmonic, {{no_column, no_column}}, one});
      ++chain.end_tap;
    }
    (entry.part == 0 ? taps.back() : taps[unpaired++]).columns[entry.part] = entry.column;
    chains.back().harmonics = greater(chains.back().harmonics, entry.harmonic / 2 + 1);
  }
  schedule.shape = shape_of(schedule);
  return schedule;
}

/// The steps that all chains of one m share.
struct Run {
  int m;
  int length;
  Index first_step;
};

/// Gives each distinct m as many steps as its longest chain needs; returns them in order of m.
template <class C>
std::vector<Run> reserve_steps(Schedule<C>& schedule) {
  int highest = 0;
  for (const Chain& chain : schedule.chains) {
    highest = greater(highest, chain.m);
  }
  std::vector<Run> runs(static_cast<std::size_t>(highest) + 1, Run{0, -1, 0});
  for (const Chain& chain : schedule.chains) {
    const int length = schedule.taps[static_cast<std::size_t>(chain.end_tap - 1)].k;
    Run& run = runs[static_cast<std::size_t>(chain.m)];
    run = {chain.m, greater(run.length, length), 0};
    schedule.work += length + chain.end_tap - chain.first_tap;
  }
  Index total = 0;
  int degree = 0;
  for (Run& run : runs) {
    run.first_step = total;
    total += greater(run.length, 0);
    degree = greater(degree, run.m + 2 * run.length);
  }
  for (Chain& chain : schedule.chains) {
    chain.first_step = runs[static_cast<std::size_t>(chain.m)].first_step;
  }
  using Real = typename RealOfCoefficient<C>::type;
  schedule.steps = table_of<Step<C>>(total);
  schedule.domain = {disc_interval<Real>(), safe_radius_squared<Real>(highest),
                     negligible_power<Real>(degree), 1};
  std::erase_if(runs, [](const Run& run) { return run.length < 0; });
  return runs;
}

/// The schedule of the circle polynomials with R(1) = 1.
template <class C>
Schedule<C> disc_schedule(std::vector<Entry> entries, Algorithm algorithm) {
  Schedule<C> schedule = arrange<C>(std::move(entries), algorithm);
  for (const Run& run : reserve_steps(schedule)) {
    for (int k = 1; k <= run.length; ++k) {
      schedule.steps[static_cast<std::size_t>(run.first_step + k - 1)] = disc_step<C>(run.m, k);
    }
  }
  return schedule;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
