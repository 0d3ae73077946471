// What a kernel is told to do. The paper's two algorithms are two schedules for one kernel: the
// scan has a chain per distinct |m|, the per-mode algorithm a chain per mode.
#pragma once

#include <memory>
#include <vector>

#include <zernix/detail/recurrence/step.hpp>

namespace zernix::detail {

inline constexpr Index no_column = -1;

/// Toroidal harmonics are tabulated this many at a time, which bounds a point's scratch.
inline constexpr int harmonics_per_window = 32;

/// A use of a chain's value after k steps, by a cosine mode, its sine partner, or both.
template <class C>
struct Tap {
  int k;
  int harmonic;             // torus only: 2 (|n| mod harmonics_per_window) + (n < 0)
  Array<Index, 2> columns;  // of the cosine and the sine mode, or no_column
  C scale;                  // the norm
};

/// One run of the recurrence. Its taps are in order of k.
struct Chain {
  int m;
  int window;     // torus only: |n| / harmonics_per_window
  int harmonics;  // torus only: how many of the window's values of |n| are needed
  bool dense;     // tap i has k = i
  Index first_step;
  Index first_tap;
  Index end_tap;
};

template <class C>
struct RealOfCoefficient : std::type_identity<C> {};
template <class Real>
struct RealOfCoefficient<Split<Real>> : std::type_identity<Real> {};

/// What a point needs to know besides its coordinates.
template <class Real>
struct Domain {
  Interval<Real> interval;
  Real safe_radius_squared;
  Real negligible_power;
  int field_periods;
};

/// A schedule in host or device memory. Chains are in order of (window, m).
template <class C>
struct ScheduleView {
  const Step<C>* steps;
  const Tap<C>* taps;
  const Chain* chains;
  Index chain_count;
  Index column_count;
  Index work;  // steps and taps per point
  Domain<typename RealOfCoefficient<C>::type> domain;
};

inline namespace ZERNIX_ISA {

/// Puts the instruction set into the names of a vector's functions, whose elements have none.
template <class T>
struct TableAllocator : std::allocator<T> {
  using std::allocator<T>::allocator;
};

template <class T>
using Table = std::vector<T, TableAllocator<T>>;

template <class C>
struct Schedule {
  Table<Step<C>> steps;
  Table<Tap<C>> taps;
  Table<Chain> chains;
  Index column_count = 0;
  Index work = 0;
  Domain<typename RealOfCoefficient<C>::type> domain{};

  [[nodiscard]] ScheduleView<C> view() const {
    return {steps.data(), taps.data(), chains.data(), static_cast<Index>(chains.size()),
            column_count, work,        domain};
  }
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
