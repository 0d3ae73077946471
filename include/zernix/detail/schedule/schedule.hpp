// A list of modes as kernels see it: runs of the recurrence, and the columns that they feed.
#pragma once

#include <zernix/detail/recurrence/step.hpp>
#include <zernix/options.hpp>

namespace zernix::detail {

inline constexpr Index no_column = -1;

/// Toroidal harmonics are tabulated this many at a time, which bounds a point's scratch.
inline constexpr int harmonics_per_window = 32;

/// A window holds the cosines of its values of |n|, and then their sines (part 1).
ZERNIX_INLINE constexpr int harmonic_index(int n, int part) {
  return n + part * harmonics_per_window;
}

/// A use of a chain's value after k steps, by a cosine mode, its sine partner, or both.
template <class C>
struct Tap {
  int k;
  int harmonic;             // torus only: its harmonic_index() in the window
  Array<Index, 2> columns;  // of the cosine and the sine mode, or no_column
  C scale;                  // the norm
};

/// One run of the recurrence. Its taps are in order of k.
struct Chain {
  int m;
  int window;     // torus only: |n| / harmonics_per_window
  int harmonics;  // torus only: how many of the window's values of |n| are needed
  bool dense;     // each tap is one step after the last
  Index first_step;
  Index first_tap;
  Index end_tap;
};

/// The chains that one thread runs: every `count`-th from `index`.
struct Share {
  Index index = 0;
  Index count = 1;
};

template <class C>
struct RealOfCoefficient : std::type_identity<C> {};
template <class Real>
struct RealOfCoefficient<Split<Real>> : std::type_identity<Real> {};

/// A count of steps, which on 32 bits can outgrow an Index.
using StepCount = long long;

/// What a point needs to know besides its coordinates.
template <class Real>
struct Domain {
  Interval<Real> interval;
  Real safe_radius_squared;  // see range.hpp, for this and the next two
  Real negligible_power;
  bool overflows_at_centre;
  int field_periods;
  Array<int, 3>
      orders{};  // along each coordinate, for derivatives that vary: see coordinates/orders.hpp
};

/// Its arrays lie in host or device memory. Chains are in order of (window, m).
template <class C>
struct Schedule {
  const Step<C>* steps;
  const Tap<C>* taps;
  const Chain* chains;
  Index step_count;
  Index tap_count;
  Index chain_count;
  Index column_count;
  StepCount work;  // steps and taps per point
  int degree;

  Algorithm algorithm;  // as asked for
  double obscuration;
  Domain<typename RealOfCoefficient<C>::type> domain;

  /// The highest k of a chain: how many steps it takes.
  [[nodiscard]] ZERNIX_INLINE int length_of(const Chain& chain) const {
    return taps[chain.end_tap - 1].k;
  }
};

/// Where a freshly loaded point stands.
ZERNIX_INLINE constexpr Chain before_any_chain() { return {0, -1, 0, false, 0, 0, 0}; }

}  // namespace zernix::detail
