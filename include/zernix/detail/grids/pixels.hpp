// The verbs on a PixelGrid. Sums go by chords where that pays. Otherwise coordinates are made a
// tile at a time; in sums, only the pixels inside reach a kernel.
#pragma once

#include <zernix/detail/chords/pass.hpp>
#include <zernix/detail/kernels/tables.hpp>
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

  /// By columns, and by rows.
  static Array<Lines, 2> lines_of(const PixelGrid& grid, bool all) {
    return {{pixels_of(grid).lines(false, all), pixels_of(grid).lines(true, all)}};
  }

  template <class S>
  static PixelPlaces<S> on_device(const PixelGrid& grid) {
    const Pixels& pixels = pixels_of(grid);
    return {pixels.rows,
            extent(grid).size(),
            {{pixels.centre_column, pixels.centre_row}},
            {{pixels.radius, pixels.y_up ? -pixels.radius : pixels.radius}},
            pixels.keep_outside ? (std::numeric_limits<float>::max)() : rim_squared<double>(false),
            hole_squared(pixels.lines(false, false).obscuration),
            static_cast<S>(pixels.fill)};
  }

  /// Calls body(sources) with the coordinates of all pixels, in column-major order.
  template <class S, class Body>
  static auto with_sources(const PixelGrid& grid, const Body& body) {
    return with_coordinates<S>(pixels_of(grid), pixels_of(grid).lines(false, true), body);
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void matrix(const Engine& engine, const PixelGrid& grid,
                     const Array<MatrixView<S>, Count>& views) {
    PointByPoint<PixelGrid>::matrix<Derivatives>(engine, grid, views);
    for (const MatrixView<S>& view : views.items) {
      for (Index mode = 0; mode < view.columns; ++mode) {
        fill_outside<Widest<S>, S>(pixels_of(grid).lines(false, false),
                                   {&view(0, mode), grid.rows(), grid.columns(), view.row_stride,
                                    view.row_stride * grid.rows()},
                                   to_scalar<S>(grid.fill()));
      }
    }
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void synthesize(const Engine& engine, const Source<S>& coefficients, const PixelGrid& grid,
                         const Array<MatrixView<S>, Count>& images) {
    using Job = SumJob<typename Engine::Precision, Request<kind, Derivatives>>;
    const Pixels& pixels = pixels_of(grid);
    if constexpr (has_chords<Engine>) {
      if (chords_pay(engine.tables(), pixels.lines(false, false))) {
        draw_on_chords<Job, Derivatives>(engine, coefficients, pixels, images);
        return;
      }
    }
    const bool by_rows = absolute(images[0].column_stride) < absolute(images[0].row_stride);
    const Lines lines = pixels.lines(by_rows, false);
    Array<Painter<S>, Count> painters;
    Array<Target<S>, Count> targets;
    for (int o = 0; o < Count; ++o) {
      painters[o] = {&lines, lines.are_rows ? images[o].transposed() : images[o]};
      targets[o] = target_from<S>(painters[o]);
      fill_outside<Widest<S>>(lines, painters[o].image, to_scalar<S>(grid.fill()));
    }
    with_coordinates<S>(pixels, lines, [&](const auto& sources) {
      engine.run(Job{sources, coefficients, targets});
    });
  }

  template <class Derivatives, class Engine, class S>
  static void adjoint(const Engine& engine, const Source<S>& image, const PixelGrid& grid,
                      const Target<S>& result) {
    using Job = AdjointJob<typename Engine::Precision, Request<kind, Derivatives>>;
    const Pixels& pixels = pixels_of(grid);
    const Lines lines = pixels.lines(image.by_rows != nullptr, false);
    if constexpr (has_chords<Engine>) {
      if (chords_pay(engine.tables(), lines)) {
        const auto data = [&](const Span& span, S* buffer) {
          return view_span(image, lines, span, buffer);
        };
        const auto adjoint = [&](const PointsToSum<S>& points, const S* values) {
          engine.run(Job{points, source_of(values, points[0].size), result});
        };
        Engine::Runner::run(ChordJob<S>{.verb = ChordVerb::adjoint,
                                        .tables = engine.tables(),
                                        .lines = lines,
                                        .threads = engine.threads(),
                                        .orders = orders_of<Derivatives>(engine).items,
                                        .result = result,
                                        .adjoint = adjoint,
                                        .data = data});
        return;
      }
    }
    const auto gather = [&](Index first, Index count, S* to) {
      for_each_part(lines, first, count, [&](const Span& span) {
        read_span(image, lines, span, to + (span.first - first));
      });
    };
    with_coordinates<S>(pixels, lines, [&](const auto& sources) {
      engine.run(Job{sources, source_from<S>(gather, lines.size), result});
    });
  }

 private:
  template <class Engine>
  static constexpr bool has_chords = Engine::on_host && FloatOrDouble<typename Engine::Precision>;

  /// By x and y, for each output.
  template <class Derivatives, class Engine>
  static auto orders_of(const Engine& engine) {
    const Array<int, 3>& varied = engine.schedule().domain.orders;
    Array<Array<int, 2>, Derivatives::count> orders;
    for (int o = 0; o < Derivatives::count; ++o) {
      orders[o] = Derivatives::varies
                      ? Array<int, 2>{{varied[0], varied[1]}}
                      : Array<int, 2>{{Derivatives::first(o), Derivatives::second(o)}};
    }
    return orders;
  }

  /// The chords are those of the columns however an image is stored, so that its bits are the same.
  template <class Job, class Derivatives, class Engine, class S, int Count>
  static void draw_on_chords(const Engine& engine, const Source<S>& coefficients,
                             const Pixels& pixels, const Array<MatrixView<S>, Count>& images) {
    const auto sum = [&](const PointsToSum<S>& points, int first, int count, S* values) {
      Job job{points, coefficients, {}};
      S unwanted{};
      for (int o = 0; o < Count; ++o) {
        job.targets[o] = o >= first && o < first + count
                             ? target_of(values + (o - first) * points[0].size)
                             : target_of(&unwanted, 0);
      }
      Engine::Runner::run(Evaluation<S, Job>{engine.tables(), 1, job});
    };
    const Lines rows = pixels.lines(true, false);
    bool by_rows = rows.are_rows;
    for (const MatrixView<S>& image : images.items) {
      by_rows = by_rows && image.column_stride == 1 && image.row_stride != 1;
    }
    Engine::Runner::run(ChordJob<S>{.verb = ChordVerb::sum,
                                    .tables = engine.tables(),
                                    .lines = pixels.lines(false, false),
                                    .threads = engine.threads(),
                                    .outputs = Count,
                                    .orders = orders_of<Derivatives>(engine).items,
                                    .coefficients = coefficients,
                                    .sum = sum,
                                    .images = images.items,
                                    .fill = static_cast<S>(pixels.fill),
                                    .rows = by_rows ? &rows : nullptr});
  }

  template <class S>
  struct Painter {
    const Lines* lines;
    MatrixView<S> image;

    void operator()(Index first, Index count, const S* values) const {
      for_each_part(*lines, first, count, [&](const Span& span) {
        copy_run(values + (span.first - first), 1, span.count, &image(span.start, span.line),
                 image.row_stride);
      });
    }
  };

  /// Makes x or y of the lines' pixels.
  template <class S>
  struct Axis {
    using Real = typename NumberTraits<S>::Real;
    using Exact = std::conditional_t<std::same_as<Real, float>, double, Real>;

    const Pixels& pixels;
    const Lines& lines;
    bool vertical;

    void operator()(Index first, Index count, S* to) const {
      const double* const table =
          std::same_as<Exact, double> ? (vertical ? pixels.heights : pixels.widths) : nullptr;
      const auto at = [this, table](Index i) {
        return S(static_cast<Real>(table != nullptr
                                       ? Exact(table[i])
                                       : (vertical ? pixels.y<Exact>(i) : pixels.x<Exact>(i))));
      };
      const bool across = vertical == lines.are_rows;
      for_each_part(lines, first, count, [=](const Span span) {
        S* const own = to + (span.first - first);
        if (across) {
          Vectors<Widest<S>>::fill(own, at(span.line), span.count);
          return;
        }
        if constexpr (std::same_as<S, double>) {
          if (table != nullptr) {
            return Vectors<Widest<S>>::copy(own, table + span.start, span.count);
          }
        }
        for (Index j = 0; j < span.count; ++j) {
          own[j] = at(span.start + j);
        }
      });
    }
  };

  template <class S, class Body>
  static auto with_coordinates(const Pixels& pixels, const Lines& lines, const Body& body) {
    const Axis<S> x{pixels, lines, false};
    const Axis<S> y{pixels, lines, true};
    return body(
        Array<Source<S>, 2>{{source_from<S>(x, lines.size), source_from<S>(y, lines.size)}});
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
