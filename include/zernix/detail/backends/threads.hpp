// The one header that knows OpenMP.
#pragma once

#include <exception>
#include <vector>

#include <zernix/detail/config.hpp>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace zernix::detail::inline ZERNIX_ISA {

/// How many threads to use for `items` items of `work` steps each; a request of 0 means all.
inline int thread_count([[maybe_unused]] int requested, [[maybe_unused]] Index items,
                        [[maybe_unused]] Index work) {
#if defined(_OPENMP)
  if (requested != 1) {
    constexpr Index worth_a_thread = Index{1} << 15;
    const Index items_per_thread = divide_up(worth_a_thread, greater<Index>(work, 1));
    const Index most = requested == 0 ? omp_get_max_threads() : requested;
    return static_cast<int>(greater<Index>(lesser(most, items / items_per_thread), 1));
  }
#endif
  return 1;
}

/// Calls body(0), ..., body(count - 1), each on its own thread. `body` must not throw.
template <class Body>
void in_parallel(int count, const Body& body) {
#if defined(_OPENMP)
  if (count > 1) {
#pragma omp parallel for num_threads(count) schedule(static, 1)
    for (int part = 0; part < count; ++part) {
      body(part);
    }
    return;
  }
#endif
  for (int part = 0; part < count; ++part) {
    body(part);
  }
}

/// The same for a body that may throw: the first exception is rethrown when all have finished.
template <class Body>
void in_parallel_rethrowing(int count, const Body& body) {
  std::vector<std::exception_ptr> errors(static_cast<std::size_t>(count));
  in_parallel(count, [&](int part) {
    try {
      body(part);
    } catch (...) {
      errors[static_cast<std::size_t>(part)] = std::current_exception();
    }
  });
  for (const std::exception_ptr& error : errors) {
    if (error) {
      std::rethrow_exception(error);
    }
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
