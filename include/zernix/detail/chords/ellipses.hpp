// The values at the nodes of all chords of a whole disc, from (n + 1)^2 points.
//
// At u across the lines, the chord from rim to rim has its nodes at s t_k, with s^2 = 1 - u^2.
// Those at t_k and -t_k lie on one ellipse. On it the surface is E(u) +- s O(u), where E and O are
// polynomials of degree n: so n + 1 chords give all the others. There is no room on the stack for
// the result, so each line of the image holds its own at its head, until it is drawn.
#pragma once

#include <zernix/detail/chords/nodes.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class Ellipses {
  using S = typename W::Scalar;

 public:
  /// The error follows the largest value on the disc, so the image must show all of it.
  static bool pay(const ChordJob<S>& job) {
    const Lines& lines = job.lines;
    const int terms = job.schedule.degree + 1;
    if (job.verb != ChordVerb::sum || job.packed || lines.pass_rim ||
        job.schedule.obscuration > 0) {
      return false;
    }
    const auto shows = [](const Ruler& ruler, Index size) {
      const double reach = std::fabs(ruler.radius) - 1;
      return ruler.centre >= reach && ruler.centre + reach <= static_cast<double>(size - 1);
    };
    return job.schedule.work >= 200 && lines.count >= 3 * terms / 2 + 48 &&
           2 * terms * job.outputs <= chord_capacity && shows(lines.along, lines.length) &&
           shows(lines.across, job.images[0].columns);
  }

  Ellipses(const ChordJob<S>& job, const ChebyshevNodes<W>& nodes) : job_(job), nodes_(nodes) {}

  [[nodiscard]] int count() const { return (nodes_.count() + 1) / 2; }

  /// Writes E and O of ellipse k to pixels 2 k and 2 k + 1 of each line.
  ZERNIX_NOINLINE void write(Index first, Index end) const {
    const Index terms = nodes_.count();
    const Index batch = chord_capacity / (2 * terms * job_.outputs);
    for (; first < end; first += batch) {
      const Index size = 2 * terms * lesser(batch, end - first);
      Array<S, chord_capacity> along;
      Array<S, chord_capacity> across;
      for (Index i = 0; i < size; ++i) {
        across[i] = nodes_.data()[i % terms];
        const S place = half_chord(across[i]) * nodes_.data()[first + i / terms / 2];
        along[i] = i / terms % 2 == 0 ? place : -place;
      }
      NodeSources<S> points;
      points[job_.lines.are_rows ? 0 : 1] = source_of<S>(along.items, size);
      points[job_.lines.are_rows ? 1 : 0] = source_of<S>(across.items, size);
      Array<S, chord_capacity> values;
      job_.sum(points, values.items);
      for (int o = 0; o < job_.outputs; ++o) {
        write_batch(&values[o * size], job_.images[o].block(2 * first, 0, size / terms, 0));
      }
    }
  }

  /// Gives the values at a line's nodes, and returns the radius of its chord in pixels.
  double read(int output, Index line, S* values) const {
    const S s = half_chord(place_of(line));
    for (int k = 0; k < count(); ++k) {
      const S even = job_.images[output](2 * k, line);
      const S odd = s * job_.images[output](2 * k + 1, line);
      values[k] = even + odd;
      values[nodes_.count() - 1 - k] = even - odd;
    }
    return double{s} * job_.lines.along.radius;
  }

 private:
  static S half_chord(S u) { return root_of(S((1 - u) * (1 + u))); }

  [[nodiscard]] S place_of(Index line) const {
    return static_cast<S>(coordinate(job_.lines.across, static_cast<double>(line)));
  }

  /// From the values on both halves of some ellipses to their pixels in each line.
  ZERNIX_NOINLINE void write_batch(S* values, const MatrixView<S>& heads) const {
    const int terms = nodes_.count();
    for (S* even = values; even < values + heads.rows * terms; even += 2 * terms) {
      S* const odd = even + terms;
      for (int l = 0; l < terms; ++l) {
        const S difference = even[l] - odd[l];
        even[l] = (even[l] + odd[l]) / 2;
        odd[l] = difference / (2 * half_chord(nodes_.data()[l]));
      }
      nodes_.find_series(even);
      nodes_.find_series(odd);
    }
    constexpr Index piece = 64;
    const Index first = job_.lines.spans[0].line;
    for (Index line = first; line < first + job_.lines.count; line += piece) {
      const Index size = lesser(piece, first + job_.lines.count - line);
      Array<S, piece> places;
      for (Index i = 0; i < piece; ++i) {
        places[i] = place_of(line + lesser(i, size - 1));
      }
      for (Index k = 0; k < heads.rows; ++k) {
        Array<S, piece> found;
        Chebyshev<W>::sum(values + k * terms, terms, {places.items, 0, 1}, piece, found.items);
        copy_run(found.items, 1, size, &heads(k, line), heads.column_stride);
      }
    }
  }

  const ChordJob<S>& job_;
  const ChebyshevNodes<W>& nodes_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
