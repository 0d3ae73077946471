// What a Fitter keeps of an image: its usable runs and their weights, both by columns and by rows,
// so that a frame is read as it is stored.
#pragma once

#include <zernix/detail/fitter/kept_quarter.hpp>
#include <zernix/detail/fitting/chunks.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class KeptImage {
  using S = typename W::Scalar;

 public:
  void keep(const Samples<S>& samples, double obscuration, Arena& arena) {
    constexpr Index capacity = 1 << 15;
    for (int way = 0; way < 2; ++way) {
      const Lines& given = samples.image[way];
      Span* const spans = arena.reserve<Span>(5 * given.count + divide_up(given.size, capacity));
      weights_[way] = samples.weighted ? arena.reserve<S>(given.size) : nullptr;
      Lines& kept = lines_[way] = given;
      kept.spans = spans;
      keep_tables(kept.along, arena);
      keep_tables(kept.across, arena);
      kept.count = kept.size = 0;
      ChunkReader<W>(samples, capacity, 1, 1, &given, obscuration)
          .each([&](int /*part*/, const Chunk<W>& chunk) {
            const Lines& read = *chunk.points().lines;
            for (Index i = 0; i < read.count; ++i) {
              spans[kept.count] = read.spans[i];
              spans[kept.count++].first += kept.size;
            }
            if (samples.weighted) {
              copy_run<S>(chunk.weights(), 1, read.size, weights_[way] + kept.size, 1);
            }
            kept.size += read.size;
          });
    }
  }

  [[nodiscard]] bool is_in_use() const { return lines_[0].count > 0; }

  /// Where they serve in place of so many passes.
  void keep_quarters(const Model<S>& model, int passes, Arena& arena) {
    for (int way = 0; way < 2 && is_in_use(); ++way) {
      quarters_[way].keep(model, lines_[way], weights_[way], passes, arena);
    }
  }

  /// Solves a frame with no pass, or returns false.
  bool solve_by_quarter(const Array<Source<S>, 2>& frame, S* x) const {
    const KeptQuarter<W>& quarter = quarters_[way_of(frame[0])];
    if (quarter.is_in_use()) {
      quarter.solve(frame, x);
    }
    return quarter.is_in_use();
  }

  /// Adds transpose(matrix) * weights * (frame - matrix * x) to `sum`. A null x is zero.
  void add_residual(const Model<S>& model, int component, const Source<S>& frame, const S* x,
                    S* sum, int threads) const {
    const int way = way_of(frame);
    const auto residual = [&](const Span& span, S* buffer) -> const S* {
      const S* values = buffer;
      if (x == nullptr) {
        values = view_span(frame, lines_[way], span, buffer);
      } else {
        Array<S, FloatOrDouble<S> ? chord_capacity : 1> spare;
        Vectors<W>::subtract(buffer, view_span(frame, lines_[way], span, spare.items), buffer,
                             span.count);
      }
      if (weights_[way] != nullptr) {
        Vectors<W>::mask(buffer, weights_[way] + span.first, values, span.count);
        values = buffer;
      }
      return values;
    };
    const ChordVerb verb = x == nullptr ? ChordVerb::adjoint : ChordVerb::residual;
    model.add_adjoint_on_lines(verb, component, x, residual, lines_[way], sum, threads);
  }

 private:
  static int way_of(const Source<S>& frame) { return frame.by_rows != nullptr ? 1 : 0; }

  /// The grid may go.
  static void keep_tables(Ruler& ruler, Arena& arena) {
    ruler.doubles = ruler.doubles != nullptr ? arena.copy_of(ruler.doubles, ruler.size) : nullptr;
    ruler.floats = nullptr;
  }

  Array<Lines, 2> lines_{};
  Array<S*, 2> weights_{};  // null for all ones
  Array<KeptQuarter<W>, 2> quarters_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
