// What a kernel is told to do. The paper's two algorithms are two schedules for one kernel: the
// scan has a chain per distinct |m|, the per-mode algorithm a chain per mode.
#pragma once

#include <memory>
#include <new>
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

/// The highest degree whose Cartesian sums are taken in Newton's form; see newton_form.hpp.
inline constexpr int newton_degree = 60;

/// A node of that form: it lies `shift` below the inner (0) or the outer (1) end of the interval.
template <class C>
struct Node {
  C shift;
  int end;
};

/// The chains that one thread runs.
struct Share {
  Index index = 0;
  Index count = 1;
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

/// What the kernels for regular lists need to know.
struct Shape {
  bool complete;  // chain c has m = c, and is dense
  bool cosines;   // every tap has a cosine mode
  bool sines;     // some tap has a sine mode
};

/// The most values of |m| in a table for across.hpp.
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

/// See across_table.hpp. Each level but a group's first has a step: vectors of a, h and g.
template <class C>
struct AcrossView {
  int width;
  int group_count;
  const AcrossGroup* groups;
  const AcrossLevel* levels;
  const LaneCopy* copies;
  const C* inner_steps;
  const C* outer_steps;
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
  Shape shape;
  Domain<typename RealOfCoefficient<C>::type> domain;
  const Node<C>* nodes;  // one per step
  const C* expansions;   // k + 1 terms for each tap in turn; null without Newton's form
  AcrossView<C> across;
};

inline namespace ZERNIX_ISA {

/// The highest k of a chain: how many steps it takes.
template <class C>
ZERNIX_INLINE int length_of(const ScheduleView<C>& schedule, const Chain& chain) {
  return schedule.taps[chain.end_tap - 1].k;
}

/// Puts the instruction set into the names of a vector's functions, whose elements have none, and
/// starts it on a cache line.
template <class T>
struct TableAllocator : std::allocator<T> {
  using std::allocator<T>::allocator;

  static T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), std::align_val_t{64}));
  }

  static void deallocate(T* memory, std::size_t /*count*/) {
    ::operator delete(memory, std::align_val_t{64});
  }
};

template <class T>
using Table = std::vector<T, TableAllocator<T>>;

/// Sizing a table at once compiles much faster than growing it.
template <class T>
Table<T> table_of(Index size) {
  return Table<T>(static_cast<std::size_t>(size));
}

template <class C>
struct AcrossTable {
  int width = 0;
  Table<AcrossGroup> groups;
  Table<AcrossLevel> levels;
  Table<LaneCopy> copies;
  Table<C> steps;  // the inner ones, then the outer

  [[nodiscard]] AcrossView<C> view() const {
    return {
        width,        static_cast<int>(groups.size()), groups.data(), levels.data(), copies.data(),
        steps.data(), steps.data() + steps.size() / 2};
  }
};

template <class C>
struct Schedule {
  Table<Step<C>> steps;
  Table<Tap<C>> taps;
  Table<Chain> chains;
  Table<Node<C>> nodes;
  Table<C> expansions;
  AcrossTable<C> across;
  Index column_count = 0;
  Index work = 0;
  Shape shape{};
  Domain<typename RealOfCoefficient<C>::type> domain{};

  [[nodiscard]] ScheduleView<C> view() const {
    return {steps.data(),  taps.data(),
            chains.data(), static_cast<Index>(chains.size()),
            column_count,  work,
            shape,         domain,
            nodes.data(),  expansions.empty() ? nullptr : expansions.data(),
            across.view()};
  }
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
