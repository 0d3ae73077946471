// The pixels of an image, with a circular aperture anywhere on it.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include <zernix/points.hpp>

namespace zernix {

/// Lengths are in pixels, and pixel (row, column) has its centre at those very numbers.
struct PixelGridOptions {
  std::optional<double> centre_row{};     ///< By default (rows - 1) / 2.
  std::optional<double> centre_column{};  ///< By default (columns - 1) / 2.
  std::optional<double> radius{};         ///< By default (min(rows, columns) - 1) / 2.
  double fill = 0;                        ///< Given to pixels outside the disc; may be NaN.
  bool y_up = true;                       ///< Whether y rises towards row 0, as in a picture.
};

namespace detail::inline ZERNIX_ISA {

/// Whether rho^2 is in the closed unit disc, allowing for the rounding of coordinates.
template <class Real>
bool within_rim(const Real& rho_squared,
                const Real& epsilon = std::numeric_limits<Real>::epsilon()) {
  return rho_squared <= 1 + 8 * epsilon;
}

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// Cartesian points for a Basis: x = (column - centre_column) / radius, and y likewise. Derivatives
/// are by x and y. synthesize() gives a rows x columns image, adjoint() takes one and ignores the
/// pixels outside the disc, and matrix() has pixel (i, j) in row i + rows * j. The rim is inside.
class PixelGrid {
 public:
  /// Throws std::invalid_argument for a negative size, or a centre or radius that places no disc.
  PixelGrid(Index rows, Index columns, const PixelGridOptions& options = {})
      : rows_(rows),
        columns_(columns),
        centre_row_(options.centre_row.value_or(middle(rows))),
        centre_column_(options.centre_column.value_or(middle(columns))),
        radius_(options.radius.value_or(std::max(middle(std::min(rows, columns)), 0.5))),
        fill_(options.fill),
        y_up_(options.y_up) {
    if (rows < 0 || columns < 0) {
      detail::fail("the grid is ", rows, " x ", columns, " but sizes must not be negative");
    }
    if (!(radius_ > 0) || !std::isfinite(radius_ + centre_row_ + centre_column_)) {
      detail::fail("the aperture has centre (", centre_row_, ", ", centre_column_, ") and radius ",
                   radius_, " but all must be finite, and the radius positive");
    }
    spans_.reserve(static_cast<std::size_t>(columns));
    for (Index column = 0; column < columns && rows > 0; ++column) {
      add_span(column);
    }
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] double centre_row() const { return centre_row_; }
  [[nodiscard]] double centre_column() const { return centre_column_; }
  [[nodiscard]] double radius() const { return radius_; }
  [[nodiscard]] double fill() const { return fill_; }

  template <RealNumber Real = double>
  [[nodiscard]] Real x(Index column) const {
    return (Real(static_cast<double>(column)) - Real(centre_column_)) / Real(radius_);
  }

  template <RealNumber Real = double>
  [[nodiscard]] Real y(Index row) const {
    return (Real(static_cast<double>(row)) - Real(centre_row_)) / Real(y_up_ ? -radius_ : radius_);
  }

  /// Whether the pixel's centre is in the closed disc.
  [[nodiscard]] bool contains(Index row, Index column) const {
    return detail::within_rim(x(column) * x(column) + y(row) * y(row));
  }

 private:
  friend struct detail::Sampling<PixelGrid>;

  /// The pixels of one column that are in the disc. `first` counts those of earlier columns.
  struct Span {
    Index column;
    Index row;
    Index count;
    Index first;
  };

  static double middle(Index size) { return static_cast<double>(size - 1) / 2; }

  void add_span(Index column) {
    const auto nearest =
        static_cast<Index>(std::clamp(std::round(centre_row_), 0.0, 2 * middle(rows_)));
    if (!contains(nearest, column)) {
      return;
    }
    const auto last_inside = [&](Index inside, Index outside) {
      while (std::abs(outside - inside) > 1) {
        const Index row = (inside + outside) / 2;
        (contains(row, column) ? inside : outside) = row;
      }
      return inside;
    };
    const Index top = last_inside(nearest, -1);
    spans_.push_back({column, top, last_inside(nearest, rows_) + 1 - top, inside_});
    inside_ += spans_.back().count;
  }

  Index rows_;
  Index columns_;
  double centre_row_;
  double centre_column_;
  double radius_;
  double fill_;
  bool y_up_;
  Index inside_ = 0;
  std::vector<Span> spans_;
};

}  // namespace ZERNIX_ISA

/// Coordinates are made a tile at a time. In sums, only the pixels in the disc reach a kernel.
template <>
struct detail::Sampling<PixelGrid> {
  static constexpr Coordinates kind = Coordinates::cartesian;
  static constexpr bool is_image = true;
  static constexpr bool holds_floats = false;
  template <class S>
  static constexpr bool readable_as = true;

  static Extent extent(const PixelGrid& grid) { return {grid.rows_, grid.columns_}; }

  /// Calls body(sources) with the coordinates of all pixels, in column-major order.
  template <class S, class Body>
  static void with_sources(const PixelGrid& grid, const Body& body) {
    with_coordinates<S>(grid, extent(grid).size(), body,
                        [&](Index first, Index count, const auto& run) {
                          for (Index i = 0; i < count;) {
                            const Index row = (first + i) % grid.rows_;
                            const Index length = std::min(grid.rows_ - row, count - i);
                            run(row, (first + i) / grid.rows_, i, length);
                            i += length;
                          }
                        });
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void matrix(const Engine& engine, const PixelGrid& grid,
                     const Array<MatrixView<S>, Count>& views) {
    with_sources<S>(grid, [&](const auto& sources) {
      engine.template matrix<Request<kind, Derivatives>>(sources, views);
    });
    for (const MatrixView<S>& view : views.items) {
      for (Index mode = 0; mode < view.columns; ++mode) {
        fill_outside<S>(grid,
                        {&view(0, mode), grid.rows_, grid.columns_, view.row_stride,
                         view.row_stride * grid.rows_},
                        to_scalar<S>(grid.fill_));
      }
    }
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void synthesize(const Engine& engine, const Source<S>& coefficients, const PixelGrid& grid,
                         const Array<MatrixView<S>, Count>& images) {
    Array<Painter<S>, Count> painters;
    Array<Target<S>, Count> targets;
    for (int o = 0; o < Count; ++o) {
      painters[o] = {&grid, images[o]};
      targets[o] = target_from<S>(painters[o]);
    }
    with_inside<S>(grid, [&](const auto& sources) {
      engine.template synthesize<Request<kind, Derivatives>>(coefficients, sources, targets);
    });
    for (const MatrixView<S>& image : images.items) {
      fill_outside(grid, image, to_scalar<S>(grid.fill_));
    }
  }

  template <class Derivatives, class Engine, class S>
  static void adjoint(const Engine& engine, const Source<S>& image, const PixelGrid& grid,
                      const Target<S>& result) {
    const auto gather = [&](Index first, Index count, S* to) {
      for_each_run(grid, first, count, [&](Index row, Index column, Index i, Index length) {
        read_run(image, row + grid.rows_ * column, length, to + i);
      });
    };
    with_inside<S>(grid, [&](const auto& sources) {
      engine.template adjoint<Request<kind, Derivatives>>(source_from<S>(gather, grid.inside_),
                                                          sources, result);
    });
  }

  template <class S>
  static void fill_outside(const PixelGrid& grid, const MatrixView<S>& image, const S& fill) {
    auto next = grid.spans_.begin();
    for (Index column = 0; column < grid.columns_; ++column) {
      const auto span =
          next != grid.spans_.end() && next->column == column ? *next++ : PixelGrid::Span{};
      for (Index row = 0; row < span.row; ++row) {
        image(row, column) = fill;
      }
      for (Index row = span.row + span.count; row < grid.rows_; ++row) {
        image(row, column) = fill;
      }
    }
  }

 private:
  using Span = PixelGrid::Span;

  template <class S>
  struct Painter {
    const PixelGrid* grid;
    MatrixView<S> image;

    void operator()(Index first, Index count, const S* from) const {
      for_each_run(*grid, first, count, [&](Index row, Index column, Index i, Index length) {
        write_run(target_of(&image(row, column), image.row_stride), 0, length, from + i);
      });
    }
  };

  /// Calls run(row, column, i, length) for the columns' parts of `count` inside pixels from
  /// `first`.
  template <class Run>
  static void for_each_run(const PixelGrid& grid, Index first, Index count, const Run& run) {
    auto span = std::partition_point(grid.spans_.begin(), grid.spans_.end(),
                                     [&](const Span& s) { return s.first + s.count <= first; });
    for (Index i = 0; i < count; ++span) {
      const Index skipped = first + i - span->first;
      const Index length = std::min(span->count - skipped, count - i);
      run(span->row + skipped, span->column, i, length);
      i += length;
    }
  }

  template <class S, class Body>
  static void with_inside(const PixelGrid& grid, const Body& body) {
    with_coordinates<S>(grid, grid.inside_, body, [&](Index first, Index count, const auto& run) {
      for_each_run(grid, first, count, run);
    });
  }

  template <class S, class Body, class Runs>
  static void with_coordinates(const PixelGrid& grid, Index size, const Body& body,
                               const Runs& runs) {
    using Real = typename NumberTraits<S>::Real;
    using Exact = std::conditional_t<std::same_as<Real, float>, double, Real>;
    const auto x = [&](Index first, Index count, S* to) {
      runs(first, count, [&](Index /*row*/, Index column, Index i, Index length) {
        std::fill_n(to + i, length, S(static_cast<Real>(grid.x<Exact>(column))));
      });
    };
    const auto y = [&](Index first, Index count, S* to) {
      runs(first, count, [&](Index row, Index /*column*/, Index i, Index length) {
        for (Index j = 0; j < length; ++j) {
          to[i + j] = S(static_cast<Real>(grid.y<Exact>(row + j)));
        }
      });
    };
    body(Array<Source<S>, 2>{{source_from<S>(x, size), source_from<S>(y, size)}});
  }
};

}  // namespace zernix
