// The triangle of a QR factorisation, by Householder's reflections.
#pragma once

#include <zernix/detail/dense/triangle.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class Householder {
  using S = typename W::Scalar;
  using V = Vectors<W>;
  using Matrix = MatrixView<S>;

 public:
  /// Makes R the triangle of the QR factorisation of itself stacked on `rows`, by Householder
  /// reflections: stable at any condition. Reflection j is I - taus[j] v transpose(v), where v is 1
  /// in row j of R and then what is left in column j of `rows`. A column of zeros stays one, and so
  /// does its row of R. `rows` must come from Arena::matrix().
  static void absorb(const Matrix& r, const Matrix& rows, S* taus) {
    const Index padded = divide_up(rows.rows, W::width) * W::width;
    for (Index j = 0; j < rows.columns; ++j) {
      V::clear(&rows(rows.rows, j), padded - rows.rows);
    }
    absorb_by_panels(r, rows.block(0, 0, padded, rows.columns), taus, 4 * unsplit_columns);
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
  /// Each panel of columns is absorbed by itself, in narrower ones, and then reflects the rest.
  static void absorb_by_panels(const Matrix& r, const Matrix& rows, S* taus, Index panel) {
    if (rows.columns <= 2 * unsplit_columns) {
      absorb_by_columns(r, rows, taus);
      return;
    }
    for (Index first = 0; first < rows.columns; first += panel) {
      const Index width = lesser(panel, rows.columns - first);
      const Index rest = rows.columns - first - width;
      const Matrix vectors = rows.block(0, first, rows.rows, width);
      absorb_by_panels(r.block(first, first, width, width), vectors, taus + first, unsplit_columns);
      if (rest > 0) {
        reflect_all(taus + first, vectors, r.block(first, first + width, width, rest),
                    rows.block(0, first + width, rows.rows, rest));
      }
    }
  }

  /// Applies several reflections in turn. With Y for their vectors, each one's change depends on
  /// those before it through transpose(Y) Y, so all come from one triangular system.
  static void reflect_all(const S* taus, const Matrix& y, const Matrix& heads,
                          const Matrix& tails) {
    Arena arena;
    const Matrix overlaps = arena.matrix<S>(y.columns, y.columns);
    const Matrix changes = arena.matrix<S>(heads.rows, heads.columns);
    copy_matrix(heads.readable(), changes);
    Product<W>::run({overlaps, y.transposed().readable(), y.readable(), true});
    Product<W>::run({changes, y.transposed().readable(), tails.readable()});
    for (Index i = 0; i < y.columns; ++i) {
      if (taus[i] == 0) {
        V::clear(&overlaps(0, i), i);
        for (Index j = 0; j < changes.columns; ++j) {
          changes(i, j) = S(0.0);
        }
      }
      overlaps(i, i) = taus[i] == 0 ? S(1.0) : S(1 / taus[i]);
    }
    Triangles<W>::solve_transposed(overlaps, changes);
    for (Index j = 0; j < heads.columns; ++j) {
      V::subtract(&heads(0, j), &heads(0, j), &changes(0, j), heads.rows);
    }
    Product<W>::run({.c = tails, .a = y.readable(), .b = changes.readable(), .subtracts = true});
  }

  static void absorb_by_columns(const Matrix& r, const Matrix& rows, S* taus) {
    for (Index j = 0; j < rows.columns; ++j) {
      for (Index i = 0; i < j; ++i) {
        reflect(taus[i], &rows(0, i), rows.rows, r(i, j), &rows(0, j));
      }
      taus[j] = make_reflection(r(j, j), &rows(0, j), rows.rows);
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

/// As Householder::absorb() leaves them.
template <class W>
struct Reflections {
  using S = typename W::Scalar;

  MatrixView<S> vectors;
  const S* taus;

  /// To one more column: its entries in the triangle, and in the rows.
  void apply(S* heads, S* tail) const {
    for (Index j = 0; j < vectors.columns; ++j) {
      Householder<W>::reflect(taus[j], &vectors(0, j), vectors.rows, heads[j], tail);
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
