// The verbs on a PixelGrid. Coordinates are made a tile at a time; in sums, only the pixels inside
// reach a kernel.
#pragma once

#include <zernix/detail/samplings/scattered.hpp>
#include <zernix/pixel_grid.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <>
struct Sampling<PixelGrid> {
  static constexpr Coordinates kind = Coordinates::cartesian;
  static constexpr bool is_image = true;
  static constexpr bool holds_floats = false;
  template <class S>
  static constexpr bool readable_as = true;
  template <class S>
  static constexpr bool on_device_as = true;

  static Extent extent(const PixelGrid& grid) { return {grid.rows(), grid.columns()}; }

  static const Pixels& pixels_of(const PixelGrid& grid) { return *Inside::state(grid); }

  template <class S>
  static PixelPlaces<S> on_device(const PixelGrid& grid) {
    const Pixels& pixels = pixels_of(grid);
    return {pixels.rows,
            extent(grid).size(),
            {{pixels.centre_column, pixels.centre_row}},
            {{pixels.radius, pixels.y_up ? -pixels.radius : pixels.radius}},
            pixels.keep_outside ? (std::numeric_limits<float>::max)() : rim_squared<double>(false),
            static_cast<S>(pixels.fill)};
  }

  /// Calls body(sources) with the coordinates of all pixels, in column-major order.
  template <class S, class Body>
  static auto with_sources(const PixelGrid& grid, const Body& body) {
    return with_coordinates<S>(pixels_of(grid), true, body);
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void matrix(const Engine& engine, const PixelGrid& grid,
                     const Array<MatrixView<S>, Count>& views) {
    PointByPoint<PixelGrid>::matrix<Derivatives>(engine, grid, views);
    for (const MatrixView<S>& view : views.items) {
      for (Index mode = 0; mode < view.columns; ++mode) {
        pixels_of(grid).fill_outside<S>({&view(0, mode), grid.rows(), grid.columns(),
                                         view.row_stride, view.row_stride * grid.rows()},
                                        to_scalar<S>(grid.fill()));
      }
    }
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void synthesize(const Engine& engine, const Source<S>& coefficients, const PixelGrid& grid,
                         const Array<MatrixView<S>, Count>& images) {
    const Pixels& pixels = pixels_of(grid);
    Array<Painter<S>, Count> painters;
    Array<Target<S>, Count> targets;
    for (int o = 0; o < Count; ++o) {
      painters[o] = {&pixels, images[o]};
      targets[o] = target_from<S>(painters[o]);
    }
    with_coordinates<S>(pixels, false, [&](const auto& sources) {
      engine.run(SumJob<typename Engine::Precision, Request<kind, Derivatives>>{
          sources, coefficients, targets});
    });
    for (const MatrixView<S>& image : images.items) {
      pixels.fill_outside(image, to_scalar<S>(grid.fill()));
    }
  }

  template <class Derivatives, class Engine, class S>
  static void adjoint(const Engine& engine, const Source<S>& image, const PixelGrid& grid,
                      const Target<S>& result) {
    const Pixels& pixels = pixels_of(grid);
    const auto gather = [&](Index first, Index count, S* to) {
      pixels.for_each_run(false, first, count, [&](Index row, Index column, Index i, Index length) {
        read_run(image, row + pixels.rows * column, length, to + i);
      });
    };
    with_coordinates<S>(pixels, false, [&](const auto& sources) {
      engine.run(AdjointJob<typename Engine::Precision, Request<kind, Derivatives>>{
          sources, source_from<S>(gather, pixels.inside), result});
    });
  }

 private:
  template <class S>
  struct Painter {
    const Pixels* pixels;
    MatrixView<S> image;

    void operator()(Index first, Index count, const S* from) const {
      pixels->for_each_run(false, first, count,
                           [&](Index row, Index column, Index i, Index length) {
                             copy_run(from + i, 1, length, &image(row, column), image.row_stride);
                           });
    }
  };

  /// Makes x or y, of all pixels or of those inside.
  template <class S>
  struct Axis {
    using Real = typename NumberTraits<S>::Real;
    using Exact = std::conditional_t<std::same_as<Real, float>, double, Real>;

    const Pixels& pixels;
    bool all;
    bool vertical;

    void operator()(Index first, Index count, S* to) const {
      pixels.for_each_run(all, first, count, [&](Index row, Index column, Index i, Index length) {
        if (!vertical) {
          std::fill_n(to + i, length, S(static_cast<Real>(pixels.x<Exact>(column))));
        } else if (std::same_as<Exact, double> && pixels.heights != nullptr) {
          for (Index j = 0; j < length; ++j) {
            to[i + j] = S(static_cast<Real>(pixels.heights[row + j]));
          }
        } else {
          for (Index j = 0; j < length; ++j) {
            to[i + j] = S(static_cast<Real>(pixels.y<Exact>(row + j)));
          }
        }
      });
    }
  };

  template <class S, class Body>
  static auto with_coordinates(const Pixels& pixels, bool all, const Body& body) {
    const Index size = all ? pixels.rows * pixels.columns : pixels.inside;
    const Axis<S> x{pixels, all, false};
    const Axis<S> y{pixels, all, true};
    return body(Array<Source<S>, 2>{{source_from<S>(x, size), source_from<S>(y, size)}});
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
