// Neighbouring lines, whose series are found together, with a line in each lane.
#pragma once

#include <zernix/detail/chords/chebyshev.hpp>
#include <zernix/detail/chords/job.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The y^2 of a chord run from `inner` to inner + `length`.
struct Chord {
  double inner;
  double length;
};

template <class S>
struct LineGroup {
  static constexpr Index most_lines = 192;

  /// chord_at(x) gives the Chord. The arrays are padded with the line through the centre, which
  /// also stands in for any that misses the aperture.
  template <class ChordAt>
  void move_to(const Lines& lines, Index first_line, Index line_count, Index multiple,
               const ChordAt& chord_at) {
    first = first_line;
    count = line_count;
    stride = divide_up(count, multiple) * multiple;
    for (Index i = 0; i < divide_up(count, 32) * 32; ++i) {
      const double x = i < count ? coordinate(lines.across, first + i) : 0;
      places[i] = x * x <= rim_squared<double>(false) ? x : 0;
      const Chord chord = chord_at(places[i]);
      const double to_twice_u = 4 / chord.length;
      scale[i] = static_cast<S>(to_twice_u);
      offset[i] = static_cast<S>(mul_add(Single<double>{-chord.inner}, {to_twice_u}, {-2}).v);
    }
  }

  [[nodiscard]] ChordSeries<S> series(S* terms, int pairs) const {
    return {terms, stride, pairs, scale.items, offset.items};
  }

  Index first;
  Index count;
  Index stride;                                  // the count in whole vectors
  alignas(64) Array<double, most_lines> places;  // x, which runs across the lines
  alignas(64) Array<S, most_lines> scale;
  alignas(64) Array<S, most_lines> offset;
};

/// 1 - x^2, without cancellation.
inline double half_chord_squared(double x) { return (1 - x) * (1 + x); }

inline int pairs_for(int degree) { return greater(degree / 2 + 1, 2); }

}  // namespace zernix::detail::inline ZERNIX_ISA
