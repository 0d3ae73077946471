// Room for the work on one frame.
#pragma once

#include <atomic>

#include <zernix/detail/base/arena.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// It is on the stack, if that will do. If not, one caller has the kept array, and any other
/// allocates its own. None waits, since a fork may have taken the first away.
template <class S>
class FrameScratch {
  static constexpr Index stack_size = std::floating_point<S> ? 2 * 768 : 1;

 public:
  FrameScratch(Index size, Arena& arena)
      : size_(size), kept_(size > stack_size ? arena.reserve<S>(size) : nullptr) {}

  [[nodiscard]] bool is_on_stack() const { return kept_ == nullptr; }

  /// Calls body(room).
  template <class Body>
  void use(const Body& body) const {
    if (is_on_stack()) {
      use_stack(body);
      return;
    }
    Loan loan;
    loan.flag = in_use_.exchange(true) ? nullptr : &in_use_;
    body(loan.flag != nullptr ? kept_ : loan.arena.template reserve<S>(size_));
  }

 private:
  template <class Body>
  ZERNIX_NOINLINE static void use_stack(const Body& body) {
    Array<S, stack_size> room;
    body(room.items);
  }

  struct Loan {
    std::atomic<bool>* flag = nullptr;
    Arena arena;

    ~Loan() {
      if (flag != nullptr) {
        flag->store(false);
      }
    }
  };

  Index size_;
  S* kept_;
  mutable std::atomic<bool> in_use_{false};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
