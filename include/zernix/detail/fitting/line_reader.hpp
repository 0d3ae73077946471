// The samples of an image, read as runs of pixels for the chords.
#pragma once

#include <cstring>

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/chords/job.hpp>
#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/fitting/samples.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The lines along which the samples are stored, if they are an image on which chords pay.
template <class S>
const Lines* lines_for(const Tables<S>& tables, const Samples<S>& samples) {
  const Source<S>& stored = samples.has_data ? samples.data[0] : samples.weights;
  const Lines& lines = samples.image[stored.by_rows != nullptr ? 1 : 0];
  return FloatOrDouble<S> && chords_pay(tables, lines) ? &lines : nullptr;
}

/// A run begins and ends with usable pixels. Others stay in it, with a weight and data of zero.
template <class W>
class LineReader {
  using S = typename W::Scalar;
  using V = Vectors<W>;

  using Columns = SampleColumns<S>;

 public:
  /// It is not in use if `lines` is null.
  LineReader(const Samples<S>& samples, const Lines* lines, double obscuration, Index capacity,
             Arena& arena)
      : samples_(samples), lines_(lines), obscuration_(obscuration) {
    if (lines != nullptr) {
      kept_ = *lines;
      kept_.spans = spans_ = arena.reserve<Span>(lesser(capacity, 5 * lines->count));
    }
  }

  [[nodiscard]] bool is_in_use() const { return lines_ != nullptr; }

  /// The runs of the last read().
  [[nodiscard]] const Lines& kept() const { return kept_; }

  /// Returns how many of these pixels of the lines it kept.
  ZERNIX_NOINLINE Index read(Index first, Index count, const Columns& to, PointCounts& counts) {
    kept_.count = kept_.size = 0;
    for_each_part(*lines_, first, count, [&](const Span& span) {
      split_at_edges(*lines_, span, obscuration_, [&](const Span& part, bool /*in_aperture*/) {
        const Index at = kept_.size;
        add(part, {{}, to.weights + at, {{to.data[0] + at, to.data[1] + at}}}, counts);
      });
    });
    return kept_.size;
  }

 private:
  ZERNIX_NOINLINE void add(Span span, const Columns& to, PointCounts& counts) {
    bool all_usable = !samples_.weighted;
    if (samples_.weighted) {
      read_span(samples_.weights, *lines_, span, to.weights);
    } else {
      V::fill(to.weights, S(1), span.count);
    }
    for (int component = 0; component < given_components(samples_); ++component) {
      read_span(samples_.data[component], *lines_, span, to.data[component]);
      all_usable = all_usable && is_finite(V::sum(to.data[component], span.count));
    }
    const Index usable = all_usable ? span.count : clear_unusable(to, span.count, counts);
    if (usable == 0) {
      return;
    }
    if (usable < span.count) {
      span = trimmed(span, to);
    }
    spans_[kept_.count++] = {span.line, span.start, span.count, kept_.size};
    kept_.size += span.count;
    counts.points_used += usable;
  }

  /// Returns how many are usable. Data that were not given are zeros.
  static Index clear_unusable(const Columns to, Index count, PointCounts& counts) {
    Index usable = count;
    for (Index i = 0; i < count; ++i) {
      const S& weight = to.weights[i];
      const bool ordinary = is_finite(weight + to.data[0][i] + to.data[1][i]) && weight > 0;
      if (!ordinary &&
          !is_usable(weight, is_finite(to.data[0][i]) && is_finite(to.data[1][i]), counts)) {
        to.weights[i] = to.data[0][i] = to.data[1][i] = 0;
        --usable;
      }
    }
    return usable;
  }

  static Span trimmed(const Span& span, const Columns& to) {
    Index first = 0;
    Index end = span.count;
    while (to.weights[first] == 0) {
      ++first;
    }
    while (to.weights[end - 1] == 0) {
      --end;
    }
    const Array<S*, 3> columns{{to.weights, to.data[0], to.data[1]}};
    for (int j = 0; j < 3 && first > 0; ++j) {
      std::memmove(columns[j], columns[j] + first,
                   static_cast<std::size_t>(end - first) * sizeof(S));
    }
    return part_of(span, first, end - first);
  }

  const Samples<S>& samples_;
  const Lines* lines_;
  double obscuration_;
  Span* spans_ = nullptr;
  Lines kept_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
