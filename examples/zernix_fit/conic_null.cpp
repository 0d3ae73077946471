#include "zernix_fit/conic_null.hpp"
#include "zernix_fit/disc_points.hpp"

namespace zernix_fit {

void apply_null(Measurement& measurement, std::optional<double> conic) {
  if (!measurement.conic_null || !measurement.aperture) {
    if (conic) {
      refuse("--conic is for a .wft that states its mirror, and does not rule out a null");
    }
    return;
  }
  if (!conic) {
    return;
  }
  const Circle circle = *measurement.aperture;
  const double size = *conic * *measurement.conic_null;
  MatrixXd& values = measurement.values;
  values -= MatrixXd::NullaryExpr(values.rows(), values.cols(), [&](Index i, Index j) {
    const auto [x, y] = measurement.place_of(i, j);
    const double square = std::pow(std::hypot(x - circle.x, y - circle.y) / circle.radius, 2);
    return size * (6 * square * (square - 1) + 1);
  });
  measurement.facts.push_back(words("the null of conic ", *conic, " is taken away: ", size,
                                    " waves of spherical at the rim"));
}

void mention_null(Measurement& measurement) {
  const DiscPoints points(measurement, measurement.aperture.value_or(Circle{0, 0, 1}));
  const DiscPoints::Basis basis(zernix::first_modes(zernix::Ordering::noll, 11),
                                zernix::Norm::peak);
  const double spherical = points.fit(basis, points.clipped(measurement.values)).coefficients[10];
  const double null = measurement.conic_null.value_or(0);
  (spherical < -null / 4 ? measurement.warnings : measurement.facts)
      .push_back(
          words("DFTFringe's null may be still in the map: the file does not say. Before it, a ",
                "perfect paraboloid shows ", -null / std::sqrt(5), " waves RMS of spherical, and ",
                "this map has ", spherical / std::sqrt(5), ". Give --conic -1 to take it away, or ",
                "--conic 0 for a sphere, a flat or a map that was saved after the null"));
}

}  // namespace zernix_fit
