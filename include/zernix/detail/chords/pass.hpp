// Runs a ChordJob, a batch of nodes at a time, on the stack.
#pragma once

#include <zernix/detail/chords/ellipses.hpp>
#include <zernix/detail/kernels/threads.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class ChordPass {
  using S = typename W::Scalar;
  using Kernel = Chebyshev<W>;
  using Nodes = ChebyshevNodes<W>;
  static constexpr int most_runs = 64;

 public:
  /// `ellipses` is null unless they are written. Runs of `shortest` pixels are chords, if it is not
  /// 0.
  ChordPass(const ChordJob<S>& job, const Nodes& nodes, const Ellipses<W>* ellipses, Index shortest)
      : job_(job), nodes_(nodes), ellipses_(ellipses), shortest_(shortest) {}

  /// Of the spans from `first` to `end`.
  ZERNIX_NOINLINE void run(Index first, Index end) {
    for (Index i = first; i < end; ++i) {
      split_at_edges(job_.lines, span_at(job_.lines, i), job_.schedule.obscuration,
                     [&](const Span& span, bool in_aperture) {
                       add(span, in_aperture && shortest_ > 0 && span.count >= shortest_);
                     });
    }
    flush();
  }

 private:
  /// Its node or pixel at p lies at middle + half p along the line.
  struct Run {
    Span span;
    double middle;
    double half;
    int first_node;
    bool is_chord;
  };

  ZERNIX_NOINLINE void add(Span span, bool is_chord) {
    if (is_chord && ellipses_ != nullptr) {
      for (int o = 0; o < job_.outputs; ++o) {
        draw_from_ellipses(span, o);
      }
      return;
    }
    const int capacity = chord_capacity / job_.outputs;
    while (span.count > 0) {
      if (run_count_ == most_runs || node_count_ + (is_chord ? nodes_.count() : 1) > capacity) {
        flush();
      }
      const Index taken = is_chord ? span.count : lesser<Index>(span.count, capacity - node_count_);
      const double half = is_chord ? static_cast<double>(taken - 1) / 2 : 1;
      runs_[run_count_++] = {part_of(span, 0, taken),
                             static_cast<double>(span.start) + (is_chord ? half : 0), half,
                             node_count_, is_chord};
      node_count_ += is_chord ? nodes_.count() : static_cast<int>(taken);
      pixel_count_ += taken;
      span = part_of(span, taken, span.count - taken);
    }
  }

  /// The batches of an adjoint do not depend on the threads, which divide each one's runs.
  ZERNIX_NOINLINE void flush() {
    if (run_count_ == 0) {
      return;
    }
    const Axis x{*this, job_.lines.are_rows};
    const Axis y{*this, !job_.lines.are_rows};
    const NodeSources<S> nodes{{source_from<S>(x, node_count_), source_from<S>(y, node_count_)}};
    if (job_.verb != ChordVerb::adjoint) {
      job_.sum(nodes, values_.items);
    }
    if (job_.verb != ChordVerb::sum) {
      const StepCount work = StepCount{pixel_count_ / run_count_} * nodes_.count() / 2;
      Threads{job_.threads}.over_range(run_count_, 1, work, [&](Index first, Index end) {
        for (Index r = first; r < end; ++r) {
          gather(runs_[r], &values_[runs_[r].first_node]);
        }
      });
      job_.adjoint(nodes, values_.items);
    } else {
      for (int o = 0; o < job_.outputs; ++o) {
        for (int r = 0; r < run_count_; ++r) {
          draw(runs_[r], &values_[o * node_count_ + runs_[r].first_node], o);
        }
      }
    }
    run_count_ = node_count_ = 0;
    pixel_count_ = 0;
  }

  /// Makes the nodes' coordinates along their lines, or across them.
  struct Axis {
    const ChordPass& pass;
    bool along;

    void operator()(Index first, Index count, S* to) const {
      const Lines& lines = pass.job_.lines;
      for (const Run* run = pass.runs_.items; count > 0; ++run) {
        const Index skipped = first - run->first_node;
        const Index size = run->is_chord ? pass.nodes_.count() : run->span.count;
        const Index taken = lesser(count, size - skipped);
        if (taken <= 0) {
          continue;
        }
        if (along) {
          const S* const places = (run->is_chord ? pass.nodes_.data() : counting.items) + skipped;
          const Single<double> origin{run->middle - lines.along.centre};
          for (Index j = 0; j < taken; ++j) {
            to[j] =
                static_cast<S>(mul_add({run->half}, {places[j]}, origin).v / lines.along.radius);
          }
        } else {
          const double place = coordinate(lines.across, static_cast<double>(run->span.line));
          Vectors<W>::fill(to, static_cast<S>(place), taken);
        }
        first += taken;
        count -= taken;
        to += taken;
      }
    }
  };

  ZERNIX_NOINLINE void draw_from_ellipses(const Span& span, int output) const {
    typename Nodes::Series values;
    const double half = ellipses_->read(output, span.line, values.items);
    draw({span, job_.lines.along.centre, half, 0, true}, values.items, output);
  }

  /// It overwrites the values.
  ZERNIX_NOINLINE void draw(const Run& run, S* values, int output) const {
    const MatrixView<S>& image = job_.images[output];
    const Target<S> to =
        target_of(job_.packed ? &image(run.span.first, 0) : &image(run.span.start, run.span.line),
                  image.row_stride);
    if (!run.is_chord) {
      write_run(to, 0, run.span.count, values);
      return;
    }
    nodes_.find_series(values);
    Array<S, chord_capacity> spare;
    each_piece(run, [&](Index done, Index count, const typename Kernel::Places& at) {
      S* const out = to.stride == 1 ? to.data + done : spare.items;
      Kernel::sum(values, nodes_.count(), at, count, out);
      if (to.stride != 1) {
        write_run(to, done, count, out);
      }
    });
  }

  /// Puts the run's weights at its nodes, in place of the sum's values if there is one.
  ZERNIX_NOINLINE void gather(const Run& run, S* values) const {
    if (!run.is_chord) {
      if (const S* const data = job_.data(run.span, values); data != values) {
        copy_run(data, 1, run.span.count, values, 1);
      }
      return;
    }
    if (job_.verb == ChordVerb::residual) {
      nodes_.find_series(values);
    }
    typename Nodes::Moments moments(nodes_.count());
    Array<S, chord_capacity> buffer;
    each_piece(run, [&](Index done, Index count, const typename Kernel::Places& at) {
      if (job_.verb == ChordVerb::residual) {
        Kernel::sum(values, nodes_.count(), at, count, buffer.items);
      }
      moments.add(job_.data(part_of(run.span, done, count), buffer.items), count, at);
    });
    moments.scale_into(buffer.items);
    nodes_.find_values(buffer.items, values);
  }

  /// Calls body(pixels done, count, their places on the chord).
  template <class Body>
  static void each_piece(const Run& run, const Body& body) {
    for (Index done = 0; done < run.span.count; done += chord_capacity) {
      const double shift = static_cast<double>(run.span.start + done) - run.middle;
      body(done, lesser<Index>(run.span.count - done, chord_capacity),
           {counting.items, static_cast<S>(shift), static_cast<S>(1 / run.half)});
    }
  }

  static constexpr Array<S, chord_capacity> counting = [] {
    Array<S, chord_capacity> numbers{};
    for (int i = 0; i < chord_capacity; ++i) {
      numbers[i] = static_cast<S>(i);
    }
    return numbers;
  }();

  const ChordJob<S>& job_;
  const Nodes& nodes_;
  const Ellipses<W>* ellipses_;
  Index shortest_;
  int run_count_ = 0;
  int node_count_ = 0;
  Index pixel_count_ = 0;
  Array<Run, most_runs> runs_;
  Array<S, chord_capacity> values_;
};

template <class Runner, class S>
void perform(const ChordJob<S>& job) {
  using W = typename Runner::template Lanes<S>;
  const Index shortest = shortest_chord(job.schedule, job.outputs);
  const ChebyshevNodes<W> nodes(shortest > 0 ? job.schedule.degree + 1 : 0);
  const StepCount at_nodes = nodes.count() * job.schedule.work;
  const Threads threads{job.verb == ChordVerb::sum ? job.threads : 1};
  const Ellipses<W> ellipses(job, nodes);
  const bool by_ellipses = shortest > 0 && Ellipses<W>::pay(job);
  if (by_ellipses) {
    threads.over_range(ellipses.count(), 1, 2 * at_nodes,
                       [&](Index first, Index end) { ellipses.write(first, end); });
  }
  const StepCount at_pixels = StepCount{nodes.count()} * job.lines.size / job.lines.count / 2;
  threads.over_range(job.lines.count, 1, at_nodes + at_pixels, [&](Index first, Index end) {
    ChordPass<W>(job, nodes, by_ellipses ? &ellipses : nullptr, shortest).run(first, end);
  });
}

}  // namespace zernix::detail::inline ZERNIX_ISA
