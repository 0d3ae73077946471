// The state of a PixelGrid: where its pixels lie, and which are inside.
#pragma once

#include <algorithm>
#include <cmath>

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/base/limits.hpp>
#include <zernix/detail/image/lines.hpp>
#include <zernix/detail/numbers/finite.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

class Pixels {
 public:
  /// Options is PixelGridOptions.
  template <class Options>
  Pixels(Index height, Index width, const Options& options)
      : rows(height),
        columns(width),
        centre_row(options.centre_row.value_or(middle(rows))),
        centre_column(options.centre_column.value_or(middle(columns))),
        radius(options.radius.value_or(greater(middle(lesser(rows, columns)), 0.5))),
        fill(options.fill),
        y_up(options.y_up),
        keep_outside(options.keep_outside),
        obscuration(options.obscuration) {
    if (rows < 0 || columns < 0) {
      fail("the grid is ", rows, " x ", columns, " but sizes must not be negative");
    }
    if (!is_finite(radius) || !is_finite(centre_row) || !is_finite(centre_column) || radius <= 0) {
      fail("the aperture has centre (", centre_row, ", ", centre_column, ") and radius ", radius,
           " but all must be finite, and the radius positive");
    }
    check_obscuration(obscuration);
    check_limit(column_limit, columns);
    check_limit(grid_limit, rows, columns);
    by_columns_ = {.length = rows,
                   .across = {centre_column, radius},
                   .along = {centre_row, y_up ? -radius : radius},
                   .pass_rim = keep_outside};
    heights = tabulated(rows, by_columns_.along);
    widths = tabulated(columns, by_columns_.across);
    Span* const spans = arena_.reserve<Span>(columns);
    for (Index column = 0; column < columns && rows > 0; ++column) {
      add_span(by_columns_, spans, span_of(column));
    }
    by_rows_ = by_columns_;
    if (heights != nullptr) {
      find_rows();
    }
    if (obscuration > 0 && !keep_outside) {
      cut_hole(by_columns_);
      cut_hole(by_rows_);
    }
  }

  template <class Real>
  [[nodiscard]] Real x(Index column) const {
    return (Real(static_cast<double>(column)) - Real(centre_column)) / Real(radius);
  }

  template <class Real>
  [[nodiscard]] Real y(Index row) const {
    return (Real(static_cast<double>(row)) - Real(centre_row)) / Real(y_up ? -radius : radius);
  }

  [[nodiscard]] bool in_aperture(Index row, Index column) const {
    const double square = rho_squared(x<double>(column), y<double>(row));
    return square <= rim_squared<double>(false) && square > hole_squared(obscuration);
  }

  /// The pixels inside, or all. It gives columns instead where there are very many rows.
  [[nodiscard]] Lines lines(bool of_rows, bool all) const {
    Lines chosen = of_rows ? by_rows_ : by_columns_;
    if (all) {
      chosen.spans = nullptr;
      chosen.size = rows * columns;
      chosen.count = chosen.size == 0 ? 0 : chosen.size / chosen.length;
      chosen.pass_rim = true;
      chosen.obscuration = 0;
    }
    return chosen;
  }

  Index rows;
  Index columns;
  double centre_row;
  double centre_column;
  double radius;
  double fill;
  bool y_up;
  bool keep_outside;
  double obscuration;
  double* heights = nullptr;  // y of each row, unless there are very many
  double* widths = nullptr;   // x of each column, likewise

 private:
  static double middle(Index size) { return (static_cast<double>(size) - 1) / 2; }

  /// Gives the ruler its tables.
  double* tabulated(Index count, Ruler& ruler) {
    if (count > 1 << 16) {
      return nullptr;
    }
    auto* const doubles = arena_.reserve<double>(count);
    auto* const floats = arena_.reserve<float>(count);
    for (Index i = 0; i < count; ++i) {
      doubles[i] = coordinate(ruler, i);
      floats[i] = static_cast<float>(doubles[i]);
    }
    ruler.doubles = doubles;
    ruler.floats = floats;
    ruler.size = count;
    return doubles;
  }

  static void add_span(Lines& lines, Span* spans, const Span& span) {
    lines.spans = spans;
    if (span.count > 0) {
      spans[lines.count++] = {span.line, span.start, span.count, lines.size};
      lines.size += span.count;
    }
  }

  [[nodiscard]] Span span_of(Index column) const {
    const double u = x<double>(column);
    const auto contains = [&](Index row) {
      return keep_outside ||
             rho_squared(u, coordinate(by_columns_.along, row)) <= rim_squared<double>(false);
    };
    const auto nearest =
        static_cast<Index>(std::clamp(std::round(centre_row), 0.0, 2 * middle(rows)));
    if (!contains(nearest)) {
      return {};
    }
    const auto last_inside = [&](Index within, Index beyond) {
      while (std::abs(beyond - within) > 1) {
        const Index row = (within + beyond) / 2;
        (contains(row) ? within : beyond) = row;
      }
      return within;
    };
    const Index top = last_inside(nearest, -1);
    return {column, top, last_inside(nearest, rows) + 1 - top, 0};
  }

  /// From the columns, so that both agree on every pixel. Those that hold a row are neighbours, and
  /// the longest is among them; from one row to the next, their ends move little.
  void find_rows() {
    const Span* const begin = by_columns_.spans;
    const Span* const end = begin + by_columns_.count;
    by_rows_ = {.length = columns,
                .across = by_columns_.along,
                .along = by_columns_.across,
                .are_rows = true,
                .pass_rim = keep_outside};
    if (begin == end) {
      return;
    }
    const Span* left = std::max_element(
        begin, end, [](const Span& a, const Span& b) { return a.count < b.count; });
    const Span* right = left;
    const Span longest = *left;
    Span* const spans = arena_.reserve<Span>(longest.count);
    for (Index row = longest.start; row < longest.start + longest.count; ++row) {
      const auto holds = [&](const Span& span) {
        return span.start <= row && row < span.start + span.count;
      };
      for (; left != begin && holds(left[-1]); --left) {
      }
      for (; right + 1 != end && holds(right[1]); ++right) {
      }
      for (; !holds(*left); ++left) {
      }
      for (; !holds(*right); --right) {
      }
      add_span(by_rows_, spans, {row, left->line, right - left + 1, 0});
    }
  }

  void cut_hole(Lines& lines) {
    const Lines whole = lines;
    Span* const spans = arena_.reserve<Span>(2 * whole.count);
    lines.count = lines.size = 0;
    lines.obscuration = obscuration;
    for (Index i = 0; i < whole.count; ++i) {
      split_at_edges(whole, whole.spans[i], obscuration, [&](const Span& part, bool in_aperture) {
        add_span(lines, spans, in_aperture ? part : Span{});
      });
    }
  }

  Arena arena_;
  Lines by_columns_;
  Lines by_rows_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
