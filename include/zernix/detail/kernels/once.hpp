// A family's tables are filled by the first call that needs them, in room that the plan reserved.
// So a plan pays neither to compile nor to compute tables that it never uses, and no call
// allocates.
#pragma once

#include <atomic>

#include <zernix/detail/config.hpp>

namespace zernix::detail {

struct Once {
  enum State : int { empty, filling, filled };
  alignas(8) std::atomic<int> state{empty};
};

inline namespace ZERNIX_ISA {

/// fill() must be brief and must not throw: other threads spin until it ends.
template <class Fill>
ZERNIX_ALWAYS_INLINE inline void run_once(Once& once, const Fill& fill) {
  while (once.state.load(std::memory_order_acquire) != Once::filled) [[unlikely]] {
    if (int expected = Once::empty; once.state.compare_exchange_weak(expected, Once::filling)) {
      fill();
      once.state.store(Once::filled, std::memory_order_release);
    }
  }
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
