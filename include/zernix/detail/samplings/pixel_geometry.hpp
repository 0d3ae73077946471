// The state of a PixelGrid: where its pixels lie, and which are inside.
#pragma once

#include <algorithm>
#include <cmath>

#include <zernix/detail/arena.hpp>
#include <zernix/detail/limits.hpp>
#include <zernix/detail/numbers/finite.hpp>
#include <zernix/detail/samplings/rim.hpp>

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
        keep_outside(options.keep_outside) {
    if (rows < 0 || columns < 0) {
      fail("the grid is ", rows, " x ", columns, " but sizes must not be negative");
    }
    if (!is_finite(radius) || !is_finite(centre_row) || !is_finite(centre_column) || radius <= 0) {
      fail("the aperture has centre (", centre_row, ", ", centre_column, ") and radius ", radius,
           " but all must be finite, and the radius positive");
    }
    check_limit(column_limit, columns);
    check_limit(grid_limit, rows, columns);
    spans_ = arena_.reserve<Span>(columns);
    for (Index column = 0; column < columns && rows > 0; ++column) {
      add_span(column);
    }
    if (rows <= 1 << 16) {
      heights = arena_.reserve<double>(rows);
      for (Index row = 0; row < rows; ++row) {
        heights[row] = y<double>(row);
      }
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

  [[nodiscard]] bool in_disc(Index row, Index column) const {
    const double u = x<double>(column);
    const double v = y<double>(row);
    return u * u + v * v <= rim_squared<double>(false);
  }

  /// Calls run(row, column, i, length) for the columns' parts of `count` pixels from `first`,
  /// counting all pixels or only those inside.
  template <class Run>
  void for_each_run(bool all, Index first, Index count, const Run& run) const {
    Index next = count == 0 || !all ? 0 : first / rows;
    if (!all) {
      next =
          std::partition_point(spans_, spans_ + span_count_,
                               [&](const Span& span) { return span.first + span.count <= first; }) -
          spans_;
    }
    for (Index i = 0; i < count; ++next) {
      const Span span = all ? Span{next, 0, rows, next * rows} : spans_[next];
      const Index skipped = first + i - span.first;
      const Index length = lesser(span.count - skipped, count - i);
      run(span.row + skipped, span.column, i, length);
      i += length;
    }
  }

  template <class S>
  void fill_outside(const MatrixView<S>& image, const S& value) const {
    Index next = 0;
    for (Index column = 0; column < columns; ++column) {
      const Span span =
          next < span_count_ && spans_[next].column == column ? spans_[next++] : Span{};
      for (Index row = 0; row < span.row; ++row) {
        image(row, column) = value;
      }
      for (Index row = span.row + span.count; row < rows; ++row) {
        image(row, column) = value;
      }
    }
  }

  Index rows;
  Index columns;
  double centre_row;
  double centre_column;
  double radius;
  double fill;
  bool y_up;
  bool keep_outside;
  Index inside = 0;
  double* heights = nullptr;  // y of each row, unless there are very many

 private:
  /// The pixels of one column that are inside. `first` counts those of earlier columns.
  struct Span {
    Index column;
    Index row;
    Index count;
    Index first;
  };

  static double middle(Index size) { return (static_cast<double>(size) - 1) / 2; }

  void add_span(Index column) {
    const auto contains = [&](Index row) { return keep_outside || in_disc(row, column); };
    const auto nearest =
        static_cast<Index>(std::clamp(std::round(centre_row), 0.0, 2 * middle(rows)));
    if (!contains(nearest)) {
      return;
    }
    const auto last_inside = [&](Index within, Index beyond) {
      while (std::abs(beyond - within) > 1) {
        const Index row = (within + beyond) / 2;
        (contains(row) ? within : beyond) = row;
      }
      return within;
    };
    const Index top = last_inside(nearest, -1);
    const Index count = last_inside(nearest, rows) + 1 - top;
    spans_[span_count_++] = {column, top, count, inside};
    inside += count;
  }

  Arena arena_;
  Span* spans_;
  Index span_count_ = 0;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
