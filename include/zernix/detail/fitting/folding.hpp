// Reflections on an image, in O(degree^2) per pixel.
//
// Along a line every mode has degree n at most, so its values at n + 1 nodes fix it: the line's
// rows of the matrix are L N, where N is the matrix at the nodes, and L has Lagrange's polynomials
// at the pixels. Reflections take the weighted L to a triangle T. That folds the line into the rows
// T N.
//
// A mode's error then follows its size along the whole line, whatever the weights are there. So the
// result stands only if they hide no mode.
#pragma once

#include <zernix/detail/dense/householder.hpp>
#include <zernix/detail/fitting/chunks.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The samples' lines, if folding leaves under half of the rows and of the columns.
template <class S>
const Lines* lines_to_fold(const Model<S>& model, const Samples<S>& samples) {
  const Lines* const lines = lines_for(model.tables, samples);
  const Index twice = 2 * (model.tables.schedule.degree + 1);
  return lines != nullptr && lines->size > twice * lines->count && model.recipe.size > twice
             ? lines
             : nullptr;
}

/// Absorbs chunks of lines into a triangle, which has a last column for the data if they are
/// wanted.
template <class W>
class LineFolder {
  using S = typename W::Scalar;
  using V = Vectors<W>;
  using Matrix = MatrixView<S>;

 public:
  static constexpr Index longest = 1024;  // of the spans that are folded as one
  static constexpr Index batch = 768;     // folded rows at a time

  /// It is shown the reflections of each span, and then those of each component of their batch.
  struct Observer {
    Callback<void(const Span&, const S* roots, const Reflections<W>&)> folded{};
    Callback<void(int component, const Reflections<W>&)> absorbed{};
  };

  LineFolder(const Model<S>& model, const Matrix& triangle, Arena& arena, Observer observer = {})
      : model_(model),
        size_(model.recipe.size),
        terms_(model.tables.schedule.degree + 1),
        triangle_(triangle),
        observer_(observer),
        lagrange_(arena.matrix<S>(longest, terms_ + 1)),
        line_triangles_(arena.matrix<S>(batch, terms_)),
        per_node_(arena.matrix<S>(batch, 6)),
        at_nodes_(arena.matrix<S>(batch, size_)),
        rows_(arena.matrix<S>(batch, triangle.columns)),
        taus_(arena.reserve<S>(triangle.columns)),
        counts_(arena.reserve<Index>(batch)),
        even_lengths_(arena.filled(size_, S(0.0))) {}

  void add(const Chunk<W>& chunk) {
    const Lines& lines = *chunk.points().lines;
    const S* const roots = chunk.roots_of_weights();
    for (Index i = 0; i < lines.count; ++i) {
      const Span& whole = lines.spans[i];
      for (Index done = 0; done < whole.count; done += longest) {
        const Span span = part_of(whole, done, lesser(longest, whole.count - done));
        if (row_count_ + terms_ > batch) {
          flush();
        }
        fold(chunk, span, roots + span.first);
      }
    }
  }

  void flush() {
    for (int component = 0; component < model_.components && row_count_ > 0; ++component) {
      const Matrix at_nodes = at_nodes_.block(0, 0, row_count_, size_);
      model_.matrix(component, {{{of_nodes(x), of_nodes(y), of_nodes(x)}}, row_count_}, at_nodes);
      const Matrix rows = rows_.block(0, 0, row_count_, rows_.columns);
      for (Index j = 0; j < size_; ++j) {
        V::multiply(of_nodes(spare), of_nodes(even_root), &at_nodes(0, j), row_count_);
        V::extend(even_lengths_[j], V::norm(of_nodes(spare), row_count_));
        V::clear(&rows(0, j), row_count_);
      }
      for (Index i = 0, first = 0; first < row_count_; first += counts_[i++]) {
        Product<W>::run({rows.block(first, 0, counts_[i], size_),
                         line_triangles_.block(first, 0, counts_[i], counts_[i]).readable(),
                         at_nodes.block(first, 0, counts_[i], size_).readable()});
      }
      if (has_data()) {
        copy_run<S>(of_nodes(data + component), 1, row_count_, &rows(0, size_), 1);
      }
      Householder<W>::absorb(triangle_, rows, taus_);
      if (observer_.absorbed) {
        observer_.absorbed(component, {rows, taus_});
      }
    }
    row_count_ = span_count_ = 0;
  }

  /// That of a mode's column, had each line's weights been spread evenly along it.
  [[nodiscard]] const S& even_length(Index mode) const { return even_lengths_[mode]; }

 private:
  static constexpr int x = 0, y = 1, even_root = 2, spare = 3,
                       data = 4;  // the columns of per_node_

  [[nodiscard]] S* of_nodes(int column) const { return &per_node_(0, column); }
  [[nodiscard]] bool has_data() const { return triangle_.columns > size_; }

  void fold(const Chunk<W>& chunk, const Span& span, const S* roots) {
    const Lines& lines = *chunk.points().lines;
    const Index count = lesser(span.count, terms_);
    S* const places = &lagrange_(0, terms_);
    for (Index i = 0; i < span.count; ++i) {
      places[i] = coordinate(lines.along, span.start + i);
    }
    S* const nodes = of_nodes(lines.are_rows ? x : y) + row_count_;
    find_nodes(places, span.count, nodes, count);
    V::fill(of_nodes(lines.are_rows ? y : x) + row_count_, coordinate(lines.across, span.line),
            count);
    V::fill(of_nodes(even_root) + row_count_,
            V::norm(roots, span.count) / root_of(static_cast<S>(count)), count);

    const Reflections<W> own{lagrange_.block(0, 0, span.count, count), taus_};
    const Matrix triangle = line_triangles_.block(row_count_, 0, count, count);
    for (Index j = 0; j < count; ++j) {
      V::clear(&triangle(0, j), count);
    }
    write_lagrange(places, nodes, roots, own.vectors);
    Householder<W>::absorb(triangle, own.vectors, taus_);
    for (int component = 0; has_data() && component < model_.components; ++component) {
      S* const heads = of_nodes(data + component) + row_count_;
      S* const left = places;  // what no polynomial along the line can fit
      V::clear(heads, count);
      V::multiply(left, chunk.data(component) + span.first, roots, span.count);
      own.apply(heads, left);
      V::extend(triangle_(size_, size_), V::norm(left, span.count));
    }
    if (observer_.folded) {
      observer_.folded(span, roots, own);
    }
    counts_[span_count_++] = count;
    row_count_ += count;
  }

  /// Chebyshev's between the ends, or the pixels themselves if there are no more of them.
  static void find_nodes(const S* places, Index size, S* nodes, Index count) {
    constexpr double quarter_turn = 1.5707963267948966;
    const S half = (places[size - 1] - places[0]) / 2;
    for (Index j = 0; j < count; ++j) {
      const double share = static_cast<double>(2 * j + 1 - count) / static_cast<double>(count);
      nodes[j] =
          size == count ? places[j] : places[0] + half * (1 + std::sin(quarter_turn * share));
    }
  }

  /// Each is a product over the other nodes as they were rounded, so nothing cancels. In units of a
  /// quarter of the span, such products stay near 1.
  static void write_lagrange(const S* places, const S* nodes, const S* roots, const Matrix& to) {
    const S unit = to.rows > 1 ? 4 / (places[to.rows - 1] - places[0]) : 1;
    Array<S, most_chord_terms> factors;
    for (Index j = 0; j < to.columns; ++j) {
      S product = 1;
      for (Index other = 0; other < to.columns; ++other) {
        product *= other == j ? 1 : (nodes[j] - nodes[other]) * unit;
      }
      factors[j] = 1 / product;
    }
    const auto write = [&]<class L>(L before, Index i) ZERNIX_ALWAYS_INLINE {
      const auto gap = [&](Index j) ZERNIX_ALWAYS_INLINE {
        return (L::load(places + i) - L::constant(nodes[j])) * L::constant(unit);
      };
      L after = before;
      for (Index j = 0; j < to.columns; ++j) {
        (before * L::constant(factors[j])).store(&to(i, j));
        before = before * gap(j);
      }
      for (Index j = to.columns; j-- > 0;) {
        (L::load(&to(i, j)) * after * L::load(roots + i)).store(&to(i, j));
        after = after * gap(j);
      }
    };
    Index i = 0;
    for (; i + W::width <= to.rows; i += W::width) {
      write(number<W>(1), i);
    }
    for (; i < to.rows; ++i) {
      write(number<typename W::One>(1), i);
    }
  }

  const Model<S>& model_;
  Index size_;
  Index terms_;
  Matrix triangle_;
  Observer observer_;
  Matrix lagrange_;  // with one more column to work in
  Matrix line_triangles_;
  Matrix per_node_;
  Matrix at_nodes_;
  Matrix rows_;
  S* taus_;
  Index* counts_;  // of each span's nodes
  S* even_lengths_;
  Index span_count_ = 0;
  Index row_count_ = 0;
};

template <class W, class S>
ChunkReader<W> reader_to_fold(const Model<S>& model, const Samples<S>& samples, int threads) {
  return {samples,
          16384,
          threads,
          4 * model.recipe.size,
          lines_to_fold(model, samples),
          model.recipe.obscuration};
}

/// As reflect_samples(). Returns false, leaving the triangle spoiled, if the weights hide a mode.
template <class W, class S>
bool fold_samples(const Model<S>& model, const Samples<S>& samples, int threads,
                  const MatrixView<S>& triangle, Reading<S>& reading) {
  constexpr int most_shortfall = 4;
  ChunkReader<W> reader = reader_to_fold<W>(model, samples, threads);
  struct Part {
    MatrixView<S> triangle;
    LineFolder<W>* folder;
  };
  Arena arena;
  Part* const parts = arena.reserve<Part>(reader.parts());
  for (int p = 0; p < reader.parts(); ++p) {
    parts[p].triangle = p == 0 ? triangle : arena.matrix<S>(triangle.rows, triangle.columns);
    parts[p].folder = arena.make<LineFolder<W>>(model, parts[p].triangle, arena);
  }
  reading = reader.each([&](int p, const Chunk<W>& chunk) { parts[p].folder->add(chunk); });
  Threads::each(reader.parts(), [&](int p) { parts[p].folder->flush(); });
  for (int p = 1; p < reader.parts(); ++p) {
    Householder<W>::absorb(triangle, parts[p].triangle, arena.reserve<S>(triangle.columns));
  }
  for (Index j = 0; j < model.recipe.size; ++j) {
    S even_length = 0;
    for (int p = 0; p < reader.parts(); ++p) {
      Vectors<W>::extend(even_length, parts[p].folder->even_length(j));
    }
    const S length = Vectors<W>::norm(&triangle(0, j), j + 1);
    if (!is_finite(even_length + length) || even_length > most_shortfall * length) {
      return false;
    }
  }
  return true;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
