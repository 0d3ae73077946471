// Runs a ChordJob, a group of lines at a time, on the stack.
//
// A method is built from the job, the first output that it is to serve, and the room for a line's
// terms. It has:
//   pairs()                the length of its series
//   usual_terms            the room that a sum gets if that will do
//   adjoint_terms          the most that an adjoint can need
//   outputs()              how many it serves at once
//   chord_at(x)            the chord of a line
//   find(group, terms)     which writes the series, one output after another
//   absorb(group, terms)   the transpose, which may spoil them and is complete after finish()
#pragma once

#include <zernix/detail/chords/koornwinder.hpp>
#include <zernix/detail/chords/nodes.hpp>
#include <zernix/detail/chords/singles.hpp>
#include <zernix/detail/chords/spans.hpp>
#include <zernix/detail/kernels/threads.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Method>
class ChordPass {
  using S = typename W::Scalar;

 public:
  /// Threads divide the lines of a sum. Those of an adjoint divide each group's pixels, so that its
  /// sums are taken in one order.
  static void run(const ChordJob<S>& job) {
    const Index top = span_at(job.lines, 0).line;
    const Index first = job.rows != nullptr ? top - top % W::width : top;  // for aligned rows
    const Index count = span_at(job.lines, job.lines.count - 1).line + 1 - first;
    const StepCount work = StepCount{job.tables.schedule.degree + 1} * job.lines.size / count / 4;
    const Threads threads{job.verb == ChordVerb::sum ? job.threads : 1};
    threads.over_range(count, W::width, work, [&](Index from, Index to) {
      const auto in_turn = [&](S* terms, int room) {
        for (int output = 0; output < job.outputs;) {
          output += serve(job, output, first + from, first + to, work, terms, room);
        }
      };
      if (job.verb == ChordVerb::sum) {
        with_room<Method::usual_terms, most_chord_terms>(job, in_turn);
      } else {
        with_room<few_chord_terms, Method::adjoint_terms>(job, in_turn);
      }
    });
  }

 private:
  static constexpr int widest = 64 / sizeof(S);  // of any lanes

  /// Calls body(room, its terms), with one of the widest vectors for each.
  template <int Usual, int Most>
  static void with_room(const ChordJob<S>& job, Callback<void(S*, int)> body) {
    (job.tables.schedule.degree < Usual ? in_room<Usual> : in_room<Most>)(body);
  }

  template <int Terms>
  ZERNIX_NOINLINE static void in_room(Callback<void(S*, int)> body) {
    alignas(64) Array<S, Terms * widest> room;
    body(room.items, Terms);
  }

  /// Returns how many outputs it served.
  ZERNIX_NOINLINE static int serve(const ChordJob<S>& job, int output, Index first, Index end,
                                   StepCount work, S* terms, int room) {
    Method method(job, output, room);
    const int pairs = method.pairs();
    const Index most =
        lesser<Index>(room * widest / (2 * pairs * method.outputs()), LineGroup<S>::most_lines);
    const Index multiple = most >= 4 * W::width ? 4 * W::width : W::width;
    const Index size = most / multiple * multiple;
    LineGroup<S> group;
    for (; first < end; first += size) {
      group.move_to(job.lines, first, lesser(size, end - first), W::width,
                    [&](double x) { return method.chord_at(x); });
      if (job.verb != ChordVerb::adjoint) {
        method.find(group, terms);
      }
      if (job.verb == ChordVerb::sum) {
        for (int o = 0; o < method.outputs(); ++o) {
          draw(job, group, group.series(&terms[2 * pairs * o * group.stride], pairs), output + o);
        }
      } else {
        gather(job, group, group.series(terms, pairs), work);
        method.absorb(group, terms);
      }
    }
    method.finish();
    return method.outputs();
  }

  ZERNIX_NOINLINE static void draw(const ChordJob<S>& job, const LineGroup<S>& group,
                                   const ChordSeries<S>& series, int output) {
    ChordSpans<W>(job, series, group.first, group.first + group.count).draw(job.images[output]);
  }

  /// The lines that pad the group have no spans, and so get zeros.
  ZERNIX_NOINLINE static void gather(const ChordJob<S>& job, const LineGroup<S>& group,
                                     const ChordSeries<S>& series, StepCount work) {
    Threads{job.threads}.over_range(group.stride, W::width, work, [&](Index from, Index to) {
      with_room<few_chord_terms, Method::adjoint_terms>(job, [&](S* sums, int /*room*/) {
        ChordSpans<W>(job, series.from(from), group.first + from, group.first + to).gather(sums);
      });
    });
  }
};

/// Takes the pixels outside the aperture one by one, or `all`.
template <class W, class S>
ZERNIX_NOINLINE void take_single_pixels(const ChordJob<S>& job, bool all) {
  const Lines& lines = job.rows != nullptr ? *job.rows : job.lines;
  const Schedule<S>& schedule = job.tables.schedule;
  const Threads threads{job.verb == ChordVerb::sum ? job.threads : 1};
  threads.over_range(lines.count, 1, schedule.work * lines.length / 4, [&](Index first, Index end) {
    SinglePixels<W> pixels(job, lines);
    for (Index i = first; i < end; ++i) {
      split_at_edges(lines, span_at(lines, i), schedule.obscuration,
                     [&](const Span& part, bool in_aperture) {
                       if (all || !in_aperture) {
                         pixels.add(part);
                       }
                     });
    }
    pixels.flush();
  });
}

template <class Runner, class S>
void perform(const ChordJob<S>& job) {
  using W = typename Runner::template Lanes<S>;
  for (int o = 0; job.verb == ChordVerb::sum && !job.packed && o < job.outputs; ++o) {
    fill_outside<W>(job.rows != nullptr ? *job.rows : job.lines,
                    job.rows != nullptr ? job.images[o].transposed() : job.images[o], job.fill);
  }
  const Array<int, 2>& highest = job.orders[job.outputs - 1];
  const ChordMethod method = chord_method(job.tables, job.lines, job.verb, highest[0] + highest[1]);
  if (method == ChordMethod::koornwinder) {
    ChordPass<W, KoornwinderMethod<W, typename Runner::template Lanes<double>>>::run(job);
  } else if (method == ChordMethod::nodes) {
    ChordPass<W, NodeMethod<W>>::run(job);
  }
  if (method == ChordMethod::none || passes_edges(job.lines, job.tables.schedule.obscuration)) {
    take_single_pixels<W>(job, method == ChordMethod::none);
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
