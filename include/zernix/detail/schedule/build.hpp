// From a recipe to a schedule.
#pragma once

#include <zernix/detail/base/limits.hpp>
#include <zernix/detail/recurrence/annular.hpp>
#include <zernix/detail/recurrence/range.hpp>
#include <zernix/detail/schedule/per_mode.hpp>
#include <zernix/detail/schedule/scan.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The factor that gives unit RMS to a mode whose radial part has this mean square.
template <class C>
C rms_scale(int m, const Wide<C>& mean_square) {
  return to_coefficient<C>(square_root(to_wide<C>(m == 0 ? 1 : 2) / mean_square));
}

template <class C>
C disc_rms_scale(Mode mode) {
  return to_coefficient<C>(square_root(to_wide<C>((mode.m == 0 ? 1 : 2) * (mode.n + 1))));
}

template <class C>
class ScheduleBuilder {
  using Real = typename RealOfCoefficient<C>::type;

 public:
  /// The schedule's arrays go into `arena`. Throws for a mode that does not exist.
  template <int Dimensions>
  static Schedule<C> build(const Recipe& recipe, Arena& arena) {
    ScheduleBuilder builder(recipe, arena);

    if constexpr (Dimensions == 2) {
      if (recipe.obscuration > 0) {
        builder.fill_annulus(recipe.norm);
        return builder.schedule_;
      }
    }
    builder.fill_disc(recipe.norm);
    return builder.schedule_;
  }

 private:
  /// The steps that all chains of one m share.
  struct Run {
    int length;
    Index first_step;
  };

  ScheduleBuilder(const Recipe& recipe, Arena& arena) {
    const auto end_of_chain = recipe.algorithm == Algorithm::per_mode ? per_mode_chain : scan_chain;
    const Entry* const entries = sorted_entries(recipe, scratch_);
    const Entry* const end = entries + recipe.size;
    Index chain_count = 0;
    for (const Entry* entry = entries; entry != end; entry = end_of_chain(entry, end)) {
      ++chain_count;
      highest_m_ = greater(highest_m_, entry->m);
    }
    schedule_.chains = chains_ = arena.reserve<Chain>(chain_count);
    schedule_.taps = taps_ = arena.reserve<Tap<C>>(recipe.size);
    runs_ = scratch_.filled(highest_m_ + 1, Run{0, 0});
    for (const Entry* entry = entries; entry != end;) {
      const Entry* const next = end_of_chain(entry, end);
      add_chain(entry, next);
      entry = next;
    }
    reserve_steps(arena);
    schedule_.column_count = recipe.size;
    schedule_.algorithm = recipe.algorithm;
    schedule_.obscuration = recipe.obscuration;
    schedule_.domain = {disc_interval<Real>(), safe_radius_squared<Real>(highest_m_),
                        negligible_power<Real>(schedule_.degree),
                        overflows_at_centre<Real>(highest_m_), recipe.field_periods};
  }

  void add_chain(const Entry* entry, const Entry* end) {
    Chain chain{entry->m, entry->window, 0, true, 0, schedule_.tap_count, schedule_.tap_count};
    Index unpaired = chain.first_tap;  // the first cosine tap that may yet get a sine partner
    for (const Entry* const first = entry; entry != end; ++entry) {
      if (entry != first &&
          (entry[-1].k != entry->k || entry[-1].harmonic() != entry->harmonic())) {
        unpaired = chain.end_tap;
      }
      if (entry->part == 0 || unpaired == chain.end_tap) {
        chain.dense &= entry->k - first->k == chain.end_tap - chain.first_tap;
        taps_[chain.end_tap++] = {entry->k, entry->harmonic(), {{no_column, no_column}}, one_};
      }
      taps_[entry->part == 0 ? chain.end_tap - 1 : unpaired++].columns[entry->part] = entry->column;
      chain.harmonics = greater(chain.harmonics, entry->n + 1);
    }
    const int length = schedule_.length_of(chain);
    runs_[chain.m].length = greater(runs_[chain.m].length, length);
    schedule_.degree = greater(schedule_.degree, chain.m + 2 * length);
    schedule_.work += length + chain.end_tap - chain.first_tap;
    schedule_.tap_count = chain.end_tap;
    chains_[schedule_.chain_count++] = chain;
  }

  void reserve_steps(Arena& arena) {
    long long count = 0;
    for (int m = 0; m <= highest_m_; ++m) {
      runs_[m].first_step = static_cast<Index>(count);
      count += runs_[m].length;
    }
    check_limit(step_limit, count);
    schedule_.step_count = static_cast<Index>(count);
    for (Index c = 0; c < schedule_.chain_count; ++c) {
      chains_[c].first_step = runs_[chains_[c].m].first_step;
    }
    schedule_.steps = steps_ = arena.reserve<Step<C>>(schedule_.step_count);
  }

  void fill_disc(Norm norm) {
    for (int m = 0; m <= highest_m_; ++m) {
      for (int k = 1; k <= runs_[m].length; ++k) {
        steps_[runs_[m].first_step + k - 1] = disc_step<C>(m, k);
      }
    }
    for (Index c = 0; norm == Norm::rms && c < schedule_.chain_count; ++c) {
      for (Index i = chains_[c].first_tap; i < chains_[c].end_tap; ++i) {
        taps_[i].scale = disc_rms_scale<C>({chains_[c].m + 2 * taps_[i].k, chains_[c].m});
      }
    }
  }

  void fill_annulus(Norm norm) {
    check_limit(annular_limit, schedule_.degree, highest_m_);
    using Recurrence = AnnularRecurrence<C>;
    const int reach = (schedule_.degree + highest_m_) / 2;
    Recurrence recurrence(schedule_.obscuration, reach,
                          scratch_.reserve<Wide<C>>(Recurrence::storage_for(reach)));
    auto* const mean_squares = scratch_.reserve<Wide<C>>(reach + 1);
    for (Index c = 0; c < schedule_.chain_count; ++c) {
      const Chain& chain = chains_[c];
      if (c == 0 || chains_[c - 1].m != chain.m) {
        recurrence.run(chain.m, runs_[chain.m].length, steps_ + chain.first_step, mean_squares);
      }
      for (Index i = chain.first_tap; norm == Norm::rms && i < chain.end_tap; ++i) {
        taps_[i].scale = rms_scale<C>(chain.m, mean_squares[taps_[i].k]);
      }
    }
    schedule_.domain.negligible_power = 0;  // its bound on growth is the disc's
    Interval<Real>& interval = schedule_.domain.interval;
    interval.start.high = to_coefficient<Real>(recurrence.start());
    interval.start.low = to_coefficient<Real>(recurrence.start() - to_wide<C>(interval.start.high));
    interval.middle = (interval.start.high + 1) / 2;
  }

  Arena scratch_;
  Schedule<C> schedule_{};
  Step<C>* steps_ = nullptr;
  Tap<C>* taps_ = nullptr;
  Chain* chains_ = nullptr;
  Run* runs_ = nullptr;  // by m
  int highest_m_ = 0;
  C one_ = from_double<C>(1);
};

}  // namespace zernix::detail::inline ZERNIX_ISA
