// The inner loop of every kernel, on host and device: run a chain and hand out its values.
#pragma once

#include <zernix/detail/coordinates/any_mixed.hpp>
#include <zernix/detail/coordinates/toroidal.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// An address in a device's memory, worked out once. Otherwise nvcc takes it apart, and puts it
/// together again in each round of a loop.
template <class T>
ZERNIX_INLINE T* settled(T* address) {
#if defined(__CUDA_ARCH__)
  asm("" : "+l"(address));
  __builtin_assume(__isGlobal(address));
#endif
  return address;
}

/// The recurrences of Count independent lanes of points, interleaved to hide the step's latency.
template <class W, class Wanted, int Count>
struct Walker {
  using P = Point<W, Wanted>;
  using Points = Array<P, Count>;
  using Values = Array<Array<W, Wanted::order + 1>, Count>;
  using Scalings = Array<Scaling<W>, Count>;

  Array<Jet<W, Wanted::order>, Count> jets;
  int k;

  ZERNIX_INLINE void seed(const Points& points, int m, bool careful) {
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      points[u].seed(jets[u], m, careful);
    }
    k = 0;
  }

  /// Entry by entry: a copy of the whole would keep the walker out of registers.
  ZERNIX_INLINE void copy(const Walker& other) {
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      ZERNIX_UNROLL
      for (int j = 0; j <= Wanted::order; ++j) {
        jets[u].value[j] = other.jets[u].value[j];
        jets[u].difference[j] = other.jets[u].difference[j];
      }
    }
    k = other.k;
  }

  /// Advances to step `target`. `steps` is indexed by k - 1: a table, or a formula.
  template <Side Near, class Steps>
  ZERNIX_INLINE void run(const Points& points, const Steps& steps, int target) {
    ZERNIX_ONE_STEP
    for (; k < target; ++k) {
      step<Near>(points, steps[k]);
    }
  }

  /// The same for scaled lanes. It stops watching them once all are back in range.
  template <class Steps>
  ZERNIX_INLINE void run(const Points& points, const Steps& steps, int target, Scalings& scalings) {
    constexpr int look_every = 32;
    for (bool watch = true; k < target; ++k) {
      step<Side::mixed>(points, steps[k]);
      if (watch && k % Scaling<W>::steps_per_check == 0) {
        ZERNIX_UNROLL
        for (int u = 0; u < Count; ++u) {
          scalings[u].rebalance(jets[u]);
        }
        watch = k % look_every != 0 || any_active(scalings);
      }
    }
  }

  /// visit() for a dense chain, standing at the first of these taps: the loop of complete sets.
  /// Unless these taps are its `last`, it ends one step past them.
  template <Side Near, class C, class Use>
  ZERNIX_INLINE void visit_dense(const Points& points, const Step<C>* steps, const Tap<C>* taps,
                                 Index count, bool last, Use& use) {
    const int moves = static_cast<int>(last ? count - 1 : count);  // cheaper on a device
    steps = settled(steps + taps[0].k);
    taps = settled(taps);
    ZERNIX_ONE_STEP
    for (int i = 0; i < moves; ++i) {
      // Between the halves of a step, the value's users fill the wait for the differences.
      first_half<Near>(points, steps[i]);
      hand_out(points, i, taps[i], use);
      second_half<Near>(points, steps[i]);
    }
    if (last) [[likely]] {
      hand_out(points, moves, taps[moves], use);
    }
    k = taps[0].k + moves;
  }

  /// Calls use(i, tap, values) for each of `count` taps.
  template <Side Near, class C, class Use>
  ZERNIX_INLINE void visit(const Points& points, const Step<C>* steps, const Tap<C>* taps,
                           Index count, Use& use) {
    for (Index i = 0; i < count; ++i) {
      run<Near>(points, steps, taps[i].k);
      hand_out(points, i, taps[i], use);
    }
  }

  /// The same for scaled lanes. It ends `beyond` steps past the taps, so that visit_dense() can
  /// take over.
  template <class C, class Use>
  ZERNIX_INLINE void visit_scaled(const Points& points, const Step<C>* steps, const Tap<C>* taps,
                                  Index count, int beyond, Use& use, Scalings& scalings) {
    for (Index i = 0; i <= count; ++i) {
      run(points, steps, i < count ? taps[i].k : k + beyond, scalings);
      if (i < count) {
        hand_out(points, i, taps[i], use, scalings);
      }
    }
  }

  ZERNIX_INLINE static bool is_scaled(const Points& points) {
    bool scaled = false;
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      scaled |= any_lane(number<typename W::Plain>(0) < points[u].exponent());
    }
    return scaled;
  }

  ZERNIX_INLINE static void start(Scalings& scalings, const Points& points) {
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      scalings[u].start(points[u].exponent(), points[u].cofactor());
    }
  }

  ZERNIX_INLINE static bool any_active(const Scalings& scalings) {
    bool active = false;
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      active |= scalings[u].active();
    }
    return active;
  }

 private:
  template <class C, class Use, class... Scaled>
  ZERNIX_INLINE void hand_out([[maybe_unused]] const Points& points, Index index, const Tap<C>& tap,
                              Use& use, const Scaled&... scalings) const {
    Values values;
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      ZERNIX_UNROLL
      for (int j = 0; j <= Wanted::order; ++j) {
        values[u][j] = jets[u].value[j];
        ((values[u][j] = scalings[u].restore(values[u][j])), ...);
        if constexpr (Wanted::kind == Coordinates::toroidal) {
          values[u][j] = values[u][j] * points[u].harmonics[tap.harmonic];
        }
      }
    }
    use(index, tap, values);
  }

  template <Side Near>
  ZERNIX_INLINE void step(const Points& points, const Step<typename W::Coefficient>& coefficients) {
    first_half<Near>(points, coefficients);
    second_half<Near>(points, coefficients);
  }

  template <Side Near>
  ZERNIX_INLINE void first_half(const Points& points,
                                const Step<typename W::Coefficient>& coefficients) {
    const Step<W> lanes = in_all_lanes<W>(coefficients);
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      advance_differences<Near, P::variable>(jets[u], points[u].at, lanes);
    }
  }

  template <Side Near>
  ZERNIX_INLINE void second_half(const Points& points,
                                 const Step<typename W::Coefficient>& coefficients) {
    const Step<W> lanes = in_all_lanes<W>(coefficients);
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      advance_values<Near>(jets[u], points[u].at, lanes);
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
