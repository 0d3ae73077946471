// Exceptions for bad input. Messages are built out of line, so a check costs one comparison.
#pragma once

#include <array>
#include <concepts>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <string_view>

#include <zernix/detail/config.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

inline void append(std::string& message, std::string_view text) { message += text; }

template <std::integral T>
void append(std::string& message, T value) {
  std::array<char, 24> text{};
  if constexpr (std::signed_integral<T>) {
    std::snprintf(text.data(), text.size(), "%lld", static_cast<long long>(value));
  } else {
    std::snprintf(text.data(), text.size(), "%llu", static_cast<unsigned long long>(value));
  }
  message += text.data();
}

template <std::floating_point T>
void append(std::string& message, T value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.10g", static_cast<double>(value));
  message += text.data();
}

/// Throws Error with the parts, text and numbers, joined into its message.
template <class Error = std::invalid_argument, class... Parts>
[[noreturn]] ZERNIX_NOINLINE void fail(Parts... parts) {  // by value, so that text decays
  std::string message = "zernix: ";
  (detail::append(message, parts), ...);
  throw Error(message);
}

/// `rule` completes "... but must have 5: ".
inline void check_size(const char* name, Index size, Index expected, const char* rule) {
  if (size != expected) {
    fail(name, " has ", size, " elements but must have ", expected, ": ", rule);
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
