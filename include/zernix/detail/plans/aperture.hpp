// The schedule of a Basis: circle or annular polynomials, in either norm.
#pragma once

#include <zernix/detail/plans/newton_forms.hpp>
#include <zernix/detail/plans/scheduling.hpp>
#include <zernix/detail/recurrence/annular.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

inline void check_obscuration(double obscuration) {
  if (!(obscuration >= 0 && obscuration < 1)) {
    fail("obscuration ", obscuration, " must be at least 0 and below 1");
  }
}

/// The factor that gives unit RMS to a mode whose radial part has this mean square.
template <class C>
C rms_scale(int m, const Wide<C>& mean_square) {
  return to_coefficient<C>(square_root(to_wide<C>(m == 0 ? 1 : 2) / mean_square));
}

template <class C>
C disc_rms_scale(Mode mode) {
  return rms_scale<C>(mode.m, to_wide<C>(1) / to_wide<C>(mode.n + 1));
}

template <class C, class Body>
void for_each_tap(Schedule<C>& schedule, const Chain& chain, const Body& body) {
  std::for_each(schedule.taps.begin() + chain.first_tap, schedule.taps.begin() + chain.end_tap,
                body);
}

template <class C>
Step<C> rounded_step(const Step<Wide<C>>& step) {
  return {to_coefficient<C>(step.a), to_coefficient<C>(step.h_outer),
          to_coefficient<C>(step.h_inner), to_coefficient<C>(step.g_inner)};
}

template <class C>
inline constexpr bool takes_newton_forms = std::same_as<C, float> || std::same_as<C, double>;

template <class C>
bool wants_newton_forms(const Schedule<C>& schedule, Algorithm algorithm) {
  return algorithm == Algorithm::automatic &&
         std::ranges::all_of(schedule.chains, [&](const Chain& chain) {
           return chain.m + 2 * length_of(schedule.view(), chain) <= newton_degree;
         });
}

template <class C>
Schedule<C> annular_schedule(std::vector<Entry> entries, Norm norm, const BasisOptions& options) {
  Schedule<C> schedule = arrange<C>(std::move(entries), options.algorithm);
  const std::vector<Run> runs = reserve_steps(schedule);
  int reach = 0;
  for (const Run& run : runs) {
    reach = greater(reach, run.m + run.length);
  }
  AnnularRecurrence<C> recurrence(options.obscuration, reach);
  const bool newton = wants_newton_forms(schedule, options.algorithm);
  Table<Step<Split<double>>> precise;
  auto step = schedule.steps.begin();
  auto chain = schedule.chains.begin();
  for (const Run& run : runs) {
    const auto mean_squares = recurrence.run(run.m, run.length, [&](const Step<Wide<C>>& wide) {
      *step++ = rounded_step<C>(wide);
      if constexpr (takes_newton_forms<C>) {
        if (newton) {
          precise.push_back(rounded_step<Split<double>>(wide));
        }
      }
    });
    for (; norm == Norm::rms && chain != schedule.chains.end() && chain->m == run.m; ++chain) {
      for_each_tap(schedule, *chain, [&](Tap<C>& tap) {
        tap.scale = rms_scale<C>(run.m, mean_squares[static_cast<std::size_t>(tap.k)]);
      });
    }
  }
  using Real = typename RealOfCoefficient<C>::type;
  schedule.domain.negligible_power = 0;  // its bound on growth is the disc's
  auto& interval = schedule.domain.interval;
  interval.start.high = to_coefficient<Real>(recurrence.start());
  interval.start.low = to_coefficient<Real>(recurrence.start() - to_wide<C>(interval.start.high));
  interval.middle = (interval.start.high + 1) / 2;
  if constexpr (takes_newton_forms<C>) {
    if (newton) {
      add_newton_forms(schedule, precise);
    }
  }
  return schedule;
}

template <class C>
Schedule<C> aperture_schedule(const std::vector<Mode>& modes, Norm norm,
                              const BasisOptions& options) {
  check_obscuration(options.obscuration);
  if (options.obscuration > 0) {
    return annular_schedule<C>(make_entries(modes), norm, options);
  }
  Schedule<C> schedule = disc_schedule<C>(make_entries(modes), options.algorithm);
  if (norm == Norm::rms) {
    for (const Chain& chain : schedule.chains) {
      for_each_tap(schedule, chain, [&](Tap<C>& tap) {
        tap.scale = disc_rms_scale<C>({chain.m + 2 * tap.k, chain.m});
      });
    }
  }
  if constexpr (takes_newton_forms<C>) {
    if (wants_newton_forms(schedule, options.algorithm)) {
      Table<Step<Split<double>>> precise;
      for (const Chain& chain : schedule.chains) {
        for (int k = 1; k <= length_of(schedule.view(), chain); ++k) {
          precise.push_back(disc_step<Split<double>>(chain.m, k));
        }
      }
      add_newton_forms(schedule, precise);
    }
  }
  return schedule;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
