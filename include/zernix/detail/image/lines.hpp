// Some pixels of an image, as runs along its columns or its rows.
#pragma once

#include <cmath>

#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/image/rim.hpp>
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
  // Those of the image's own, unless there are very many.
  const double* doubles = nullptr;
  const float* floats = nullptr;
  Index size = 0;
};

struct Lines {
  const Span* spans = nullptr;  // in order of their lines; null if every line is whole
  Index count = 0;              // of spans
  Index size = 0;               // their pixels
  Index length = 0;             // of a whole line
  Ruler across{};
  Ruler along{};
  bool are_rows = false;
  bool pass_rim = false;   // whether a span may reach beyond it
  double obscuration = 0;  // within which none does
};

inline namespace ZERNIX_ISA {

inline double coordinate(const Ruler& ruler, Index i) {
  return ruler.doubles != nullptr ? ruler.doubles[i]
                                  : (static_cast<double>(i) - ruler.centre) / ruler.radius;
}

/// The sum of the numbers of two rows, or columns, that mirror each other; or -1 if none do.
inline Index mirror_sum(const Ruler& ruler) {
  const double twice = 2 * ruler.centre;
  return twice >= 0 && twice < 0x1p30 && twice == std::floor(twice) ? static_cast<Index>(twice)
                                                                    : -1;
}

/// The coordinates of a span's pixels along their line: in a table, or else in `spare`.
template <FloatOrDouble S>
ZERNIX_ALWAYS_INLINE inline const S* places_of(const Lines& lines, const Span& span, S* spare) {
  if (lines.along.doubles == nullptr) {
    for (Index i = 0; i < span.count; ++i) {
      spare[i] = static_cast<S>(coordinate(lines.along, span.start + i));
    }
    return spare;
  }
  if constexpr (std::same_as<S, float>) {
    return lines.along.floats + span.start;
  } else {
    return lines.along.doubles + span.start;
  }
}

ZERNIX_ALWAYS_INLINE inline Span span_at(const Lines& lines, Index i) {
  return lines.spans != nullptr ? lines.spans[i] : Span{i, 0, lines.length, i * lines.length};
}

inline Span part_of(const Span& span, Index skipped, Index count) {
  return {span.line, span.start + skipped, count, span.first + skipped};
}

/// The first on this line or a later one.
inline Index first_span_of(const Lines& lines, Index line) {
  Index first = 0;
  for (Index end = lines.count; first < end;) {
    const Index middle = (first + end) / 2;
    if (span_at(lines, middle).line < line) {
      first = middle + 1;
    } else {
      end = middle;
    }
  }
  return first;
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

/// From where to where in a span rho^2 is within a bound. Rows and columns agree on every pixel.
inline Array<Index, 2> part_within(const Lines& lines, const Span& span, double bound) {
  const double across = coordinate(lines.across, span.line);
  if (across * across > bound) {
    return {};
  }
  const auto holds = [&](Index i) {
    const double own = coordinate(lines.along, span.start + i);
    return (lines.are_rows ? rho_squared(own, across) : rho_squared(across, own)) <= bound;
  };
  const auto guess = [&](double pixel) {
    return static_cast<Index>(lesser(greater(pixel - static_cast<double>(span.start), 0.0),
                                     static_cast<double>(span.count)));
  };
  const double reach =
      std::sqrt(greater(bound - across * across, 0.0)) * std::fabs(lines.along.radius);
  Index first = guess(lines.along.centre - reach);
  Index end = guess(lines.along.centre + reach + 2);
  for (; first > 0 && holds(first - 1); --first) {
  }
  for (; end < span.count && holds(end); ++end) {
  }
  for (; first < end && !holds(first); ++first) {
  }
  for (; first < end && !holds(end - 1); --end) {
  }
  return {{first, end}};
}

/// Whether a span may leave an aperture with this obscuration.
inline bool passes_edges(const Lines& lines, double obscuration) {
  return lines.pass_rim || obscuration > lines.obscuration;
}

/// Where in a span the aperture begins, gives way to the obscuration, begins again, and ends.
ZERNIX_NOINLINE inline Array<Index, 4> cuts_at_edges(const Lines& lines, const Span& span,
                                                     double obscuration) {
  const Array<Index, 2> disc = lines.pass_rim ? part_within(lines, span, rim_squared<double>(false))
                                              : Array<Index, 2>{{0, span.count}};
  const Array<Index, 2> hole =
      part_within(lines, part_of(span, disc[0], disc[1] - disc[0]), hole_squared(obscuration));
  if (hole[0] == hole[1]) {
    return {{disc[0], disc[1], disc[1], disc[1]}};
  }
  return {{disc[0], disc[0] + hole[0], disc[0] + hole[1], disc[1]}};
}

/// Calls body(part, whether it is in the aperture) for the parts into which the edges cut a span.
template <class Body>
void split_at_edges(const Lines& lines, const Span& span, double obscuration, const Body& body) {
  const Array<Index, 4> cuts = cuts_at_edges(lines, span, obscuration);
  for (int i = 0; i < 5; ++i) {
    const Index first = i > 0 ? cuts[i - 1] : 0;
    if (const Index end = i < 4 ? cuts[i] : span.count; first < end) {
      body(part_of(span, first, end - first), i % 2 == 1);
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

/// Sets all other pixels of an image whose columns are the lines.
template <class W, class S>
void fill_outside(const Lines& lines, const MatrixView<S> image, const S value) {
  const auto fill = [&](Index line, Index first, Index end) {
    if (image.row_stride == 1 && first < end) {
      Vectors<W>::fill(&image(first, line), value, end - first);
      return;
    }
    for (Index i = first; i < end; ++i) {
      image(i, line) = value;
    }
  };
  for (Index line = 0, next = 0; line < image.columns; ++line) {
    Index done = 0;
    for (; next < lines.count && span_at(lines, next).line == line; ++next) {
      const Span span = span_at(lines, next);
      fill(line, done, span.start);
      done = span.start + span.count;
    }
    fill(line, done, image.rows);
  }
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
