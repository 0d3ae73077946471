// The one header that knows where threads come from: zernix::dispatch where that is linked, or else
// OpenMP.
#pragma once

#include <atomic>
#include <exception>

#include <zernix/detail/base/callback.hpp>
#include <zernix/detail/schedule/schedule.hpp>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace zernix::detail {

// A team has:
//   limit(requested)   how many threads it would give; 0 asks for all
//   run(parts, body)   which calls body(0), ..., body(parts - 1), none of which may throw

/// Defined in cmake/dispatch/team.cpp.
struct DispatchTeam {
  static int limit(int requested);
  static void run(int parts, Callback<void(int)> body);
};

inline namespace ZERNIX_ISA {

/// Without OpenMP it is the calling thread.
struct OpenMpTeam {
  ZERNIX_ALWAYS_INLINE static int limit([[maybe_unused]] int requested) {
#if defined(_OPENMP)
    return requested == 0 ? omp_get_max_threads() : requested;
#else
    return 1;
#endif
  }

  ZERNIX_ALWAYS_INLINE static void run(int parts, Callback<void(int)> body) {
#if defined(_OPENMP)
#pragma omp parallel for num_threads(parts) schedule(static, 1)
#endif
    for (int part = 0; part < parts; ++part) {
      body(part);
    }
  }
};

#if defined(ZERNIX_DISPATCH_TEAM)
using Team = DispatchTeam;
#else
using Team = OpenMpTeam;
#endif

/// Divides work among threads. An exception from any part reaches the caller once all have ended.
struct Threads {
  int requested;  // 0 means all

  /// How many to use for `items` items of `work` steps each.
  [[nodiscard]] int count(Index items, StepCount work) const {
    if (requested == 1) {
      return 1;
    }
    constexpr StepCount worth_a_thread = 1 << 15;
    const auto items_per_thread =
        static_cast<Index>(divide_up<StepCount>(worth_a_thread, greater<StepCount>(work, 1)));
    const Index most = Team::limit(requested);
    return static_cast<int>(greater<Index>(lesser(most, items / items_per_thread), 1));
  }

  /// Calls body(first, end) for ranges of whole blocks that cover `size` items of `work` steps.
  template <class Body>
  void over_range(Index size, Index block_size, StepCount work, const Body& body) const {
    const Index blocks = divide_up(size, block_size);
    const int parts = count(blocks, work * block_size);
    const Index length = parts == 1 ? size : divide_up(blocks, parts) * block_size;
    each(parts, [&](int part) {
      if (part * length < size) {
        body(part * length, lesser(size, (part + 1) * length));
      }
    });
  }

  /// Calls body(share) for shares that cover the chains. Each sum over the points is then taken in
  /// one order whatever the thread count, and there are no partial results to allocate.
  template <class C, class Body>
  void over_chains(const Schedule<C>& schedule, Index points, const Body& body) const {
    const Index parts = lesser<Index>(count(points, schedule.work), schedule.chain_count);
    each(static_cast<int>(parts), [&](int part) { body(Share{part, parts}); });
  }

  /// Calls body(0), ..., body(parts - 1), each on its own thread.
  ZERNIX_NOINLINE ZERNIX_FLATTEN static void each(int parts, Callback<void(int)> body) {
    if (parts == 1) {
      body(0);
    } else if (parts > 1) {
      Attempts attempts{body};
      Team::run(parts, attempts);
      if (attempts.error) {
        std::rethrow_exception(attempts.error);
      }
    }
  }

 private:
  /// It keeps the first exception.
  struct Attempts {
    Callback<void(int)> body;
    mutable std::atomic<bool> has_failed{false};
    mutable std::exception_ptr error{};

    ZERNIX_NOINLINE ZERNIX_FLATTEN void operator()(int part) const {
      try {
        body(part);
      } catch (...) {
        if (!has_failed.exchange(true)) {
          error = std::current_exception();
        }
      }
    }
  };
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
