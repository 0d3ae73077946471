// Samples read point by point. The unusable ones are left out, and polar coordinates become
// Cartesian.
#pragma once

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/fitting/samples.hpp>
#include <zernix/detail/image/rim.hpp>
#include <zernix/detail/numbers/trigonometry.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class PointReader {
  using S = typename W::Scalar;
  using Given = SampleColumns<const S>;

 public:
  PointReader(const Samples<S>& samples, Index capacity, Arena& arena)
      : samples_(samples), indices_(arena.reserve<Index>(capacity)) {}

  /// Where each sample of the last read() stood in the caller's data.
  [[nodiscard]] const Index* indices() const { return indices_; }

  /// Returns how many of these points it kept.
  Index read(Index first, Index count, const SampleColumns<S>& to, PointCounts& counts) {
    Given from{{{to.axes[0], to.axes[1], to.axes[2]}}, to.weights, {{to.data[0], to.data[1]}}};
    each_input(from, to, [&](const Source<S>& source, const S*& given, S* column) {
      given = view_run(source, first, count, count, column);
    });
    const Index size = list_usable(from, first, count, counts);
    each_input(from, to,
               [&, indices = indices_](const Source<S>& /*source*/, const S* given, S* column) {
                 if (size < count || given != column) {
                   for (Index i = 0; i < size; ++i) {
                     column[i] = given[indices[i] - first];
                   }
                 }
               });
    if (samples_.kind == Coordinates::polar) {
      to_cartesian(to.axes[0], to.axes[1], size);
    }
    counts.points_used += size;
    return size;
  }

 private:
  /// Calls body(source, its numbers, its column) for each that the caller gave.
  template <class Body>
  void each_input(Given& from, const SampleColumns<S>& to, const Body& body) const {
    for (int axis = 0; axis < dimensions_of(samples_.kind); ++axis) {
      body(samples_.coordinates[axis], from.axes[axis], to.axes[axis]);
    }
    if (samples_.weighted) {
      body(samples_.weights, from.weights, to.weights);
    }
    for (int component = 0; component < given_components(samples_); ++component) {
      body(samples_.data[component], from.data[component], to.data[component]);
    }
  }

  /// Nearly all samples pass a quick test, on the sum of their numbers. The rest are examined.
  Index list_usable(const Given from, Index first, Index count, PointCounts& counts) {
    const S rim = rim_squared<S>(samples_.float_coordinates);
    const S hole(hole_squared(samples_.image[0].obscuration));
    const S y_share(samples_.kind == Coordinates::cartesian ? 1.0 : 0.0);  // of rho^2
    const bool weighted = samples_.weighted;
    // The torus has a third coordinate, but no second component.
    const S* const last = samples_.kind == Coordinates::toroidal ? from.axes[2] : from.data[1];
    Index* next = indices_;
    for (Index i = 0; i < count; ++i) {
      const S square =
          from.axes[0][i] * from.axes[0][i] + (y_share * from.axes[1][i]) * from.axes[1][i];
      const S all = square + from.axes[1][i] + from.data[0][i] + last[i];
      const bool inside = square <= rim && square > hole;
      const bool ordinary = is_finite(all) && inside &&
                            (!weighted || (is_finite(from.weights[i]) && from.weights[i] > 0));
      if (ordinary || examine(from, i, is_finite(square) && inside, counts)) {
        *next++ = first + i;
      }
    }
    return next - indices_;
  }

  /// Whether a sample is usable after all. If not, it is counted.
  bool examine(const Given& from, Index i, bool inside, PointCounts& counts) const {
    const bool located =
        is_finite(from.axes[0][i]) && is_finite(from.axes[1][i]) && is_finite(from.axes[2][i]);
    if (located && !inside && !samples_.keep_outside) {
      ++counts.points_outside;
      return false;
    }
    const bool measured = is_finite(from.data[0][i]) && is_finite(from.data[1][i]);
    return is_usable(from.weights[i], located && measured, counts);
  }

  static void to_cartesian(S* rho_then_x, S* theta_then_y, Index size) {
    for (Index i = 0; i < size; i += W::width) {
      const W rho = W::load(rho_then_x + i);
      const Complex<W> unit = unit_at<W>(1, W::load(theta_then_y + i));
      (rho * unit.real).store(rho_then_x + i);
      (rho * unit.imaginary).store(theta_then_y + i);
    }
  }

  const Samples<S>& samples_;
  Index* indices_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
