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
  /// x becomes inverse(R) x, for the first `size` rows and columns of R.
  static void solve(const Matrix& r, S* x, Index size) {
    for (Index j = size; j-- > 0;) {
      x[j] /= r(j, j);
      V::add(x, S(-x[j]), &r(0, j), j);
    }
  }

  static void solve_transposed(const Matrix& r, S* x, Index size) {
    for (Index j = 0; j < size; ++j) {
      x[j] = (x[j] - V::dot(&r(0, j), x, j)) / r(j, j);
    }
  }

  /// x becomes inverse(transpose(R) R) x.
  static void solve_both(const Matrix& r, S* x, Index size) {
    solve_transposed(r, x, size);
    solve(r, x, size);
  }

  /// x becomes R x.
  static void multiply(const Matrix& r, S* x, Index size) {
    for (Index j = 0; j < size; ++j) {
      V::add(x, x[j], &r(0, j), j);
      x[j] *= r(j, j);
    }
  }

  static void multiply_transposed(const Matrix& r, S* x, Index size) {
    for (Index j = size; j-- > 0;) {
      x[j] = V::dot(&r(0, j), x, j + 1);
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
