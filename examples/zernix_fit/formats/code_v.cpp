// CODE V's .int: comments after "!", a title, a line of keywords, then whole numbers from the top
// row down, wrapped anywhere.
#include <charconv>

#include "zernix_fit/formats/fields.hpp"
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {
namespace {

/// The line of keywords, which starts with the kind of data and its size.
std::optional<Fields> find_keywords(LineReader& lines) {
  for (int titles = 0; titles < 3 && !lines.rest().empty();) {
    const Line line = lines.next_not_blank();
    if (example::trimmed(line.text).starts_with('!')) {
      continue;
    }
    ++titles;
    const std::string start = example::lower_case(line.text.substr(0, 200));
    const std::string kind = Fields({line.number, start}).word(0);
    if (start.find("ssz") != std::string::npos || start.find("wvl") != std::string::npos) {
      if (kind == "zrn" || kind == "zfr") {
        refuse("this CODE V file holds Zernike coefficients already; only a grid (GRD) is fitted");
      }
      if (kind == "grd") {
        return Fields(line);
      }
    }
  }
  return std::nullopt;
}

/// Numbers may touch, as in "-32768-32768".
MatrixXd read_counts(LineReader& lines, Size size) {
  RowMajor counts(size.rows, size.columns);
  Index count = 0;
  while (!lines.rest().empty()) {
    const Line line = lines.next();
    for (std::string_view rest = line.text.substr(0, line.text.find('!'));
         !(rest = example::trimmed(rest, " \t,+")).empty(); ++count) {
      long value = 0;
      const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
      if (error != std::errc{}) {
        refuse_at(line, "'", rest.substr(0, 20), "' is not a whole number");
      }
      counts(std::min(count, counts.size() - 1)) = static_cast<double>(value);
      rest.remove_prefix(static_cast<std::size_t>(end - rest.data()));
    }
  }
  if (count != counts.size()) {
    refuse("the header promises ", counts.size(), " numbers, but there are ", count);
  }
  return counts;
}

/// The grid's outer points touch the aperture, unless its writer put data beyond that circle.
std::optional<Circle> spanned_circle(const Measurement& map) {
  const double radius = static_cast<double>(map.values.rows() - 1) / 2;
  bool holds = map.values.rows() == map.values.cols();
  map.for_each([&](double x, double y, double /*value*/) {
    holds = holds && std::hypot(x - radius, y - radius) <= radius;
  });
  return holds ? std::optional(Circle{radius, radius, radius}) : std::nullopt;
}

}  // namespace

std::optional<Measurement> read_code_v(std::string_view text) {
  LineReader lines(text);
  const std::optional<Fields> keywords = find_keywords(lines);
  if (!keywords) {
    return std::nullopt;
  }
  const auto value_of = [&](std::string_view key, double otherwise) {
    for (std::size_t i = 3; i < keywords->size(); ++i) {
      if (keywords->word(i) == key) {
        return keywords->number(i + 1);
      }
    }
    return otherwise;
  };
  if (value_of("xsc", 1) != 1) {
    refuse_at(keywords->line(), "XSC stretches the grid: export one with square pixels");
  }
  const double per_wave = checked_positive(value_of("ssz", missing), "SSZ");
  const MatrixXd counts = read_counts(
      lines, checked_size(keywords->number(2), keywords->number(1), lines.rest().size()));
  Measurement map{
      .form = "CODE V grid",
      .values = (counts.array() == value_of("nda", missing)).select(missing, counts / per_wave),
      .unit = "waves",
      .facts = {words("a wave is ", value_of("wvl", missing), " um, and ", per_wave, " counts")}};
  map.aperture = spanned_circle(map);
  return map;
}

}  // namespace zernix_fit
