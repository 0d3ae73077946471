// The readers. Each gives nothing for a file of another format, and throws std::runtime_error for
// one of its own that it cannot use. Parts refer to the bytes that they came from.
#pragma once

#include "zernix_fit/parts.hpp"
#include "zernix_fit/table.hpp"
#include "zernix_fit/units.hpp"

namespace zernix_fit {

// From bytes.

/// It stops once it has `enough` bytes.
std::optional<std::string> gunzip(std::string_view bytes, std::size_t enough = std::string::npos);
Parts fits_parts(std::string& bytes);
Parts hdf5_parts(std::string& bytes);
Parts numpy_parts(std::string_view bytes);
std::optional<Measurement> read_zygo_dat(std::string_view bytes);

// From decoded text.
std::optional<Measurement> read_code_v(std::string_view text);
std::optional<Measurement> read_dftfringe(std::string_view text);
std::optional<Measurement> read_grid_sag(std::string_view text);
std::optional<Measurement> read_zygo_text(std::string_view text);
/// Throws if its title is that of a Zemax listing of what is no map of heights.
void refuse_other_listing(std::string_view text);
/// Of any other text, there is at least one.
Parts text_parts(std::string_view text, char decimal);

// From a table, whose cells they take.
std::optional<Measurement> read_zemax(Table& table);
std::optional<Measurement> read_list(Table& table, Form form);
Measurement read_grid(Table& table, Form form);

inline Measurement read_table(Table& table, Form form) {
  if (auto listing = allows_image(form) ? read_zemax(table) : std::nullopt) {
    return *std::move(listing);
  }
  std::optional<Measurement> list = read_list(table, form);
  Measurement map = list ? *std::move(list) : read_grid(table, form);
  map.from_table = true;
  return map;
}

inline bool is_square(double stretch) { return std::abs(stretch - 1) < 1e-4; }

inline void set_stretch(Measurement& map, double stretch) {
  if (!(stretch > 1e-3 && stretch < 1e3)) {
    map.warnings.push_back(words("the header makes a pixel ", stretch,
                                 " times as wide as it is high, but it is taken as square"));
  } else if (!is_square(stretch)) {
    map.stretch = stretch;
    map.facts.push_back(words("a pixel is ", stretch,
                              " times as wide as it is high, and the radius counts its height"));
  }
}

/// Unless it is NaN, or not positive.
inline void set_wavelength(Measurement& map, double nanometres) {
  if (std::isfinite(nanometres) && nanometres > 0) {
    map.wavelength = nanometres;
    map.facts.push_back(words("a wave is ", nanometres, " nm"));
  }
}

}  // namespace zernix_fit
