#include <algorithm>
#include <map>
#include <numbers>
#include <set>

#include "zernix_fit/gaps.hpp"

namespace zernix_fit {
namespace {

/// Any pixel counts, also one off the image. A circle that is found may be a pixel out.
bool image_has_gaps(const Analysis& analysis, double obscuration) {
  const Measurement& map = analysis.measurement;
  const MatrixXd& used = analysis.maps[0].values;
  const Circle& circle = analysis.aperture;
  const double pixel = std::max(map.stretch, 1.0);
  const double outer = circle.radius - std::max(pixel, map.rim_left_out);
  const double inner = obscuration > 0 ? obscuration * circle.radius + pixel : -1;
  for (Index j = -1; j <= used.cols(); ++j) {
    for (Index i = -1; i <= used.rows(); ++i) {
      const auto [x, y] = map.place_of(i, j);
      const bool is_on_image = i >= 0 && j >= 0 && i < used.rows() && j < used.cols();
      if (!is_on_image || std::isnan(used(i, j))) {
        const double distance = std::hypot(x - circle.x, y - circle.y);
        if (distance < outer && distance > inner) {
          return true;
        }
      }
    }
  }
  return false;
}

/// A gap is an empty disc that the samples' spacing does not explain. Scattered samples leave wider
/// ones than a lattice does.
bool list_has_gaps(const Analysis& analysis, double obscuration) {
  constexpr int steps = 32;  // to the radius
  const Measurement& list = analysis.measurement;
  const Circle& circle = analysis.aperture;
  const auto count = static_cast<double>(analysis.used);
  std::map<std::pair<long, long>, Eigen::Vector2d> thinned;
  std::array<std::set<long>, 2> lines;
  for (Index i = 0; i < list.x.size(); ++i) {
    if (!std::isnan(analysis.maps[0].values(i, 0))) {
      const Eigen::Vector2d at((list.x[i] - circle.x) / circle.radius,
                               (list.y[i] - circle.y) / circle.radius);
      thinned.try_emplace({std::lround(steps * at.x()), std::lround(steps * at.y())}, at);
      lines[0].insert(std::lround(1e4 * at.x()));
      lines[1].insert(std::lround(1e4 * at.y()));
    }
  }
  const bool is_lattice = static_cast<double>(lines[0].size() * lines[1].size()) < 8 * count;
  const double spacing = std::sqrt(std::numbers::pi * (1 - obscuration * obscuration) / count);
  const double reach = std::max((is_lattice ? 1.1 : 2.2) * spacing, 0.1);
  const double inner = obscuration > 0 ? obscuration + reach / 2 : -1;
  for (int i = -steps; i <= steps; ++i) {
    for (int j = -steps; j <= steps; ++j) {
      const Eigen::Vector2d probe = Eigen::Vector2d(i, j) / steps;
      const auto is_near = [&](const auto& entry) { return (entry.second - probe).norm() < reach; };
      if (probe.norm() > inner && probe.norm() < 1 - reach / 2 &&
          std::ranges::none_of(thinned, is_near)) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

bool has_gaps(const Analysis& analysis, double obscuration) {
  return analysis.measurement.is_list() ? list_has_gaps(analysis, obscuration)
                                        : image_has_gaps(analysis, obscuration);
}

}  // namespace zernix_fit
