// The aperture as columns, so that a sum over it can be taken one direction at a time.
//
// Its first quadrant has two regions: the cap, right of the obscuration, and the strip above that.
// Each is the image of the square 0 <= a, b <= 1. A column lies at x = r cos(a angle), where r is
// the radius of the rim or of the obscuration, which takes the square root out of that edge; b runs
// up the column. The disc is all cap, and periodic in a.
#pragma once

#include <cmath>
#include <numbers>

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/diffraction/job.hpp>
#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Nodes from 0 to 1.
struct Fractions {
  const double* data;
  Index size;
};

struct Columns {
  const double* x;
  const double* bottom;
  const double* height;
  const double* share;  // of the aperture's area, per unit of a
  Index size;

  /// The nodes at each b, and their three mirror images. The lanes run fastest, which are columns;
  /// then b, the sign of x, that of y, and last the groups of lanes. `xs` has room for x and y.
  template <class W>
  PupilPoints points(Fractions b, double* xs) const {
    const Index count = 4 * size * b.size;
    double* const ys = xs + count;
    for (Index l = 0, i = 0; l < size; l += W::width) {
      for (int quadrant = 0; quadrant < 4; ++quadrant) {
        const W across = number<W>(quadrant % 2 == 0 ? 1 : -1) * W::load(x + l);
        const W sign = number<W>(quadrant < 2 ? 1 : -1);
        for (Index k = 0; k < b.size; ++k, i += W::width) {
          across.store(xs + i);
          (sign * y<W>(l, b.data[k])).store(ys + i);
        }
      }
    }
    return {xs, ys, count};
  }

  template <class W>
  [[nodiscard]] ZERNIX_ALWAYS_INLINE W y(Index l, double b) const {
    return mul_add(W::load(height + l), W::constant(b), W::load(bottom + l));
  }
};

class Region {
 public:
  Region(double obscuration, bool is_strip)
      : radius(is_strip ? obscuration : 1),
        angle(is_strip ? std::numbers::pi / 2 : std::acos(obscuration)),
        tallest(std::sqrt((1 - obscuration) * (1 + obscuration))),
        is_periodic(obscuration == 0),
        is_strip_(is_strip) {}

  Columns columns(Fractions a, Arena& arena) const {
    double* const x = arena.reserve<double>(4 * a.size);
    double* const bottom = x + a.size;
    double* const height = bottom + a.size;
    double* const share = height + a.size;
    const double area = tallest * tallest;  // over pi
    for (Index l = 0; l < a.size; ++l) {
      const double edge = radius * std::sin(a.data[l] * angle);
      x[l] = radius * std::cos(a.data[l] * angle);
      bottom[l] = is_strip_ ? edge : 0;
      height[l] = is_strip_ ? area / (edge + std::sqrt(area + edge * edge)) : edge;
      share[l] = edge * angle * height[l] / (std::numbers::pi * area);
    }
    return {x, bottom, height, share, a.size};
  }

  /// The logarithm of the widest Bernstein ellipse about 0 <= a <= 1 in which the map is analytic.
  /// The top of the strip has a branch point where x is 1.
  [[nodiscard]] double analytic_reach() const {
    const double off_axis = is_strip_ ? 2 * std::asinh(tallest / radius) / angle : 1e9;
    return std::acosh((std::hypot(2.0, off_axis) + off_axis) / 2);
  }

  const double radius;
  const double angle;
  const double tallest;  // no column is taller
  const bool is_periodic;

 private:
  bool is_strip_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
