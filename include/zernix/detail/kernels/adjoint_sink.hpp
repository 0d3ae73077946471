// The sink of adjoint(): each value, times its point's datum, joins its mode's sum.
#pragma once

#include <zernix/detail/kernels/tile.hpp>
#include <zernix/detail/kernels/weights.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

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

/// Sums stay in lanes through a tile, and are reduced once at its end.
template <class T>
class AdjointSink {
  using W = typename T::W;
  using One = typename W::One;
  using Wanted = typename T::Wanted;
  using Scalar = typename T::Scalar;
  using C = typename T::C;

 public:
  /// Adds to `result`, which must be strided memory. `data` holds each tile's values in turn.
  AdjointSink(const typename T::Buffer& data, const Target<Scalar>& result)
      : data_(data), result_(result) {}

  static constexpr bool wants_dense_loop = true;

  static int segment_size() { return segment_taps; }

  ZERNIX_ALWAYS_INLINE void open(const Tap<C>* /*taps*/, int count) {
    for (int i = 0; i < count; ++i) {
      for (int part = 0; part < Wanted::parts; ++part) {
        sums_[i][part] = number<W>(0);
      }
    }
  }

  ZERNIX_ALWAYS_INLINE void close(const Tap<C>* taps, int count) {
    for (int i = 0; i < count; ++i) {
      for (int part = 0; part < 2; ++part) {
        if (taps[i].columns[part] >= 0) {
          Scalar* total = result_.data + taps[i].columns[part] * result_.stride;
          const One sum = sums_[i][lesser(part, Wanted::parts - 1)].sum();
          mul_add(One::constant(taps[i].scale), sum, One::load(total)).store(total);
        }
      }
    }
  }

  class Cursor {
   public:
    ZERNIX_ALWAYS_INLINE Cursor(AdjointSink& sink, Index block,
                                const typename T::Walk::Points& points, int m)
        : sink_(sink) {
      ZERNIX_UNROLL
      for (int u = 0; u < T::lanes; ++u) {
        find_weighted(weights_[u], points[u], m,
                      W::load(&sink.data_[block * T::block_size + u * W::width]));
      }
    }

    ZERNIX_INLINE void operator()(Index index, const Tap<C>& /*tap*/,
                                  const typename T::Walk::Values& values) {
      repeat<Wanted::parts>([&](auto i) ZERNIX_ALWAYS_INLINE {
        constexpr int part = decltype(i)::value;
        W sum = sink_.sums_[index][part];
        ZERNIX_UNROLL
        for (int u = 0; u < T::lanes; ++u) {
          sum = weights_[u].template add<0, part>(values[u], sum);
        }
        sink_.sums_[index][part] = sum;
      });
    }

    void finish(const typename T::Walk::Points& /*points*/, int /*m*/) const {}

   private:
    AdjointSink& sink_;
    Array<Weights<W, Wanted>, T::lanes> weights_;
  };

 private:
  const typename T::Buffer& data_;
  Target<Scalar> result_;
  Array<Array<W, Wanted::parts>, segment_taps> sums_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
