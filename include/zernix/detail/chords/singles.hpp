// The pixels that no chord serves, as scattered points, a batch at a time.
#pragma once

#include <zernix/detail/chords/job.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class SinglePixels {
  using S = typename W::Scalar;
  static constexpr int most_spans = 64;
  static constexpr Index capacity = 1024;

 public:
  /// The lines are the job's, or its rows.
  SinglePixels(const ChordJob<S>& job, const Lines& lines) : job_(job), batch_(lines) {
    batch_.spans = spans_.items;
    batch_.count = batch_.size = 0;
  }

  /// Takes a span's pixels, now or at flush().
  void add(Span span) {
    const Index most = capacity / job_.outputs;
    while (span.count > 0) {
      const Index taken = lesser(lesser<Index>(span.count, chord_capacity), most - batch_.size);
      given_first_[batch_.count] = span.first;
      spans_[batch_.count++] = {span.line, span.start, taken, batch_.size};
      batch_.size += taken;
      span = part_of(span, taken, span.count - taken);
      if (batch_.count == most_spans || batch_.size == most) {
        flush();
      }
    }
  }

  ZERNIX_NOINLINE void flush() {
    const auto produce = [&](bool along, Index first, Index count, S* to) {
      for_each_part(batch_, first, count, [&](const Span& span) {
        S* const own = to + (span.first - first);
        if (along) {
          Vectors<W>::copy(own, places_of(batch_, span, own), span.count);
        } else {
          Vectors<W>::fill(own, static_cast<S>(coordinate(batch_.across, span.line)), span.count);
        }
      });
    };
    if (batch_.size > 0) {
      with_axes<S>(batch_, batch_.size, produce, [&](const auto& points) { run(points); });
    }
    batch_.count = batch_.size = 0;
  }

 private:
  void run(const PointsToSum<S>& points) {
    if (job_.verb != ChordVerb::adjoint) {
      job_.sum(points, 0, job_.outputs, values_.items);
    }
    for (Index i = 0; i < batch_.count; ++i) {
      const Span span{spans_[i].line, spans_[i].start, spans_[i].count, given_first_[i]};
      S* const own = &values_[spans_[i].first];
      for (int o = 0; o < job_.outputs && job_.verb == ChordVerb::sum; ++o) {
        const bool turned = batch_.are_rows != job_.lines.are_rows;
        const MatrixView<S> image = turned ? job_.images[o].transposed() : job_.images[o];
        copy_run(own + o * batch_.size, 1, span.count,
                 job_.packed ? &image(span.first, 0) : &image(span.start, span.line),
                 image.row_stride);
      }
      if (job_.verb != ChordVerb::sum) {
        Vectors<W>::copy(own, job_.data(span, own), span.count);
      }
    }
    if (job_.verb != ChordVerb::sum) {
      job_.adjoint(points, values_.items);
    }
  }

  const ChordJob<S>& job_;
  Lines batch_;
  Array<Span, most_spans> spans_;
  Array<Index, most_spans> given_first_;
  Array<S, capacity> values_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
