#include <array>

#include "common/text_file.hpp"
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
  constexpr std::array<Foreign, 13> formats{
      {{"\x89HDF\r\n", "HDF5, such as Zygo's .datx", "export .dat or .xyz from Mx, or else CSV"},
       {"MATLAB 5.0 MAT", "a MATLAB .mat file", "save the array as CSV with writematrix"},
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

Measurement read_table(Table table, Form form) {
  if (auto listing =
          form == Form::automatic || form == Form::grid ? read_zemax(table) : std::nullopt) {
    return *std::move(listing);
  }
  if (auto list = read_list(table, form)) {
    return *std::move(list);
  }
  return read_grid(table, form);
}

}  // namespace

Measurement read(std::string bytes, Form form, char decimal) {
  if (auto plain = gunzip(bytes)) {
    bytes = *std::move(plain);
  }
  refuse_foreign(bytes);
  if (auto array = read_numpy(bytes)) {
    Measurement measurement = read_table(*std::move(array), form);
    measurement.form = "NumPy " + measurement.form;
    return measurement;
  }
  const auto first_of = [&](auto... readers) {
    std::optional<Measurement> image;
    if (((image = readers(bytes)) || ...) && form != Form::automatic && form != Form::grid) {
      refuse("this is a ", image.value_or(Measurement{}).form,
             ", to which that --form does not apply");
    }
    return image;
  };
  if (auto image = first_of(read_fits, read_zygo_dat)) {
    return *std::move(image);
  }
  bytes = example::decode(std::move(bytes));
  if (auto image = first_of(read_zygo_xyz, read_code_v, read_dftfringe)) {
    return *std::move(image);
  }
  return read_table(parse_table(bytes, decimal), form);
}

}  // namespace zernix_fit
