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

/// A sum has `sum` and `images`, and an adjoint has `data` and `adjoint`. With one `sum` as
/// well, `data` finds that in its buffer, and can make a residual of it.
template <class S>
struct ChordJob {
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

/// How many pixels make a chord clearly cheaper than its pixels one by one, by counts of
/// operations; or 0 if none do, as for a thin selection from a high degree.
template <class S>
Index shortest_chord(const Schedule<S>& schedule, int outputs) {
  const StepCount terms = schedule.degree + 1;
  const StepCount at_node = 3 * schedule.work / 2 + 4 * schedule.chain_count + 40;
  const StepCount saved = at_node - 3 * terms;
  if (schedule.algorithm != Algorithm::automatic || schedule.chain_count == 0 || saved <= 0 ||
      schedule.obscuration > widest_chord_obscuration ||
      terms > lesser(most_chord_terms, chord_capacity / outputs)) {
    return 0;
  }
  return static_cast<Index>((terms * (at_node + 100) + 2500) / saved + terms / 4);
}

template <class S>
bool chords_pay(const Schedule<S>& schedule, const Lines& lines, int outputs = 1) {
  const Index shortest = shortest_chord(schedule, outputs);
  return shortest > 0 && lines.count > 0 && lines.size / lines.count > shortest;
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
