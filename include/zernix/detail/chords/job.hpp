// Sums and adjoints on an image, in O(degree) per pixel.
//
// Along a line of pixels, a surface of degree n is a polynomial of degree n. So its values at the
// n + 1 Chebyshev nodes of a run of pixels, a chord, fix it there, and Clenshaw's rule draws it.
// The adjoint is the transpose: it gathers a chord's pixels into weights at its nodes. The nodes
// are scattered points for the plan's own kernels, so every list, derivative and aperture is
// served.
//
// A chord's error follows the largest value on it. So chords end where the modes start to grow, at
// the edges of the aperture. Pixels beyond those, and those of short runs, are their own nodes.
#pragma once

#include <cstdint>

#include <zernix/detail/image/lines.hpp>
#include <zernix/detail/numbers/finite.hpp>
#include <zernix/detail/schedule/schedule.hpp>

namespace zernix::detail {

/// The most values at nodes that are held at once, and the most pixels that are read at once.
inline constexpr int chord_capacity = 1024;
inline constexpr int most_chord_terms = 512;

/// On a thinner annulus the modes are too steep for the bound on the error.
inline constexpr double widest_chord_obscuration = 0.7;

/// x and y.
template <class S>
using NodeSources = Array<Source<S>, 2>;

enum class ChordVerb : std::uint8_t {
  sum,       // draws `sum` into `images`
  adjoint,   // takes `data` to `adjoint`
  residual,  // the same, but `data` finds the pixels of `sum` in its buffer, to subtract them
};

template <class S>
struct ChordJob {
  ChordVerb verb;
  const Schedule<S>& schedule;
  const Lines& lines;
  int threads = 1;
  int outputs = 1;
  /// Writes the outputs at the nodes, one after another.
  Callback<void(const NodeSources<S>&, S* values)> sum{};
  /// One per output, whose columns are the lines; or if `packed`, one column of the spans' pixels.
  /// Other pixels of those lines may be overwritten.
  const MatrixView<S>* images = nullptr;
  bool packed = false;
  /// A span's data, which may be put in the buffer.
  Callback<const S*(const Span&, S* buffer)> data{};
  /// Adds the adjoint of these values to the result.
  Callback<void(const NodeSources<S>&, const S* values)> adjoint{};
};

inline namespace ZERNIX_ISA {

/// How many pixels make a chord clearly cheaper than its pixels one by one; or 0 if none do, as for
/// a thin selection from a high degree. The costs are rough counts of operations, not measurements:
/// near the break-even, either choice takes about the same time.
template <class S>
Index shortest_chord(const Schedule<S>& schedule, int outputs) {
  constexpr StepCount to_load_a_point = 40;
  constexpr StepCount to_turn_to_a_chain = 4;
  constexpr StepCount to_draw_a_term = 3;    // at one pixel
  constexpr StepCount to_find_a_term = 100;  // from the values at the nodes
  constexpr StepCount to_set_up_a_chord = 2500;
  const StepCount terms = schedule.degree + 1;
  const StepCount at_node =
      3 * schedule.work / 2 + to_turn_to_a_chain * schedule.chain_count + to_load_a_point;
  const StepCount saved = at_node - to_draw_a_term * terms;  // by each pixel
  if (schedule.algorithm != Algorithm::automatic || schedule.chain_count == 0 || saved <= 0 ||
      schedule.obscuration > widest_chord_obscuration ||
      terms > lesser(most_chord_terms, chord_capacity / outputs)) {
    return 0;
  }
  const StepCount break_even = (terms * (at_node + to_find_a_term) + to_set_up_a_chord) / saved;
  return static_cast<Index>(break_even + terms / 4);
}

template <class S>
bool chords_pay(const Schedule<S>& schedule, const Lines& lines, int outputs = 1) {
  const Index shortest = shortest_chord(schedule, outputs);
  return shortest > 0 && lines.count > 0 && lines.size / lines.count > shortest;
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
