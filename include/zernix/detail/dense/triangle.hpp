// Upper triangular matrices: solving with them, and Cholesky's factor. Columns are contiguous.
#pragma once

#include <zernix/detail/dense/product.hpp>
#include <zernix/detail/dense/vectors.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Up to this many columns are taken one by one. More are split, so that the work is in products.
inline constexpr Index unsplit_columns = 32;

inline Index first_half(Index columns) {
  return divide_up(columns, 2 * unsplit_columns) * unsplit_columns;
}

template <class W>
class Triangles {
  using S = typename W::Scalar;
  using V = Vectors<W>;
  using Matrix = MatrixView<S>;

 public:
  // These take a panel of columns at a time: its small triangle entry by entry, and the rows above
  // that in whole vectors.

  /// x becomes inverse(R) x, for the first `size` rows and columns of R.
  ZERNIX_NOINLINE static void solve(const Matrix r, S* x, Index size) {
    for (Index first = last_panel(size), end = size; end > 0; end = first, first -= panel) {
      for (Index j = end; j-- > first;) {
        S rest = x[j];
        for (Index later = end; --later > j;) {
          rest -= r(j, later) * x[later];
        }
        x[j] = rest / r(j, j);
      }
      add_above(r, first, end, true, x);
    }
  }

  ZERNIX_NOINLINE static void solve_transposed(const Matrix r, S* x, Index size) {
    for (Index first = 0; first < size; first += panel) {
      const Index end = lesser<Index>(first + panel, size);
      const Array<S, panel> above = dots_above(r, first, end, x);
      for (Index j = first; j < end; ++j) {
        S rest = x[j] - above[j - first];
        for (Index i = first; i < j; ++i) {
          rest -= r(i, j) * x[i];
        }
        x[j] = rest / r(j, j);
      }
    }
  }

  /// x becomes inverse(transpose(R) R) x.
  static void solve_both(const Matrix& r, S* x, Index size) {
    solve_transposed(r, x, size);
    solve(r, x, size);
  }

  /// x becomes R x.
  ZERNIX_NOINLINE static void multiply(const Matrix r, S* x, Index size) {
    for (Index first = 0; first < size; first += panel) {
      const Index end = lesser<Index>(first + panel, size);
      add_above(r, first, end, false, x);
      for (Index i = first; i < end; ++i) {
        S sum(0.0);
        for (Index j = i; j < end; ++j) {
          sum += r(i, j) * x[j];
        }
        x[i] = sum;
      }
    }
  }

  ZERNIX_NOINLINE static void multiply_transposed(const Matrix r, S* x, Index size) {
    for (Index first = last_panel(size), end = size; end > 0; end = first, first -= panel) {
      const Array<S, panel> above = dots_above(r, first, end, x);
      for (Index j = end; j-- > first;) {
        S sum = above[j - first];
        for (Index i = first; i <= j; ++i) {
          sum += r(i, j) * x[i];
        }
        x[j] = sum;
      }
    }
  }

  /// solve_transposed() for each column of x.
  static void solve_transposed(const Matrix& r, const Matrix& x) {
    if (r.columns <= unsplit_columns) {
      for (Index j = 0; j < x.columns; ++j) {
        solve_transposed(r, &x(0, j), r.columns);
      }
      return;
    }
    const Index half = first_half(r.columns);
    const Index rest = r.columns - half;
    const Matrix top = x.block(0, 0, half, x.columns);
    const Matrix bottom = x.block(half, 0, rest, x.columns);
    solve_transposed(r.block(0, 0, half, half), top);
    Product<W>::run({.c = bottom,
                     .a = r.block(0, half, half, rest).transposed().readable(),
                     .b = top.readable(),
                     .subtracts = true});
    solve_transposed(r.block(half, half, rest, rest), bottom);
  }

  /// Turns the upper half of G into the R for which transpose(R) R = G. False unless G is positive.
  static bool cholesky(const Matrix& g) {
    const bool positive = factorize(g);
    for (Index j = 0; j + 1 < g.columns; ++j) {
      V::clear(&g(j + 1, j), g.rows - j - 1);
    }
    return positive;
  }

 private:
  static constexpr int panel = greater(W::width, 4);

  static Index last_panel(Index size) { return (size - 1) / panel * panel; }

  /// Adds the rows above a panel, times its entries of x, to theirs; or subtracts. A short panel
  /// repeats its last column, here and in dots_above().
  ZERNIX_ALWAYS_INLINE static void add_above(const Matrix& r, Index first, Index end,
                                             bool subtracts, S* x) {
    Array<W, panel> factors;
    Array<const S*, panel> columns;
    unroll<panel>([&](int j) ZERNIX_ALWAYS_INLINE {
      const S factor = first + j < end ? x[first + j] : S(0.0);
      factors[j] = W::broadcast({subtracts ? S(-factor) : factor});
      columns[j] = &r(0, lesser(first + j, end - 1));
    });
    for (Index i = first; (i -= W::width) >= 0;) {
      W sum = W::load(x + i);
      unroll<panel>([&](int j) ZERNIX_ALWAYS_INLINE {
        sum = mul_add(factors[j], W::load(columns[j] + i), sum);
      });
      sum.store(x + i);
    }
  }

  /// The products of those rows of each column with x.
  ZERNIX_ALWAYS_INLINE static Array<S, panel> dots_above(const Matrix& r, Index first, Index end,
                                                         const S* x) {
    Array<W, panel> sums;
    Array<const S*, panel> columns;
    unroll<panel>([&](int j) ZERNIX_ALWAYS_INLINE {
      sums[j] = number<W>(0);
      columns[j] = &r(0, lesser(first + j, end - 1));
    });
    for (Index i = 0; i < first; i += W::width) {
      unroll<panel>([&](int j) ZERNIX_ALWAYS_INLINE {
        sums[j] = mul_add(W::load(x + i), W::load(columns[j] + i), sums[j]);
      });
    }
    Array<S, panel> dots;
    unroll<panel>([&](int j) ZERNIX_ALWAYS_INLINE { dots[j] = sums[j].sum().v; });
    return dots;
  }

  static bool factorize(const Matrix& g) {
    if (g.columns <= unsplit_columns) {
      for (Index j = 0; j < g.columns; ++j) {
        solve_transposed(g, &g(0, j), j);
        const S square = g(j, j) - V::dot(&g(0, j), &g(0, j), j);
        if (!is_finite(square) || square <= 0) {
          return false;
        }
        g(j, j) = root_of(square);
      }
      return true;
    }
    const Index half = first_half(g.columns);
    const Index rest = g.columns - half;
    const Matrix first = g.block(0, 0, half, half);
    const Matrix between = g.block(0, half, half, rest);
    const Matrix last = g.block(half, half, rest, rest);
    if (!factorize(first)) {
      return false;
    }
    solve_transposed(first, between);
    Product<W>::run({last, between.transposed().readable(), between.readable(), true, true});
    return factorize(last);
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
