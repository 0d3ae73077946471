// The sink of synthesize(): each value, times its coefficient, joins its point's sum.
#pragma once

#include <zernix/detail/families/tile/tile.hpp>
#include <zernix/detail/kernels/uses.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class T>
class SumSink {
  using W = typename T::W;
  using Wanted = typename T::Wanted;
  using Scalar = typename T::Scalar;
  using C = typename T::C;

 public:
  explicit SumSink(const Source<Scalar>& coefficients) : source_(coefficients) {}

  static int segment_size() { return segment_taps; }

  void begin(int block_count) {
    for (int i = 0; i < block_count * T::lanes; ++i) {
      for (int o = 0; o < Wanted::count; ++o) {
        totals_[i][o] = number<W>(0);
      }
    }
  }

  /// Agrees if the segment's coefficients leave room.
  bool begin_scaled(Index /*block*/, const typename T::Walk::Scalings& scalings) {
    for (; unchecked_ > 0; --unchecked_) {
      for (const auto& coefficient : coefficients_[unchecked_ - 1].items) {
        if (!(magnitude(coefficient.leading()).v < Scaling<W>::headroom)) {
          return false;
        }
      }
    }
    scalings_ = &scalings;
    return true;
  }

  void end_scaled() { scalings_ = nullptr; }

  ZERNIX_ALWAYS_INLINE void open(const Tap<C>* taps, int count) {
    unchecked_ = count;
    for (int i = 0; i < count; ++i) {
      coefficients_[i] = tap_coefficients<Wanted, typename W::One>(
          taps[i], [&](Index column) ZERNIX_ALWAYS_INLINE { return read_one(source_, column); });
    }
  }

  void close(const Tap<C>* /*taps*/, int /*count*/) {}

  void end(int output, int block_count, typename T::Buffer& results) const {
    for (int i = 0; i < block_count * T::lanes; ++i) {
      totals_[i][output].store(&results[i * W::width]);
    }
  }

  class Cursor {
   public:
    ZERNIX_ALWAYS_INLINE Cursor(SumSink& sink, Index block,
                                const typename T::Walk::Points& /*points*/, int /*m*/)
        : sink_(sink), block_(block) {
      ZERNIX_UNROLL
      for (int u = 0; u < T::lanes; ++u) {
        sums_[u].clear();
      }
    }

    ZERNIX_INLINE void operator()(Index index, const Tap<C>& /*tap*/,
                                  const typename T::Walk::Values& values) {
      ZERNIX_UNROLL
      for (int u = 0; u < T::lanes; ++u) {
        sums_[u].add(sink_.coefficients_[index], values[u]);
      }
    }

    ZERNIX_ALWAYS_INLINE void finish(const typename T::Walk::Points& points, int m) {
      if constexpr (Scaling<W>::has_headroom) {
        if (sink_.scalings_ != nullptr) [[unlikely]] {
          ZERNIX_UNROLL
          for (int u = 0; u < T::lanes; ++u) {
            sums_[u].restore((*sink_.scalings_)[u]);
          }
        }
      }
      ZERNIX_UNROLL
      for (int u = 0; u < T::lanes; ++u) {
        sums_[u].add_to(sink_.totals_[block_ * T::lanes + u], points[u], m);
      }
    }

   private:
    SumSink& sink_;
    Index block_;
    Array<ChainSum<W, Wanted>, T::lanes> sums_;
  };

 private:
  const Source<Scalar>& source_;
  const typename T::Walk::Scalings* scalings_ = nullptr;
  int unchecked_ = 0;  // coefficients
  Array<Array<typename W::One, Wanted::parts>, segment_taps> coefficients_;
  Array<Array<W, Wanted::count>, T::blocks * T::lanes> totals_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
