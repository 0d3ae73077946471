// Some pixels of an image, as runs along its columns or its rows.
#pragma once

#include <cmath>

#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/numbers/simd.hpp>

namespace zernix::detail {

/// Neighbouring pixels of one line. `first` counts those of the spans before it.
struct Span {
  Index line;
  Index start;
  Index count;
  Index first;
};

/// The number i of a row or a column stands for the coordinate (i - centre) / radius.
struct Ruler {
  double centre;
  double radius;  // negative if the coordinate falls
};

struct Lines {
  const Span* spans = nullptr;  // in order of their lines; null if every line is whole
  Index count = 0;              // of spans
  Index size = 0;               // their pixels
  Index length = 0;             // of a whole line
  Ruler across{};
  Ruler along{};
  bool are_rows = false;
  bool pass_rim = false;  // whether a span may reach beyond it
};

inline namespace ZERNIX_ISA {

inline double coordinate(const Ruler& ruler, double i) { return (i - ruler.centre) / ruler.radius; }

inline Span span_at(const Lines& lines, Index i) {
  return lines.spans != nullptr ? lines.spans[i] : Span{i, 0, lines.length, i * lines.length};
}

inline Span part_of(const Span& span, Index skipped, Index count) {
  return {span.line, span.start + skipped, count, span.first + skipped};
}

/// Calls body(part) for the parts of spans that hold `count` pixels from `first`.
template <class Body>
void for_each_part(const Lines lines, Index first, Index count, const Body body) {
  Index next = 0;
  for (Index beyond = lines.count; first > 0 && beyond - next > 1;) {
    const Index middle = (next + beyond) / 2;
    (span_at(lines, middle).first <= first ? next : beyond) = middle;
  }
  for (const Index end = first + count; first < end; ++next) {
    const Span span = span_at(lines, next);
    const Index taken = lesser(span.first + span.count, end) - first;
    body(part_of(span, first - span.first, taken));
    first += taken;
  }
}

/// Calls body(part, whether it is in the aperture) for the parts into which the rim and the edge of
/// the obscuration cut a span.
template <class Body>
void split_at_edges(const Lines& lines, const Span& span, double obscuration, const Body& body) {
  if (!lines.pass_rim && obscuration == 0) {
    body(span, true);
    return;
  }
  const double across = coordinate(lines.across, static_cast<double>(span.line));
  const auto cut = [&](double radius, double sign) {
    const double reach = std::sqrt(greater(radius * radius - across * across, 0.0));
    const double edge = lines.along.centre + sign * reach * std::fabs(lines.along.radius) -
                        static_cast<double>(span.start);
    return static_cast<Index>(
        std::ceil(lesser(greater(edge, 0.0), static_cast<double>(span.count))));
  };
  const Index first = lines.pass_rim ? cut(1, -1) : 0;
  const bool meets_hole = std::fabs(across) < obscuration;
  const Array<Index, 6> cuts{{0, first, meets_hole ? cut(obscuration, -1) : first,
                              meets_hole ? cut(obscuration, 1) : first,
                              lines.pass_rim ? cut(1, 1) : span.count, span.count}};
  for (int i = 0; i < 5; ++i) {
    if (cuts[i] < cuts[i + 1]) {
      body(part_of(span, cuts[i], cuts[i + 1] - cuts[i]), i % 2 == 1);
    }
  }
}

/// The source that has an image's pixels in the order of the lines, if there is one.
template <class S>
const Source<S>* along(const Lines& lines, const Source<S>& image) {
  return lines.are_rows ? image.by_rows : &image;
}

template <class S>
void read_span(const Source<S>& image, const Lines& lines, const Span& span, S* to) {
  if (const Source<S>* const source = along(lines, image)) {
    read_run(*source, span.line * lines.length + span.start, span.count, to);
    return;
  }
  const Index rows = image.size / lines.length;
  for (Index i = 0; i < span.count; ++i) {
    to[i] = read_one(image, span.line + rows * (span.start + i));
  }
}

/// A span's pixels: where they lie if that serves, else in `spare`.
template <class S>
const S* view_span(const Source<S>& image, const Lines& lines, const Span& span, S* spare) {
  if (const Source<S>* const source = along(lines, image); source && is_contiguous(*source)) {
    return source->data + span.line * lines.length + span.start;
  }
  read_span(image, lines, span, spare);
  return spare;
}

/// Sets all other pixels of an image whose columns are the lines. A line has one span at most.
template <class S>
void fill_outside(const Lines lines, const MatrixView<S> image, const S& value) {
  const auto fill = [&](Index line, Index first, Index end) {
    if (image.row_stride == 1 && first < end) {
      Vectors<Widest<S>>::fill(&image(first, line), value, end - first);
      return;
    }
    for (Index i = first; i < end; ++i) {
      image(i, line) = value;
    }
  };
  for (Index line = 0, next = 0; line < image.columns; ++line) {
    const bool has_span = next < lines.count && span_at(lines, next).line == line;
    const Span span = has_span ? span_at(lines, next++) : Span{};
    fill(line, 0, span.start);
    fill(line, span.start + span.count, image.rows);
  }
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
