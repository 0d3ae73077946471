// Sums and adjoints on an image, in O(degree) per pixel.
//
// A chord is the part of a line of pixels that the aperture covers, whether the image shows it or
// not. Along it, a surface of degree n is a polynomial of degree n, which has a Chebyshev series.
// A method finds the series of a group of lines, and Clenshaw's rule draws their pixels. So a
// pixel's value depends on nothing but its coordinates and the method. The adjoint is the
// transpose.
//
// The error follows the largest value on the aperture. Beyond its edges the modes grow, so pixels
// there go one by one, as scattered points.
#pragma once

#include <cstdint>

#include <zernix/detail/image/lines.hpp>
#include <zernix/detail/kernels/tables.hpp>

namespace zernix::detail {

/// The most pixels that are read at once.
inline constexpr int chord_capacity = 512;

inline constexpr int most_chord_terms = koornwinder_degree + 1;

/// Up to this many, an adjoint leaves room on the stack for a Fitter's frame.
inline constexpr int few_chord_terms = 128;

/// On a thinner annulus the modes are too steep for the bound on the error.
inline constexpr double widest_chord_obscuration = 0.7;

/// The doubles that Koornwinder's method keeps on the stack: for coefficients, and for derivatives.
inline constexpr int koornwinder_capacity = 5952;
inline constexpr int derivative_capacity = 2 * most_chord_terms;

/// An adjoint has its pixels' sums on the stack too.
inline constexpr int koornwinder_adjoint_terms = 256;

/// x and y.
template <class S>
using PointsToSum = Array<Source<S>, 2>;

enum class ChordVerb : std::uint8_t {
  sum,       // draws the coefficients' surface into `images`
  adjoint,   // adds the adjoint of `data` to `result`
  residual,  // the same, but `data` finds the surface's pixels in its buffer, to subtract them
};

template <class S>
struct ChordJob {
  ChordVerb verb;
  const Tables<S>& tables;
  const Lines& lines;
  int threads = 1;
  int outputs = 1;
  const Array<int, 2>* orders;  // of each output's derivative, by x and by y; the last is highest
  Source<S> coefficients{};
  Target<S> result{};
  /// The same sum at scattered points. It writes `count` outputs from `first`, one after another.
  Callback<void(const PointsToSum<S>&, int first, int count, S* values)> sum{};
  /// The same adjoint there.
  Callback<void(const PointsToSum<S>&, const S* values)> adjoint{};
  /// A span's data, which may be put in the buffer.
  Callback<const S*(const Span&, S* buffer)> data{};
  /// One per output, whose columns are the lines; or if `packed`, one column of the spans' pixels.
  const MatrixView<S>* images = nullptr;
  bool packed = false;
  S fill{};                     // for the other pixels of an image
  const Lines* rows = nullptr;  // the same pixels, if the lines are columns and rows are contiguous
};

inline namespace ZERNIX_ISA {

enum class ChordMethod : std::uint8_t { none, koornwinder, nodes };

/// The cheapest for a pupil of this radius. It must not depend on how much of that an image shows.
/// The costs are rough counts of operations on one line, not measurements: near a break-even,
/// either choice takes about the same time. `order` is the total of the highest derivative.
template <class S>
ChordMethod chord_method(const Tables<S>& tables, const Lines& lines, ChordVerb verb, int order) {
  constexpr double to_load_a_point = 40;
  constexpr double to_turn_to_a_chain = 4;
  constexpr double to_draw_a_term = 3;  // at one pixel
  constexpr double to_set_up_a_line = 400;
  const Schedule<S>& schedule = tables.schedule;
  const double terms = schedule.degree + 1;
  if (schedule.algorithm != Algorithm::automatic || schedule.chain_count == 0 ||
      schedule.obscuration > widest_chord_obscuration || terms > most_chord_terms) {
    return ChordMethod::none;
  }
  const double width = 2 * std::fabs(lines.along.radius);
  const double at_point = 1.5 * static_cast<double>(schedule.work) + to_load_a_point +
                          to_turn_to_a_chain * static_cast<double>(schedule.chain_count);
  const double saved = 0.75 * width * (at_point - to_draw_a_term * terms) - to_set_up_a_line;
  const double by_nodes = terms * (at_point + terms + to_load_a_point);

  // The change of basis serves all lines if its result fits, and else a group of them.
  const double room = verb == ChordVerb::residual ? koornwinder_capacity / 2 : koornwinder_capacity;
  const double lines_served = terms * (terms + 16) / 2 <= room ? width : lesser(width, 8.0);
  const double by_koornwinder = terms * terms * (2 + terms / lines_served);
  const bool fits =
      verb == ChordVerb::sum || terms <= lesser<double>(room / 16, koornwinder_adjoint_terms);
  if (tables.koornwinder != nullptr && fits && 2 * order * terms <= derivative_capacity &&
      by_koornwinder < lesser(by_nodes, saved)) {
    return ChordMethod::koornwinder;
  }
  return by_nodes < saved ? ChordMethod::nodes : ChordMethod::none;
}

/// Calls body(points), whose coordinates come from produce(along the lines?, first, count, to).
template <class S, class Produce, class Body>
void with_axes(const Lines& lines, Index size, const Produce& produce, const Body& body) {
  const auto x = [&](Index first, Index count, S* to) {
    produce(lines.are_rows, first, count, to);
  };
  const auto y = [&](Index first, Index count, S* to) {
    produce(!lines.are_rows, first, count, to);
  };
  body(PointsToSum<S>{{source_from<S>(x, size), source_from<S>(y, size)}});
}

template <class S>
bool chords_pay(const Tables<S>& tables, const Lines& lines) {
  return lines.count > 0 && chord_method(tables, lines, ChordVerb::sum, 0) != ChordMethod::none;
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
