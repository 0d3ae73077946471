#include <algorithm>
#include <numbers>

#include "zernix_fit/doubts.hpp"
#include "zernix_fit/units.hpp"

namespace zernix_fit {
namespace {

/// In the map's unit: a wave and the half of it that a fringe is on a mirror, or else the usual
/// periods. Whole numbers step by one without any fault.
std::vector<double> periods_of(const Analysis& analysis, const Choices& choices) {
  const Measurement& map = analysis.measurement;
  if (const auto wave = one_wave(map, map.wavelength ? std::nullopt : choices.wavelength)) {
    return {*wave, *wave / 2};
  }
  if (nanometres_in(map.unit)) {
    return {};
  }
  const auto data = analysis.maps[0].values.array();
  const bool whole = (data.isNaN() || data == data.round()).all();
  return {2 * std::numbers::pi, 360, whole ? 360.0 : 1.0};
}

/// Noise and steep slopes make steps of half a period more often than of a whole one.
Index steps_of(const MatrixXd& image, double period) {
  Index whole = 0;
  Index half = 0;
  const auto count = [&](const auto& differences) {
    const auto steps = differences.array().abs() / period;
    whole += ((steps - 1).abs() < 0.2).count();
    half += ((steps - 0.5).abs() < 0.2).count();
  };
  count(image.topRows(image.rows() - 1) - image.bottomRows(image.rows() - 1));
  count(image.leftCols(image.cols() - 1) - image.rightCols(image.cols() - 1));
  return whole > 3 * half ? whole : 0;
}

/// The value that most samples have, and how many have it.
std::pair<double, Index> commonest(const MatrixXd& data) {
  std::vector<double> values;
  std::ranges::copy_if(data.reshaped(), std::back_inserter(values),
                       [](double value) { return !std::isnan(value); });
  std::ranges::sort(values);
  std::pair<double, Index> most{missing, 0};
  for (auto run = values.begin(); run != values.end();) {
    const auto end = std::upper_bound(run, values.end(), *run);
    most = end - run > most.second ? std::pair<double, Index>{*run, end - run} : most;
    run = end;
  }
  return most;
}

void doubt_steps(Analysis& analysis, const Choices& choices) {
  const Map& residual = analysis.maps[2];
  const double side = std::sqrt(static_cast<double>(analysis.used));
  const auto many_steps = [&](const Map& map, double period) {
    const Index steps =
        steps_of(analysis.measurement.is_list()
                     ? rasterized(map, analysis, static_cast<Index>(1.13 * side) + 1, 1)
                     : map.values,
                 period);
    return static_cast<double>(steps) > std::max(8.0, side / 4) ? steps : 0;
  };
  for (const double period : periods_of(analysis, choices)) {
    const bool may_step = !residual.of_slopes && residual.high - residual.low >= 0.8 * period;
    const Index steps = may_step ? many_steps(residual, period) : 0;
    if (steps == 0) {
      continue;
    }
    // A hole that is filled with one value has steps too, but only at its edge.
    const MatrixXd& data = analysis.maps[0].values;
    const auto [fill, count] = commonest(data);
    const bool is_hole =
        2 * count < analysis.used &&
        many_steps({"", (data.array() == fill).select(missing, residual.values)}, period) == 0;
    analysis.measurement.warnings.push_back(
        is_hole && count > steps / 2
            ? words("the data step at the edge of ", count, " samples that are all ", fill,
                    ": if that marks no data, give --masked ", exactly(fill))
            : words(
                  "the data step by about ", period, " between ", steps,
                  " pairs of neighbours, as wrapped phase does: unwrap them, or the fit is wrong"));
    return;
  }
}

void doubt_outliers(Analysis& analysis) {
  const std::vector<Index> outliers = outliers_of(analysis);
  if (outliers.empty()) {
    return;
  }
  Measurement& map = analysis.measurement;
  const Index row = outliers[0] % map.values.rows();
  const Index column = outliers[0] / map.values.rows();
  map.warnings.push_back(words("most of the residual is in ", outliers.size(), " of ",
                               analysis.used, " samples, which bend the fit. The worst is ",
                               map.values(row, column), " at ",
                               map.is_list() ? words("x ", map.x[row], ", y ", map.y[row])
                                             : words("row ", row, ", column ", column),
                               ": to fit without them, give --drop-outliers"));
}

}  // namespace

std::vector<Index> outliers_of(const Analysis& analysis) {
  const Map& residual = analysis.maps[2];
  const double largest = std::max(residual.high, -residual.low);
  // Rounding to a file's digits has long tails too.
  if (!std::isfinite(largest) || residual.rms <= 1e-4 * analysis.maps[0].rms ||
      largest <= 1e-9 * std::abs(analysis.maps[0].mean)) {
    return {};
  }
  std::vector<float> sizes;
  for (const double value : residual.values.reshaped()) {
    if (!std::isnan(value)) {
      sizes.push_back(static_cast<float>(std::abs(value) / largest));
    }
  }
  const auto usual = sizes.begin() + std::ssize(sizes) * 9 / 10;
  std::nth_element(sizes.begin(), usual, sizes.end());
  std::vector<Index> far;
  double surplus = 0;  // of their squares over those of the rest
  for (Index k = 0; k < residual.values.size(); ++k) {
    const double size = std::abs(residual.values(k)) / largest;
    if (size > 6 * *usual) {
      far.insert(size == 1 ? far.begin() : far.end(), k);
      surplus += size * size;
    } else if (!std::isnan(size)) {
      surplus -= size * size;
    }
  }
  far.resize(surplus > 0 ? far.size() : 0);
  return far;
}

void raise_doubts(Analysis& analysis, const Choices& choices) {
  const bool finite =
      std::ranges::all_of(analysis.terms,
                          [](const Term& term) { return std::isfinite(term.coefficient); }) &&
      std::ranges::all_of(analysis.maps, [](const Map& map) {
        return std::isfinite(map.high - map.low + map.rms);
      });
  if (!finite) {
    analysis.measurement.warnings.emplace_back(
        "some results are not finite, since the data are near the largest number there is: save "
        "them in a larger unit");
    return;
  }
  doubt_steps(analysis, choices);
  doubt_outliers(analysis);
}

}  // namespace zernix_fit
