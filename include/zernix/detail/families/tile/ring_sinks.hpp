// The sinks of the radial stage on a tensor grid: values go straight into, or are weighted straight
// from, the columns of a spectrum.
#pragma once

#include <zernix/detail/families/tile/tile.hpp>
#include <zernix/detail/kernels/jobs.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Gives a sink each mode's values, with the address of a block's rings in its slot.
template <class T, class Sink>
struct RingCursor {
  Sink& sink;
  Index offset;

  ZERNIX_ALWAYS_INLINE RingCursor(Sink& owner, Index block, const auto& /*points*/, int /*m*/)
      : sink(owner), offset(block * T::block_size) {}

  ZERNIX_INLINE void operator()(Index i, const Tap<typename T::C>& /*tap*/,
                                const typename T::Walk::Values& values) const {
    ZERNIX_UNROLL
    for (int part = 0; part < 2; ++part) {
      if (typename T::Scalar* const slot = sink.slots[i][part]) [[likely]] {
        sink.take(i, part, slot + offset, values);
      }
    }
  }

  void finish(const auto& /*points*/, int /*m*/) const {}
};

template <class T>
class RingSink {
 public:
  using Scalar = typename T::Scalar;

  RingSink(const Schedule<typename T::C>& schedule, const Rings<Scalar>& rings)
      : taps_(schedule.taps), rings_(rings) {}

  static int segment_size() { return segment_taps; }

  void begin(Index first_ring) { first_ring_ = first_ring; }

  Array<Array<Scalar*, 2>, segment_taps> slots;  // by tap and part; null for no mode

 protected:
  /// Calls body(i, part, column) for each mode of a segment.
  template <class Body>
  ZERNIX_ALWAYS_INLINE static void each_mode(const Tap<typename T::C>* taps, int count,
                                             const Body& body) {
    for (int i = 0; i < count; ++i) {
      for (int part = 0; part < 2; ++part) {
        if (taps[i].columns[part] >= 0) {
          body(i, part, taps[i].columns[part]);
        }
      }
    }
  }

  void find_slots(const Tap<typename T::C>* taps, int count) {
    for (int i = 0; i < count; ++i) {
      slots[i] = {{nullptr, nullptr}};
    }
    each_mode(taps, count, [&](int i, int part, Index /*column*/) {
      slots[i][part] = &rings_.spectrum(first_ring_, rings_.slots[taps + i - taps_][part]);
    });
  }

 private:
  const Tap<typename T::C>* taps_;
  const Rings<Scalar>& rings_;
  Index first_ring_ = 0;
};

template <class T>
class RingSumSink : public RingSink<T> {
  using W = typename T::W;
  using One = typename W::One;
  using Scalar = typename T::Scalar;

 public:
  RingSumSink(const Schedule<typename T::C>& schedule, const Rings<Scalar>& rings,
              const Source<Scalar>& coefficients)
      : RingSink<T>(schedule, rings), source_(coefficients) {}

  void open(const Tap<typename T::C>* taps, int count) {
    this->find_slots(taps, count);
    this->each_mode(taps, count, [&](int i, int part, Index column) {
      coefficients_[i][part] = One{read_one(source_, column)} * One::constant(taps[i].scale);
    });
  }

  void close(const Tap<typename T::C>* /*taps*/, int /*count*/) {}

  using Cursor = RingCursor<T, RingSumSink>;

  ZERNIX_ALWAYS_INLINE void take(Index i, int part, Scalar* sums,
                                 const typename T::Walk::Values& values) const {
    const W coefficient = W::broadcast(coefficients_[i][part]);
    ZERNIX_UNROLL
    for (int u = 0; u < T::lanes; ++u) {
      Scalar* const sum = sums + u * W::width;
      mul_add(coefficient, values[u][T::Wanted::order], W::load(sum)).store(sum);
    }
  }

 private:
  const Source<Scalar>& source_;
  Array<Array<One, 2>, segment_taps> coefficients_;
};

template <class T>
class RingAdjointSink : public RingSink<T> {
  using W = typename T::W;
  using One = typename W::One;
  using Scalar = typename T::Scalar;

 public:
  /// Adds to `result`, which must be strided memory.
  RingAdjointSink(const Schedule<typename T::C>& schedule, const Rings<Scalar>& rings,
                  const Target<Scalar>& result)
      : RingSink<T>(schedule, rings), result_(result) {}

  void open(const Tap<typename T::C>* taps, int count) {
    this->find_slots(taps, count);
    this->each_mode(taps, count, [&](int i, int part, Index) { sums_[i][part] = start(); });
  }

  void close(const Tap<typename T::C>* taps, int count) {
    this->each_mode(taps, count, [&](int i, int part, Index column) {
      Scalar* const total = result_.data + column * result_.stride;
      mul_add(One::constant(taps[i].scale), sums_[i][part].sum() - start().sum(), One::load(total))
          .store(total);
    });
  }

  using Cursor = RingCursor<T, RingAdjointSink>;

  ZERNIX_ALWAYS_INLINE void take(Index i, int part, const Scalar* weights,
                                 const typename T::Walk::Values& values) {
    W sum = sums_[i][part];
    ZERNIX_UNROLL
    for (int u = 0; u < T::lanes; ++u) {
      sum = mul_add(W::load(weights + u * W::width), values[u][T::Wanted::order], sum);
    }
    sums_[i][part] = sum;
  }

 private:
  /// On inner rings both factors are tiny. Sums that start just above the subnormal numbers stay
  /// out of them, where a processor is many times slower.
  ZERNIX_ALWAYS_INLINE static W start() {
    if constexpr (FloatOrDouble<Scalar> && !is_two_word<W>) {
      return W::constant(4 * std::numeric_limits<Scalar>::min());
    } else {
      return number<W>(0);
    }
  }

  Target<Scalar> result_;
  Array<Array<W, 2>, segment_taps> sums_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
