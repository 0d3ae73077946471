// DFTFringe's .wft: the width, the height, a value per line from the top row down, then the
// outlines, whose y counts up from the bottom row.
#include "zernix_fit/formats/fields.hpp"
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {
namespace {

void mask_outlines(Measurement& map, const Circle& outside, const Circle& obstruction) {
  for (Index j = 0; j < map.values.cols(); ++j) {
    for (Index i = 0; i < map.values.rows(); ++i) {
      const auto from = [&](const Circle& circle) {
        return std::hypot(static_cast<double>(j) - circle.x, static_cast<double>(i) - circle.y);
      };
      if (from(outside) > outside.radius || from(obstruction) < obstruction.radius) {
        map.values(i, j) = missing;
      }
    }
  }
}

}  // namespace

std::optional<Measurement> read_dftfringe(std::string_view text) {
  constexpr std::size_t longest_footer = 1000;
  if (text.find("outside ellipse", text.size() - std::min(text.size(), longest_footer)) ==
      std::string_view::npos) {
    return std::nullopt;
  }
  LineReader lines(text);
  const auto next_number = [&] { return Fields(lines.next_not_blank()).number(0); };
  const double columns = next_number();
  const Size size = checked_size(next_number(), columns, text.size());
  RowMajor values(size.rows, size.columns);
  std::generate_n(values.data(), values.size(), next_number);

  Measurement map{.form = "DFTFringe wavefront", .values = values, .unit = "waves"};
  Circle outside{};
  Circle obstruction{};
  while (!lines.rest().empty()) {
    const Fields fields(lines.next_not_blank());
    const std::string key = fields.word(0);
    if (key == "outside" || key == "obstruction") {
      (key == "outside" ? outside : obstruction) = {
          fields.number(2), static_cast<double>(size.rows - 1) - fields.number(3),
          fields.number(4)};
    } else if (key == "lambda") {
      map.facts.push_back(words("a wave is ", fields.number(1), " nm"));
    } else if (key == "diam") {
      map.facts.push_back(words("the mirror is ", fields.number(1), " mm across"));
    } else if (key == "ellipse_vertical_axis") {
      map.warnings.emplace_back("the file states an elliptical mirror, but a circle is fitted");
    } else if (example::parse_number(key)) {
      refuse_at(fields.line(), "the header promises only ", values.size(), " values");
    }
  }
  checked_positive(outside.radius, "outside radius");
  if (obstruction.radius > 0) {
    map.facts.push_back(words("the obstruction is masked; for annular terms give --obscuration ",
                              obstruction.radius / outside.radius));
  }
  if (values(0, 0) == 0 && values(values.size() - 1) == 0) {
    map.no_data = 0;  // its own mask may end inside the outline
  }
  mask_outlines(map, outside, obstruction);
  map.aperture = outside;
  return map;
}

}  // namespace zernix_fit
