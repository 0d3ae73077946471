// The matrix product.
#pragma once

#include <zernix/detail/numbers/single.hpp>
#include <zernix/detail/views.hpp>

namespace zernix::detail {

/// c += a b, for any strides. If `upper`, what lies below the diagonal of c may be left out.
template <class S>
struct ProductJob {
  MatrixView<S> c;
  MatrixView<const S> a;
  MatrixView<const S> b;
  bool upper = false;
};

inline namespace ZERNIX_ISA {

/// A strip of a's rows is packed on the stack, and meets a few columns of b at a time in registers.
template <class W>
class Product {
  using S = typename W::Scalar;
  static constexpr bool builtin = std::floating_point<S>;
  static constexpr int lanes = builtin ? W::registers / 8 : 1;
  static constexpr int strip_rows = lanes * W::width;
  static constexpr int strip_columns = builtin ? 6 : 1;
  static constexpr int most_depth = builtin ? 96 : 1;
  static constexpr Index cached_columns = 384;
  using Strip = Array<Array<S, strip_rows>, most_depth>;

 public:
  ZERNIX_NOINLINE static void run(const ProductJob<S>& job) {
    const auto& [c, a, b, upper] = job;
    alignas(64) Strip strip;
    for (Index k = 0; k < a.columns; k += most_depth) {
      const Index depth = lesser<Index>(a.columns - k, most_depth);
      for (Index first = 0; first < c.columns; first += cached_columns) {
        const Index end = lesser(c.columns, first + cached_columns);
        for (Index row = 0; row < (upper ? end : c.rows); row += strip_rows) {
          const Index height = lesser<Index>(c.rows - row, strip_rows);
          pack(a.block(row, k, height, depth), strip);
          for (Index j = upper ? greater(first, row) : first; j < end; j += strip_columns) {
            const Index width = lesser<Index>(end - j, strip_columns);
            add(c.block(row, j, height, width), strip, b.block(k, j, depth, width));
          }
        }
      }
    }
  }

 private:
  static void pack(const MatrixView<const S> a, Strip& strip) {
    const bool whole = a.rows == strip_rows && a.row_stride == 1;
    for (Index k = 0; k < a.columns && (whole || a.rows < strip_rows); ++k) {
      unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
        (whole ? W::load(&a(u * W::width, k)) : number<W>(0)).store(&strip[k][u * W::width]);
      });
    }
    for (Index i = 0; i < a.rows && !whole; ++i) {
      const S* from = &a(i, 0);
      for (Index k = 0; k < a.columns; ++k) {
        strip[k][i] = from[k * a.column_stride];
      }
    }
  }

  ZERNIX_ALWAYS_INLINE static void add(const MatrixView<S>& c, const Strip& strip,
                                       const MatrixView<const S>& b) {
    Array<Array<W, lanes>, strip_columns> sums;
    Array<const S*, strip_columns> columns;
    unroll<strip_columns>([&](int j) ZERNIX_ALWAYS_INLINE {
      columns[j] = &b(0, lesser<Index>(j, b.columns - 1));
      if constexpr (W::width > 1) {
        W::template prefetch<strip_rows>(c.data, j * c.column_stride);
      }
      unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE { sums[j][u] = number<W>(0); });
    });
    for (Index k = 0; k < b.rows; ++k) {
      unroll<strip_columns>([&](int j) ZERNIX_ALWAYS_INLINE {
        const W factor = W::broadcast({columns[j][k * b.row_stride]});
        unroll<lanes>([&](int u) ZERNIX_ALWAYS_INLINE {
          sums[j][u] = mul_add(W::load(&strip[k][u * W::width]), factor, sums[j][u]);
        });
      });
    }
    Array<Array<S, strip_rows>, strip_columns> results;
    unroll<strip_columns>([&](int j) ZERNIX_ALWAYS_INLINE {
      unroll<lanes>([&](int u)
                        ZERNIX_ALWAYS_INLINE { sums[j][u].store(&results[j][u * W::width]); });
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
