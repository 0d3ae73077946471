// The angular factors of one chain.
#pragma once

#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Output o of the cosine (part 0) or sine (part 1) mode is sum_j table[o][part][j] R^(j).
template <class W, class Wanted>
struct Weights {
  using Values = Array<W, Wanted::order + 1>;

  Array<Array<Values, Wanted::parts>, Wanted::count> table;

  template <int Output, int Part>
  [[nodiscard]] ZERNIX_INLINE W apply(const Values& values) const {
    constexpr int j = Wanted::lowest(Output);
    if constexpr (Wanted::parts == 1) {
      return values[j];
    } else {
      return add<Output, Part, j + 1>(values, table[Output][Part][j] * values[j]);
    }
  }

  /// total + apply(values).
  template <int Output, int Part, int From = Wanted::lowest(Output)>
  [[nodiscard]] ZERNIX_INLINE W add(const Values& values, W total) const {
    ZERNIX_UNROLL
    for (int j = From; j <= Constant<Wanted::highest(Output)>::value; ++j) {
      total = mul_add(table[Output][Part][j], values[j], total);
    }
    return total;
  }
};

template <class W, class Wanted, class P>
ZERNIX_INLINE void find_weights(Weights<W, Wanted>& weights, const P& point, int m) {
  if constexpr (Wanted::parts == 1) {
    repeat<Wanted::count>([&](auto output) ZERNIX_ALWAYS_INLINE {
      constexpr int o = decltype(output)::value;
      weights.table[o][0][Wanted::lowest(o)] = number<W>(1);
    });
  } else {
    point.find_weights(weights, m);
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
