// Plane waves as Chebyshev series in y:
//
//   cos(z y) = J_0(z) + 2 sum (-1)^j J_2j(z) T_2j(y),  sin(z y) = 2 sum (-1)^j J_2j+1(z) T_2j+1(y).
#pragma once

#include <cmath>
#include <numbers>

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// An even number of terms that is enough for z = pi v, by Kapteyn's bound on J_n.
inline Index plane_wave_terms(double v, double log_tolerance) {
  const double z = greater(std::numbers::pi * v, 1e-3);
  Index terms = 2 * static_cast<Index>(z / 2) + 2;
  for (;; terms += 2) {
    const auto n = static_cast<double>(terms);
    const double root = std::sqrt((n - z) * (n + z));
    if (n * std::log((n + root) / z) - root > log_tolerance + 2) {
      return terms;
    }
  }
}

/// The factor of T_k in either series, with a row for each v. Miller's backward recurrence is run
/// on the ratios J_k / J_k-1, which cannot overflow at a tiny angle.
template <class W>
ZERNIX_NOINLINE MatrixView<double> plane_wave_series(const double* v, Index count, Index terms,
                                                     Arena& arena) {
  const MatrixView<double> table = arena.matrix<double>(count, terms + 3);
  const Index z = terms + 1;  // two columns of scratch, after one of zeros
  const Index total = terms + 2;
  const auto each_v = [&](Index k, const auto& value) ZERNIX_ALWAYS_INLINE {
    for (Index i = 0; i < count; i += W::width) {
      value([&](Index column) ZERNIX_ALWAYS_INLINE {
        return W::load(&table(i, column));
      }).store(&table(i, k));
    }
  };
  for (Index i = 0; i < count; ++i) {
    table(i, z) = std::numbers::pi * v[i];
  }
  for (Index k = terms - 1; k > 0; --k) {
    each_v(k, [&](const auto& at) {
      const W below = mul_add(-at(z), at(k + 1), W::constant(2 * static_cast<double>(k)));
      const W least = W::constant(1e-30);  // at a root of J_k-1
      return at(z) / select(magnitude(below) < least, least, below);
    });
  }
  each_v(0, [](const auto& /*at*/) { return number<W>(1); });
  each_v(total, [](const auto& /*at*/) { return number<W>(1); });
  for (Index k = 1; k < terms; ++k) {
    each_v(k, [&](const auto& at) {
      const W value = in_order(at(k - 1) * at(k));
      return select(magnitude(value) < W::constant(1e-100), number<W>(0), value);  // no subnormals
    });
    if (k % 2 == 0) {  // J_0 + 2 J_2 + 2 J_4 + ... is 1
      each_v(total, [&](const auto& at) { return mul_add(number<W>(2), at(k), at(total)); });
    }
  }
  each_v(total, [&](const auto& at) { return number<W>(1) / at(total); });
  for (Index k = 0; k < terms; ++k) {
    const W factor = number<W>((k == 0 ? 1 : 2) * (k % 4 < 2 ? 1 : -1));
    each_v(k, [&](const auto& at) { return factor * at(total) * at(k); });
  }
  return table.block(0, 0, count, terms);
}

}  // namespace zernix::detail::inline ZERNIX_ISA
