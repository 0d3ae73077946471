// One complex double in one register, for a series at a single point. It rounds as Complex does.
#pragma once

#include <zernix/detail/numbers/trigonometry.hpp>

#if defined(__FMA__) && !defined(__CUDACC__)
#include <immintrin.h>
#endif

namespace zernix::detail::inline ZERNIX_ISA {

/// The fastest complex number with parts W.
template <class W>
struct ComplexIn : std::type_identity<Complex<W>> {};

#if defined(__GNUC__) && !defined(__CUDACC__)

struct ComplexPair {
  using Lane = Single<double>;
  using Pair [[gnu::vector_size(16)]] = double;

  Pair v;

  ZERNIX_INLINE static ComplexPair from(const Complex<Lane>& z) {
    return {Pair{z.real.v, z.imaginary.v}};
  }
  [[nodiscard]] ZERNIX_INLINE Complex<Lane> parts() const { return {{v[0]}, {v[1]}}; }

  ZERNIX_INLINE friend ComplexPair mul_add(const ComplexPair& a, const Lane& b,
                                           const ComplexPair& c) {
    return {fused(a.v, Pair{b.v, b.v}, c.v)};
  }

  ZERNIX_INLINE friend ComplexPair mul_add(const ComplexPair& a, const ComplexPair& b,
                                           const ComplexPair& c) {
    return {
        fused(Pair{a.v[1], a.v[1]}, Pair{-b.v[1], b.v[0]}, fused(Pair{a.v[0], a.v[0]}, b.v, c.v))};
  }

 private:
  ZERNIX_INLINE static Pair fused(Pair a, Pair b, Pair c) {
#if defined(__FMA__)
    return _mm_fmadd_pd(a, b, c);
#else
    return Lane::fused ? Pair{std::fma(a[0], b[0], c[0]), std::fma(a[1], b[1], c[1])} : a * b + c;
#endif
  }
};

template <>
struct ComplexIn<Single<double>> : std::type_identity<ComplexPair> {};

#endif

}  // namespace zernix::detail::inline ZERNIX_ISA
