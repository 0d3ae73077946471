// A Zemax wavefront listing: a grid in waves, under a header that places the pupil.
#include "common/text_file.hpp"
#include "zernix_fit/formats/fields.hpp"
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {
namespace {

/// The two numbers on the header line that starts with `key`.
std::optional<std::pair<double, double>> header_numbers(const Table& table, std::string_view key) {
  for (const Line& line : table.header) {
    if (example::trimmed(line.text, " \t\"").starts_with(key)) {
      std::vector<double> numbers;
      for (const std::string_view token :
           split({line.number, example::trimmed(line.text, " \t\",;")}, ",: \t")) {
        if (const auto number = example::parse_number(token)) {
          numbers.push_back(*number);
        }
      }
      if (numbers.size() != 2) {
        refuse_at(line, "'", key, "' must be followed by two numbers");
      }
      return std::pair{numbers[0], numbers[1]};
    }
  }
  return std::nullopt;
}

/// In nm, from a line such as "0.7500 um at 0.7500 (deg)".
double listed_wavelength(const Table& table) {
  for (const Line& line : table.header) {
    const auto tokens = split({line.number, example::trimmed(line.text, " \t\"")}, " \t");
    if (tokens.size() > 2 && tokens[2] == "at") {
      return wavelength_from(tokens[0], tokens[1]);
    }
  }
  return missing;
}

}  // namespace

void refuse_other_listing(std::string_view text) {
  const std::string_view head = text.substr(0, 1 << 12);
  std::string_view title;
  for (LineReader lines(head); title.empty() && !lines.rest().empty();) {
    title = example::trimmed(lines.next().text, "# \t\",;");
  }
  const std::string name = example::lower_case(title);
  const auto has = [&](std::string_view word) { return name.find(word) != std::string::npos; };
  // A sag, a height or a phase may be read as a plain grid, but not as a pupil in waves.
  const bool has_pupil = head.find("Pupil grid size") != std::string_view::npos;
  const bool is_zemax = has_pupil ? name.starts_with("listing of") || has("psf")
                                  : title.starts_with("Listing of") && title.ends_with(" Data");
  const bool is_height = (has("sag") || has("phase") || has("height")) && !has("slope");
  if (is_zemax && !has("wavefront") && !has("opd") && (has_pupil || !is_height)) {
    refuse("by its title, '", example::printable(title, 80), "', this is ",
           has("psf") ? "a PSF, and " : "", "no wavefront: save the listing of a Wavefront Map");
  }
}

std::optional<Measurement> read_zemax(Table& table) {
  const auto size = header_numbers(table, "Pupil grid size");
  const auto centre = header_numbers(table, "Center point is");
  if (!size || !centre) {
    return std::nullopt;
  }
  if (size->first != static_cast<double>(table.cells.cols()) ||
      size->second != static_cast<double>(table.cells.rows())) {
    refuse("the header promises ", size->first, " by ", size->second, " pixels, but there are ",
           table.cells.cols(), " by ", table.cells.rows());
  }
  if (!table.odd_corner.empty()) {
    refuse(table.odd_corner);
  }
  Measurement map{.form = "Zemax listing",
                  .values = std::move(table.cells),
                  .unit = "waves",
                  .kind = Kind::wavefront,
                  .aperture = Circle{centre->first - 1, centre->second - 1, size->first / 2 - 1},
                  .no_data = 0};
  set_wavelength(map, listed_wavelength(table));
  return map;
}

}  // namespace zernix_fit
