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

// MSVC takes twice as long to compile with this, so only zernix::dispatch pays for it there.
#if (defined(__GNUC__) || defined(__clang__)) && defined(__OPTIMIZE__)
#define ZERNIX_ALWAYS_INLINE __attribute__((always_inline))
#elif defined(_MSC_VER) && !defined(__clang__) && defined(ZERNIX_DISPATCH_LEVEL)
#define ZERNIX_ALWAYS_INLINE [[msvc::forceinline]]
#else
#define ZERNIX_ALWAYS_INLINE
#endif

#if defined(__CUDA_ARCH__)
#define ZERNIX_NOINLINE  // a call would spill registers
#define ZERNIX_FLATTEN
#elif defined(__GNUC__)
#define ZERNIX_NOINLINE __attribute__((noinline))
#define ZERNIX_FLATTEN __attribute__((flatten))  // leaves no callee for the linker to replace
#elif defined(_MSC_VER)
#define ZERNIX_NOINLINE __declspec(noinline)
#define ZERNIX_FLATTEN
#else
#define ZERNIX_NOINLINE
#define ZERNIX_FLATTEN
#endif

// For Microsoft's ABI, the standard attribute does nothing.
#if !defined(_MSC_VER)
#define ZERNIX_NO_UNIQUE_ADDRESS [[no_unique_address]]
#elif __has_cpp_attribute(msvc::no_unique_address)
#define ZERNIX_NO_UNIQUE_ADDRESS [[msvc::no_unique_address]]
#else
#define ZERNIX_NO_UNIQUE_ADDRESS
#endif

// Declares a function of the C library under another name, so that its header's macros and names
// stay out of users' files. For GCC and Clang.
#define ZERNIX_QUOTE_AGAIN(text) #text
#define ZERNIX_QUOTE(text) ZERNIX_QUOTE_AGAIN(text)
#define ZERNIX_FROM_LIBC(name) \
  __asm__(ZERNIX_QUOTE(__USER_LABEL_PREFIX__) #name) __attribute__((visibility("default")))

// Before a host-and-device template that host code also gives its own callables and numbers to.
#if defined(__NVCC__)
#define ZERNIX_EITHER_SIDE _Pragma("nv_exec_check_disable")
#else
#define ZERNIX_EITHER_SIDE
#endif

// Keeps a device's inner loop to one step, which is what ./dev kernels counts.
#if defined(__CUDA_ARCH__)
#define ZERNIX_ONE_STEP _Pragma("unroll 1")
#else
#define ZERNIX_ONE_STEP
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

// Public classes live in an inline namespace named for the instruction set, so the linker never
// replaces a function with a copy built for another processor. Plain data (Mode, options, views,
// jobs) stays outside.
#if defined(__AVX512F__)
#define ZERNIX_ABI isa_avx512
#elif defined(__AVX2__) && (defined(__FMA__) || defined(_MSC_VER))
#define ZERNIX_ABI isa_avx2_fma
#elif defined(__AVX2__)
#define ZERNIX_ABI isa_avx2
#elif defined(__FMA__) || defined(__FMA4__)
#define ZERNIX_ABI isa_avx_fma
#elif defined(__AVX__)
#define ZERNIX_ABI isa_avx
#elif defined(__SSE4_1__)
#define ZERNIX_ABI isa_sse4
#elif defined(__SSE3__)
#define ZERNIX_ABI isa_sse3
#else
#define ZERNIX_ABI isa_baseline
#endif

#if defined(__FMA__) || defined(__AVX512F__) || defined(__FP_FAST_FMA) ||        \
    defined(__CUDA_ARCH__) || defined(__FMA4__) || defined(__aarch64__) ||       \
    defined(__ARM_FEATURE_FMA) || defined(_M_ARM64) || defined(__powerpc64__) || \
    defined(__riscv_fdiv) || (defined(_MSC_VER) && defined(__AVX2__))
#define ZERNIX_HAS_FMA 1
#else
#define ZERNIX_HAS_FMA 0
#endif

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(_M_FP_FAST)
#define ZERNIX_REORDERS_MATH 1
#else
#define ZERNIX_REORDERS_MATH 0
#endif

#if ZERNIX_REORDERS_MATH || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#define ZERNIX_UNSAFE_MATH 1
#else
#define ZERNIX_UNSAFE_MATH 0
#endif

// All other code lives in ZERNIX_ISA, which also sets apart what was built with fast math, and the
// copies in zernix::dispatch. A plan may pass between a strict file and a fast-math one, so there
// the members of public classes, marked ZERNIX_FRONT, leave no copy behind.
#define ZERNIX_JOIN_AGAIN(a, b) a##b
#define ZERNIX_JOIN(a, b) ZERNIX_JOIN_AGAIN(a, b)
#if defined(ZERNIX_DISPATCH_LEVEL)
#define ZERNIX_ISA ZERNIX_JOIN(compiled_for_, ZERNIX_DISPATCH_LEVEL)
#elif ZERNIX_UNSAFE_MATH
#define ZERNIX_ISA ZERNIX_JOIN(ZERNIX_ABI, _fast_math)
#else
#define ZERNIX_ISA ZERNIX_ABI
#endif

#if ZERNIX_UNSAFE_MATH && defined(__GNUC__)
#define ZERNIX_FRONT __attribute__((always_inline))
#else
#define ZERNIX_FRONT
#endif

namespace zernix {

/// The type of every size and offset; the same as Eigen::Index, unless a program changes that.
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

ZERNIX_EITHER_SIDE
template <class Body, int... I>
ZERNIX_INLINE void repeat_over(const Body& body, std::integer_sequence<int, I...> /*indices*/) {
  (body(Constant<I>{}), ...);
}

/// Calls body(Constant<0>{}), ..., body(Constant<Count - 1>{}).
template <int Count, class Body>
ZERNIX_INLINE void repeat(const Body& body) {
  repeat_over(body, std::make_integer_sequence<int, Count>{});
}

/// Calls body(0), ..., body(Count - 1), unrolled.
ZERNIX_EITHER_SIDE
template <int Count, class Body>
ZERNIX_INLINE void unroll(const Body& body) {
  ZERNIX_UNROLL
  for (int i = 0; i < Count; ++i) {
    body(i);
  }
}

template <class T>
ZERNIX_INLINE constexpr T lesser(T a, T b) {
  return b < a ? b : a;
}

template <class T>
ZERNIX_INLINE constexpr T greater(T a, T b) {
  return a < b ? b : a;
}

template <class Integer>
ZERNIX_INLINE constexpr Integer absolute(Integer a) {
  return a < 0 ? -a : a;
}

template <class Integer = Index>
ZERNIX_INLINE constexpr Integer divide_up(std::type_identity_t<Integer> a,
                                          std::type_identity_t<Integer> b) {
  return (a + b - 1) / b;
}

}  // namespace detail
}  // namespace zernix
