// Between the series of a group of lines and their pixels in the aperture.
#pragma once

#include <zernix/detail/chords/group.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class ChordSpans {
  using S = typename W::Scalar;
  using Kernel = Chebyshev<W>;
  using Buffer = Array<S, chord_capacity>;
  static constexpr int most_places = 64;

 public:
  /// The series are those of the lines from `first` to `end`.
  ChordSpans(const ChordJob<S>& job, const ChordSeries<S>& series, Index first, Index end)
      : job_(job), series_(series), first_(first), end_(end) {}

  /// A narrow group is drawn by its own lines, however the image is stored.
  void draw(const MatrixView<S>& image) {
    if (job_.rows != nullptr && series_.stride >= 2 * W::width) {
      draw_rows(image);
    } else {
      draw_lines(image);
    }
  }

  /// Replaces each line's series with the transpose, of the job's data. `sums` has room for a
  /// vector for each term.
  ZERNIX_NOINLINE void gather(S* sums) {
    const int count = 2 * series_.pairs;
    const Index stride = series_.stride;
    Index line = first_;
    const auto finish_lines_before = [&](Index next) ZERNIX_ALWAYS_INLINE {
      for (; line < next; ++line) {
        S* const terms = series_.terms + (line - first_);
        for (int k = 0; k < count; k += 2) {
          S* const own = sums + k * W::width;
          const Array<S, 2> pair = sums_of(W::load(own), W::load(own + W::width));
          terms[k * stride] = pair[0];
          terms[(k + 1) * stride] = pair[1];
          number<W>(0).store(own);
          number<W>(0).store(own + W::width);
        }
      }
    };
    Vectors<W>::clear(sums, count * W::width);
    each_piece([&](const Span piece, Index to_mirror) ZERNIX_ALWAYS_INLINE {
      finish_lines_before(piece.line);
      Buffer buffer;
      S* const far_buffer = buffer.items + (to_mirror > 0 ? piece.count : 0);
      if (job_.verb == ChordVerb::residual) {
        draw_piece(piece.line, places_of(job_.lines, piece, places_.items), piece.count,
                   buffer.items, to_mirror < 0 ? nullptr : far_buffer);
      }
      const S* const near = job_.data(Span(piece), buffer.items);
      const S* const far =
          to_mirror > 0 ? job_.data(part_of(piece, to_mirror, piece.count), far_buffer) : near;
      // A line that only touches the rim may have a pixel far beyond its tiny chord. The terms past
      // y^3 would overflow there, and are worth nothing.
      ChordSeries<S> own = series_.from(piece.line - first_);
      own.pairs = size_of(*own.scale) > S(0x1p44) ? 2 : own.pairs;
      Kernel::add_moments(
          own, places_of(job_.lines, piece, places_.items),
          {near, piece.count, to_mirror < 0 ? nullptr : far + piece.count - 1, job_.lines.length},
          sums);
    });
    finish_lines_before(end_);
  }

 private:
  /// Calls body(piece, how far on its mirror image starts) for the pixels in the aperture. That is
  /// 0 if it is its own, and negative if it has none. Both fit one buffer.
  template <class Body>
  ZERNIX_ALWAYS_INLINE void each_piece(const Body& body) const {
    const Lines& lines = job_.lines;
    const Index most = lines.along.doubles != nullptr ? chord_capacity : most_places;
    const Index end = first_span_of(lines, end_);
    for (Index i = first_span_of(lines, first_); i < end; ++i) {
      each_in_aperture(lines, span_at(lines, i), [&](Span rest) ZERNIX_ALWAYS_INLINE {
        const bool is_even =
            static_cast<double>(2 * rest.start + rest.count - 1) == 2 * lines.along.centre;
        while (rest.count > 0) {
          const bool in_two = is_even && rest.count > most;
          const Index size = in_two ? most / 2 : lesser(rest.count, most);
          body(part_of(rest, 0, size), is_even ? rest.count - size : -1);
          rest = part_of(rest, size, rest.count - (in_two ? 2 * size : size));
        }
      });
    }
  }

  /// Calls body(part) for the one or two parts of a span that are in the aperture, or are empty.
  template <class Body>
  ZERNIX_ALWAYS_INLINE void each_in_aperture(const Lines& lines, const Span span,
                                             const Body& body) const {
    const double obscuration = job_.tables.schedule.obscuration;
    Array<Index, 4> cuts{{0, span.count, 0, 0}};
    if (passes_edges(lines, obscuration)) {
      cuts = cuts_at_edges(lines, Span(span), obscuration);
    }
    for (Index first = cuts[0], end = cuts[1];; first = cuts[2], end = cuts[3]) {
      body(part_of(span, first, end - first));
      if (end >= cuts[3]) {
        break;
      }
    }
  }

  /// `far` is where the piece's mirror image starts, or null.
  ZERNIX_NOINLINE void draw_piece(Index line, const S* places, Index count, S* near, S* far) const {
    Kernel::draw_along(
        series_.from(line - first_), places,
        {near, count, far != nullptr ? far + count - 1 : nullptr, job_.lines.length});
  }

  ZERNIX_NOINLINE void draw_lines(const MatrixView<S> image) {
    each_piece([&](const Span piece, Index to_mirror) ZERNIX_ALWAYS_INLINE {
      const S* const places = places_of(job_.lines, piece, places_.items);
      S* const to = job_.packed ? &image(piece.first, 0) : &image(piece.start, piece.line);
      if (image.row_stride == 1) {
        draw_piece(piece.line, places, piece.count, to, to_mirror < 0 ? nullptr : to + to_mirror);
        return;
      }
      Buffer buffer;
      S* const far = buffer.items + (to_mirror > 0 ? piece.count : 0);
      draw_piece(piece.line, places, piece.count, buffer.items, to_mirror < 0 ? nullptr : far);
      copy_run(buffer.items, 1, piece.count, to, image.row_stride);
      if (to_mirror > 0) {
        copy_run(far, 1, piece.count, to + to_mirror * image.row_stride, image.row_stride);
      }
    });
  }

  /// Whether the four spans from i are neighbouring rows, each with a pixel of every line in the
  /// aperture.
  [[nodiscard]] bool are_four_whole_rows(Index i) const {
    const Lines& rows = *job_.rows;
    bool whole = i + 4 <= rows.count && end_ - first_ == series_.stride &&
                 !passes_edges(rows, job_.tables.schedule.obscuration);
    for (int u = 0; u < 4 && whole; ++u) {
      const Span span = span_at(rows, i + u);
      whole = span.line == span_at(rows, i).line + u && span.start <= first_ &&
              span.start + span.count >= end_;
    }
    return whole;
  }

  /// A row is drawn with its mirror image, if the image has that.
  ZERNIX_NOINLINE void draw_rows(const MatrixView<S> image) const {
    const Lines& rows = *job_.rows;
    const Index of_both = mirror_sum(rows.across);
    const auto has_mirror = [&](Index row) { return row <= of_both && of_both - row < image.rows; };
    const auto y = [&](Index row) { return static_cast<S>(coordinate(rows.across, row)); };
    for (Index i = 0; i < rows.count; ++i) {
      const Span span = span_at(rows, i);
      const Index row = span.line;
      const Index start = greater(span.start, first_);
      const Index count = lesser(span.start + span.count, end_) - start;
      const Index to_mirror = has_mirror(row) ? of_both - 2 * row : 0;
      if (count <= 0 || to_mirror < 0) {
        continue;
      }
      S* const pixels = &image(row, 0);
      if (!has_mirror(row) && !has_mirror(row + 3) && are_four_whole_rows(i)) {
        Kernel::draw_four_rows(series_, {{y(row), y(row + 1), y(row + 2), y(row + 3)}},
                               pixels + start, image.row_stride);
        i += 3;
        continue;
      }
      each_in_aperture(rows, {row, start, count, 0}, [&](const Span own) ZERNIX_ALWAYS_INLINE {
        S* const to = pixels + own.start;
        Kernel::draw_across(
            series_.from(own.start - first_), y(row),
            {to, own.count, to_mirror > 0 ? to + to_mirror * image.row_stride : nullptr,
             4 * image.row_stride});
      });
    }
  }

  const ChordJob<S>& job_;
  ChordSeries<S> series_;
  Index first_;
  Index end_;
  Array<S, most_places> places_;  // for lines too long for a table
};

}  // namespace zernix::detail::inline ZERNIX_ISA
