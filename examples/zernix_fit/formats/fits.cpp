// The images of a FITS file, and the planes of its cubes. The first row is the lowest.
#include "zernix_fit/formats/formats.hpp"

#if defined(ZERNIX_FIT_HAS_CFITSIO)
#include <algorithm>
#include <memory>
#include <numeric>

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

/// CFITSIO gets the bytes, and never a name, in which it would find filters and URLs.
class FitsFile {
 public:
  explicit FitsFile(std::string& bytes) : bytes_(std::ssize(bytes)) {
    constexpr std::size_t block = 2880;
    length_ = (bytes.size() + block - 1) / block * block;
    memory_ = bytes.append(block, '\0').data();  // it reads whole blocks
    int status = 0;
    check_fits(
        fits_open_memfile(&file_, "image", READONLY, &memory_, &length_, 0, nullptr, &status));
  }
  FitsFile(const FitsFile&) = delete;
  FitsFile& operator=(const FitsFile&) = delete;

  ~FitsFile() {
    int ignored = 0;
    fits_close_file(file_, &ignored);
  }

  /// Counted from 1.
  bool move_to(int unit) {
    int status = 0;
    return fits_movabs_hdu(file_, unit, &kind_, &status) == 0;
  }

  /// Whether the bytes after the current unit start another.
  [[nodiscard]] bool has_more() const {
    const LONGLONG end = span()[1];
    return end >= 0 && end < bytes_ &&
           std::string_view(static_cast<const char*>(memory_) + end,
                            static_cast<std::size_t>(bytes_ - end))
               .starts_with("XTENSION");
  }

  /// The current unit's sides, from the fastest; none if it is no image.
  std::vector<LONGLONG> sides() {
    std::vector<LONGLONG> all(9);
    int count = 0;
    int status = 0;
    if (kind_ == IMAGE_HDU) {
      check_fits(fits_get_img_paramll(file_, 9, &bits_, &count, all.data(), &status));
    }
    all.resize(static_cast<std::size_t>(count <= 9 ? count : 0));
    return all;
  }

  [[nodiscard]] std::string text(const char* key) const {
    std::array<char, FLEN_VALUE> value{};
    int status = 0;
    fits_read_key(file_, TSTRING, key, value.data(), nullptr, &status);
    return example::printable(value.data());
  }

  [[nodiscard]] double number(const char* key, double otherwise) const {
    double value = 0;
    int status = 0;
    return fits_read_key(file_, TDOUBLE, key, &value, nullptr, &status) == 0 ? value : otherwise;
  }

  RowMajor plane(const Stack& stack, Index which) {
    sides();
    const int bytes_each = std::abs(bits_) / 8;
    int status = 0;
    const bool packed = fits_is_compressed_image(file_, &status) != 0;
    if (!packed && stack.planes > 1) {
      stack.check_bytes(bytes_each);
    }
    const auto [start, end] = span();
    const LONGLONG room = packed ? (end <= bytes_ ? std::numeric_limits<LONGLONG>::max() : 0)
                                 : std::max(bytes_ - start, 0LL) / bytes_each;
    const Index step = stack.planes_last ? stack.planes : 1;
    const Size size = checked_size(stack.rows, stack.columns,
                                   static_cast<std::size_t>(room / std::max(step, which + 1)));
    RowMajor image(size.rows, size.columns);
    const auto read = [&](LONGLONG first, Index count, double* to) {
      double blank = missing;
      int any_blank = 0;
      check_fits(fits_read_img(file_, TDOUBLE, 1 + first, count, &blank, to, &any_blank, &status));
    };
    if (!stack.planes_last) {
      read(LONGLONG{which} * image.size(), image.size(), image.data());
      return image;
    }
    MatrixXd line(step, size.columns);
    for (Index i = 0; i < size.rows; ++i) {
      read(LONGLONG{i} * line.size(), line.size(), line.data());
      image.row(i) = line.row(which);
    }
    return image;
  }

 private:
  /// Where the current unit's data start and end.
  [[nodiscard]] std::array<LONGLONG, 2> span() const {
    int status = 0;
    LONGLONG header = 0;
    LONGLONG start = 0;
    LONGLONG end = 0;
    check_fits(fits_get_hduaddrll(file_, &header, &start, &end, &status));
    return {start, end};
  }

  LONGLONG bytes_;
  void* memory_;
  std::size_t length_;
  fitsfile* file_ = nullptr;
  int kind_ = IMAGE_HDU;
  int bits_ = 8;
};

/// By the world coordinates. A longitude falls along a row of a picture that is the right way
/// round.
void orient(Measurement& map, const FitsFile& file, int x) {
  const int y = x + 1;
  const auto entry = [&](const char* matrix, int i, int j, double otherwise) {
    return file.number(words(matrix, i, '_', j).c_str(), otherwise);
  };
  const bool has_cd = entry("CD", x, x, 0) != 0 || entry("CD", y, y, 0) != 0;
  const auto step = [&](int i) {
    return entry("CD", i, i,
                 file.number(words("CDELT", i).c_str(), has_cd ? 0 : 1) * entry("PC", i, i, 1));
  };
  const auto is_stated = [&](int i) {
    return has_cd || file.number(words("CDELT", i).c_str(), 0) != 0 || entry("PC", i, i, 0) != 0;
  };
  const auto text = [&](const char* key, int i) { return file.text(words(key, i).c_str()); };
  const double across = step(x);
  const double up = step(y);
  const std::string axis = text("CTYPE", x);
  const bool on_sky = axis.starts_with("RA") || axis.find("LON") != std::string::npos;
  if (entry("CD", x, y, 0) != 0 || entry("CD", y, x, 0) != 0 || entry("PC", x, y, 0) != 0 ||
      entry("PC", y, x, 0) != 0 || file.number(words("CROTA", y).c_str(), 0) != 0) {
    map.warnings.emplace_back("the header turns its axes, but x is taken along a row and y up");
    return;
  }
  if (across < 0) {
    map.mirrored = !on_sky;
    map.facts.emplace_back(on_sky
                               ? "x rises along a row; for x to the east, give --flip-x"
                               : "by the header x falls along a row; to undo that, give --flip-x");
  }
  if (up < 0) {
    map.flipped = false;
    map.facts.emplace_back("by the header y falls from the first row; to undo that, give --flip-y");
  }
  if (across * up == 0 || text("CUNIT", x) != text("CUNIT", y)) {
    return;
  }
  // A step for one axis alone is more often meant for both than for oblong pixels.
  if (is_stated(x) != is_stated(y) && !is_square(std::abs(across / up))) {
    map.warnings.emplace_back(
        "the header has a step for one axis alone, and the pixels are taken as square");
  } else {
    set_stretch(map, std::abs(across / up));
  }
}

/// The planes lie along the later axes, unless the first is far too short for a map.
Stack stack_of(const std::vector<LONGLONG>& sides) {
  const std::vector<double> shape(sides.begin(), sides.end());
  if (shape.size() == 3 && shape[0] <= 8 && 4 * shape[0] <= std::min(shape[1], shape[2])) {
    Stack stack(shape[0], shape[2], shape[1]);
    stack.planes_last = true;
    return stack;
  }
  return {std::accumulate(shape.begin() + 2, shape.end(), 1.0, std::multiplies()), shape[1],
          shape[0]};
}

Parts images_of(std::string& bytes) {
  const auto file = std::make_shared<FitsFile>(bytes);
  Parts parts;
  bool has_more = false;
  int unit = 1;
  for (; file->move_to(unit); ++unit) {
    has_more = file->has_more();
    const std::vector<LONGLONG> sides = file->sides();
    if (sides.size() < 2 || std::ranges::count(sides, 0) > 0) {
      continue;
    }
    const Stack stack = stack_of(sides);
    const std::string name = file->text("EXTNAME");
    add_planes(parts, name.empty() && unit == 1 ? "PRIMARY" : name, stack,
               [=](Index plane, Form form) {
                 file->move_to(unit);
                 Measurement map{.form = "FITS image",
                                 .values = file->plane(stack, plane),
                                 .flipped = true,
                                 .unit = excerpt(file->text("BUNIT"))};
                 orient(map, *file, stack.planes_last ? 2 : 1);
                 return as_image(std::move(map), form);
               });
  }
  if (has_more) {
    parts.push_back(
        Part::unreadable(words("extension ", unit - 1), "its FITS header is damaged or cut short"));
  }
  if (parts.empty()) {
    refuse("the FITS file has no image of two or more axes, and tables are not read");
  }
  return parts;
}

}  // namespace
#endif

Parts fits_parts(std::string& bytes) {
  if (!bytes.starts_with("SIMPLE  =")) {
    return {};
  }
#if defined(ZERNIX_FIT_HAS_CFITSIO)
  return images_of(bytes);
#else
  refuse("this is FITS: build zernix-fit with CFITSIO and zlib installed");
#endif
}

}  // namespace zernix_fit
