// The aperture as columns, so that a sum over it can be taken one direction at a time.
//
// Its first quadrant has two regions: the cap, right of the obscuration, and the strip above that.
// Each is the image of the square 0 <= a, b <= 1. A column lies at x = r cos(a angle), where r is
// the radius of the rim or of the obscuration, which takes the square root out of that edge; b runs
// up the column.
#pragma once

#include <cmath>
#include <numbers>

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/diffraction/job.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Nodes from 0 to 1.
struct Fractions {
  const double* data;
  Index size;
};

class Region {
 public:
  Region(double obscuration, bool is_strip)
      : radius(is_strip ? obscuration : 1),
        angle(is_strip ? std::numbers::pi / 2 : std::acos(obscuration)),
        tallest(std::sqrt((1 - obscuration) * (1 + obscuration))),
        is_strip_(is_strip) {}

  struct Column {
    double x;
    double bottom;
    double height;
    double share;  // of the aperture's area, per unit of a
  };

  [[nodiscard]] Column column(double a) const {
    const double edge = radius * std::sin(a * angle);
    const double area = tallest * tallest;  // over pi
    const double height = is_strip_ ? area / (edge + std::sqrt(area + edge * edge)) : edge;
    return {radius * std::cos(a * angle), is_strip_ ? edge : 0, height,
            edge * angle * height / (std::numbers::pi * area)};
  }

  /// The logarithm of the widest Bernstein ellipse about 0 <= a <= 1 in which the map is analytic.
  /// The top of the strip has a branch point where x is 1.
  [[nodiscard]] double analytic_reach() const {
    const double off_axis = is_strip_ ? 2 * std::asinh(tallest / radius) / angle : 1e9;
    return std::acosh((std::hypot(2.0, off_axis) + off_axis) / 2);
  }

  /// W at each (a, b) and its three mirror images. b runs fastest, then the sign of x, then that of
  /// y, and a last.
  double* sample(const DiffractionJob& job, Fractions a, Fractions b, Arena& arena) const {
    const Index count = 4 * a.size * b.size;
    double* const values = arena.reserve<double>(3 * count);
    double* x = values + count;
    double* y = x + count;
    for (Index l = 0; l < a.size; ++l) {
      const Column at = column(a.data[l]);
      for (int quadrant = 0; quadrant < 4; ++quadrant) {
        for (Index k = 0; k < b.size; ++k) {
          *x++ = quadrant % 2 == 0 ? at.x : -at.x;
          *y++ = (quadrant < 2 ? 1 : -1) * (at.bottom + at.height * b.data[k]);
        }
      }
    }
    job.sum(values + count, values + 2 * count, count, values);
    return values;
  }

  const double radius;
  const double angle;
  const double tallest;  // no column is taller

 private:
  bool is_strip_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
