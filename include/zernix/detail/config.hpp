// Compiler and target differences, in one place.
#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#if defined(__CUDACC__)
#define ZERNIX_HOST_DEVICE __host__ __device__
#else
#define ZERNIX_HOST_DEVICE
#endif

#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define ZERNIX_ALWAYS_INLINE __attribute__((always_inline))
#else
#define ZERNIX_ALWAYS_INLINE
#endif

#if defined(__GNUC__)
#define ZERNIX_NOINLINE __attribute__((noinline))
#elif defined(_MSC_VER)
#define ZERNIX_NOINLINE __declspec(noinline)
#else
#define ZERNIX_NOINLINE
#endif

// A piece of a kernel. The recurrence stays in registers only if all of these are inlined.
#define ZERNIX_INLINE ZERNIX_HOST_DEVICE ZERNIX_ALWAYS_INLINE inline

#if defined(__CUDA_ARCH__) || (defined(__clang__) && defined(__OPTIMIZE__) && !defined(__CUDACC__))
#define ZERNIX_UNROLL _Pragma("unroll")
#elif defined(__GNUC__) && !defined(__clang__) && !defined(__CUDACC__)
#define ZERNIX_UNROLL _Pragma("GCC unroll 16")
#else
#define ZERNIX_UNROLL
#endif

// Stops GCC's scheduler from moving instructions across this point.
#if defined(__GNUC__) && !defined(__CUDA_ARCH__)
#define ZERNIX_KEEP_ORDER __asm__ volatile("")
#else
#define ZERNIX_KEEP_ORDER static_cast<void>(0)
#endif

// Code lives in an inline namespace named for the instruction set, so the linker never replaces a
// function with a copy built for another processor. Plain data (Mode, options, views) stays
// outside.
#if defined(__AVX512F__)
#define ZERNIX_ISA isa_avx512
#elif defined(__AVX2__) && (defined(__FMA__) || defined(_MSC_VER))
#define ZERNIX_ISA isa_avx2_fma
#elif defined(__AVX2__)
#define ZERNIX_ISA isa_avx2
#elif defined(__FMA__) || defined(__FMA4__)
#define ZERNIX_ISA isa_avx_fma
#elif defined(__AVX__)
#define ZERNIX_ISA isa_avx
#elif defined(__SSE4_1__)
#define ZERNIX_ISA isa_sse4
#elif defined(__SSE3__)
#define ZERNIX_ISA isa_sse3
#else
#define ZERNIX_ISA isa_baseline
#endif

#if defined(__FMA__) || defined(__AVX512F__) || defined(__FP_FAST_FMA) ||            \
    defined(__CUDA_ARCH__) || defined(__FMA4__) || defined(__aarch64__) ||           \
    defined(__ARM_FEATURE_FMA) || defined(__powerpc64__) || defined(__riscv_fdiv) || \
    (defined(_MSC_VER) && defined(__AVX2__))
#define ZERNIX_HAS_FMA 1
#else
#define ZERNIX_HAS_FMA 0
#endif

#if defined(__FMA__) && (defined(__tune_znver1__) || defined(__tune_znver2__))
#define ZERNIX_PRODUCTS_COLLIDE 1
#else
#define ZERNIX_PRODUCTS_COLLIDE 0
#endif

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(_M_FP_FAST)
#define ZERNIX_UNSAFE_MATH 1
#else
#define ZERNIX_UNSAFE_MATH 0
#endif

namespace zernix {

/// The type of every size and offset; the same as Eigen::Index.
using Index = std::ptrdiff_t;

namespace detail {

/// std::array for code that also runs on a device.
template <class T, int Size>
struct Array {
  T items[static_cast<std::size_t>(Size)];

  ZERNIX_INLINE constexpr T& operator[](Index i) { return items[i]; }
  ZERNIX_INLINE constexpr const T& operator[](Index i) const { return items[i]; }
};

template <int Value>
struct Constant {
  static constexpr int value = Value;
};

template <class Body, int... I>
ZERNIX_INLINE void repeat_over(const Body& body, std::integer_sequence<int, I...> /*indices*/) {
  (body(Constant<I>{}), ...);
}

/// Calls body(Constant<0>{}), ..., body(Constant<Count - 1>{}).
template <int Count, class Body>
ZERNIX_INLINE void repeat(const Body& body) {
  repeat_over(body, std::make_integer_sequence<int, Count>{});
}

template <class T>
ZERNIX_INLINE constexpr T lesser(T a, T b) {
  return b < a ? b : a;
}

template <class T>
ZERNIX_INLINE constexpr T greater(T a, T b) {
  return a < b ? b : a;
}

ZERNIX_INLINE constexpr Index divide_up(Index a, Index b) { return (a + b - 1) / b; }

}  // namespace detail
}  // namespace zernix
