// What complete_matrix.hpp keeps of its points, and how their values reach the columns. Each kind
// has:
//   take(i, point)                      keep a loaded point as lane i
//   prepare(...)                        before a chain, for the whole tile
//   start(...), resume(...)             give a block its values at a chain's first or a later tap
//   store(...)                          write the values of a tap
//   pause(...), finish(...)             within a chain, and after it
#pragma once

#include <zernix/detail/kernels/cartesian_point.hpp>
#include <zernix/detail/kernels/views.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Six lanes fill whole cache lines, hide the step's latency, and just fit 16 registers.
inline constexpr int complete_lanes = 6;

template <class W>
inline constexpr int complete_blocks = 2048 / static_cast<int>(sizeof(W));

/// One number per point of a tile. The spare block staggers the planes' addresses modulo 4 KB.
template <class W, class T = W>
using Plane = Array<T, (complete_blocks<W> + 1) * complete_lanes>;

template <class W>
using BlockJets = Array<Jet<W, 0>, complete_lanes>;

template <class Body>
ZERNIX_ALWAYS_INLINE inline void each_lane(const Body& body) {
  ZERNIX_UNROLL
  for (int u = 0; u < complete_lanes; ++u) {
    body(u);
  }
}

/// The part of the matrix that one block writes.
template <class W>
struct BlockRows {
  using S = typename W::Scalar;

  S* data;
  Index stride;  // in bytes, which saves a shift in each step
  bool prefetch;
  bool more;  // than one store to do for a radial tap

  [[nodiscard]] ZERNIX_ALWAYS_INLINE S* column(Index index) const {
    return reinterpret_cast<S*>(reinterpret_cast<char*>(data) + index * stride);
  }

  /// Stores value(u) for each lane u.
  template <class Value>
  ZERNIX_ALWAYS_INLINE void store(Index index, const Value& value) const {
    S* const to = column(index);
    each_lane([&](int u) ZERNIX_ALWAYS_INLINE { value(u).store(to + u * W::width); });
  }

  ZERNIX_ALWAYS_INLINE void prefetch_next(const Tap<S>& tap) const {
    repeat<2>([&](auto side) ZERNIX_ALWAYS_INLINE {
      if (tap.columns[side.value] >= 0) {
        W::template prefetch_after<complete_lanes * W::width>(column(tap.columns[side.value]));
      }
    });
  }
};

template <class W, Coordinates Kind>
class CompleteLanes;

/// A chain starts and resumes from the values in its own columns.
template <class W>
class CompleteLanes<W, Coordinates::radial> {
  using S = typename W::Scalar;
  static constexpr int powers_at_once = 8;

 public:
  static constexpr bool starts_at_one = false;

  template <class P>
  ZERNIX_ALWAYS_INLINE void take(Index i, const P& point) {
    rho_[i] = point.rho;
    high_[i] = point.power.mantissa.high;
    low_[i] = point.power.mantissa.low;
  }

  /// Stores the first taps, powers of rho, of several chains: their low words then stay in
  /// registers.
  ZERNIX_NOINLINE void prepare(const ScheduleView<S>& schedule, Index chain, BlockRows<W> rows,
                               S* const* starts, Index blocks) {
    if (chain % powers_at_once != 0) {
      return;
    }
    const W negligible = W::constant(schedule.domain.negligible_power);
    const Index count = lesser<Index>(powers_at_once, schedule.chain_count - chain);
    Array<const Tap<S>*, powers_at_once> taps;
    for (Index c = 0; c < count; ++c) {
      taps[c] = schedule.taps + schedule.chains[chain + c].first_tap;
    }
    for (Index i = 0; i < blocks * complete_lanes; i += complete_lanes) {
      rows.data = *starts++;
      Array<TwoWord<W>, complete_lanes> powers;
      each_lane([&](int u) ZERNIX_ALWAYS_INLINE { powers[u] = {high_[i + u], low_[i + u]}; });
      for (Index c = 0; c < count; ++c) {
        store_tap(rows, *taps[c], [&](int u) ZERNIX_ALWAYS_INLINE { return powers[u].rounded(); });
        each_lane([&](int u) ZERNIX_ALWAYS_INLINE {
          powers[u] = without_negligible<W>(powers[u] * rho_[i + u], negligible);
        });
      }
      each_lane([&](int u) ZERNIX_ALWAYS_INLINE {
        high_[i + u] = powers[u].high;
        low_[i + u] = powers[u].low;
      });
    }
  }

  ZERNIX_ALWAYS_INLINE void start(Index i, const BlockRows<W>& rows, const Tap<S>& tap,
                                  BlockJets<W>& jets) const {
    resume(i, rows, tap, jets);
  }

  ZERNIX_ALWAYS_INLINE void resume(Index /*i*/, const BlockRows<W>& rows, const Tap<S>& tap,
                                   BlockJets<W>& jets) const {
    const S* const from = rows.column(tap.columns[0]);
    each_lane([&](int u) ZERNIX_ALWAYS_INLINE { jets[u].value[0] = W::load(from + u * W::width); });
  }

  ZERNIX_ALWAYS_INLINE void store(Index /*i*/, const BlockRows<W>& rows, const Tap<S>& tap,
                                  const BlockJets<W>& jets) const {
    store_tap(rows, tap, [&](int u) ZERNIX_ALWAYS_INLINE { return jets[u].value[0]; });
  }

  void pause(Index /*i*/, const BlockJets<W>& /*jets*/) {}
  void finish(Index /*i*/) {}

 private:
  template <class Value>
  ZERNIX_ALWAYS_INLINE static void store_tap(const BlockRows<W>& rows, const Tap<S>& tap,
                                             const Value& value) {
    rows.store(tap.columns[0], value);
    if (rows.more) [[unlikely]] {
      if (tap.columns[1] >= 0) {
        rows.store(tap.columns[1], value);
      }
      if (rows.prefetch) {
        rows.prefetch_next(tap);
      }
    }
  }

  Plane<W> rho_;
  Plane<W> high_;
  Plane<W> low_;
};

template <class W>
class CompleteLanes<W, Coordinates::cartesian> {
  using S = typename W::Scalar;

 public:
  static constexpr bool starts_at_one = true;

  template <class P>
  ZERNIX_ALWAYS_INLINE void take(Index i, const P& point) {
    x_[i] = point.z.real;
    y_[i] = point.z.imaginary;
    real_[i] = point.power.real;
    imaginary_[i] = point.power.imaginary;
  }

  void prepare(const ScheduleView<S>& /*schedule*/, Index /*chain*/, BlockRows<W> /*rows*/,
               S* const* /*starts*/, Index /*blocks*/) {}

  ZERNIX_ALWAYS_INLINE void start(Index i, const BlockRows<W>& rows, const Tap<S>& tap,
                                  BlockJets<W>& jets) const {
    each_lane([&](int u) ZERNIX_ALWAYS_INLINE { jets[u].value[0] = number<W>(1); });
    store(i, rows, tap, jets);
  }

  ZERNIX_ALWAYS_INLINE void resume(Index i, const BlockRows<W>& /*rows*/, const Tap<S>& /*tap*/,
                                   BlockJets<W>& jets) const {
    each_lane([&](int u) ZERNIX_ALWAYS_INLINE { jets[u].value[0] = paused_[i + u]; });
  }

  ZERNIX_ALWAYS_INLINE void store(Index i, const BlockRows<W>& rows, const Tap<S>& tap,
                                  const BlockJets<W>& jets) const {
    const W scale = W::constant(tap.scale);
    const Array<Index, 2> columns = tap.columns;
    if ((columns[0] | columns[1]) >= 0) [[likely]] {
      S* const cosine = rows.column(columns[0]);
      S* const sine = rows.column(columns[1]);
      repeat<complete_lanes / 2>([&](auto pair) ZERNIX_ALWAYS_INLINE {
        constexpr int u = 2 * decltype(pair)::value;
        const W first = jets[u].value[0] * scale;
        const W second = jets[u + 1].value[0] * scale;
        (real_[i + u] * first).store(cosine + u * W::width);
        (real_[i + u + 1] * second).store(cosine + (u + 1) * W::width);
        (imaginary_[i + u] * first).store(sine + u * W::width);
        (imaginary_[i + u + 1] * second).store(sine + (u + 1) * W::width);
      });
    } else {
      const W* const part = columns[0] >= 0 ? &real_[i] : &imaginary_[i];
      ZERNIX_KEEP_ORDER;
      rows.store(greater(columns[0], columns[1]),
                 [&](int u) ZERNIX_ALWAYS_INLINE { return part[u] * (jets[u].value[0] * scale); });
    }
    if (rows.prefetch) [[unlikely]] {
      rows.prefetch_next(tap);
    }
  }

  ZERNIX_ALWAYS_INLINE void pause(Index i, const BlockJets<W>& jets) {
    each_lane([&](int u) ZERNIX_ALWAYS_INLINE { paused_[i + u] = jets[u].value[0]; });
  }

  ZERNIX_ALWAYS_INLINE void finish(Index i) {
    each_lane([&](int u) ZERNIX_ALWAYS_INLINE {
      const Complex<W> next =
          Complex<W>{real_[i + u], imaginary_[i + u]} * Complex<W>{x_[i + u], y_[i + u]};
      real_[i + u] = next.real;
      imaginary_[i + u] = next.imaginary;
    });
  }

 private:
  Plane<W> real_;  // of z^m
  Plane<W> imaginary_;
  Plane<W> x_;
  Plane<W> y_;
  Plane<W> paused_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
