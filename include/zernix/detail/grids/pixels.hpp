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
        fill_outside<S>(pixels_of(grid).lines(false, false),
                        {&view(0, mode), grid.rows(), grid.columns(), view.row_stride,
                         view.row_stride * grid.rows()},
                        to_scalar<S>(grid.fill()));
      }
    }
  }

  template <class Derivatives, class Engine, class S, int Count>
  static void synthesize(const Engine& engine, const Source<S>& coefficients, const PixelGrid& grid,
                         const Array<MatrixView<S>, Count>& images) {
    const bool by_rows = absolute(images[0].column_stride) < absolute(images[0].row_stride);
    const Lines lines = pixels_of(grid).lines(by_rows, false);
    Array<MatrixView<S>, Count> turned;
    for (int o = 0; o < Count; ++o) {
      turned[o] = lines.are_rows ? images[o].transposed() : images[o];
    }
    draw<SumJob<typename Engine::Precision, Request<kind, Derivatives>>>(
        engine, coefficients, pixels_of(grid), lines, turned);
    for (const MatrixView<S>& image : turned.items) {
      fill_outside(lines, image, to_scalar<S>(grid.fill()));
    }
  }

  template <class Derivatives, class Engine, class S>
  static void adjoint(const Engine& engine, const Source<S>& image, const PixelGrid& grid,
                      const Target<S>& result) {
    using Job = AdjointJob<typename Engine::Precision, Request<kind, Derivatives>>;
    const Pixels& pixels = pixels_of(grid);
    const Lines lines = pixels.lines(image.by_rows != nullptr, false);
    if constexpr (has_chords<Engine>) {
      if (chords_pay(engine.schedule(), lines)) {
        const auto data = [&](const Span& span, S* buffer) {
          return view_span(image, lines, span, buffer);
        };
        const auto adjoint = [&](const NodeSources<S>& nodes, const S* values) {
          engine.run(Job{nodes, source_of(values, nodes[0].size), result});
        };
        Engine::Runner::run(ChordJob<S>{.verb = ChordVerb::adjoint,
                                        .schedule = engine.schedule(),
                                        .lines = lines,
                                        .threads = engine.threads(),
                                        .data = data,
                                        .adjoint = adjoint});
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

  /// The lines are the images' columns.
  template <class Job, class Engine, class S, int Count>
  static void draw(const Engine& engine, const Source<S>& coefficients, const Pixels& pixels,
                   const Lines& lines, const Array<MatrixView<S>, Count>& images) {
    if constexpr (has_chords<Engine>) {
      if (chords_pay(engine.schedule(), lines, Count)) {
        const auto sum = [&](const NodeSources<S>& nodes, S* values) {
          Job job{nodes, coefficients, {}};
          for (int o = 0; o < Count; ++o) {
            job.targets[o] = target_of(values + o * nodes[0].size);
          }
          Engine::Runner::run(Evaluation<S, Job>{engine.tables(), 1, job});
        };
        Engine::Runner::run(ChordJob<S>{ChordVerb::sum, engine.schedule(), lines, engine.threads(),
                                        Count, sum, images.items});
        return;
      }
    }
    Array<Painter<S>, Count> painters;
    Array<Target<S>, Count> targets;
    for (int o = 0; o < Count; ++o) {
      painters[o] = {&lines, images[o]};
      targets[o] = target_from<S>(painters[o]);
    }
    with_coordinates<S>(pixels, lines, [&](const auto& sources) {
      engine.run(Job{sources, coefficients, targets});
    });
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
