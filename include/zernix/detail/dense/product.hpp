// The matrix product.
#pragma once

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail {

/// c += a b, or c -= a b, for any strides. If `upper`, what lies below the diagonal of c may be
/// left out.
template <class S>
struct ProductJob {
  MatrixView<S> c;
  MatrixView<const S> a;
  MatrixView<const S> b;
  bool upper = false;
  bool subtracts = false;
};

inline namespace ZERNIX_ISA {

/// A block of a is packed for the second cache, in strips of rows, and a few columns of b stay in
/// the first. Each strip meets those in a tile of registers.
template <class W>
class Product {
  using S = typename W::Scalar;
  static constexpr bool builtin = std::floating_point<S>;
  static constexpr int lanes = builtin ? W::registers / 8 : 1;
  static constexpr int tile_rows = lanes * W::width;
  static constexpr int tile_columns = builtin ? 6 : 1;
  static constexpr int most_depth = builtin ? 256 : 16;
  static constexpr int most_rows = 256;

 public:
  ZERNIX_NOINLINE static void run(const ProductJob<S>& job) {
    const auto& [c, a, b, upper, subtracts] = job;
    if (c.rows == 0 || c.columns == 0 || a.columns == 0) {
      return;
    }
    if (!upper && 4 * c.rows <= tile_rows && c.columns >= tile_rows) {  // a tile would be padding
      return run({c.transposed(), b.transposed(), a.transposed(), false, subtracts});
    }
    const Index full_depth = even_share(a.columns, most_depth, 1);
    const Index full_height = even_share(c.rows, most_rows, tile_rows);
    Arena arena;
    S* const strips = arena.reserve<S>(full_height * full_depth);
    alignas(64) Array<S, most_depth * tile_columns> panel;
    for (Index k = 0; k < a.columns; k += full_depth) {
      const Index depth = lesser(a.columns - k, full_depth);
      for (Index top = 0; top < c.rows; top += full_height) {
        const Index bottom = lesser(c.rows, top + full_height);
        pack(a.block(top, k, bottom - top, depth), strips);
        for (Index j = upper ? top : 0; j < c.columns; j += tile_columns) {
          const Index width = lesser<Index>(c.columns - j, tile_columns);
          MatrixView<const S> factors = b.block(k, j, depth, width);
          if (factors.row_stride != 1 && bottom - top > 2 * tile_rows) {
            factors = gathered(factors, panel.items);
          }
          for (Index i = top; i < (upper ? lesser(bottom, j + width) : bottom); i += tile_rows) {
            add(c.block(i, j, lesser<Index>(bottom - i, tile_rows), width),
                strips + (i - top) * depth, factors, subtracts);
          }
        }
      }
    }
  }

 private:
  /// The multiple of `unit` that cuts `size` into the fewest parts of up to `most`, most evenly.
  static Index even_share(Index size, Index most, Index unit) {
    return divide_up(divide_up(size, divide_up(size, most)), unit) * unit;
  }

  /// In strips of a tile's rows, each by columns. Zeros fill the last.
  ZERNIX_NOINLINE static void pack(const MatrixView<const S> a, S* to) {
    for (Index top = 0; top < a.rows; top += tile_rows) {
      const Index height = lesser<Index>(a.rows - top, tile_rows);
      const bool whole = height == tile_rows && a.row_stride == 1;
      for (Index k = 0; k < a.columns; ++k, to += tile_rows) {
        const S* const column = &a(top, k);
        unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
          (whole ? W::load(column + u * W::width) : number<W>(0)).store(to + u * W::width);
        });
        for (Index i = 0; i < height && !whole; ++i) {
          to[i] = column[i * a.row_stride];
        }
      }
    }
  }

  /// A copy by rows, which would otherwise lie far apart.
  static MatrixView<const S> gathered(const MatrixView<const S> b, S* to) {
    for (Index k = 0; k < b.rows; ++k) {
      if constexpr (W::width > 1) {
        W::template prefetch<1>(&b(k, 0), 2 * tile_columns * b.column_stride);
      }
      unroll<tile_columns>([&](int j) ZERNIX_ALWAYS_INLINE {
        to[k * tile_columns + j] = b(k, lesser<Index>(j, b.columns - 1));
      });
    }
    return {to, b.rows, b.columns, tile_columns, 1};
  }

  ZERNIX_ALWAYS_INLINE static void add(const MatrixView<S> c, const S* strip,
                                       const MatrixView<const S> b, bool subtracts) {
    Array<Array<W, lanes>, tile_columns> sums;
    Array<const S*, tile_columns> columns;
    unroll<tile_columns>([&](int j) ZERNIX_ALWAYS_INLINE {
      columns[j] = &b(0, lesser<Index>(j, b.columns - 1));
      if constexpr (W::width > 1) {
        W::template prefetch<tile_rows>(c.data, j * c.column_stride);
      }
      unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE { sums[j][u] = number<W>(0); });
    });
    for (Index k = 0; k < b.rows; ++k, strip += tile_rows) {
      unroll<tile_columns>([&](int j) ZERNIX_ALWAYS_INLINE {
        const W factor = W::broadcast({columns[j][k * b.row_stride]});
        unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
          sums[j][u] = mul_add(W::load(strip + u * W::width), factor, sums[j][u]);
        });
      });
    }
    Array<Array<S, tile_rows>, tile_columns> results;
    const W sign = number<W>(subtracts ? -1 : 1);
    unroll<tile_columns>([&](int j) ZERNIX_ALWAYS_INLINE {
      unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
        (sign * sums[j][u]).store(&results[j][u * W::width]);
      });
    });
    for (Index j = 0; j < c.columns; ++j) {
      Index i = 0;
      for (; c.row_stride == 1 && i + W::width <= c.rows; i += W::width) {
        (W::load(&c(i, j)) + W::load(&results[j][i])).store(&c(i, j));
      }
      for (; i < c.rows; ++i) {
        (Single<S>{c(i, j)} + Single<S>{results[j][i]}).store(&c(i, j));
      }
    }
  }
};

template <class Runner, class S>
void perform(const ProductJob<S>& job) {
  Product<typename Runner::template Lanes<S>>::run(job);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
