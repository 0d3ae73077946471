// The route to a fit's triangle that is stable at any condition, in O(modes^2) per point.
#pragma once

#include <zernix/detail/dense/householder.hpp>
#include <zernix/detail/fitting/chunks.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Writes one component's matrix at the points, each row times the root of its weight.
template <class W, class S>
void write_rows(const Model<S>& model, int component, const PlainPoints<S>& points, const S* roots,
                const MatrixView<S>& rows) {
  model.matrix(component, points, rows);
  for (Index j = 0; roots != nullptr && j < rows.columns; ++j) {
    Vectors<W>::multiply(&rows(0, j), &rows(0, j), roots, rows.rows);
  }
}

/// Absorbs the weighted rows [matrix, data] of all samples into `triangle`.
template <class W, class S>
Reading<S> reflect_samples(const Model<S>& model, const Samples<S>& samples, int threads,
                           const MatrixView<S>& triangle) {
  constexpr Index capacity = 1536;
  const Index size = model.recipe.size;
  ChunkReader<W> reader(samples, capacity, threads, size * size);
  struct Part {
    MatrixView<S> triangle;
    MatrixView<S> rows;
    S* taus;
  };
  Arena arena;
  Part* const parts = arena.reserve<Part>(reader.parts());
  for (int p = 0; p < reader.parts(); ++p) {
    parts[p] = {p == 0 ? triangle : arena.matrix<S>(size + 1, size + 1),
                arena.matrix<S>(lesser(capacity, point_count(samples)), size + 1),
                arena.reserve<S>(size + 1)};
  }
  const Reading<S> reading = reader.each([&](int p, const Chunk<W>& chunk) {
    const MatrixView<S> rows = parts[p].rows.block(0, 0, chunk.size(), size + 1);
    const S* const roots = chunk.roots_of_weights();
    for (int component = 0; component < model.components; ++component) {
      write_rows<W, S>(model, component, chunk.points(), samples.weighted ? roots : nullptr,
                       rows.block(0, 0, rows.rows, size));
      Vectors<W>::multiply(&rows(0, size), chunk.data(component), roots, rows.rows);
      Householder<W>::absorb(parts[p].triangle, rows, parts[p].taus);
    }
  });
  for (int p = 1; p < reader.parts(); ++p) {
    Householder<W>::absorb(triangle, parts[p].triangle, parts[p].taus);
  }
  return reading;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
