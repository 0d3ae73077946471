// adjoint() in Newton's form: the data's moments against z^m N_j(t), then the transpose of the map
// from modes to terms.
#pragma once

#include <zernix/detail/kernels/newton/form.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// At polar points, only for values.
template <class T, class Wanted>
concept HasNewtonAdjoint =
    FloatOrDouble<T> && Wanted::inputs == 2 &&
    (Wanted::kind == Coordinates::cartesian ? Wanted::order <= 2
                                            : Wanted::first(0) + Wanted::second(0) == 0);

template <class W, class Wanted>
class NewtonAdjoint {
  using S = typename W::Scalar;
  using One = typename W::One;
  static constexpr int order = Wanted::order;
  static constexpr int lanes = lesser(6, (W::registers - 4) / (3 * order + 3));
  static constexpr int block_size = lanes * W::width;
  static constexpr int blocks = lesser<int>(64, 20'000 / (lanes * 6 * static_cast<int>(sizeof(W))));
  static constexpr int capacity = blocks * block_size;

  struct Block {
    Array<Complex<W>, lanes> z;
    Array<Complex<W>, lanes> power;  // the datum times z^max(m - order, 0)
    Array<Array<W, lanes>, 2> t;
  };

  template <class Number, int Size>
  using Moments = Array<Array<Number, 2>, Size>;
  using ChainMoments = Moments<W, newton_length + 1>;

 public:
  /// Adds to the columns of the chains in `share`.
  ZERNIX_NOINLINE static void run(const Schedule<S>& schedule, const NewtonTables<S>& tables,
                                  const AdjointJob<S, Wanted>& job, Share share) {
    Moments<One, newton_terms> moments;  // a chain's start at its first step plus its number
    const Index last = schedule.chain_count - 1;
    const Index count =
        schedule.chains[last].first_step + schedule.length_of(schedule.chains[last]) + last + 1;
    for (Index i = 0; i < count; ++i) {
      moments[i] = {{number<One>(0), number<One>(0)}};
    }
    Array<Block, blocks> tile;
    for (Index first = 0; first < job.values.size; first += capacity) {
      Block* const end = load(tile, schedule.domain.interval, job.values, job.points, first);
      sweep(schedule, tables.knots, share, tile.items, end, moments);
    }
    to_modes(schedule, tables.expansions, share, moments, job.result);
  }

 private:
  /// Returns the end of the blocks in use.
  static Block* load(Array<Block, blocks>& tile, const Interval<S>& interval,
                     const Source<S>& values, const Array<Source<S>, 2>& points, Index first) {
    const Index count = lesser<Index>(values.size - first, capacity);
    const Index padded = divide_up(count, block_size) * block_size;
    PlaceReader<W, Wanted::kind, capacity> reader;
    reader.read(points, first, count, padded);
    Array<S, capacity> spare;
    const S* const data = view_run(values, first, count, padded, spare.items);
    for (Index i = count; i < padded; ++i) {
      spare[i] = 0;
    }
    Block* block = tile.items;
    for (Index i = 0; i < count; ++block) {
      for (int u = 0; u < lanes; ++u, i += W::width) {
        const NewtonPlace<W> place = reader.place(i, interval);
        const Complex<W>& z = place.z;
        const W one = one_like(z.real + z.imaginary);
        block->z[u] = z;
        block->power[u] = {one * W::load(data + i), one - number<W>(1)};
        block->t[0][u] = place.t[0];
        block->t[1][u] = place.t[1];
      }
    }
    return block;
  }

  ZERNIX_ALWAYS_INLINE static void sweep(const Schedule<S>& schedule, const Knot<S>* knots,
                                         Share share, Block* first, Block* end,
                                         Moments<One, newton_terms>& moments) {
    int power = 0;
    for (Index c = share.index; c < schedule.chain_count; c += share.count) {
      const Chain& chain = schedule.chains[c];
      const int length = schedule.length_of(chain);
      for (; power < chain.m - order; ++power) {
        for (Block* block = first; block != end; ++block) {
          ZERNIX_UNROLL
          for (int u = 0; u < lanes; ++u) {
            block->power[u] = block->power[u] * block->z[u];
          }
        }
      }
      ChainMoments sums;
      for (int j = 0; j <= length; ++j) {
        sums[j][0] = sums[j][1] = number<W>(0);
      }
      const bool raises = chain.m >= order;
      for (Block* block = first; block != end; ++block) {
        add_block(*block, chain.m, raises, knots + chain.first_step, length, sums);
      }
      power += raises ? 1 : 0;
      for (int j = 0; j <= length; ++j) {
        for (int part = 0; part < 2; ++part) {
          One& moment = moments[chain.first_step + c + j][part];
          moment = moment + sums[j][part].sum();
        }
      }
    }
  }

  ZERNIX_ALWAYS_INLINE static void add_block(Block& block, int m, bool raises, const Knot<S>* knots,
                                             int length, ChainMoments& sums) {
    Array<Weights<W, Wanted>, lanes> weights;
    Array<Array<W, order + 1>, lanes> products;  // N_j and its derivatives
    ZERNIX_UNROLL
    for (int u = 0; u < lanes; ++u) {
      find_cartesian_weights(weights[u], block.z[u], block.power[u], m);
      if (raises) {
        block.power[u] = block.power[u] * block.z[u];
      }
      ZERNIX_UNROLL
      for (int i = 0; i <= order; ++i) {
        products[u][i] = number<W>(i == 0 ? 1 : 0);
      }
    }
    ZERNIX_UNROLL
    for (int part = 0; part < 2; ++part) {
      W sum = weights[0].table[0][part][0];
      ZERNIX_UNROLL
      for (int u = 1; u < lanes; ++u) {
        sum = sum + weights[u].table[0][part][0];
      }
      sums[0][part] = sums[0][part] + sum;
    }
    for (int j = 0; j < length; ++j) {
      const W shift = W::constant(knots[j].shift);
      const Array<W, lanes>& t = block.t[knots[j].end];
      W cosine = sums[j + 1][0];
      W sine = sums[j + 1][1];
      ZERNIX_UNROLL
      for (int u = 0; u < lanes; ++u) {
        const W factor = shift + t[u];
        ZERNIX_UNROLL
        for (int i = order; i > 0; --i) {
          products[u][i] = mul_add(products[u][i], factor, number<W>(i) * products[u][i - 1]);
        }
        products[u][0] = products[u][0] * factor;
        cosine = weights[u].template add<0, 0>(products[u], cosine);
        sine = weights[u].template add<0, 1>(products[u], sine);
      }
      sums[j + 1][0] = cosine;
      sums[j + 1][1] = sine;
    }
  }

  static void to_modes(const Schedule<S>& schedule, const S* expansion, Share share,
                       const Moments<One, newton_terms>& moments, const Target<S>& result) {
    for (Index c = 0; c < schedule.chain_count; ++c) {
      const Chain& chain = schedule.chains[c];
      for (Index i = chain.first_tap; i < chain.end_tap; ++i) {
        const Tap<S>& tap = schedule.taps[i];
        for (int part = 0; part < 2 && c % share.count == share.index; ++part) {
          if (tap.columns[part] >= 0) {
            One sum = number<One>(0);
            for (int j = 0; j <= tap.k; ++j) {
              sum = mul_add({expansion[j]}, moments[chain.first_step + c + j][part], sum);
            }
            result.data[tap.columns[part] * result.stride] += sum.v;
          }
        }
        expansion += tap.k + 1;
      }
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
