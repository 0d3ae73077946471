#include <algorithm>

#include <zernix/fit.hpp>

#include "zernix_fit/analysis.hpp"
#include "zernix_fit/no_data.hpp"
#include "zernix_fit/outline.hpp"

namespace zernix_fit {
namespace {

using zernix::Basis;
using zernix::Mode;

void place_aperture(Analysis& analysis, const Choices& choices) {
  Measurement& measurement = analysis.measurement;
  const FoundCircle found = measurement.aperture
                                ? FoundCircle{*measurement.aperture, "stated in the file"}
                                : find_circle(measurement);
  Circle& circle = analysis.aperture = found.circle;
  analysis.aperture_from = found.how;
  if (!choices.centre.empty()) {
    circle.x = choices.centre[measurement.is_list() ? 0 : 1];
    circle.y = choices.centre[measurement.is_list() ? 1 : 0];
    analysis.aperture_from = "--centre, with the radius of " + found.how;
  }
  if (choices.radius) {
    circle.radius = *choices.radius;
    analysis.aperture_from = choices.centre.empty() ? "--radius, with the centre of " + found.how
                                                    : "--centre and --radius";
  }
  if (!std::isfinite(circle.x + circle.y + circle.radius) || circle.radius <= 0) {
    refuse("the aperture needs a finite centre and a positive radius");
  }
  if (!found.round && (choices.centre.empty() || !choices.radius)) {
    measurement.warnings.emplace_back(
        "the outline of the data is not a circle: check the aperture, or give --centre and "
        "--radius");
  }
}

/// A measurement's samples as points of the unit disc.
class Samples {
 public:
  Samples(const Measurement& measurement, const Circle& circle) : radius_(circle.radius) {
    if (measurement.is_list()) {
      y_sign_ = measurement.flipped ? -1 : 1;
      x_ = (measurement.x.array() - circle.x) / radius_;
      y_ = (measurement.y.array() - circle.y) / (y_sign_ * radius_);
      // The rim is inside, to the six digits that files have.
      inside_ = x_.array().square() + y_.array().square() <= 1 + 1e-6;
    } else {
      grid_.emplace(measurement.values.rows(), measurement.values.cols(),
                    zernix::PixelGridOptions{.centre_row = circle.y,
                                             .centre_column = circle.x,
                                             .radius = radius_,
                                             .fill = missing,
                                             .y_up = !measurement.flipped});
    }
  }

  /// With NaN beyond the rim.
  [[nodiscard]] MatrixXd clipped(const MatrixXd& values) const {
    return MatrixXd::NullaryExpr(values.rows(), values.cols(), [&](Index i, Index j) {
      return (grid_ ? grid_->contains(i, j) : inside_[i]) && std::isfinite(values(i, j))
                 ? values(i, j)
                 : missing;
    });
  }

  /// Of values that have been clipped.
  [[nodiscard]] zernix::FitResult<double> fit(const Basis<double>& basis,
                                              const MatrixXd& values) const {
    if (grid_) {
      return zernix::fit(basis, *grid_, values);
    }
    const auto points = zernix::cartesian_points(x_, y_);
    if (values.cols() == 1) {
      return zernix::fit(basis, points, values.col(0), {.keep_outside = true});
    }
    return zernix::fit(basis, points,
                       zernix::slopes(radius_ * values.col(0), y_sign_ * radius_ * values.col(1)),
                       {.keep_outside = true});
  }

  /// Where `data` has data.
  [[nodiscard]] MatrixXd heights(const Basis<double>& basis, const VectorXd& terms,
                                 const MatrixXd& data) const {
    const MatrixXd all = grid_
                             ? basis.synthesize(terms, *grid_)
                             : MatrixXd(basis.synthesize(terms, zernix::cartesian_points(x_, y_)));
    return data.leftCols(all.cols()).array().isNaN().select(missing, all);
  }

  /// Of a list, in its own units.
  [[nodiscard]] MatrixXd slopes(const Basis<double>& basis, const VectorXd& terms) const {
    const auto points = zernix::cartesian_points(x_, y_);
    MatrixXd both(x_.size(), 2);
    both.col(0) = basis.synthesize<1, 0>(terms, points) / radius_;
    both.col(1) = basis.synthesize<0, 1>(terms, points) / (y_sign_ * radius_);
    return both;
  }

 private:
  double radius_;
  double y_sign_ = 1;
  std::optional<zernix::PixelGrid> grid_;
  VectorXd x_;
  VectorXd y_;
  Eigen::ArrayX<bool> inside_;
};

/// A radius in pixels that the user gave is a wish for a part of the image.
void check_coverage(Analysis& analysis, const Choices& choices, bool determined) {
  const Index all = analysis.used + analysis.beyond_rim;
  if (2 * analysis.used >= all || (choices.crop && determined)) {
    return;
  }
  const std::string problem = words(
      "most of the data lie outside the aperture: ", analysis.beyond_rim, " of ", all, " samples");
  if (determined && choices.radius && !analysis.measurement.is_list()) {
    analysis.measurement.warnings.push_back(problem);
    return;
  }
  refuse(problem, ". The file was read as a ", analysis.measurement.form, ", and the aperture is ",
         analysis.aperture_from, ". Check --form, --centre and --radius",
         determined ? ", or give --crop to fit that part alone" : "");
}

/// As interferometers do it: the best fit of those aberrations alone is taken away.
MatrixXd without(const MatrixXd& heights, const Samples& samples, const Choices& choices) {
  const auto is_named = [&](Mode mode) {
    return std::ranges::any_of(choices.remove, [&](const std::string& name) {
      return removable().at(name) == Mode{mode.n, std::abs(mode.m)};
    });
  };
  std::vector<Mode> modes = zernix::modes_up_to(4);
  std::erase_if(modes, [&](Mode mode) { return mode.n > 0 && !is_named(mode); });
  const Basis<double> basis(modes, zernix::Norm::rms,
                            {.obscuration = choices.obscuration, .threads = 0});
  auto result = samples.fit(basis, heights);
  if (!result.determined) {
    refuse("the samples do not determine the terms of --remove");
  }
  result.coefficients[0] *= is_named({0, 0}) ? 1 : 0;
  return heights - samples.heights(basis, result.coefficients, heights);
}

}  // namespace

std::map<std::string, zernix::Ordering> orderings() {
  using enum zernix::Ordering;
  return {{"noll", noll}, {"ansi", ansi}, {"fringe", fringe}, {"fringe37", fringe37}};
}

std::map<std::string, Mode> removable() {
  return {{"piston", {0, 0}},      {"tilt", {1, 1}}, {"defocus", {2, 0}},  {"power", {2, 0}},
          {"astigmatism", {2, 2}}, {"coma", {3, 1}}, {"spherical", {4, 0}}};
}

Map::Map(std::string title, MatrixXd numbers, bool slopes)
    : name(std::move(title)), values(std::move(numbers)), of_slopes(slopes) {
  const auto finite = values.array().isFinite();
  const auto count = static_cast<double>(finite.count());
  mean = finite.select(values.array() / count, 0).sum();
  low = finite.select(values.array(), HUGE_VAL).minCoeff();
  high = finite.select(values.array(), -HUGE_VAL).maxCoeff();
  const double scale = high > low ? high - low : 1;  // squares may leave the range
  rms = scale * std::sqrt(finite.select((values.array() - mean) / scale, 0).square().sum() / count);
}

Analysis analyse(Measurement measurement, const Choices& choices) {
  const zernix::Ordering ordering = orderings().at(choices.ordering);
  const Basis<double> basis(zernix::first_modes(ordering, choices.terms),
                            choices.norm == "rms" ? zernix::Norm::rms : zernix::Norm::peak,
                            {.obscuration = choices.obscuration, .threads = 0});
  if (measurement.values.size() == 0) {
    refuse("there are no samples");
  }
  mask_no_data(measurement, choices.masked);
  measurement.flipped = measurement.flipped != choices.flip_y;
  Analysis analysis{std::move(measurement)};
  place_aperture(analysis, choices);

  const Samples samples(analysis.measurement, analysis.aperture);
  const bool slopes = analysis.measurement.has_slopes();
  MatrixXd data = samples.clipped(analysis.measurement.values);
  const auto result = samples.fit(basis, data);
  analysis.used = data.array().isFinite().count() / (slopes ? 2 : 1);
  analysis.beyond_rim =
      analysis.measurement.values.array().isFinite().count() / (slopes ? 2 : 1) - analysis.used;
  analysis.condition = result.condition;
  check_coverage(analysis, choices, result.determined);
  if (!result.determined) {
    refuse("the ", analysis.used, " usable samples determine only ", result.rank, " of ",
           choices.terms, " terms: ask for fewer, or check the centre, radius and masked value");
  }
  for (const Mode mode : basis.modes()) {
    analysis.terms.push_back(
        {to_index(ordering, mode), mode, result.coefficients[std::ssize(analysis.terms)]});
  }

  MatrixXd fitted = samples.heights(basis, result.coefficients, data);
  MatrixXd residual = data - (slopes ? samples.slopes(basis, result.coefficients) : fitted);
  analysis.maps.emplace_back("data", std::move(data), slopes);
  analysis.maps.emplace_back("fit", std::move(fitted));
  analysis.maps.emplace_back("residual", std::move(residual), slopes);
  if (!choices.remove.empty()) {
    analysis.maps.emplace_back("removed",
                               without(analysis.maps[slopes ? 1 : 0].values, samples, choices));
  }
  if (slopes) {
    analysis.measurement.facts.emplace_back(
        "the data and the residual are slopes, and the fit is a height without piston");
  }
  return analysis;
}

}  // namespace zernix_fit
