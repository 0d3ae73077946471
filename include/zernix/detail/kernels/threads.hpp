// The one header that knows OpenMP.
#pragma once

#include <exception>

#include <zernix/detail/base/callback.hpp>
#include <zernix/detail/schedule/schedule.hpp>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace zernix::detail::inline ZERNIX_ISA {

/// Divides work among threads. An exception from any part reaches the caller once all have ended.
struct Threads {
  int requested;  // 0 means all

  /// How many to use for `items` items of `work` steps each.
  [[nodiscard]] int count([[maybe_unused]] Index items, [[maybe_unused]] StepCount work) const {
#if defined(_OPENMP)
    if (requested != 1) {
      constexpr StepCount worth_a_thread = 1 << 15;
      const auto items_per_thread =
          static_cast<Index>(divide_up<StepCount>(worth_a_thread, greater<StepCount>(work, 1)));
      const Index most = requested == 0 ? omp_get_max_threads() : requested;
      return static_cast<int>(greater<Index>(lesser(most, items / items_per_thread), 1));
    }
#endif
    return 1;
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
#if defined(_OPENMP)
    if (parts > 1) {
      std::exception_ptr error;
#pragma omp parallel for num_threads(parts) schedule(static, 1)
      for (int part = 0; part < parts; ++part) {
        attempt(body, part, error);
      }
      if (error) {
        std::rethrow_exception(error);
      }
      return;
    }
#endif
    for (int part = 0; part < parts; ++part) {
      body(part);
    }
  }

#if defined(_OPENMP)
 private:
  ZERNIX_NOINLINE ZERNIX_FLATTEN static void attempt(Callback<void(int)> body, int part,
                                                     std::exception_ptr& error) {
    try {
      body(part);
    } catch (...) {
#pragma omp critical(zernix_error)
      error = std::current_exception();
    }
  }
#endif
};

}  // namespace zernix::detail::inline ZERNIX_ISA
