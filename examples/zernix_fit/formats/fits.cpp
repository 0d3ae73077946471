// The first image of a FITS file, whose first row is the lowest.
#include "zernix_fit/formats/formats.hpp"

#if defined(ZERNIX_FIT_HAS_CFITSIO)
#include <algorithm>
#include <array>
#include <memory>

#include <fitsio.h>
#endif

namespace zernix_fit {

#if defined(ZERNIX_FIT_HAS_CFITSIO)
namespace {

void check_fits(int status) {
  if (status != 0) {
    std::array<char, FLEN_STATUS> cause{};
    fits_get_errstatus(status, cause.data());
    refuse("the FITS file cannot be read: ", cause.data());
  }
}

/// How many pixels of so many bits the file can hold for the current unit.
std::size_t room_for(fitsfile* file, int bits, LONGLONG bytes) {
  int status = 0;
  LONGLONG header = 0;
  LONGLONG start = 0;
  LONGLONG end = 0;
  check_fits(fits_get_hduaddrll(file, &header, &start, &end, &status));
  if (fits_is_compressed_image(file, &status) != 0) {
    return end <= bytes ? max_side * max_side : 0;
  }
  return static_cast<std::size_t>(std::max(bytes - start, 0LL) / (std::abs(bits) / 8));
}

/// Moves to the first unit that has an image, and gives its size.
Size find_image(fitsfile* file, LONGLONG bytes) {
  int status = 0;
  int kind = IMAGE_HDU;
  while (status == 0) {
    int bits = 0;
    int count = 0;
    std::array<LONGLONG, 4> sides{1, 1, 1, 1};
    if (kind == IMAGE_HDU &&
        fits_get_img_paramll(file, sides.size(), &bits, &count, sides.data(), &status) == 0 &&
        count > 0) {
      if (count < 2 || count > 4 || sides[2] != 1 || sides[3] != 1) {
        refuse("the FITS image has ", count, " axes: save a single plane");
      }
      return checked_size(static_cast<double>(sides[1]), static_cast<double>(sides[0]),
                          room_for(file, bits, bytes));
    }
    fits_movrel_hdu(file, 1, &kind, &status);
  }
  check_fits(status == END_OF_FILE ? 0 : status);
  refuse("the FITS file has no image");
}

/// CFITSIO gets the bytes, and never a name, in which it would find filters and URLs.
Measurement read_image(std::string_view bytes) {
  constexpr std::size_t block = 2880;
  std::string copy(bytes);
  copy.append(block, '\0');  // it reads whole blocks
  void* memory = copy.data();
  std::size_t length = (bytes.size() + block - 1) / block * block;
  fitsfile* file = nullptr;
  int status = 0;
  check_fits(fits_open_memfile(&file, "image", READONLY, &memory, &length, 0, nullptr, &status));
  const auto close = [](fitsfile* open) {
    int ignored = 0;
    fits_close_file(open, &ignored);
  };
  const std::unique_ptr<fitsfile, decltype(close)> closer(file, close);
  const Size size = find_image(file, std::ssize(bytes));
  RowMajor image(size.rows, size.columns);
  double blank = missing;
  int any_blank = 0;
  check_fits(
      fits_read_img(file, TDOUBLE, 1, image.size(), &blank, image.data(), &any_blank, &status));
  std::array<char, FLEN_VALUE> unit{};
  fits_read_key(file, TSTRING, "BUNIT", unit.data(), nullptr, &status);  // it may have none
  return {.form = "FITS image", .values = image, .flipped = true, .unit = unit.data()};
}

}  // namespace
#endif

std::optional<Measurement> read_fits(std::string_view bytes) {
  if (!bytes.starts_with("SIMPLE  =")) {
    return std::nullopt;
  }
#if defined(ZERNIX_FIT_HAS_CFITSIO)
  return read_image(bytes);
#else
  refuse("this is FITS: build zernix-fit with CFITSIO and zlib installed");
#endif
}

}  // namespace zernix_fit
