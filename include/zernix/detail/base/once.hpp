// A family's tables are filled by the first call that needs them, in room that the plan reserved.
// So a plan pays neither to compile nor to compute tables that it never uses, and no call
// allocates.
#pragma once

#include <atomic>

#include <zernix/detail/base/config.hpp>

namespace zernix::detail {

struct Once {
  static constexpr int empty = 0;
  static constexpr int filled = -1;
  alignas(8) std::atomic<int> state{empty};  // or else the process that is filling
};

inline namespace ZERNIX_ISA {

#if defined(__GNUC__) && (defined(__unix__) || defined(__APPLE__))
int this_process() noexcept ZERNIX_FROM_LIBC(getpid);
#else
inline int this_process() noexcept { return 1; }  // there is no fork
#endif

/// fill() must be brief and must not throw: other threads spin until it ends. The child of a fork
/// has lost the thread that was filling, so it starts again.
template <class Fill>
ZERNIX_ALWAYS_INLINE inline void run_once(Once& once, const Fill& fill) {
  for (int seen = 0; (seen = once.state.load(std::memory_order_acquire)) != Once::filled;)
      [[unlikely]] {
    if (const int own = this_process();
        seen != own && once.state.compare_exchange_weak(seen, own)) {
      fill();
      once.state.store(Once::filled, std::memory_order_release);
    }
  }
}

}  // namespace ZERNIX_ISA

}  // namespace zernix::detail
