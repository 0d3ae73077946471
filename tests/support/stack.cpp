#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>
#include <vector>

#include "support/run.hpp"
#include "support/stack.hpp"

void support::soil_stack() {
  std::array<unsigned char, 120'000> frame;
  void* (*const volatile fill)(void*, int, std::size_t) =
      std::memset;  // so that it is not left out
  fill(frame.data(), 0xFF, frame.size());
}

#if defined(__linux__) && !defined(ZERNIX_SANITIZED)
#include <pthread.h>

bool support::can_measure_stack() { return true; }

std::size_t support::peak_stack(const std::function<void()>& call) {
  // The thread gets the top of a larger painted block, so that an overrun is measured, not fatal.
  constexpr std::size_t size = 128 << 10;
  constexpr unsigned char paint = 0xA5;
  std::vector<unsigned char> memory(8 * size, paint);
  struct Run {
    const std::function<void()>& call;
    const void* top;
  } run{call, nullptr};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, memory.data() + 7 * size, size);
  pthread_t thread{};
  const auto start = [](void* argument) -> void* {
    static_cast<Run*>(argument)->top = __builtin_frame_address(0);
    static_cast<Run*>(argument)->call();
    return nullptr;
  };
  if (pthread_create(&thread, &attributes, start, &run) != 0) {
    throw std::runtime_error("no thread could be started");
  }
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  const auto deepest =
      std::ranges::find_if(memory, [](unsigned char byte) { return byte != paint; });
  return static_cast<std::size_t>(static_cast<const unsigned char*>(run.top) - &*deepest);
}

#else

bool support::can_measure_stack() {
  skip("the stack is measured on Linux only, and without sanitizers");
  return false;
}

std::size_t support::peak_stack(const std::function<void()>& /*call*/) {
  throw std::logic_error("the stack cannot be measured here");
}

#endif
