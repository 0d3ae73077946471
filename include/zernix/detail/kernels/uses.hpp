// What can become of a finished value, on host and device: it is stored, joins a sum, or is
// weighted for an adjoint.
#pragma once

#include <zernix/detail/base/views.hpp>
#include <zernix/detail/coordinates/weights.hpp>
#include <zernix/detail/kernels/walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The limit on a list of modes keeps it to 32 bits, which a device works in.
template <class C>
ZERNIX_INLINE int column_of(const Tap<C>& tap, int part) {
  return static_cast<int>(tap.columns[part]);
}

/// Applies the norm, which only modes with angular parts have.
template <class Wanted, class W, int Count>
ZERNIX_INLINE void scale_values([[maybe_unused]] const Tap<typename W::Coefficient>& tap,
                                Array<Array<W, Wanted::order + 1>, Count>& values) {
  if constexpr (Wanted::parts == 2) {
    const W scale = W::constant(tap.scale);
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      ZERNIX_UNROLL
      for (int j = 0; j <= Wanted::order; ++j) {
        values[u][j] = values[u][j] * scale;
      }
    }
  }
}

/// Stores the values of one point.
template <class W, class Wanted>
class RowWriter {
  using Scalar = typename W::Scalar;

 public:
  using Views = Array<MatrixView<Scalar>, Wanted::count>;

  ZERNIX_INLINE RowWriter(const Views& views, Index row, const Point<W, Wanted>& point, int m) {
    ZERNIX_UNROLL
    for (int o = 0; o < Wanted::count; ++o) {
      rows_[o] = settled(&views[o](row, 0));
      strides_[o] = views[o].column_stride;
    }
    find_weights(weights_, point, m);
  }

  ZERNIX_INLINE void operator()(Index /*index*/, const Tap<typename W::Coefficient>& tap,
                                Array<Array<W, Wanted::order + 1>, 1>& values) const {
    scale_values<Wanted>(tap, values);
    repeat<2 * Wanted::count>([&](auto i) ZERNIX_ALWAYS_INLINE {
      constexpr int part = decltype(i)::value / Wanted::count;
      constexpr int o = decltype(i)::value % Wanted::count;
      if (const int column = column_of(tap, part); column >= 0) {
        weights_.template apply<o, lesser(part, Wanted::parts - 1)>(values[0]).store(
            rows_[o] + static_cast<Index>(static_cast<unsigned>(column)) * strides_[o]);
      }
    });
  }

 private:
  Array<Scalar*, Wanted::count> rows_;
  Array<Index, Wanted::count> strides_;
  Weights<W, Wanted> weights_;
};

/// A tap's coefficients for each part, with the norm. read(column) gives the caller's coefficient.
template <class Wanted, class One, class Read>
ZERNIX_INLINE Array<One, Wanted::parts> tap_coefficients(const Tap<typename One::Coefficient>& tap,
                                                         const Read& read) {
  Array<One, 2> given;
  ZERNIX_UNROLL
  for (int part = 0; part < 2; ++part) {
    const int column = column_of(tap, part);
    given[part] = column < 0 ? number<One>(0) : One::from_word({read(column)});
  }
  if constexpr (Wanted::parts == 1) {
    return {{given[0] + given[1]}};
  } else {
    return {{given[0] * One::constant(tap.scale), given[1] * One::constant(tap.scale)}};
  }
}

/// Sums over a chain are taken before the angular factors, which are then applied once.
template <class W, class Wanted>
struct ChainSum {
  using Values = Array<W, Wanted::order + 1>;
  static constexpr int lowest = Wanted::lowest(0);

  Array<Values, Wanted::parts> sums;

  ZERNIX_INLINE void clear() {
    each([&](int part, int j) ZERNIX_ALWAYS_INLINE { sums[part][j] = number<W>(0); });
  }

  ZERNIX_INLINE void add(const Array<typename W::One, Wanted::parts>& coefficients,
                         const Values& values) {
    each([&](int part, int j) ZERNIX_ALWAYS_INLINE {
      sums[part][j] = mul_add(W::broadcast(coefficients[part]), values[j], sums[part][j]);
    });
  }

  ZERNIX_INLINE void add(int part, const W& factor, const Values& values) {
    ZERNIX_UNROLL
    for (int j = lowest; j <= Wanted::order; ++j) {
      sums[part][j] = mul_add(factor, values[j], sums[part][j]);
    }
  }

  ZERNIX_INLINE void restore(const Scaling<W>& scaling) {
    each([&](int part, int j)
             ZERNIX_ALWAYS_INLINE { sums[part][j] = scaling.restore(sums[part][j]); });
  }

  ZERNIX_INLINE void add_to(Array<W, Wanted::count>& totals, const Point<W, Wanted>& point,
                            int m) const {
    Weights<W, Wanted> weights;
    find_weights(weights, point, m);
    repeat<Wanted::count * Wanted::parts>([&](auto i) ZERNIX_ALWAYS_INLINE {
      constexpr int o = decltype(i)::value / Wanted::parts;
      constexpr int part = decltype(i)::value % Wanted::parts;
      totals[o] = weights.template add<o, part>(sums[part], totals[o]);
    });
  }

 private:
  template <class Body>
  ZERNIX_INLINE static void each(const Body& body) {
    ZERNIX_UNROLL
    for (int part = 0; part < Wanted::parts; ++part) {
      ZERNIX_UNROLL
      for (int j = lowest; j <= Wanted::order; ++j) {
        body(part, j);
      }
    }
  }
};

/// The angular factors of a point, times its datum.
template <class W, class Wanted>
ZERNIX_INLINE void find_weighted(Weights<W, Wanted>& weights, const Point<W, Wanted>& point, int m,
                                 const W& datum) {
  find_weights(weights, point, m);
  ZERNIX_UNROLL
  for (int part = 0; part < Wanted::parts; ++part) {
    ZERNIX_UNROLL
    for (int j = Constant<Wanted::lowest(0)>::value; j <= Wanted::order; ++j) {
      weights.table[0][part][j] = Wanted::parts == 1 ? datum : weights.table[0][part][j] * datum;
    }
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
