#include <algorithm>
#include <cmath>

#include "zernix_fit/gaps.hpp"

namespace zernix_fit {

MatrixXd pupil_of(const Analysis& analysis) {
  const Measurement& map = analysis.measurement;
  const MatrixXd& used = analysis.maps[0].values;
  MatrixXd pupil = used;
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

}  // namespace zernix_fit
