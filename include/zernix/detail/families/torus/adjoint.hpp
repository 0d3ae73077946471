// The transpose of kernels/torus_sum.hpp. A point's data, with their poloidal factors, weigh the
// derivatives of a row's radial polynomial. That leaves one number for each derivative by zeta, and
// those meet the harmonics of the row's terms.
#pragma once

#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/kernels/places.hpp>
#include <zernix/detail/kernels/torus_sum.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted, int Count>
class TorusAdjoint {
  using S = typename W::Scalar;
  using C = typename W::Coefficient;
  using Sum = TorusSum<W, Wanted, Count>;
  using Section = Request<Coordinates::polar, typename Wanted::Orders>;
  using Data = Array<Array<W, Wanted::count>, Count>;
  using Factors = Array<Array<ChainSum<W, Section>, Sum::layers>, Count>;

  static constexpr int block_size = Count * W::width;

 public:
  /// Adds to the columns of the chains in `share`.
  template <class T>
  ZERNIX_NOINLINE static void run(const TorusRows<C>& torus, const JointAdjointJob<T, Wanted>& job,
                                  Share share) {
    const Index size = job.points[0].size;
    for (Index first = 0; first < size; first += block_size) {
      const Index count = lesser<Index>(size - first, block_size);
      Data data;
      for (int o = 0; o < Wanted::count; ++o) {
        Array<S, block_size> values;
        read_run(job.values[o], first, count, values.items);
        for (Index i = count; i < block_size; ++i) {
          number<typename W::One>(0).store(&values[i]);
        }
        for (int u = 0; u < Count; ++u) {
          data[u][o] = W::load(&values[u * W::width]);
        }
      }
      add_block(torus, read_places<W, Count>(job.points, first, count), data, share, job.result);
    }
  }

 private:
  static void add_block(const TorusRows<C>& torus, const typename Sum::Places& places,
                        const Data& data, Share share, const Target<S>& result) {
    Array<Array<typename W::Word, 2>, Count> sections;
    for (int u = 0; u < Count; ++u) {
      sections[u] = {{places[u][0], places[u][1]}};
    }
    PointWalk<W, Section, Count> walk(torus.schedule, sections);
    typename Sum::Harmonics harmonics;
    int window = -1;
    for (Index c = 0; c < torus.schedule.chain_count; ++c) {
      const Chain& chain = torus.schedule.chains[c];
      walk.move_to(chain);
      if (share.count > 1 && c % share.count != share.index) {
        continue;
      }
      if (chain.window != window) {
        window = chain.window;
        Sum::tabulate(torus, window, places, harmonics);
      }
      Factors factors;
      for (int u = 0; u < Count; ++u) {
        find_factors(factors[u], walk.point(u), chain.m, data[u]);
      }
      walk.visit([&](Index /*i*/, const Tap<C>& tap, const auto& values) ZERNIX_ALWAYS_INLINE {
        for (int part = 0; part < 2; ++part) {
          if (tap.columns[part] >= 0) {
            add_row(torus, tap.columns[part], factors, part, values, harmonics, result);
          }
        }
      });
    }
  }

  /// What multiplies each derivative of the radial polynomial, by layer and part.
  static void find_factors(Array<ChainSum<W, Section>, Sum::layers>& factors,
                           const Point<W, Section>& point, int m,
                           const Array<W, Wanted::count>& data) {
    Weights<W, Section> weights;
    find_weights(weights, point, m);
    for (ChainSum<W, Section>& layer : factors.items) {
      layer.clear();
    }
    repeat<2 * Wanted::count>([&](auto i) ZERNIX_ALWAYS_INLINE {
      constexpr int o = decltype(i)::value / 2;
      constexpr int part = decltype(i)::value % 2;
      constexpr int by_rho = Wanted::first(o);
      constexpr int layer = Wanted::third(o) - Wanted::third(0);
      W& factor = factors[layer].sums[part][by_rho];
      factor = mul_add(weights.table[o][part][by_rho], data[o], factor);
    });
  }

  template <class Values>
  ZERNIX_NOINLINE static void add_row(const TorusRows<C>& torus, Index row, const Factors& factors,
                                      int part, const Values& values,
                                      const typename Sum::Harmonics& harmonics,
                                      const Target<S>& result) {
    typename Sum::RowSums of_row;
    Sum::each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE {
      of_row[u][layer] = number<W>(0);
      for (int j = Wanted::lowest(0); j + layer <= Wanted::order; ++j) {
        of_row[u][layer] = mul_add(factors[u][layer].sums[part][j], values[u][j], of_row[u][layer]);
      }
    });
    S* const totals = result.data;
    const Index stride = result.stride;
    const TorusTerm* const end = torus.terms + torus.starts[row + 1];
    for (const TorusTerm* term = torus.terms + torus.starts[row]; term != end; ++term) {
      W sum = number<W>(0);
      Sum::each_sum([&](int u, int layer) ZERNIX_ALWAYS_INLINE {
        sum = mul_add(of_row[u][layer], harmonics[layer][term->harmonic][u], sum);
      });
      S* const total = totals + term->column * stride;
      (W::One::load(total) + sum.sum()).store(total);
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
