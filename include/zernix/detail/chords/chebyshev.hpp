// The kernel of the chords, a Chebyshev series at evenly spaced or listed places, and its
// transpose.
#pragma once

#include <zernix/detail/base/views.hpp>
#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class Chebyshev {
  using S = typename W::Scalar;
  static constexpr int lanes = 4;
  using Block = Array<W, lanes>;

 public:
  static constexpr int block_size = lanes * W::width;

  /// t_i = (table[i] + shift) scale, in [-1, 1]. The table is padded to whole blocks.
  struct Places {
    const S* table;
    S shift;
    S scale;
  };

  /// to[i] = sum of a_k T_k(t_i), by Clenshaw's rule.
  ZERNIX_NOINLINE static void sum(const S* a, int terms, const Places at, Index count, S* to) {
    for (Index i = 0; i < count; i += block_size) {
      i = lesser(i, greater<Index>(count - block_size, 0));  // the last block overlaps
      prefetch(to, i);
      const Block twice = twice_places(at, i);
      Block next;  // b_(k + 1), where b_k = a_k + 2 t b_(k + 1) - b_(k + 2)
      Block after;
      unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
        next[u] = W::constant(terms % 2 == 0 ? a[terms - 1] : S(0));
        after[u] = number<W>(0);
      });
      for (int k = (terms - 1) / 2 * 2; k > 0; k -= 2) {
        descend(after, next, twice, a[k]);
        descend(next, after, twice, a[k - 1]);
      }
      Array<S, block_size> spare;
      S* const out = count >= block_size ? to + i : spare.items;
      unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
        mul_add(twice[u] * W::constant(S(0.5)), next[u], W::constant(a[0]) - after[u])
            .store(out + u * W::width);
      });
      if (out == spare.items) {
        copy_run<S>(out, 1, count, to, 1);
      }
    }
  }

  /// Adds values[i] T_k(t_i) to some lane of sums[k], which has room for a term more. The
  /// recurrence runs on those products, so padding stays zero wherever it lies.
  ZERNIX_NOINLINE static void add_moments(const S* values, Index count, const Places at, int terms,
                                          W* sums) {
    for (Index i = 0; i < count; i += block_size) {
      prefetch(values, i);
      Array<S, block_size> spare;
      const S* from = values + i;
      if (i + block_size > count) {
        unroll<lanes>([&](int u)
                          ZERNIX_ALWAYS_INLINE { number<W>(0).store(&spare[u * W::width]); });
        copy_run<S>(from, 1, count - i, spare.items, 1);
        from = spare.items;
      }
      const Block twice = twice_places(at, i);
      Block even;
      Block odd;
      unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
        even[u] = W::load(from + u * W::width);
        odd[u] = even[u] * (twice[u] * W::constant(S(0.5)));
      });
      for (int k = 0; k < terms; k += 2) {
        ascend(even, odd, twice, sums[k]);
        ascend(odd, even, twice, sums[k + 1]);
      }
    }
  }

 private:
  ZERNIX_ALWAYS_INLINE static void prefetch([[maybe_unused]] const S* pixels,
                                            [[maybe_unused]] Index i) {
    if constexpr (W::width > 1) {
      W::template prefetch<block_size>(pixels, i + 4096 / Index{sizeof(S)});
    }
  }

  ZERNIX_ALWAYS_INLINE static Block twice_places(const Places& at, Index first) {
    Block twice;
    unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
      twice[u] = (W::load(at.table + first + u * W::width) + W::constant(at.shift)) *
                 W::constant(2 * at.scale);
    });
    return twice;
  }

  ZERNIX_ALWAYS_INLINE static void descend(Block& older, const Block& newer, const Block& twice,
                                           S term) {
    unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
      older[u] = mul_add(twice[u], newer[u], W::constant(term) - older[u]);
    });
  }

  ZERNIX_ALWAYS_INLINE static void ascend(Block& older, const Block& newer, const Block& twice,
                                          W& sum) {
    sum = sum + ((older[0] + older[1]) + (older[2] + older[3]));
    unroll<lanes>([&](int u)
                      ZERNIX_ALWAYS_INLINE { older[u] = mul_add(twice[u], newer[u], -older[u]); });
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
