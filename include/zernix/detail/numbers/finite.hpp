// NaN and infinity by their bits. Under -ffast-math a compiler assumes that there are none, and
// removes std::isfinite; numbers that are read and written as memory are safe from that.
#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <limits>

#include <zernix/detail/base/config.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
concept FloatOrDouble = std::same_as<S, float> || std::same_as<S, double>;

template <FloatOrDouble S>
using Bits = std::conditional_t<std::same_as<S, float>, std::uint32_t, std::uint64_t>;

template <FloatOrDouble S>
inline constexpr auto infinity_bits =
    static_cast<Bits<S>>(std::same_as<S, float> ? 0xFFULL << 23 : 0x7FFULL << 52);

template <class S>
ZERNIX_ALWAYS_INLINE inline bool is_finite(const S& x) {
  if constexpr (FloatOrDouble<S>) {
    Bits<S> bits;
    std::memcpy(&bits, &x, sizeof bits);
#if ZERNIX_UNSAFE_MATH && defined(__GNUC__)
    __asm__("" : "+r"(bits));  // or Clang recognises the test
#endif
    return (bits & infinity_bits<S>) != infinity_bits<S>;
  } else if constexpr (std::floating_point<S> && ZERNIX_UNSAFE_MATH != 0) {
    return is_finite(static_cast<double>(x));
  } else {
    using std::isfinite;
    if constexpr (requires { isfinite(x); }) {
      return isfinite(x);
    } else {
      return S(x * S(0.0)) == S(0.0);
    }
  }
}

enum class NotFinite : std::uint8_t { infinity, nan };

template <class S>
void assign(S& x, NotFinite value) {
  if constexpr (FloatOrDouble<S>) {
    const Bits<S> bits = infinity_bits<S> | (value == NotFinite::nan ? infinity_bits<S> / 2 : 0);
    std::memcpy(&x, &bits, sizeof bits);
  } else {
    double narrow = 0;
    assign(narrow, value);
    x = S(static_cast<const volatile double&>(narrow));
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
