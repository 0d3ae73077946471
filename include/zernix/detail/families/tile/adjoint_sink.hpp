// The sink of adjoint(): each value, times its point's datum, joins its mode's sum.
#pragma once

#include <zernix/detail/families/tile/tile.hpp>
#include <zernix/detail/kernels/uses.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Sums stay in lanes through a tile, and are reduced once at its end.
template <class T>
class AdjointSink {
  using W = typename T::W;
  using One = typename W::One;
  using Wanted = typename T::Wanted;
  using Scalar = typename T::Scalar;
  using C = typename T::C;
  using Sums = Array<Array<W, Wanted::parts>, segment_taps>;

 public:
  /// Adds to `result`, which must be strided memory. `data` holds each tile's values in turn.
  AdjointSink(const typename T::Buffer& data, const Target<Scalar>& result)
      : data_(data), result_(result) {}

  static int segment_size() { return segment_taps; }

  /// Agrees if every lane is scaled, and the data leave room. Lanes scaled once join sums of their
  /// own, and those scaled more count for nothing.
  bool begin_scaled(Index block, const typename T::Walk::Scalings& scalings) {
    using Plain = typename W::Plain;
    for (int u = 0; u < T::lanes; ++u) {
      const Plain datum = Plain::load(&data_[block * T::block_size + u * W::width]);
      const Plain& exponent = scalings[u].exponent();
      if (!all_lanes(both(number<Plain>(0) < exponent,
                          magnitude(datum) < Plain::constant(Scaling<W>::headroom)))) {
        return false;
      }
      select(number<Plain>(1) < exponent, number<Plain>(0), datum)
          .store(&scaled_data_[u * W::width]);
    }
    if (!any_scaled_) {
      clear(sums_[1], segment_taps);
    }
    any_scaled_ = scaled_ = true;
    return true;
  }

  void end_scaled() { scaled_ = false; }

  ZERNIX_ALWAYS_INLINE void open(const Tap<C>* /*taps*/, int count) {
    clear(sums_[0], count);
    any_scaled_ = false;
  }

  ZERNIX_ALWAYS_INLINE void close(const Tap<C>* taps, int count) {
    if constexpr (Scaling<W>::has_headroom) {
      if (any_scaled_) [[unlikely]] {
        restore_scaled(count);
      }
    }
    for (int i = 0; i < count; ++i) {
      for (int part = 0; part < 2; ++part) {
        if (taps[i].columns[part] >= 0) {
          Scalar* total = result_.data + taps[i].columns[part] * result_.stride;
          const One sum = sums_[0][i][lesser(part, Wanted::parts - 1)].sum();
          mul_add(One::constant(taps[i].scale), sum, One::load(total)).store(total);
        }
      }
    }
  }

  class Cursor {
   public:
    ZERNIX_ALWAYS_INLINE Cursor(AdjointSink& sink, Index block,
                                const typename T::Walk::Points& points, int m)
        : sums_(sink.sums_[sink.scaled_ ? 1 : 0]) {
      const Scalar* const data =
          sink.scaled_ ? sink.scaled_data_.items : &sink.data_[block * T::block_size];
      ZERNIX_UNROLL
      for (int u = 0; u < T::lanes; ++u) {
        find_weighted(weights_[u], points[u], m, W::load(data + u * W::width));
      }
    }

    ZERNIX_INLINE void operator()(Index index, const Tap<C>& /*tap*/,
                                  const typename T::Walk::Values& values) {
      repeat<Wanted::parts>([&](auto i) ZERNIX_ALWAYS_INLINE {
        constexpr int part = decltype(i)::value;
        W sum = sums_[index][part];
        ZERNIX_UNROLL
        for (int u = 0; u < T::lanes; ++u) {
          sum = weights_[u].template add<0, part>(values[u], sum);
        }
        sums_[index][part] = sum;
      });
    }

    void finish(const typename T::Walk::Points& /*points*/, int /*m*/) const {}

   private:
    Sums& sums_;
    Array<Weights<W, Wanted>, T::lanes> weights_;
  };

 private:
  ZERNIX_ALWAYS_INLINE static void clear(Sums& sums, int count) {
    for (int i = 0; i < count; ++i) {
      for (int part = 0; part < Wanted::parts; ++part) {
        sums[i][part] = number<W>(0);
      }
    }
  }

  void restore_scaled(int count) {
    Scaling<W> once;
    once.start(number<typename W::Plain>(1), number<typename W::Plain>(1));
    for (int i = 0; i < count; ++i) {
      for (int part = 0; part < Wanted::parts; ++part) {
        sums_[0][i][part] = sums_[0][i][part] + once.restore(sums_[1][i][part]);
      }
    }
  }

  const typename T::Buffer& data_;
  Target<Scalar> result_;
  bool scaled_ = false;      // this block
  bool any_scaled_ = false;  // in this segment
  Array<Scalar, T::block_size> scaled_data_;
  Array<Sums, 2> sums_;  // of plain values, and of scaled ones
};

}  // namespace zernix::detail::inline ZERNIX_ISA
