// Sums on the torus. Each row of coefficients meets the toroidal harmonics first, at one
// multiply-add per mode; what remains is a sum on the disc.
//
// Lanes W normally hold different points, as the harmonics' lanes L do. If L is a single lane and W
// is not, all lanes of W hold the one point, and share out the slots of each row.
#pragma once

#include <zernix/detail/kernels/point/torus_rows.hpp>
#include <zernix/detail/kernels/point/walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted, int Count = 1, class L = W>
class TorusSum {
  using C = typename W::Coefficient;
  using Section = Request<Coordinates::polar, typename Wanted::Orders>;
  static constexpr int lowest = Wanted::third(0);  // derivative by zeta
  static constexpr int layers = Wanted::third(Wanted::count - 1) + 1 - lowest;
  static constexpr bool shares_slots = L::width < W::width;
  using Harmonics = Array<Array<Array<L, Count>, 2 * harmonics_per_window>, layers>;
  using Sums = Array<Array<ChainSum<W, Section>, layers>, Count>;

 public:
  using Places = Array<Array<typename L::Word, 3>, Count>;
  using Totals = Array<Array<W, Wanted::count>, Count>;

  /// coefficients.each(row, use) calls use(slot, coefficient) for the modes of a row. To share
  /// slots, coefficients.table holds all of them, with zeros in empty slots, and the caller adds
  /// up the lanes of each total.
  template <class Coefficients>
  ZERNIX_INLINE static Totals run(const TorusRows<C>& torus, const Places& places,
                                  const Coefficients& coefficients) {
    Array<Array<typename W::Word, 2>, Count> sections;
    Totals totals;
    unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE {
      sections[u] = {{spread(places[u][0]), spread(places[u][1])}};
      unroll<Wanted::count>([&](int o) ZERNIX_ALWAYS_INLINE { totals[u][o] = number<W>(0); });
    });
    PointWalk<W, Section, Count> walk(torus.schedule, sections);
    alignas(W) Harmonics harmonics;
    int window = -1;
    for (Index c = 0; c < torus.schedule.chain_count; ++c) {
      const Chain& chain = torus.schedule.chains[c];
      if (chain.window != window) {
        window = chain.window;
        tabulate(torus, window, places, harmonics);
      }
      Sums sums;
      each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE { sums[u][layer].clear(); });
      walk.move_to(chain);
      walk.visit([&](Index /*i*/, const Tap<C>& tap, const auto& values) ZERNIX_ALWAYS_INLINE {
        unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
          if (tap.columns[part] >= 0) {
            const auto factors = meet(torus.rows[tap.columns[part]], coefficients, harmonics);
            each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE {
              sums[u][layer].add(part, factors[u][layer], values[u]);
            });
          }
        });
      });
      unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE {
        Weights<W, Section> weights;
        find_weights(weights, walk.point(u), chain.m);
        repeat<2 * Wanted::count>([&](auto i) ZERNIX_ALWAYS_INLINE {
          constexpr int o = decltype(i)::value / 2;
          constexpr int part = decltype(i)::value % 2;
          constexpr int layer = Wanted::third(o) - lowest;
          totals[u][o] = weights.template add<o, part>(sums[u][layer].sums[part], totals[u][o]);
        });
      });
    }
    return totals;
  }

 private:
  ZERNIX_INLINE static typename W::Word spread(const typename L::Word& x) {
    if constexpr (shares_slots) {
      return W::broadcast(x);
    } else {
      return x;
    }
  }

  template <class Body>
  ZERNIX_INLINE static void each_sum(const Body& body) {
    unroll<Count * layers>([&](int i) ZERNIX_ALWAYS_INLINE { body(i % Count, i / Count); });
  }

  ZERNIX_HOST_DEVICE ZERNIX_NOINLINE static void tabulate(const TorusRows<C>& torus, int window,
                                                          const Places& places,
                                                          Harmonics& harmonics) {
    const int periods = torus.schedule.domain.field_periods;
    const int first = window * harmonics_per_window;
    Array<Rotor<L>, Count> rotors;
    for (int u = 0; u < Count; ++u) {
      rotors[u].load(places[u][2], periods);
      rotors[u].seek(0, first);
    }
    if constexpr (shares_slots) {
      for (int slot = 0; slot < 2 * torus.first_sine; slot += W::width) {
        unroll<layers>([&](int layer) ZERNIX_ALWAYS_INLINE {
          number<W>(0).store(&harmonics[layer][slot][0].v);
        });
      }
    }
    for (int i = 0; i < torus.harmonics; ++i) {
      each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE {
        const int order = lowest + layer;
        unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
          L& harmonic = harmonics[layer][i + part * torus.first_sine][u];
          harmonic = rotors[u].value.turned(order, part);
          if (order > 0) {
            harmonic = harmonic *
                       (frequency_power<L>(first + i, order) * frequency_power<L>(periods, order));
          }
        });
      });
      unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE { rotors[u].increment(); });
    }
  }

  /// The sum over a row of coefficient times harmonic.
  template <class Coefficients>
  ZERNIX_INLINE static Array<Array<W, layers>, Count> meet(const TorusRow& row,
                                                           const Coefficients& coefficients,
                                                           const Harmonics& harmonics) {
    Array<Array<W, layers>, Count> sums;
    each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE { sums[u][layer] = number<W>(0); });
    if constexpr (shares_slots) {
      Index slot = row.begin & -slot_multiple;
      do {
        unroll<slot_multiple / W::width>([&](int i) ZERNIX_ALWAYS_INLINE {
          const W terms = W::load(coefficients.table + (row.origin + slot + i * W::width));
          unroll<layers>([&](int layer) ZERNIX_ALWAYS_INLINE {
            sums[0][layer] = mul_add(terms, W::load(&harmonics[layer][slot + i * W::width][0].v),
                                     sums[0][layer]);
          });
        });
        slot += slot_multiple;
      } while (slot < row.end);
    } else {
      coefficients.each(
          row, [&](int slot, const typename W::Scalar& coefficient) ZERNIX_ALWAYS_INLINE {
            const W term = W::broadcast(W::One::load(&coefficient));
            each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE {
              sums[u][layer] = mul_add(term, harmonics[layer][slot][u], sums[u][layer]);
            });
          });
    }
    return sums;
  }
};

/// A caller's contiguous coefficients, as TorusSum takes them.
template <class S>
struct CoefficientsByColumn {
  const Index* columns;
  const S* coefficients;

  template <class Use>
  ZERNIX_INLINE void each(const TorusRow& row, const Use& use) const {
    const Index* const first = settled(columns + (row.origin + row.begin));
    ZERNIX_ONE_STEP
    for (int slot = row.begin; slot < row.end; ++slot) {
      if (const int column = static_cast<int>(first[slot - row.begin]); column >= 0) [[likely]] {
        use(slot, coefficients[static_cast<unsigned>(column)]);
      }
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
