#include <algorithm>
#include <numbers>

#include "common/picture.hpp"
#include "zernix_fit/report.hpp"

namespace zernix_fit {
namespace {

using example::Picture;

constexpr int panel_side = 340;
constexpr int panel_pitch = 380;
constexpr int chart_top = 460;
constexpr int chart_height = 180;

/// To a hundredth of the range.
std::string figure_of(double value, double range) {
  const double size = range > 0 ? std::abs(value) / range : 1;
  std::ostringstream text;
  text.precision(size > 10 ? static_cast<int>(std::min(3 + std::log10(size), 7.0)) : 3);
  text << (size < 0.005 ? 0 : value);
  return text.str();
}

/// The font is ASCII.
std::string unit_of(const Measurement& measurement) {
  std::string unit;
  for (const char c : measurement.unit.substr(0, 16)) {
    unit += c == '\xB5' || c == '\xBC' ? "u" : std::string(c >= ' ' && c <= '~' ? 1 : 0, c);
  }
  return unit.empty() ? unit : " [" + unit + "]";
}

/// A map as an image with y up. Each sample of a list becomes a spot, as wide as their spacing.
MatrixXd as_image(const Map& map, const Analysis& analysis) {
  const Measurement& list = analysis.measurement;
  if (!list.is_list()) {
    return list.flipped ? map.values.colwise().reverse().eval() : map.values;
  }
  MatrixXd image = MatrixXd::Constant(panel_side, panel_side, missing);
  const double half = panel_side / 2.0;
  const double spacing = half * std::sqrt(std::numbers::pi / static_cast<double>(analysis.used));
  const Index spot = std::clamp<Index>(std::lround(spacing), 1, 24);
  const double scale = (half - static_cast<double>(spot) / 2) / analysis.aperture.radius;
  const auto corner = [&](double offset) {
    return std::clamp<Index>(std::lround(half + scale * offset) - spot / 2, 0, panel_side - spot);
  };
  for (Index i = 0; i < map.values.rows(); ++i) {
    if (std::isfinite(map.values(i, 0))) {
      image
          .block(corner((list.y[i] - analysis.aperture.y) * (list.flipped ? 1 : -1)),
                 corner(list.x[i] - analysis.aperture.x), spot, spot)
          .setConstant(map.values(i, 0));
    }
  }
  return image;
}

void draw_map(Picture& picture, const Map& map, const Map& scale, const Analysis& analysis,
              int left) {
  const double range = std::max(scale.high - scale.mean, scale.mean - scale.low);
  picture.label(map.name + (map.of_slopes ? ": slope by x" : unit_of(analysis.measurement)),
                left + panel_side / 2, 10);
  picture.paint(as_image(map, analysis).array() - scale.mean, range, left, 40, panel_side);
  constexpr int bar = panel_side - 80;
  picture.paint(Eigen::RowVectorXd::LinSpaced(bar, -1, 1).replicate(14, 1), 1, left + 40,
                panel_side + 52, bar);
  for (const int tick : {-1, 0, 1}) {
    picture.label(figure_of(scale.mean + tick * range, range), left + (panel_side + tick * bar) / 2,
                  panel_side + 72);
  }
}

/// Piston, which often dwarfs the rest, does not set the scale, and is cut off.
void draw_chart(Picture& picture, const Analysis& analysis, int width) {
  double range = 0;
  for (const Term& term : analysis.terms) {
    range = term.mode.n > 0 || analysis.terms.size() == 1
                ? std::max(range, std::abs(term.coefficient))
                : range;
  }
  constexpr int left = 130;
  constexpr int axis = chart_top + 30 + chart_height / 2;
  picture.label("coefficients" + unit_of(analysis.measurement), width / 2, chart_top);
  for (const int tick : {-1, 0, 1}) {
    picture.fill(left, axis - tick * chart_height / 2, width - left - 20, 1, 0);
    picture.label(figure_of(tick * range, range), left / 2, axis - tick * chart_height / 2 - 8);
  }
  const double pitch = (width - left - 20) / static_cast<double>(analysis.terms.size());
  const auto every = static_cast<int>(std::ceil(50 / pitch));
  int i = 0;
  for (const Term& term : analysis.terms) {
    const double share =
        range > 0 && std::isfinite(range) ? std::clamp(term.coefficient / range, -1.0, 1.0) : 0;
    const auto height = static_cast<int>(std::lround(share * chart_height / 2));
    picture.fill(left + static_cast<int>((i + 0.15) * pitch), axis - std::max(height, 0),
                 std::max(static_cast<int>(0.7 * pitch), 1), std::abs(height), share > 0 ? 1 : -1);
    if (i % every == 0) {
      picture.label(std::to_string(term.index), left + static_cast<int>((i + 0.5) * pitch),
                    axis + chart_height / 2 + 10);
    }
    ++i;
  }
}

}  // namespace

void save_picture(const std::string& path, const Analysis& analysis) {
  const int width = static_cast<int>(analysis.maps.size()) * panel_pitch;
  Picture picture(width, chart_top + chart_height + 70);
  int left = (panel_pitch - panel_side) / 2;
  for (const Map& map : analysis.maps) {
    const Map& data = analysis.maps[0];
    draw_map(picture, map, map.name == "fit" && !data.of_slopes ? data : map, analysis, left);
    left += panel_pitch;
  }
  draw_chart(picture, analysis, width);
  picture.save(path);
}

}  // namespace zernix_fit
