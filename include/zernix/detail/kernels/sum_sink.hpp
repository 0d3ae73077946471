// The sink of synthesize(): each value, times its coefficient, joins its point's sum.
#pragma once

#include <zernix/detail/kernels/tile.hpp>
#include <zernix/detail/kernels/weights.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// A tap's coefficients for each part, with the norm. read(column) gives the caller's coefficient.
template <class Wanted, class One, class Read>
ZERNIX_INLINE Array<One, Wanted::parts> tap_coefficients(const Tap<typename One::Coefficient>& tap,
                                                         const Read& read) {
  Array<One, 2> given;
  ZERNIX_UNROLL
  for (int part = 0; part < 2; ++part) {
    given[part] =
        tap.columns[part] < 0 ? number<One>(0) : One::from_word({read(tap.columns[part])});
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

template <class T>
class SumSink {
  using W = typename T::W;
  using Wanted = typename T::Wanted;
  using Scalar = typename T::Scalar;
  using C = typename T::C;

 public:
  explicit SumSink(const Source<Scalar>& coefficients) : source_(coefficients) {}

  static constexpr bool wants_dense_loop = true;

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
