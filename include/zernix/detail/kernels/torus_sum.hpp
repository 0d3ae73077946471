// Sums on the torus. Each row of coefficients meets the toroidal harmonics first, at one
// multiply-add per mode; what remains is a sum on the disc. Every lane holds a point.
#pragma once

#include <zernix/detail/kernels/point_walk.hpp>
#include <zernix/detail/kernels/torus_rows.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted, int Count = 1>
class TorusSum {
  using C = typename W::Coefficient;
  using Section = Request<Coordinates::polar, typename Wanted::Orders>;
  static constexpr int lowest = Wanted::third(0);  // derivative by zeta

 public:
  static constexpr int layers = Wanted::third(Wanted::count - 1) + 1 - lowest;
  using Places = Array<Array<typename W::Word, 3>, Count>;
  using Totals = Array<Array<W, Wanted::count>, Count>;
  using Harmonics = Array<Array<Array<W, Count>, 2 * harmonics_per_window>, layers>;
  using RowSums = Array<Array<W, layers>, Count>;

  /// read(column) gives a coefficient.
  template <class Read>
  ZERNIX_INLINE static Totals run(const TorusRows<C>& torus, const Places& places,
                                  const Read& read) {
    Harmonics harmonics;
    return over_rows(torus, places, harmonics, [&](Index row) ZERNIX_ALWAYS_INLINE {
      return row_sums(torus, row, harmonics, read);
    });
  }

  /// sums_of(row) gives the sum over a row of coefficient times harmonic. By then, `harmonics` has
  /// those of the row's terms; the others may never be written.
  template <class SumsOf>
  ZERNIX_INLINE static Totals over_rows(const TorusRows<C>& torus, const Places& places,
                                        Harmonics& harmonics, SumsOf&& sums_of) {
    Array<Array<typename W::Word, 2>, Count> sections;
    Totals totals;
    unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE {
      sections[u] = {{places[u][0], places[u][1]}};
      unroll<Wanted::count>([&](int o) ZERNIX_ALWAYS_INLINE { totals[u][o] = number<W>(0); });
    });
    PointWalk<W, Section, Count> walk(torus.schedule, sections);
    int window = -1;
    for (Index c = 0; c < torus.schedule.chain_count; ++c) {
      const Chain& chain = torus.schedule.chains[c];
      if (chain.window != window) {
        window = chain.window;
        tabulate(torus, window, places, harmonics);
      }
      if constexpr (requires { sums_of.begin(chain); }) {
        sums_of.begin(chain);
      }
      Array<Array<ChainSum<W, Section>, layers>, Count> sums;
      each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE { sums[u][layer].clear(); });
      walk.move_to(chain);
      walk.visit([&](Index /*i*/, const Tap<C>& tap, const auto& values) ZERNIX_ALWAYS_INLINE {
        unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
          if (tap.columns[part] >= 0) {
            const RowSums& factors = sums_of(tap.columns[part]);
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

  template <class Read>
  ZERNIX_INLINE static RowSums row_sums(const TorusRows<C>& torus, Index row,
                                        const Harmonics& harmonics, const Read& read) {
    RowSums sums;
    each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE { sums[u][layer] = number<W>(0); });
    const TorusTerm* const end = torus.terms + torus.starts[row + 1];
    ZERNIX_ONE_STEP
    for (const TorusTerm* term = settled(torus.terms + torus.starts[row]); term != end; ++term) {
      const W coefficient = W::broadcast(W::One::from_word({read(term->column)}));
      each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE {
        sums[u][layer] = mul_add(coefficient, harmonics[layer][term->harmonic][u], sums[u][layer]);
      });
    }
    return sums;
  }

  /// Calls body(lane, layer).
  template <class Body>
  ZERNIX_INLINE static void each_sum(const Body& body) {
    unroll<Count * layers>([&](int i) ZERNIX_ALWAYS_INLINE { body(i % Count, i / Count); });
  }

  ZERNIX_HOST_DEVICE ZERNIX_NOINLINE static void tabulate(const TorusRows<C>& torus, int window,
                                                          const Places& places,
                                                          Harmonics& harmonics) {
    const int periods = torus.schedule.domain.field_periods;
    const int first = window * harmonics_per_window;
    const int by_zeta = lowest + (Wanted::varies ? torus.schedule.domain.orders[2] : 0);
    Array<Rotor<W>, Count> rotors;
    for (int u = 0; u < Count; ++u) {
      rotors[u].load(places[u][2], periods);
      rotors[u].seek(0, first);
    }
    const auto fill = [&](int order) ZERNIX_ALWAYS_INLINE {
      for (int i = 0; i < torus.harmonics; ++i) {
        each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE {
          unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
            harmonics[layer][harmonic_index(i, part)][u] =
                rotors[u].harmonic(first + i, order + layer, part);
          });
        });
        unroll<Count>([&](int u) ZERNIX_ALWAYS_INLINE { rotors[u].increment(); });
      }
    };
    if (Wanted::varies && by_zeta == 0) {  // the usual order, which needs no factor and no turn
      fill(0);
    } else {
      fill(by_zeta);
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
