#include <algorithm>
#include <filesystem>
#include <iomanip>
#include <numbers>
#include <span>

#include <Eigen/Geometry>

#include "common/picture.hpp"
#include "common/text_file.hpp"
#include "zernix_fit/report.hpp"
#include "zernix_fit/ticks.hpp"

namespace zernix_fit {
namespace {

using example::Picture;
using example::Type;

constexpr int panel_side = 480;
constexpr int panel_pitch = 560;
constexpr int panel_top = 160;
constexpr int chart_top = 830;
constexpr int chart_height = 300;
constexpr Type heading{.size = 28};
constexpr Type small_type{.size = 22, .grey = 60};

/// "nm", "× 10⁻⁶ m", or nothing.
std::string caption_of(const Ticks& scale, const std::string& unit) {
  return scale.factor + (scale.factor.empty() || unit.empty() ? "" : " ") + unit;
}

std::string unit_of(const Measurement& measurement) {
  return measurement.unit == "um" ? "µm" : measurement.unit;
}

/// A map on the panel's pixels, with y up. The data of an image fill the panel, and each sample of
/// a list becomes a spot as wide as their spacing.
MatrixXd on_panel(const Map& map, const Analysis& analysis) {
  const Measurement& measurement = analysis.measurement;
  if (measurement.is_list()) {
    const double spacing =
        panel_side / 2.0 * std::sqrt(std::numbers::pi / static_cast<double>(analysis.used));
    return rasterized(map, analysis, panel_side,
                      std::clamp<Index>(static_cast<Index>(spacing) + 1, 1, 32));
  }
  Eigen::AlignedBox2d box;
  for (Index j = 0; j < map.values.cols(); ++j) {
    for (Index i = 0; i < map.values.rows(); ++i) {
      if (std::isfinite(analysis.maps[0].values(i, j))) {
        box.extend(Eigen::Vector2d(i, j));
      }
    }
  }
  const double step =
      std::max(box.sizes()[0] + 1, (box.sizes()[1] + 1) * measurement.stretch) / panel_side;
  const auto source = [&](Index place, int axis, double pitch) {
    return std::round(box.center()[axis] +
                      (static_cast<double>(place) - (panel_side - 1) / 2.0) * pitch);
  };
  return MatrixXd::NullaryExpr(panel_side, panel_side, [&](Index i, Index j) {
    const Eigen::Vector2d at(
        source(i, 0, measurement.flipped ? -step : step),
        source(j, 1, (measurement.mirrored ? -step : step) / measurement.stretch));
    return box.contains(at) ? map.values(static_cast<Index>(at[0]), static_cast<Index>(at[1]))
                            : missing;
  });
}

std::string title_of(const Map& map, const Analysis& analysis, const Choices& choices) {
  if (map.name == "fit") {
    return words("Fit of ", analysis.terms.size(), " terms");
  }
  if (map.name != "removed") {
    return words(map.name == "data" ? "Data" : "Residual", map.of_slopes ? ": slope along x" : "");
  }
  std::string names;
  for (const std::string& name : choices.remove) {
    names += (names.empty() ? "" : ", ") + name;
  }
  return names.size() <= 28 ? "Without " + names
                            : words("Without ", choices.remove.size(), " aberrations");
}

/// The colours are those of `scale`: about zero if it has both signs, else about its middle.
void draw_map(Picture& picture, const Map& map, const Map& scale, const Analysis& analysis,
              int left) {
  const double middle = scale.low <= 0 && scale.high >= 0 ? 0 : scale.low / 2 + scale.high / 2;
  const double range = std::max(scale.high - middle, middle - scale.low);
  const std::string unit = map.of_slopes ? "" : unit_of(analysis.measurement);
  const auto quantity = [&](double value) {
    return typeset(value) + (unit.empty() ? "" : " " + unit);
  };
  const int centre = left + panel_side / 2;
  picture.label("PV " + quantity(map.high - map.low) + ",  RMS " + quantity(map.rms), centre,
                panel_top - 44, small_type);
  picture.paint(on_panel(map, analysis).array() - middle, range, left, panel_top, panel_side);

  constexpr int bar = panel_side - 60;
  constexpr int top = panel_top + panel_side + 20;
  picture.paint(Eigen::RowVectorXd::LinSpaced(bar, -1, 1).replicate(20, 1), 1, centre - bar / 2,
                top, bar);
  const int most = range > 1e-3 * std::abs(middle) ? 6 : 3;  // long labels need more room
  const Ticks ticks = ticks_between(middle - range, middle + range, most);
  for (const Tick& tick : ticks.ticks) {
    const double share = (tick.value - middle) / range;
    const int x =
        centre + static_cast<int>(std::isfinite(share) ? std::round(share * (bar - 1) / 2) : 0);
    picture.rule(x - 1, top + 20, 2, 7, 60);
    picture.label(tick.label, x, top + 28, small_type);
  }
  picture.label(caption_of(ticks, unit), centre, top + 58, small_type);
}

/// Piston often dwarfs the rest, and is left out unless it is alone.
std::span<const Term> charted(const Analysis& analysis) {
  return std::span(analysis.terms).subspan(analysis.terms.size() > 1 ? 1 : 0);
}

/// A removed term is grey, and ends at the edge if it is off the scale.
void draw_chart(Picture& picture, const Analysis& analysis, const Choices& choices, int width) {
  const std::span<const Term> terms = charted(analysis);
  const std::pair<double, double> range = range_of_bars(analysis, choices);
  const double low = range.first;
  const double high = range.second;
  const auto y_of = [&](double value) {
    const double share = (high / 2 - value / 2) / (high / 2 - low / 2);
    return chart_top +
           static_cast<int>(
               std::round(chart_height *
                          (std::isfinite(share) ? std::clamp(0.05 + 0.9 * share, 0.0, 1.0) : 0.5)));
  };
  constexpr int left = 130;
  const int length = width - left - 40;
  const double margin = high / 18 - low / 18;
  const Ticks ticks = ticks_between(low - margin, high + margin, 8);
  for (const Tick& tick : ticks.ticks) {
    picture.rule(left, y_of(tick.value), length, 1, 215);
    picture.label(tick.label, left - 12, y_of(tick.value) - 14,
                  {small_type.size, 1, small_type.grey});
  }
  const std::string caption = caption_of(ticks, unit_of(analysis.measurement));
  picture.label(words("Coefficients, ", choices.norm == "rms" ? "as RMS" : "as height at the rim",
                      caption.empty() ? "" : " (" + caption + ")",
                      std::ranges::any_of(
                          terms, [&](const Term& term) { return is_removed(term.mode, choices); })
                          ? "; removed ones are grey, and may be cut"
                          : ""),
                left + length / 2, chart_top - 50, heading);

  const double pitch = length / static_cast<double>(terms.size());
  int every = 1;
  for (int i = 0;
       every * pitch < 14.0 * static_cast<double>(std::to_string(terms.back().index).size() + 1);
       ++i) {
    every = i % 3 == 1 ? every * 5 / 2 : every * 2;
  }
  for (double x = left + pitch / 2; const Term& term : terms) {
    const auto [top, bottom] = std::minmax({y_of(0), y_of(term.coefficient)});
    const double thickness = std::clamp(0.7 * pitch, 1.0, 80.0);
    const auto start = static_cast<int>(x - thickness / 2);
    if (is_removed(term.mode, choices)) {
      picture.rule(start, top, static_cast<int>(thickness), bottom - top, 185);
    } else {
      picture.fill(start, top, static_cast<int>(thickness), bottom - top,
                   term.coefficient > 0 ? 1 : -1);
    }
    if (term.index % every == 0) {
      picture.label(std::to_string(term.index), static_cast<int>(x), chart_top + chart_height + 6,
                    small_type);
    }
    x += pitch;
  }
  picture.rule(left, y_of(0), length, 1, 60);
  const std::string order = choices.ordering == "noll"   ? "Noll"
                            : choices.ordering == "ansi" ? "ANSI"
                                                         : "Fringe";
  picture.label(order + " index", left + length / 2, chart_top + chart_height + 38, small_type);
}

}  // namespace

std::pair<double, double> range_of_bars(const Analysis& analysis, const Choices& choices) {
  double low = 0;
  double high = 0;
  for (const bool all : {false, true}) {
    const bool is_wanted = low == high;
    for (const Term& term : charted(analysis)) {
      if (is_wanted && (all || !is_removed(term.mode, choices))) {
        low = std::fmin(low, term.coefficient);
        high = std::fmax(high, term.coefficient);
      }
    }
  }
  return {low, high};
}

std::string headline_of(const std::string& source, const Analysis& analysis,
                        const Choices& choices) {
  std::string line = example::printable(std::filesystem::path(source).filename().string(), 40);
  if (analysis.strehl) {
    line += words("  ·  Strehl ratio ", words(std::setprecision(3), analysis.strehl->ratio), " at ",
                  analysis.strehl->light);
  } else if (analysis.measurement.wavelength) {
    line += words("  ·  wavelength ", *analysis.measurement.wavelength, " nm");
  }
  return choices.conic ? line + "  ·  conic " + typeset(*choices.conic) : line;
}

void save_picture(const std::string& path, const std::string& source, const Analysis& analysis,
                  const Choices& choices) {
  const int width = static_cast<int>(analysis.maps.size()) * panel_pitch;
  Picture picture(width, chart_top + chart_height + 84);
  picture.label(headline_of(source, analysis, choices), width / 2, 16, heading);
  const Map& data = analysis.maps[0];
  for (int left = (panel_pitch - panel_side) / 2; const Map& map : analysis.maps) {
    picture.label(title_of(map, analysis, choices), left + panel_side / 2, panel_top - 84, heading);
    draw_map(picture, map, map.name == "fit" && !data.of_slopes ? data : map, analysis, left);
    left += panel_pitch;
  }
  draw_chart(picture, analysis, choices, width);
  picture.save(path);
}

}  // namespace zernix_fit
