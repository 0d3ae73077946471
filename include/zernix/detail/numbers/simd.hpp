// The one header that knows xsimd, of any version from 8 to 14.
#pragma once

#include <cstdint>

#include <zernix/detail/base/views.hpp>
#include <zernix/detail/numbers/single.hpp>

// nvcc's device pass parses host code too, and refuses vector types; its host pass gets them.
#if (defined(__SSE2__) || (defined(_M_X64) && !defined(_M_ARM64EC)) || defined(__aarch64__)) && \
    !defined(__CUDA_ARCH__)
#include <xsimd/xsimd.hpp>
#if XSIMD_VERSION_MAJOR * 100 + XSIMD_VERSION_MINOR < 801
#error "zernix needs xsimd 8.1 or later"
#endif
#define ZERNIX_HAS_SIMD 1
#else
#define ZERNIX_HAS_SIMD 0
#endif

namespace zernix::detail::inline ZERNIX_ISA {

template <class X, class S>
inline constexpr bool is_batch_of = false;

#if ZERNIX_HAS_SIMD

template <class S, class Arch>
inline constexpr bool is_batch_of<xsimd::batch<S, Arch>, S> = true;

#if defined(__aarch64__)
using Architecture = xsimd::neon64;
#else
using Architecture = xsimd::default_arch;
#endif

template <class T>
struct SimdMask {
  xsimd::batch_bool<T, Architecture> v;

  ZERNIX_ALWAYS_INLINE friend bool any_lane(const SimdMask& mask) { return xsimd::any(mask.v); }
  ZERNIX_ALWAYS_INLINE friend bool all_lanes(const SimdMask& mask) { return xsimd::all(mask.v); }
  ZERNIX_ALWAYS_INLINE friend SimdMask both(const SimdMask& a, const SimdMask& b) {
    return {a.v & b.v};
  }
  ZERNIX_ALWAYS_INLINE friend SimdMask either(const SimdMask& a, const SimdMask& b) {
    return {a.v | b.v};
  }
};

/// A vector register of float or double, with the interface of Single.
template <class T>
struct Simd {
  using Batch = xsimd::batch<T, Architecture>;
  using Scalar = T;
  using Real = T;
  using Coefficient = T;
  using Word = Simd;
  using One = Single<T>;
  using Plain = Simd;
  using Mask = SimdMask<T>;
  static constexpr int width = static_cast<int>(Batch::size);
#if defined(__AVX512F__) || defined(__aarch64__)
  static constexpr int registers = 32;
#else
  static constexpr int registers = 16;
#endif
  static constexpr bool fused = One::fused;

  Batch v;

  // Spelled out because GCC copies a trivial aggregate in halves, and the load that follows stalls.
  // NOLINTBEGIN(modernize-use-equals-default)
  Simd() = default;
  ZERNIX_ALWAYS_INLINE Simd(const Batch& batch) : v(batch.data) {}
  ZERNIX_ALWAYS_INLINE Simd(const Simd& other) : v(other.v.data) {}
  ZERNIX_ALWAYS_INLINE Simd& operator=(const Simd& other) {
    v.data = other.v.data;
    return *this;
  }
  ~Simd() = default;
  // NOLINTEND(modernize-use-equals-default)

  ZERNIX_ALWAYS_INLINE static Simd load(const T* from) { return {Batch::load_unaligned(from)}; }
  ZERNIX_ALWAYS_INLINE static Simd constant(T c) { return {Batch(c)}; }
  ZERNIX_ALWAYS_INLINE static Simd broadcast(const One& x) { return constant(x.v); }
  ZERNIX_ALWAYS_INLINE static Simd from_word(const Simd& x) { return x; }
  ZERNIX_ALWAYS_INLINE static Simd from_plain(const Simd& x) { return x; }
  ZERNIX_ALWAYS_INLINE void store(T* to) const { v.store_unaligned(to); }
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Simd leading() const { return *this; }

  /// Stores the first `count` lanes.
  ZERNIX_ALWAYS_INLINE void scatter(T* to, Index stride, int count = width) const {
    if (stride == 1 && count == width) [[likely]] {
      store(to);
      return;
    }
#if defined(__AVX512F__)
    if (const unsigned mask = (1U << count) - 1; stride == 1) {
      if constexpr (std::same_as<T, float>) {
        _mm512_mask_storeu_ps(to, static_cast<__mmask16>(mask), v);
      } else {
        _mm512_mask_storeu_pd(to, static_cast<__mmask8>(mask), v);
      }
      return;
    }
#endif
    Array<T, width> entries;
    store(entries.items);
    for (int i = 0; i < width && i < count; ++i) {  // with one bound, it becomes a call of memcpy
      to[i * stride] = entries[i];
    }
  }

  [[nodiscard]] ZERNIX_ALWAYS_INLINE One sum() const {
#if XSIMD_VERSION_MAJOR >= 9
    return {xsimd::reduce_add(v)};
#else
    return {xsimd::hadd(v)};
#endif
  }

  ZERNIX_ALWAYS_INLINE friend Simd operator+(const Simd& a, const Simd& b) { return {a.v + b.v}; }
  ZERNIX_ALWAYS_INLINE friend Simd operator-(const Simd& a, const Simd& b) { return {a.v - b.v}; }
  ZERNIX_ALWAYS_INLINE friend Simd operator*(const Simd& a, const Simd& b) { return {a.v * b.v}; }
  ZERNIX_ALWAYS_INLINE friend Simd operator/(const Simd& a, const Simd& b) { return {a.v / b.v}; }
  ZERNIX_ALWAYS_INLINE friend Mask operator<(const Simd& a, const Simd& b) { return {a.v < b.v}; }
  ZERNIX_ALWAYS_INLINE friend Simd magnitude(const Simd& a) { return {xsimd::abs(a.v)}; }
  ZERNIX_ALWAYS_INLINE friend Simd square_root(const Simd& a) { return {xsimd::sqrt(a.v)}; }
  ZERNIX_ALWAYS_INLINE friend Mask is_nan(const Simd& a) { return {xsimd::isnan(a.v)}; }

  /// The compiler's own negation folds into an FMA; xsimd's, a bitwise one, does not.
  ZERNIX_ALWAYS_INLINE friend Simd operator-(const Simd& a) {
#if defined(__GNUC__)
    return {Batch(-a.v.data)};
#else
    return {-a.v};
#endif
  }

  ZERNIX_ALWAYS_INLINE friend Simd select(const Mask& mask, const Simd& a, const Simd& b) {
    return {xsimd::select(mask.v, a.v, b.v)};
  }

  /// select() between two numbers that are each the same in all lanes. With AVX, a permutation
  /// is cheaper than a blend, and the mask serves as its index.
  ZERNIX_ALWAYS_INLINE friend Simd select_uniform(const Mask& mask, const Simd& a, const Simd& b) {
#if defined(__AVX__) && !defined(__AVX512F__)
    if constexpr (std::same_as<T, float>) {
      return {Batch(
          _mm256_permutevar_ps(_mm256_blend_ps(b.v, a.v, 0xAA), _mm256_castps_si256(mask.v)))};
    } else {
      return {
          Batch(_mm256_permutevar_pd(_mm256_blend_pd(b.v, a.v, 0xA), _mm256_castpd_si256(mask.v)))};
    }
#else
    return select(mask, a, b);
#endif
  }

  /// xsimd 8 does not fuse its fma on every processor that could, so x86 is addressed directly.
  ZERNIX_ALWAYS_INLINE friend Simd mul_add(const Simd& a, const Simd& b, const Simd& c) {
#if !ZERNIX_HAS_FMA
    return a * b + c;
#elif defined(__AVX512F__)
    if constexpr (std::same_as<T, float>) {
      return {Batch(_mm512_fmadd_ps(a.v, b.v, c.v))};
    } else {
      return {Batch(_mm512_fmadd_pd(a.v, b.v, c.v))};
    }
#elif defined(__FMA__) || (defined(_MSC_VER) && defined(__AVX2__))
    if constexpr (std::same_as<T, float>) {
      return {Batch(_mm256_fmadd_ps(a.v, b.v, c.v))};
    } else {
      return {Batch(_mm256_fmadd_pd(a.v, b.v, c.v))};
    }
#else
    return {xsimd::fma(a.v, b.v, c.v)};
#endif
  }

  /// For a value with several uses, which GCC would otherwise load again for each.
  ZERNIX_ALWAYS_INLINE friend Simd in_register(Simd a) {
#if defined(__GNUC__) && !defined(__clang__) && !defined(__CUDACC__) && defined(__AVX__)
    __asm__("" : "+v"(a.v.data));
#endif
    return a;
  }

  /// The lanes in the opposite order.
  ZERNIX_ALWAYS_INLINE friend Simd reversed(const Simd& a) {
    return a.backwards(std::make_integer_sequence<int, width>{});
  }

  /// The sum() of each, for about the price of one.
  ZERNIX_ALWAYS_INLINE friend Array<T, 2> sums_of(const Simd& a, const Simd& b) {
    return a.sum_with(b, std::make_integer_sequence<int, width>{});
  }

  /// Asks for the Count numbers from address + skip, to write them. They may lie outside any
  /// object, so the sum is taken in integers.
  template <int Count>
  ZERNIX_ALWAYS_INLINE static void prefetch([[maybe_unused]] const T* address,
                                            [[maybe_unused]] Index skip) {
#if defined(__GNUC__)
    const auto start =
        reinterpret_cast<std::uintptr_t>(address) + static_cast<std::uintptr_t>(skip) * sizeof(T);
    ZERNIX_UNROLL
    for (std::uintptr_t offset = 0; offset < Count * sizeof(T); offset += 64) {
      // NOLINTNEXTLINE(performance-no-int-to-ptr)
      __builtin_prefetch(reinterpret_cast<void*>(start + offset), 1);
    }
#endif
  }

  /// Swaps two width x width squares, whose rows are `stride` apart, and transposes both. They may
  /// be the same square.
  ZERNIX_NOINLINE static void swap_transposed(T* a, T* b, Index stride) {
    Array<Simd, width> from_a;
    Array<Simd, width> from_b;
    load_transposed(a, stride, from_a);
    load_transposed(b, stride, from_b);
    ZERNIX_UNROLL
    for (int row = 0; row < width; ++row) {
      from_a[row].store(b + row * stride);
      from_b[row].store(a + row * stride);
    }
  }

 private:
#if defined(__GNUC__) && !defined(__CUDACC__) && (defined(__clang__) || __GNUC__ >= 12)
  template <int... I>
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Simd
  backwards(std::integer_sequence<int, I...> /*lanes*/) const {
    return {Batch(__builtin_shufflevector(v.data, v.data, (width - 1 - I)...))};
  }

  template <int... I>
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Array<T, 2> sum_with(
      const Simd& b, std::integer_sequence<int, I...> /*lanes*/) const {
    return folded(
        __builtin_shufflevector(v.data, b.v.data, (I % 2 == 0 ? I : width + I - 1)...) +
            __builtin_shufflevector(v.data, b.v.data, (I % 2 == 0 ? I + 1 : width + I)...),
        std::make_integer_sequence<int, width / 2>{});
  }

  /// The sums of the even lanes and of the odd. I counts half of the lanes.
  template <class Vector, int... I>
  ZERNIX_ALWAYS_INLINE static Array<T, 2> folded(const Vector& x,
                                                 std::integer_sequence<int, I...> /*lanes*/) {
    if constexpr (constexpr int half = sizeof...(I); half == 1) {
      return {{x[0], x[1]}};
    } else {
      return folded(
          __builtin_shufflevector(x, x, I...) + __builtin_shufflevector(x, x, (half + I)...),
          std::make_integer_sequence<int, half / 2>{});
    }
  }

  ZERNIX_ALWAYS_INLINE static void load_transposed(const T* corner, Index stride,
                                                   Array<Simd, width>& rows) {
    ZERNIX_UNROLL
    for (int row = 0; row < width; ++row) {
      rows[row] = load(corner + row * stride);
    }
    exchange<1>(rows, std::make_integer_sequence<int, width>{});
  }

  /// Swaps bit Bit of the row number with that of the column number, then the higher bits.
  template <int Bit, int... I>
  ZERNIX_ALWAYS_INLINE static void exchange(Array<Simd, width>& rows,
                                            std::integer_sequence<int, I...> columns) {
    ZERNIX_UNROLL
    for (int row = 0; row < width; ++row) {
      if ((row & Bit) == 0) {
        const auto a = rows[row].v.data;
        const auto b = rows[row | Bit].v.data;
        rows[row].v = __builtin_shufflevector(a, b, ((I & Bit) != 0 ? width + I - Bit : I)...);
        rows[row | Bit].v =
            __builtin_shufflevector(a, b, ((I & Bit) != 0 ? width + I : I + Bit)...);
      }
    }
    if constexpr (2 * Bit < width) {
      exchange<2 * Bit>(rows, columns);
    }
  }
#else
  template <int... I>
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Simd
  backwards(std::integer_sequence<int, I...> /*lanes*/) const {
    Array<T, width> entries;
    store(entries.items);
    return load(Array<T, width>{{entries[width - 1 - I]...}}.items);
  }

  template <class Lanes>
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Array<T, 2> sum_with(const Simd& b, Lanes /*lanes*/) const {
    return {{sum().v, b.sum().v}};
  }

  ZERNIX_ALWAYS_INLINE static void load_transposed(const T* corner, Index stride,
                                                   Array<Simd, width>& rows) {
    for (int column = 0; column < width; ++column) {
      Array<T, width> entries;
      copy_run(corner + column, stride, width, entries.items, 1);
      rows[column] = load(entries.items);
    }
  }
#endif
};

template <class T>
using Widest = std::conditional_t<FloatOrDouble<T>, Simd<T>, Single<T>>;

#else

template <class T>
using Widest = Single<T>;

#endif

constexpr const char* instruction_set_name() {
#if defined(__AVX512F__)
  return "AVX-512";
#elif defined(__AVX2__)
  return ZERNIX_HAS_FMA != 0 ? "AVX2+FMA" : "AVX2";
#elif defined(__AVX__)
  return "AVX";
#elif defined(__SSE4_1__)
  return "SSE4";
#elif defined(__aarch64__)
  return "NEON";
#else
  return ZERNIX_HAS_SIMD != 0 ? "SSE2" : "scalar";
#endif
}

}  // namespace zernix::detail::inline ZERNIX_ISA
