// Upper triangular matrices: solving with them, and making them. All matrices come from
// Arena::matrix().
#pragma once

#include <zernix/detail/algebra/vectors.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class Triangles {
  using S = typename W::Scalar;
  using V = Vectors<W>;
  using Matrix = MatrixView<S>;
  static constexpr int group = 4;  // columns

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

  /// Turns the upper half of G into the R for which transpose(R) R = G. False unless G is positive.
  static bool cholesky(const Matrix& g) {
    for (Index j = 0; j < g.columns; ++j) {
      solve_transposed(g, &g(0, j), j);
      const S square = g(j, j) - V::dot(&g(0, j), &g(0, j), j);
      if (!is_finite(square) || square <= 0) {
        return false;
      }
      V::clear(&g(j, j), g.rows - j);
      g(j, j) = root_of(square);
    }
    return true;
  }

  /// Makes R the triangle of the QR factorisation of itself stacked on `rows`, by Householder
  /// reflections: stable at any condition. Reflection j is I - taus[j] v transpose(v), where v is 1
  /// in row j of R and then what is left in column j of `rows`. A column of zeros stays one, and so
  /// does its row of R.
  static void absorb(const Matrix& r, const Matrix& rows, S* taus) {
    const Index padded = divide_up(rows.rows, W::width) * W::width;
    for (Index j = 0; j < rows.columns; ++j) {
      V::clear(&rows(rows.rows, j), padded - rows.rows);
    }
    // A group of columns stays in cache while all earlier reflections pass over it.

    for (Index first = 0; first < rows.columns; first += group) {
      const bool whole = first + group <= rows.columns;
      for (Index i = 0; whole && i < first; ++i) {
        reflect_group(taus[i], &rows(0, i), r.block(i, first, 1, group),
                      rows.block(0, first, padded, group));
      }
      for (Index j = first; j < lesser(first + group, rows.columns); ++j) {
        for (Index i = whole ? first : 0; i < j; ++i) {
          reflect(taus[i], &rows(0, i), padded, r(i, j), &rows(0, j));
        }
        taus[j] = make_reflection(r(j, j), &rows(0, j), padded);
      }
    }
  }

  /// Applies a reflection to one column: its head in R, and its tail.
  static void reflect(const S& tau, const S* v, Index size, S& head, S* tail) {
    if (tau != 0) {
      const S change = -tau * (head + V::dot(v, tail, size));
      head += change;
      V::add(tail, change, v, size);
    }
  }

 private:
  /// The same for a group of columns, whose tails are whole lanes.
  ZERNIX_NOINLINE static void reflect_group(const S& tau, const S* v, const Matrix& heads,
                                            const Matrix tails) {
    if (tau == 0) {
      return;
    }
    Array<W, group> sums;
    Array<S*, group> columns;
    unroll<group>([&](int j) ZERNIX_ALWAYS_INLINE {
      sums[j] = number<W>(0);
      columns[j] = &tails(0, j);
    });
    for (Index i = 0; i < tails.rows; i += W::width) {
      const W part = W::load(v + i);
      unroll<group>([&](int j) ZERNIX_ALWAYS_INLINE {
        sums[j] = mul_add(part, W::load(columns[j] + i), sums[j]);
      });
    }
    unroll<group>([&](int j) ZERNIX_ALWAYS_INLINE {
      const S change = -tau * (heads(0, j) + sums[j].sum().v);
      heads(0, j) += change;
      sums[j] = W::broadcast({change});
    });
    for (Index i = 0; i < tails.rows; i += W::width) {
      const W part = W::load(v + i);
      unroll<group>([&](int j) ZERNIX_ALWAYS_INLINE {
        mul_add(part, sums[j], W::load(columns[j] + i)).store(columns[j] + i);
      });
    }
  }

  /// Moves the tail's length into the head, and returns tau.
  static S make_reflection(S& head, S* tail, Index size) {
    const Array<S, 2> parts{{head, V::norm(tail, size)}};
    if (parts[1] < V::smallest_safe()) {
      return S(0.0);
    }
    const S length = V::norm(parts.items, 2);
    head = parts[0] > 0 ? S(-length) : length;
    V::scale(tail, S(1 / (parts[0] - head)), size);
    return (head - parts[0]) / head;
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
