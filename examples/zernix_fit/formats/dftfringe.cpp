// DFTFringe's .wft: the width, the height and the values from the top row down, in any white
// space; then lines for the outlines, whose y counts up from the bottom row, and for the mirror.
// Any of those lines may be left out.
#include "zernix_fit/formats/fields.hpp"
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {
namespace {

/// As DFTFringe does. What it leaves nearer to an outline is not to be trusted.
void mask_beyond(Measurement& map, const Margin& margin) {
  for (Index j = 0; j < map.values.cols(); ++j) {
    for (Index i = 0; i < map.values.rows(); ++i) {
      const double distance = std::hypot(static_cast<double>(j) - margin.edge.x,
                                         static_cast<double>(i) - margin.edge.y);
      if ((distance > margin.edge.radius + margin.width) == (margin.width < 0)) {
        map.values(i, j) = missing;
      }
    }
  }
  map.margins.push_back(margin);
}

/// Without an outline it is known by its layout: the two sides, and that many numbers, one to a
/// line.
bool has_bare_layout(std::string_view text) {
  LineReader lines(text);
  const auto number = [&] {
    return example::parse_number(example::trimmed(lines.next_not_blank().text));
  };
  const std::array<double, 2> sides{number().value_or(0), number().value_or(0)};
  if (!std::ranges::all_of(sides,
                           [](double side) { return side > 9 && side == std::floor(side); })) {
    return false;
  }
  double count = 0;
  while (number()) {
    ++count;
  }
  return count == sides[0] * sides[1];
}

}  // namespace

std::optional<Measurement> read_dftfringe(std::string_view text) {
  const std::string_view footer =
      text.substr(text.size() - std::min<std::size_t>(text.size(), 1000));
  const bool has_outline = footer.find("outside ellipse") != std::string_view::npos;
  if (!has_outline && !has_bare_layout(text)) {
    return std::nullopt;
  }
  LineReader lines(text);
  NumberReader numbers(lines);
  const double columns = numbers.next("the width");
  const Size size = checked_size(numbers.next("the height"), columns, text.size());
  const RowMajor values = numbers.image(size);

  Measurement map{
      .form = "DFTFringe wavefront", .values = values, .unit = "waves", .kind = Kind::wavefront};
  Circle outside{};
  if (!has_outline) {
    outside = {static_cast<double>(size.columns - 1) / 2, static_cast<double>(size.rows - 1) / 2,
               0};
    outside.radius = std::min(outside.x, outside.y) - 2;
    map.warnings.emplace_back(
        "the file has no outline, so it gets DFTFringe's default, 2 pixels inside the image; for "
        "another, give --centre and --radius");
  }
  Circle obstruction{};
  double diameter = 0;
  double curvature_radius = 0;
  bool nulled = false;
  for (Line line = numbers.line(); !line.text.empty() || !lines.rest().empty();
       line = lines.next()) {
    const Fields fields(line);
    const std::string key = fields.word(0);
    if (key == "outside" || key == "obstruction") {
      (key == "outside" ? outside : obstruction) = {
          fields.number(2), static_cast<double>(size.rows - 1) - fields.number(3),
          fields.number(4)};
    } else if (key == "lambda") {
      set_wavelength(map, fields.number(1));
    } else if (key == "diam") {
      diameter = fields.number(1);
      map.facts.push_back(words("the mirror is ", diameter, " mm across"));
    } else if (key == "roc") {
      curvature_radius = fields.number(1);
    } else if (key == "do" || key.starts_with("nulled")) {  // "Do Not use null"
      nulled = true;
    } else if (key == "ellipse_vertical_axis") {
      map.warnings.emplace_back("the file states an elliptical mirror, but a circle is fitted");
    } else if (example::parse_number(key)) {
      refuse_at(fields.line(), "the header promises only ", values.size(), " values");
    }
  }
  checked_positive(outside.radius, "outside radius");
  if (obstruction.radius > 0) {
    map.obstruction = obstruction.radius;
    mask_beyond(map, {obstruction, 1});
  }
  if (!nulled && diameter > 0 && curvature_radius > 0 && map.wavelength) {
    map.conic_null =
        1e6 * diameter * std::pow(diameter / curvature_radius, 3) / (384 * *map.wavelength);
  }
  if (values(0, 0) == 0 && values(values.size() - 1) == 0) {
    map.no_data = 0;  // its own mask may end inside the outline
  }
  if (has_outline) {
    mask_beyond(map, {outside, -2});
    map.facts.emplace_back("as in DFTFringe, the outer 2 pixels of the mirror are left out");
  }
  map.aperture = outside;
  return map;
}

}  // namespace zernix_fit
