// Exceptions for bad input. Messages are built out of line, so a check costs one comparison.
#pragma once

#include <concepts>
#include <cstdio>
#include <stdexcept>

#include <zernix/detail/base/config.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Not a std::string, whose inline functions the linker would share between instruction sets.
struct Message {
  Array<char, 512> text{};
  std::size_t size = 0;

  void append(const char* part) { print("%s", part); }
  void append(std::integral auto part) { print("%lld", static_cast<long long>(part)); }
  void append(std::floating_point auto part) { print("%.10g", static_cast<double>(part)); }

 private:
  template <class T>
  ZERNIX_NOINLINE void print(const char* format, T part) {
    const int length = std::snprintf(text.items + size, sizeof text - size, format, part);
    size = lesser(size + static_cast<std::size_t>(length), sizeof text - 1);
  }
};

/// Throws Error with the parts, text and numbers, joined into its message.
template <class Error = std::invalid_argument, class... Parts>
[[noreturn]] ZERNIX_NOINLINE void fail(Parts... parts) {  // by value, so that text decays
  Message message;
  message.append("zernix: ");
  (message.append(parts), ...);
  throw Error(message.text.items);
}

/// `rule` completes "... but must have 5: ".
inline void check_size(const char* name, Index size, Index expected, const char* rule) {
  if (size != expected) {
    fail(name, " has ", size, " elements but must have ", expected, ": ", rule);
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
