#include <algorithm>

#include "zernix_fit/analysis.hpp"
#include "zernix_fit/conic_null.hpp"
#include "zernix_fit/disc_points.hpp"
#include "zernix_fit/doubts.hpp"
#include "zernix_fit/no_data.hpp"
#include "zernix_fit/strays.hpp"
#include "zernix_fit/strehl.hpp"

namespace zernix_fit {
namespace {

using zernix::Basis;
using zernix::Mode;

void place_aperture(Analysis& analysis, const Choices& choices) {
  Measurement& measurement = analysis.measurement;
  const FoundCircle found = measurement.aperture
                                ? FoundCircle{*measurement.aperture, "stated in the file"}
                                : circle_without_strays(measurement, choices.radius.has_value());
  Circle& circle = analysis.aperture = found.circle;
  analysis.aperture_from = found.how;
  if (!choices.centre.empty()) {
    circle.x = choices.centre[measurement.is_list() ? 0 : 1] * measurement.stretch;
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
  if (const double ratio = measurement.obstruction.value_or(0) / circle.radius;
      ratio > 0 && ratio < 1 && choices.obscuration == 0) {
    measurement.facts.push_back(
        words("the obstruction is masked; for annular terms give --obscuration ", ratio));
  }
}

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
         analysis.aperture_from, ". Check ", analysis.measurement.from_table ? "--form, " : "",
         "--centre and --radius", determined ? ", or give --crop to fit that part alone" : "");
}

/// As interferometers do it: the best fit of those aberrations alone is taken away.
MatrixXd without(const MatrixXd& heights, const DiscPoints& samples, const Choices& choices) {
  std::vector<Mode> modes = zernix::modes_up_to(4);
  std::erase_if(modes, [&](Mode mode) { return mode.n > 0 && !is_removed(mode, choices); });
  const Basis<double> basis(modes, zernix::Norm::rms,
                            {.obscuration = choices.obscuration, .threads = 0});
  auto result = samples.fit(basis, heights);
  if (!result.determined) {
    refuse("the samples do not determine the terms of --remove");
  }
  result.coefficients[0] *= is_removed({0, 0}, choices) ? 1 : 0;
  return heights - samples.heights(basis, result.coefficients, heights);
}

Basis<double> basis_of(const Choices& choices, int terms) {
  return {zernix::first_modes(orderings().at(choices.ordering), terms),
          choices.norm == "rms" ? zernix::Norm::rms : zernix::Norm::peak,
          {.obscuration = choices.obscuration, .threads = 0}};
}

/// The rank is no guide to this, since the terms that are not determined need not be the last.
int most_terms(const DiscPoints& samples, const MatrixXd& data, const Choices& choices) {
  int enough = 0;
  for (int too_many = choices.terms; too_many - enough > 1;) {
    const int terms = (enough + too_many) / 2;
    (samples.fit(basis_of(choices, terms), data).determined ? enough : too_many) = terms;
  }
  return enough;
}

/// Sets the terms, and the maps of the data, the fit and the residual.
void fit_data(Analysis& analysis, const DiscPoints& samples, const Basis<double>& basis,
              MatrixXd data, const Choices& choices) {
  const bool slopes = analysis.measurement.has_slopes();
  const auto result = samples.fit(basis, data);
  analysis.used = data.array().isFinite().count() / (slopes ? 2 : 1);
  analysis.condition = result.condition;
  if (analysis.maps.empty()) {
    analysis.beyond_rim =
        analysis.measurement.values.array().isFinite().count() / (slopes ? 2 : 1) - analysis.used;
    check_coverage(analysis, choices, result.determined);
  }
  if (!result.determined) {
    const int most = most_terms(samples, data, choices);
    refuse("the ", analysis.used, " usable samples determine only ", result.rank, " of ",
           choices.terms,
           " terms: ", most > 0 ? words("for fewer give --terms ", most, ", or ") : "",
           "check the centre, radius and masked value");
  }
  analysis.terms.clear();
  for (const Mode mode : basis.modes()) {
    const bool odd_in_x = (mode.m < 0) == (mode.m % 2 == 0);
    const double sign = analysis.measurement.mirrored && odd_in_x ? -1 : 1;
    analysis.terms.push_back({to_index(orderings().at(choices.ordering), mode), mode,
                              sign * result.coefficients[std::ssize(analysis.terms)]});
  }

  analysis.maps.clear();
  MatrixXd fitted = samples.heights(basis, result.coefficients, data);
  MatrixXd residual = data - (slopes ? samples.slopes(basis, result.coefficients) : fitted);
  analysis.maps.emplace_back("data", std::move(data), slopes);
  analysis.maps.emplace_back("fit", std::move(fitted));
  analysis.maps.emplace_back("residual", std::move(residual), slopes);
}

void drop_outliers(Analysis& analysis, const DiscPoints& samples, const Basis<double>& basis,
                   const Choices& choices) {
  const Index before = analysis.used;
  for (int round = 0; round < 10; ++round) {
    const std::vector<Index> outliers = outliers_of(analysis);
    if (outliers.empty()) {
      break;
    }
    MatrixXd data = std::move(analysis.maps[0].values);
    for (const Index place : outliers) {
      data(place) = missing;
      if (analysis.measurement.has_slopes()) {
        data.row(place % data.rows()).setConstant(missing);
      }
    }
    fit_data(analysis, samples, basis, std::move(data), choices);
  }
  analysis.measurement.facts.push_back(words("outliers left out: ", before - analysis.used));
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

bool is_removed(Mode mode, const Choices& choices) {
  return std::ranges::any_of(choices.remove, [&](const std::string& name) {
    return removable().at(name) == Mode{mode.n, std::abs(mode.m)};
  });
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

MatrixXd rasterized(const Map& map, const Analysis& analysis, Index side, Index spot) {
  const Measurement& list = analysis.measurement;
  MatrixXd image = MatrixXd::Constant(side, side, missing);
  const double half = static_cast<double>(side - spot) / 2;
  const auto corner = [&](double offset, bool reversed) {
    const double place = half * (1 + (reversed ? -offset : offset) / analysis.aperture.radius);
    return std::clamp<Index>(std::lround(place), 0, side - spot);
  };
  for (Index i = 0; i < map.values.rows(); ++i) {
    if (std::isfinite(map.values(i, 0))) {
      image
          .block(corner(list.y[i] - analysis.aperture.y, !list.flipped),
                 corner(list.x[i] - analysis.aperture.x, list.mirrored), spot, spot)
          .setConstant(map.values(i, 0));
    }
  }
  return image;
}

Analysis analyse(Measurement measurement, const Choices& choices) {
  const Basis<double> basis = basis_of(choices, choices.terms);
  if (measurement.values.size() == 0) {
    refuse("there are no samples");
  }
  mask_no_data(measurement, choices.masked);
  apply_null(measurement, choices.conic);
  measurement.mirrored = measurement.mirrored != choices.flip_x;
  measurement.flipped = measurement.flipped != choices.flip_y;
  Analysis analysis{std::move(measurement)};
  place_aperture(analysis, choices);

  const DiscPoints samples(analysis.measurement, analysis.aperture);
  fit_data(analysis, samples, basis, samples.clipped(analysis.measurement.values), choices);
  if (choices.drop_outliers) {
    drop_outliers(analysis, samples, basis, choices);
  }
  const bool slopes = analysis.measurement.has_slopes();
  if (!choices.remove.empty()) {
    analysis.maps.emplace_back("removed",
                               without(analysis.maps[slopes ? 1 : 0].values, samples, choices));
    find_strehl(analysis, samples, basis, choices);
  } else if (choices.wavelength || choices.kind != Kind::unknown) {
    analysis.measurement.facts.emplace_back("for the Strehl ratio, give --remove piston,tilt too");
  }
  if (slopes) {
    analysis.measurement.facts.emplace_back(
        "the data and the residual are slopes, and the fit is a height without piston");
  }
  if (analysis.measurement.conic_null && !choices.conic) {
    mention_null(analysis.measurement);
  }
  raise_doubts(analysis, choices);
  return analysis;
}

}  // namespace zernix_fit
