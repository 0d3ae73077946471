#include <array>

#include "common/text_file.hpp"
#include "zernix_fit/choose_part.hpp"
#include "zernix_fit/mask.hpp"
#include "zernix_fit/read.hpp"

namespace zernix_fit {
namespace {

void refuse_foreign(std::string_view bytes) {
  using namespace std::string_view_literals;
  struct Foreign {
    std::string_view start;
    const char* name;
    const char* instead;
  };
  constexpr const char* heights =
      "a picture holds shades, not heights: export the data as CSV or FITS";
  constexpr std::array<Foreign, 12> formats{
      {{"MATLAB 5.0 MAT", "a MATLAB .mat file", "save the array as CSV with writematrix"},
       {"MATLAB 7.3 MAT", "a MATLAB .mat file", "save the array as CSV with writematrix"},
       {"PK\x03\x04", "a ZIP archive, such as .xlsx or .npz",
        "save the sheet as CSV, or the array as .npy"},
       {"\xD0\xCF\x11\xE0\xA1", "an Excel .xls file", "save the sheet as CSV"},
       {"%PDF-", "a PDF document", "export the data as CSV"},
       {"\x89PNG\r\n", "a PNG image", heights},
       {"\xFF\xD8\xFF", "a JPEG image", heights},
       {"GIF8", "a GIF image", heights},
       {"II*\0"sv, "a TIFF image", "export the data as CSV or FITS"},
       {"MM\0*"sv, "a TIFF image", "export the data as CSV or FITS"},
       {"RIFF", "a WebP image, or other RIFF media", heights},
       {"BM", "a BMP image", heights}}};
  // A title may start with a few such letters too.
  const bool binary = bytes.substr(0, 4096).find('\0') != std::string_view::npos;
  for (const Foreign& format : formats) {
    if (bytes.starts_with(format.start) && (binary || format.start.size() > 4)) {
      refuse("this is ", format.name, ", which is not read; ", format.instead);
    }
  }
}

/// Where it is a whole cell, the word becomes "nan".
std::string without_word(std::string_view text, std::string_view word) {
  const auto is_edge = [&](std::size_t i) {
    return i >= text.size() ||
           std::string_view(",; \t\n\"").find(text[i]) != std::string_view::npos;
  };
  std::string result;
  std::size_t done = 0;
  for (std::size_t i = 0; !word.empty() && (i = text.find(word, i)) != std::string_view::npos;
       ++i) {
    if (i >= done && is_edge(i - 1) && is_edge(i + word.size())) {
      result.append(text.substr(done, i - done)).append("nan");
      done = i + word.size();
    }
  }
  return result.append(text.substr(done));
}

/// They refer to `bytes`, which it unpacks and decodes.
Parts parts_of(std::string& bytes, const Reading& reading) {
  if (auto plain = gunzip(bytes)) {
    bytes = *std::move(plain);
  }
  refuse_foreign(bytes);
  if (Parts parts; !(parts = numpy_parts(bytes)).empty() || !(parts = fits_parts(bytes)).empty() ||
                   !(parts = hdf5_parts(bytes)).empty()) {
    return parts;
  }
  std::optional<Measurement> image = read_zygo_dat(bytes);
  if (!image) {
    bytes = example::decode(std::move(bytes));
    for (const std::string& word : reading.masked_words) {
      bytes = without_word(bytes, word);
    }
    if (!(image = read_zygo_text(bytes)) && !(image = read_code_v(bytes)) &&
        !(image = read_dftfringe(bytes)) &&
        !(allows_image(reading.form) && (image = read_grid_sag(bytes)))) {
      return text_parts(bytes, reading.decimal);
    }
  }
  std::string size = words(image->values.cols(), " by ", image->values.rows());
  Parts one;
  one.emplace_back("", std::move(size), [map = *std::move(image)](Form form) mutable {
    return as_image(std::move(map), form);
  });
  return one;
}

std::string checked_bytes(const std::string& path, const Reading& reading) {
  return example::read_file(path, [&](std::string_view head) {
    try {
      constexpr std::size_t enough = example::head_bytes / 2;
      std::string start = gunzip(head, enough).value_or(std::string(head));
      if (start.size() >= enough && !start.starts_with("\x1F\x8B")) {
        Parts parts = parts_of(start, reading);
        load_part(parts, reading.part, reading.form);
      }
    } catch (const TooLarge&) {
      throw;
    } catch (const std::runtime_error&) {  // since it is only the start
    }
  });
}

/// A part of the map's own file; or else a file's mask, or its first part.
Measurement load_mask(const Parts& own, const std::string& source, char decimal,
                      std::vector<std::string>& warnings) try {
  if (const auto part = own.size() > 1 ? find_part(own, source) : std::nullopt) {
    return own[*part].load(Form::grid);
  }
  const Reading reading{.form = Form::grid, .decimal = decimal != 0 ? decimal : '.'};
  std::string bytes = checked_bytes(source, reading);
  const Parts parts = parts_of(bytes, reading);
  const auto named = std::ranges::find_if(parts, &Part::is_mask);
  if (named == parts.end() && parts.size() > 1) {
    warnings.push_back(words("the mask is the first part of its file, which has ", list_of(parts)));
  }
  return (named != parts.end() ? *named : parts.front()).load(Form::grid);
} catch (const std::runtime_error& error) {
  refuse("the mask '", source, "': ", error.what(),
         own.size() > 1 ? "; the map's own parts are " + list_of(own) : "");
}

/// The first few, since a stack may have nothing else.
void offer_masks(Measurement& map, const Parts& parts, std::optional<std::size_t> in_use) {
  for (std::size_t i = 0, left = 12; i < parts.size() && left > 0; ++i) {
    if (parts[i].is_mask() && i != in_use && !parts[map.part].is_mask()) {
      --left;
      try {
        offer_mask(map, parts[i].load(Form::grid), i);
      } catch (const std::runtime_error& error) {
        map.warnings.push_back(
            words("part ", title_of(parts, i), " cannot be read: ", error.what()));
      }
    }
  }
}

}  // namespace

Measurement read(std::string bytes, const Reading& reading) {
  Parts parts = parts_of(bytes, reading);
  Measurement map = load_part(parts, reading.part, reading.form);
  const MaskChoice choice(reading.mask);
  if (!reading.mask.empty()) {
    apply_mask(map, load_mask(parts, choice.source, reading.decimal, map.warnings), choice);
  }
  offer_masks(map, parts, reading.mask.empty() ? std::nullopt : find_part(parts, choice.source));
  return map;
}

Measurement read_path(const std::string& path, const Reading& reading) {
  return read(checked_bytes(path, reading), reading);
}

}  // namespace zernix_fit
