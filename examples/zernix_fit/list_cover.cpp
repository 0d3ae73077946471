#include <algorithm>
#include <map>
#include <numbers>
#include <numeric>
#include <set>

#include "zernix_fit/list_cover.hpp"

namespace zernix_fit {
namespace {

using PlacesOnDisc = std::vector<Eigen::Vector2d>;

constexpr double rounding = 2e-3;  // of coordinates with three decimals

/// Of the samples that were used, on the unit disc.
PlacesOnDisc places_of(const Analysis& analysis) {
  const Measurement& list = analysis.measurement;
  const Circle& circle = analysis.aperture;
  PlacesOnDisc places;
  for (Index i = 0; i < list.x.size(); ++i) {
    if (!std::isnan(analysis.maps[0].values(i, 0))) {
      places.emplace_back((list.x[i] - circle.x) / circle.radius,
                          (list.y[i] - circle.y) / circle.radius);
    }
  }
  return places;
}

/// Their radii, if the samples are a scan of rings. The samples' own radii rise.
std::vector<double> rings_of(const std::vector<double>& radii) {
  std::vector<double> rings;
  std::vector<std::size_t> counts;
  for (std::size_t i = 0, first = 0; i < radii.size(); ++i) {
    if (radii[i] > radii[first] + rounding) {
      return {};
    }
    if (i + 1 == radii.size() || radii[i + 1] > radii[i] + rounding) {
      rings.push_back(radii[i]);
      counts.push_back(i + 1 - first);
      first = i + 1;
    }
  }
  // A lattice has few samples at each radius, and even rings have more the longer they are.
  const bool is_scan =
      rings.size() > 1 && radii.size() >= 16 * rings.size() && 2 * counts.back() <= 3 * counts[1];
  return is_scan ? rings : std::vector<double>();
}

/// From each of some rising numbers to the next.
std::vector<double> steps_of(std::vector<double> numbers) {
  std::adjacent_difference(numbers.begin(), numbers.end(), numbers.begin());
  numbers.erase(numbers.begin());
  return numbers;
}

std::vector<double> sorted(std::vector<double> numbers) {
  std::ranges::sort(numbers);
  return numbers;
}

/// A step over the mean of those beside it. The first, from the hole, may be of any shortness, and
/// so is no measure for the second.
double over_neighbours(const std::vector<double>& steps, std::size_t i) {
  const bool has_before = i > 1;
  const bool has_after = i + 1 < steps.size();
  if (!has_before && !has_after) {
    return 1;
  }
  return steps[i] /
         std::midpoint(steps[has_before ? i - 1 : i + 1], steps[has_after ? i + 1 : i - 1]);
}

/// Whether a step outwards, from the hole or from a ring, is far longer than its neighbours, or
/// than most. In a scan by equal areas the first ones are, by design.
bool lacks_rings(std::vector<double> rings, double obscuration) {
  constexpr double shortest_gap = 0.05;
  if (rings.front() > obscuration + rounding) {
    rings.insert(rings.begin(), obscuration);
  }
  const std::vector<double> steps = steps_of(rings);
  std::ranges::transform(rings, rings.begin(), [](double radius) { return radius * radius; });
  const std::vector<double> areas = steps_of(rings);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (steps[i] > shortest_gap && over_neighbours(steps, i) > 1.6 &&
        std::abs(over_neighbours(areas, i) - 1) > 0.15) {
      return true;
    }
  }
  return std::ranges::max(steps) > std::max(2.5 * sorted(steps)[steps.size() / 2], shortest_gap) &&
         std::ranges::max(areas) > 1.5 * sorted(areas)[areas.size() / 4];
}

/// The half-axes of an empty ellipse that the samples' spacing does not explain. Scattered samples
/// leave wider ones than a lattice does, and an oblong lattice leaves long ones.
Eigen::Array2d least_gap(const PlacesOnDisc& places, double spacing) {
  constexpr double resolution = 1e4;  // to the radius
  std::array<std::set<double>, 2> lines;
  for (const Eigen::Vector2d& at : places) {
    lines[0].insert(std::round(resolution * at.x()));
    lines[1].insert(std::round(resolution * at.y()));
  }
  if (lines[0].size() * lines[1].size() >= 8 * places.size()) {
    return Eigen::Array2d::Constant(std::max(2.2 * spacing, 0.1));
  }
  const auto median_step = [](const std::set<double>& own) {  // a gap makes a few of them long
    const std::vector<double> steps = sorted(steps_of({own.begin(), own.end()}));
    return steps.empty() ? 0 : steps[(steps.size() - 1) / 2] / resolution;
  };
  // A lattice that is staggered or turned has a sample at only some crossings of its lines.
  Eigen::Array2d step(median_step(lines[0]), median_step(lines[1]));
  double& finer = step[step[0] < step[1] ? 0 : 1];
  finer = std::max(finer, spacing * spacing / std::max(step.maxCoeff(), spacing));
  return (0.85 * step).max(std::max(1.1 * spacing, 0.05));
}

bool has_empty_ellipse(const PlacesOnDisc& places, const Eigen::Array2d& reach,
                       double obscuration) {
  constexpr int steps = 32;  // to the radius
  std::map<std::pair<long, long>, Eigen::Vector2d> thinned;
  for (const Eigen::Vector2d& at : places) {
    thinned.try_emplace({std::lround(steps * at.x()), std::lround(steps * at.y())}, at);
  }
  for (int i = -steps; i <= steps; ++i) {
    for (int j = -steps; j <= steps; ++j) {
      const Eigen::Array2d probe = Eigen::Array2d(i, j) / steps;
      const auto is_near = [&](const auto& entry) {
        return ((entry.second.array() - probe) / reach).matrix().norm() < 1;
      };
      if ((probe.abs() - reach / 2).max(0).matrix().norm() >= obscuration &&
          (probe.abs() + reach / 2).matrix().norm() < 1 && std::ranges::none_of(thinned, is_near)) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

ListCover cover_of_list(const Analysis& analysis, double obscuration) {
  const PlacesOnDisc places = places_of(analysis);
  std::vector<double> radii(places.size());
  std::ranges::transform(places, radii.begin(), [](const auto& at) { return at.norm(); });
  std::ranges::sort(radii);
  const double spacing = std::sqrt(std::numbers::pi * (1 - obscuration * obscuration) /
                                   static_cast<double>(places.size()));
  if (radii.empty() || 1 - radii.back() > std::max(spacing / 2, 0.005)) {
    return ListCover::gaps;
  }
  // The hole's edge is shorter than the rim, so samples come less close to it.
  const double nearest = radii.front();
  const bool misses_edge = obscuration > 0 && nearest - obscuration > std::max(spacing, 0.02) &&
                           nearest * nearest - obscuration * obscuration > 4 * spacing * spacing;
  const std::vector<double> rings = rings_of(radii);
  // What lies within a scan's first ring is for lacks_rings() to judge.
  const double hole = rings.empty() ? obscuration : rings[rings[0] > rounding ? 0 : 1];
  if ((rings.empty() ? misses_edge : lacks_rings(rings, obscuration)) ||
      has_empty_ellipse(places, least_gap(places, spacing), hole)) {
    return ListCover::gaps;
  }
  return rings.empty() ? ListCover::whole : ListCover::rings;
}

}  // namespace zernix_fit
