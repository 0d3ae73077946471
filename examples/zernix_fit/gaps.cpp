#include <algorithm>
#include <map>
#include <numbers>
#include <numeric>
#include <set>

#include "zernix_fit/gaps.hpp"

namespace zernix_fit {
namespace {

/// Any pixel counts, also one off the image. An edge may be ragged by a pixel, but not that all
/// round.
bool image_has_gaps(const Analysis& analysis, const MatrixXd& pupil, double obscuration) {
  const Measurement& map = analysis.measurement;
  const Circle& circle = analysis.aperture;
  const double pixel = std::max(map.stretch, 1.0);
  double ragged = 0;
  for (Index j = -1; j <= pupil.cols(); ++j) {
    for (Index i = -1; i <= pupil.rows(); ++i) {
      const bool is_on_image = i >= 0 && j >= 0 && i < pupil.rows() && j < pupil.cols();
      if (is_on_image && !std::isnan(pupil(i, j))) {
        continue;
      }
      const auto [x, y] = map.place_of(i, j);
      const double distance = std::hypot(x - circle.x, y - circle.y);
      const double depth =
          std::min(circle.radius - distance,
                   obscuration > 0 ? distance - obscuration * circle.radius : HUGE_VAL);
      if (depth > pixel) {
        return true;
      }
      ragged += depth > 0.05 ? map.stretch : 0;
    }
  }
  return ragged > (1 + obscuration) * circle.radius;
}

constexpr double line_resolution = 1e4;  // to the radius

/// Of a list's samples that were used, on the unit disc.
std::vector<Eigen::Vector2d> places_of(const Analysis& analysis) {
  const Measurement& list = analysis.measurement;
  const Circle& circle = analysis.aperture;
  std::vector<Eigen::Vector2d> places;
  for (Index i = 0; i < list.x.size(); ++i) {
    if (!std::isnan(analysis.maps[0].values(i, 0))) {
      places.emplace_back((list.x[i] - circle.x) / circle.radius,
                          (list.y[i] - circle.y) / circle.radius);
    }
  }
  return places;
}

/// Their radii, if the list lies_on_rings().
std::vector<double> rings_of(const Analysis& analysis) {
  constexpr double rounding = 2e-3;  // of coordinates with three decimals
  std::vector<double> radii;
  for (const Eigen::Vector2d& at : places_of(analysis)) {
    radii.push_back(at.norm());
  }
  std::ranges::sort(radii);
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

/// Whether a step outwards, from the hole or from a ring, is far longer than most.
bool lacks_rings(std::vector<double> rings, double obscuration) {
  std::adjacent_difference(rings.begin(), rings.end(), rings.begin());
  rings[0] -= obscuration;
  std::ranges::sort(rings);
  return rings.back() > std::max(2.5 * rings[rings.size() / 2], 0.05);
}

/// The median, since a gap makes a few of them long.
double step_of(const std::set<long>& lines) {
  std::vector<long> steps(lines.size());
  std::adjacent_difference(lines.begin(), lines.end(), steps.begin());
  if (steps.size() < 2) {
    return 0;
  }
  std::sort(steps.begin() + 1, steps.end());
  return static_cast<double>(steps[steps.size() / 2]) / line_resolution;
}

/// A gap is an empty ellipse that the samples' spacing does not explain. Scattered samples leave
/// wider ones than a lattice does, and an oblong lattice leaves long ones.
bool list_has_gaps(const Analysis& analysis, double obscuration) {
  constexpr int steps = 32;  // to the radius
  const auto count = static_cast<double>(analysis.used);
  std::map<std::pair<long, long>, Eigen::Vector2d> thinned;
  std::array<std::set<long>, 2> lines;
  double nearest = 1;
  double farthest = 0;
  for (const Eigen::Vector2d& at : places_of(analysis)) {
    thinned.try_emplace({std::lround(steps * at.x()), std::lround(steps * at.y())}, at);
    nearest = std::min(nearest, at.norm());
    farthest = std::max(farthest, at.norm());
    lines[0].insert(std::lround(line_resolution * at.x()));
    lines[1].insert(std::lround(line_resolution * at.y()));
  }
  const bool is_lattice = static_cast<double>(lines[0].size() * lines[1].size()) < 8 * count;
  const double spacing = std::sqrt(std::numbers::pi * (1 - obscuration * obscuration) / count);
  if (1 - farthest > std::max(spacing / 2, 0.005)) {
    return true;
  }
  if (const std::vector<double> rings = rings_of(analysis); !rings.empty()) {
    if (lacks_rings(rings, obscuration)) {
      return true;
    }
  } else if (obscuration > 0 && nearest - obscuration > std::max(spacing, 0.02) &&
             nearest * nearest - obscuration * obscuration > 4 * spacing * spacing) {
    return true;  // the hole's edge is shorter than the rim, so samples come less close to it
  }
  Eigen::Array2d reach = Eigen::Array2d::Constant(std::max(2.2 * spacing, 0.1));
  if (is_lattice) {
    // One that is staggered or turned has a sample at only some crossings of its lines.
    Eigen::Array2d step(step_of(lines[0]), step_of(lines[1]));
    double& finer = step[step[0] < step[1] ? 0 : 1];
    finer = std::max(finer, spacing * spacing / std::max(step.maxCoeff(), spacing));
    reach = (0.85 * step).max(std::max(1.1 * spacing, 0.05));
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

MatrixXd pupil_of(const Analysis& analysis) {
  const Measurement& map = analysis.measurement;
  const MatrixXd& used = analysis.maps[0].values;
  MatrixXd pupil = used.leftCols(map.is_list() ? 1 : used.cols());
  for (const Margin& margin : map.margins) {
    // A pixel in the margin does as the one across it, on the same spoke.
    const Circle& edge = margin.edge;
    const double beyond = edge.radius + margin.width + std::copysign(1.0, margin.width);
    for (Index j = 0; j < used.cols(); ++j) {
      for (Index i = 0; i < used.rows(); ++i) {
        const Eigen::Vector2d offset(static_cast<double>(j) - edge.x,
                                     static_cast<double>(i) - edge.y);
        if (const double share = (offset.norm() - edge.radius) / margin.width;
            share >= 0 && share <= 1) {
          const Eigen::Vector2d at =
              (Eigen::Vector2d(edge.x, edge.y) + beyond * offset.normalized()).array().round();
          if (at.minCoeff() >= 0 && at.x() < static_cast<double>(used.cols()) &&
              at.y() < static_cast<double>(used.rows())) {
            pupil(i, j) = used(static_cast<Index>(at.y()), static_cast<Index>(at.x()));
          }
        }
      }
    }
  }
  return pupil;
}

bool lies_on_rings(const Analysis& analysis) { return !rings_of(analysis).empty(); }

bool has_gaps(const Analysis& analysis, const MatrixXd& pupil, double obscuration) {
  return analysis.measurement.is_list() ? list_has_gaps(analysis, obscuration)
                                        : image_has_gaps(analysis, pupil, obscuration);
}

}  // namespace zernix_fit
