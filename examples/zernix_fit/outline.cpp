#include <algorithm>
#include <complex>
#include <numbers>
#include <random>

#include "zernix_fit/outline.hpp"

namespace zernix_fit {
namespace {

using Point = std::complex<double>;
using Points = std::vector<Point>;

Point centre_of(const Circle& circle) { return {circle.x, circle.y}; }

/// Twice the area of the triangle, positive if it turns left.
double turn(Point a, Point b, Point c) { return (std::conj(b - a) * (c - a)).imag(); }

/// Andrew's monotone chain.
Points hull_of(Points points) {
  std::ranges::sort(points, {}, [](Point p) { return std::pair(p.real(), p.imag()); });
  Points hull;
  for (int half = 0; half < 2 && points.size() > 1; ++half) {
    const std::size_t start = hull.size();
    for (const Point p : points) {
      while (hull.size() >= start + 2 && turn(hull[hull.size() - 2], hull.back(), p) <= 0) {
        hull.pop_back();
      }
      hull.push_back(p);
    }
    hull.pop_back();
    std::reverse(points.begin(), points.end());
  }
  return points.size() > 1 ? hull : points;
}

/// The convex hull of the samples, gathered in batches.
struct Outline {
  Points hull;
  double count = 0;

  explicit Outline(const Measurement& measurement) {
    std::size_t batch = 1 << 12;
    measurement.for_each([&](double x, double y, double /*value*/) {
      hull.emplace_back(x, y);
      ++count;
      if (hull.size() > batch) {
        hull = hull_of(std::move(hull));
        batch = std::max(batch, 2 * hull.size());
      }
    });
    hull = hull_of(std::move(hull));
  }

  /// The circle about a centre that just holds it.
  [[nodiscard]] Circle about(Point centre) const {
    double radius = 0;
    for (const Point p : hull) {
      radius = std::max(radius, std::abs(p - centre));
    }
    return {centre.real(), centre.imag(), radius};
  }

  [[nodiscard]] double area() const {
    double twice = 0;
    for (std::size_t i = 2; i < hull.size(); ++i) {
      twice += turn(hull[0], hull[i - 1], hull[i]);
    }
    return twice / 2;
  }

  /// The share of a circle's rim that it follows, as closely as its samples can.
  [[nodiscard]] double share_on(const Circle& circle) const {
    const double spacing = circle.radius * std::sqrt(std::numbers::pi / count);
    const double inner = 0.99 * circle.radius - 1.5 * spacing;
    double angle = 0;
    for (std::size_t i = 0; i < hull.size(); ++i) {
      const Point a = hull[i] - centre_of(circle);
      const Point b = hull[(i + 1) % hull.size()] - centre_of(circle);
      angle += std::abs(a + b) / 2 >= inner ? std::arg(std::conj(a) * b) : 0;
    }
    return angle / (2 * std::numbers::pi);
  }
};

Point circumcentre(Point a, Point b, Point c) {
  const Point offset = std::norm(b - a) * (c - a) - std::norm(c - a) * (b - a);
  return a + offset / Point(0, 2 * turn(a, b, c));
}

/// The centre of the smallest circle that holds the points, by Welzl's algorithm.
Point smallest_centre(Points points) {
  std::shuffle(points.begin(), points.end(), std::minstd_rand(points.size()));
  Point centre = points[0];
  Point on_rim = points[0];
  const auto outside = [&](Point p) {
    return std::norm(p - centre) > std::norm(on_rim - centre) * (1 + 1e-12);
  };
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (!outside(points[i])) {
      continue;
    }
    centre = on_rim = points[i];
    for (std::size_t j = 0; j < i; ++j) {
      if (!outside(points[j])) {
        continue;
      }
      centre = (points[i] + points[j]) / 2.0;
      for (std::size_t k = 0; k < j; ++k) {
        centre = outside(points[k]) ? circumcentre(points[i], points[j], points[k]) : centre;
      }
    }
  }
  return centre;
}

/// More than half of a round edge fixes its circle, which is then the smallest that holds it.
constexpr double enough_rim = 0.48;

FoundCircle circle_of_image(const Outline& outline) {
  const auto [left, right] =
      std::ranges::minmax(outline.hull, {}, [](Point p) { return p.real(); });
  const auto [top, bottom] =
      std::ranges::minmax(outline.hull, {}, [](Point p) { return p.imag(); });
  const Point middle((left.real() + right.real()) / 2, (top.imag() + bottom.imag()) / 2);
  const Point half(right.real() - middle.real(), bottom.imag() - middle.imag());
  const bool in_a_corner = std::ranges::any_of(outline.hull, [&](Point p) {
    return Point(std::abs((p - middle).real()), std::abs((p - middle).imag())) == half;
  });
  const Circle inside{middle.real(), middle.imag(),
                      std::max(std::min(half.real(), half.imag()), 0.5)};
  const Circle around = outline.about(middle);
  const Circle smallest = outline.about(smallest_centre(outline.hull));
  // Pixels alone put the middle up to half a pixel off each way, and a ragged edge a little more.
  const double offset = std::abs(centre_of(smallest) - middle);
  const bool off_centre = offset > std::max(0.75, 0.005 * around.radius);
  if ((off_centre || offset > 0.01 * around.radius) && outline.share_on(smallest) > enough_rim) {
    // Little more than half of it leaves the centre loose by a pixel.
    return {smallest, "from the round part of the data's edge", outline.share_on(smallest) > 0.62};
  }
  if (in_a_corner) {
    return {inside, "the largest circle inside the data's rectangle",
            outline.area() >= 0.9 * 4 * half.real() * half.imag()};
  }
  return {around, "the circle about the middle of the data that just holds them",
          !off_centre && outline.share_on(around) > enough_rim};
}

}  // namespace

FoundCircle find_circle(const Measurement& measurement) {
  const Outline outline(measurement);
  if (outline.hull.empty()) {
    refuse("every sample is empty or masked");
  }
  if (!measurement.is_list()) {
    return circle_of_image(outline);
  }
  const Circle smallest = outline.about(smallest_centre(outline.hull));
  return {smallest, "the smallest circle that holds the points",
          outline.share_on(smallest) > enough_rim};
}

}  // namespace zernix_fit
