// Each mode is even or odd in x, and in y.
#pragma once

#include <zernix/detail/dense/triangle.hpp>
#include <zernix/detail/fitting/model.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The bits of a parity.
inline constexpr int odd_in_x = 1;
inline constexpr int odd_in_y = 2;

struct ModeNumbers {
  Index* items = nullptr;
  Index size = 0;
};

/// Those that the data can see.
template <class S>
ModeNumbers modes_of_parity(const Model<S>& model, int parity, Arena& arena) {
  ModeNumbers modes{arena.reserve<Index>(model.recipe.size)};
  for (Index j = 0; j < model.recipe.size; ++j) {
    const int m = model.recipe.modes[j].m;
    const int own = m < 0 ? odd_in_y + (1 - m) % 2 * odd_in_x : m % 2 * odd_in_x;
    if (own == parity && !model.hides(j)) {
      modes.items[modes.size++] = j;
    }
  }
  return modes;
}

/// Some modes' columns of a matrix, and the Cholesky factor of their Gram matrix.
template <class W>
struct OwnColumns {
  using S = typename W::Scalar;

  OwnColumns(const MatrixView<S>& all, const ModeNumbers& modes, Arena& arena)
      : columns(arena.matrix<S>(all.rows, modes.size)),
        triangle(arena.matrix<S>(modes.size, modes.size)) {
    for (Index j = 0; j < modes.size; ++j) {
      Vectors<W>::copy(&columns(0, j), &all(0, modes.items[j]), all.rows);
    }
    Product<W>::run({triangle, columns.transposed().readable(), columns.readable(), true});
    is_regular = Triangles<W>::cholesky(triangle);
  }

  MatrixView<S> columns;
  MatrixView<S> triangle;
  bool is_regular;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
