#include <complex>
#include <numbers>

#include <zernix/diffraction.hpp>

#include "zernix_fit/gaps.hpp"
#include "zernix_fit/list_cover.hpp"
#include "zernix_fit/strehl.hpp"
#include "zernix_fit/units.hpp"

namespace zernix_fit {
namespace {

/// Of a wavefront in waves, at samples that count alike.
struct SampleMean {
  double ratio;
  double noise;  // its standard error, had the samples fallen at random

  explicit SampleMean(const MatrixXd& waves) {
    std::complex<double> mean = 0;
    std::complex<double> mean_square = 0;
    const auto count = static_cast<double>((!waves.array().isNaN()).count());
    for (const double value : waves.reshaped()) {
      const std::complex<double> field =
          std::isnan(value) ? 0 : std::polar(1.0, 2 * std::numbers::pi * value);
      mean += field / count;
      mean_square += field * field / count;
    }
    ratio = std::norm(mean);
    const double variance =
        2 * (ratio + std::real(mean_square * std::conj(mean * mean))) - 4 * ratio * ratio;
    noise = std::sqrt(std::max(variance, 0.0) / count) + 1 / count;
  }
};

bool is_undersampled(const MatrixXd& waves) {
  const Index rows = waves.rows() - 1;
  const Index columns = waves.cols() - 1;
  return ((waves.topRows(rows) - waves.bottomRows(rows)).array().abs() > 0.5).any() ||
         ((waves.leftCols(columns) - waves.rightCols(columns)).array().abs() > 0.5).any();
}

/// The fitted terms, in waves. What takes a mean of them throws std::out_of_range for too many.
struct Wavefront {
  const DiscPoints& points;
  const DiscPoints::Basis& basis;
  VectorXd waves;

  [[nodiscard]] MatrixXd at(const MatrixXd& samples, bool gaps) const {
    const Map fitted("", points.heights(basis, waves, samples));
    if (gaps && !(fitted.rms <= 30)) {  // as on a whole pupil
      throw std::out_of_range("too many waves");
    }
    return fitted.values;
  }
};

VectorXd without_removed(VectorXd terms, const DiscPoints::Basis& basis, const Choices& choices) {
  for (Index j = 0; j < terms.size(); ++j) {
    terms[j] *= is_removed(basis.modes()[static_cast<std::size_t>(j)], choices) ? 0 : 1;
  }
  return terms;
}

VectorXd terms_left(const Analysis& analysis, const DiscPoints& points,
                    const DiscPoints::Basis& basis, const Choices& choices) {
  if (const auto left = points.fit(basis, analysis.maps[3].values); left.determined) {
    return left.coefficients;
  }
  // Slopes determine more terms than heights at their places do.
  return without_removed(points.fit(basis, analysis.maps[0].values).coefficients, basis, choices);
}

void take_mean_of_list(Strehl& strehl, Analysis& analysis, const Wavefront& fit,
                       const Choices& choices) {
  if (analysis.condition > 300) {
    analysis.measurement.warnings.push_back(
        words("the samples barely determine the terms (condition number ", analysis.condition,
              "), so the fit may swing between them, and its Strehl ratio is not to be trusted: "
              "give fewer --terms"));
  }
  const ListCover cover = cover_of_list(analysis, fit.basis.obscuration());
  strehl.ratio = zernix::strehl(fit.basis, fit.waves);
  const SampleMean mean(fit.at(analysis.maps[0].values, cover == ListCover::gaps));
  // A gap that is too narrow to be seen in their places still shows in their mean.
  const bool differs = std::abs(mean.ratio - strehl.ratio) > std::max(0.015, 3 * mean.noise);
  if (cover == ListCover::gaps || (differs && cover != ListCover::rings)) {
    analysis.measurement.warnings.push_back(words(
        "the samples leave gaps in the pupil, or cover it unevenly. The Strehl ratio is that of "
        "the fit over all of it: a list does not say what area each stands for. If they are "
        "evenly spread, it is ",
        mean.ratio));
  }
  // Where samples crowd, the best fit to them is not the best over the pupil. Where they are even,
  // the two are close, and the ratio stays that of the map which --remove leaves, as for an image.
  if (const VectorXd kept = without_removed(fit.waves, fit.basis, choices); kept != fit.waves) {
    const double best = zernix::strehl(fit.basis, kept);
    strehl.ratio = std::abs(best - strehl.ratio) > 0.002 ? best : strehl.ratio;
  }
}

void take_mean_of_image(Strehl& strehl, Analysis& analysis, const Wavefront& fit) {
  const MatrixXd pupil = pupil_of(analysis);
  strehl.over_samples = image_has_gaps(analysis, pupil, fit.basis.obscuration());
  if (!strehl.over_samples) {
    strehl.ratio = zernix::strehl(fit.basis, fit.waves);
    return;
  }
  const MatrixXd waves = fit.at(pupil, true);
  strehl.ratio = SampleMean(waves).ratio;
  if (is_undersampled(waves)) {
    analysis.measurement.warnings.emplace_back(
        "the fit changes by over half a wave from one pixel to the next, so the Strehl ratio of "
        "the samples is not to be trusted");
  }
}

}  // namespace

void find_strehl(Analysis& analysis, const DiscPoints& points, const DiscPoints::Basis& basis,
                 const Choices& choices) {
  Measurement& map = analysis.measurement;
  const std::optional<double> wave = one_wave(map, choices.wavelength);
  const bool is_known = period_of(map.unit) || nanometres_in(map.unit);
  if (!is_known && !map.unit.empty()) {
    (wave ? map.warnings : map.facts)
        .push_back(words("the unit '", map.unit,
                         "' is not known, so --wavelength is taken in that unit, and not in nm"));
  }
  if (!wave) {
    map.facts.emplace_back("for the Strehl ratio, give --wavelength");
    return;
  }
  const Kind stated = choices.kind != Kind::unknown ? choices.kind : map.kind;
  Strehl strehl{.of_surface = stated == Kind::surface};
  if (period_of(map.unit) && !map.wavelength) {
    strehl.light = "the map's own wavelength";
  } else if (is_known) {
    strehl.light = words(choices.wavelength.value_or(map.wavelength.value_or(0)), " nm");
  } else {
    strehl.light = words(*wave, " in the map's unit");
  }

  const double to_waves = (strehl.of_surface ? 2 : 1) / *wave;
  try {
    const Wavefront fit{points, basis, to_waves * terms_left(analysis, points, basis, choices)};
    if (map.is_list()) {
      take_mean_of_list(strehl, analysis, fit, choices);
    } else {
      take_mean_of_image(strehl, analysis, fit);
    }
  } catch (const std::out_of_range&) {
    map.facts.push_back(words("there is no Strehl ratio: at ", strehl.light,
                              " the fitted terms are too many waves. Check the unit"));
    return;
  }
  analysis.strehl = strehl;
  map.facts.emplace_back(
      "the Strehl ratio is the value at the centre of the image, not at its peak, which tilt and "
      "coma move away");
  if (choices.kind == Kind::unknown) {
    map.facts.emplace_back(strehl.of_surface
                               ? "if light passes through this part instead, give --as wavefront"
                               : "if the map is a mirror's surface instead, give --as surface");
  }
  const Map& residual = analysis.maps[2];
  if (const double left = to_waves * residual.rms; !residual.of_slopes && left > 0.016) {
    map.facts.push_back(words("the Strehl ratio leaves out the residual, whose ", left,
                              " waves RMS would lower it"));
  }
}

}  // namespace zernix_fit
