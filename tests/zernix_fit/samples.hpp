// One surface, written in each format that zernix-fit reads.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>

#include "zernix_fit/read.hpp"

#if defined(ZERNIX_FIT_HAS_HDF5)
#include <hdf5.h>
#endif

namespace samples {

using Eigen::Index;
using Eigen::MatrixXd;
using zernix_fit::words;

/// Noll's Z2 / 2 - Z3 / 4 + Z4 + Z5 / 8, in closed form.
inline double surface(double x, double y) {
  return x - y / 2 + std::sqrt(3) * (2 * (x * x + y * y) - 1) + std::sqrt(6) * x * y / 4;
}

/// Top row first, on a circle of radius 10 about row 11 and column 12.
inline MatrixXd image(double outside = zernix_fit::missing) {
  return MatrixXd::NullaryExpr(24, 27, [&](Index row, Index column) {
    const Index x = column - 12;
    const Index y = 11 - row;
    return x * x + y * y > 100
               ? outside
               : surface(0.1 * static_cast<double>(x), 0.1 * static_cast<double>(y));
  });
}

/// write(row, column, value) for each pixel, row by row.
template <class Write>
std::string each_pixel(const MatrixXd& map, const Write& write) {
  std::string text;
  for (Index i = 0; i < map.rows(); ++i) {
    for (Index j = 0; j < map.cols(); ++j) {
      text += write(i, j, map(i, j));
    }
  }
  return text;
}

inline std::string grid(const MatrixXd& map, const char* separator = ",", const char* end = "\n") {
  return each_pixel(map, [&](Index /*row*/, Index column, double value) {
    return words(std::showpoint, value, column + 1 < map.cols() ? separator : end);
  });
}

/// line(x, y, z) for each pixel with data, about (10, -5) with radius 25.
template <class Line>
std::string list(const Line& line) {
  return each_pixel(image(), [&](Index row, Index column, double z) {
    const double x = 2.5 * static_cast<double>(column - 8);
    return std::isnan(z) ? std::string() : line(x, 2.5 * static_cast<double>(9 - row), z) + "\n";
  });
}

inline std::string points() {
  return list([](double x, double y, double z) { return words(x, ' ', y, ' ', z); });
}

inline std::string slopes() {
  return list([](double x, double y, double /*z*/) {
    const auto at = [&](double dx, double dy) {
      return surface((x + dx - 10) / 25, (y + dy + 5) / 25);
    };
    return words(x, ',', y, ',', at(0.5, 0) - at(-0.5, 0), ',',
                 at(0, 0.5) - at(0, -0.5));  // exact for a quadratic
  });
}

inline MatrixXd with_axes(double corner) {
  MatrixXd cells(25, 28);
  cells << corner, Eigen::RowVectorXd::LinSpaced(27, -20, 45),
      Eigen::VectorXd::LinSpaced(24, 22.5, -35), image();
  return cells;
}

template <class T>
std::string bytes_of(T value, std::endian order = std::endian::big) {
  auto bytes = std::bit_cast<std::array<char, sizeof(T)>>(value);
  if (order != std::endian::native) {
    std::reverse(bytes.begin(), bytes.end());
  }
  return {bytes.begin(), bytes.end()};
}

/// The same on pixels that are half as wide.
inline MatrixXd narrow_image() {
  return MatrixXd::NullaryExpr(21, 41, [](Index row, Index column) {
    const Index x = column - 20;
    const Index y = 10 - row;
    return x * x + 4 * y * y > 400
               ? zernix_fit::missing
               : surface(0.05 * static_cast<double>(x), 0.1 * static_cast<double>(y));
  });
}

inline std::string code_v(const std::string& size = "27 24", const std::string& more = "",
                          const MatrixXd& map = image()) {
  return "! comment\ntitle\nGRD " + size + " WFR WVL 0.5 SSZ 1e5 NDA -999999" + more + "\n" +
         each_pixel(map, [](Index row, Index column, double z) {
           const long count = std::isnan(z) ? -999999 : std::lround(1e5 * z);
           return words(count < 0 ? "" : " ", count, (27 * row + column) % 10 == 9 ? "\n" : "");
         });
}

inline std::string dftfringe(const std::string& size = "27\n24\n", const char* separator = "\n",
                             const MatrixXd& map = image(7)) {
  return size + grid(map, separator) +
         "outside ellipse 12 12 10 10\nobstruction ellipse 12 12 2.5 2.5\nDIAM 200\nLambda 550\n";
}

inline std::string zygo_xyz(const std::string& size = "27 24") {
  return "Zygo XYZ Data File - Format 1\n1 8 3 2 \"date\"\n0 0 64 48 1 255\n5 7 " + size +
         "\n\"\"\n#\n" +
         each_pixel(image(),
                    [](Index row, Index column, double z) {
                      return words(column + 5, ' ', row + 7, ' ',
                                   std::isnan(z) ? "No Data" : words(z), '\n');
                    }) +
         "#\n";
}

/// A count is 2^-16 nm.
inline std::string zygo_asc(const std::string& size = "27 24") {
  return "Zygo ASCII Data File - Format 2\n1 8 3 2 \"date\"\n0 0 2 2 1 255\n5 7 " + size +
         "\n\" \"\n\"\" \"\n\" \"\n0 0.5 1e-009 0 1 0 0.0006 1\n320 240 4 0 6 0 \"Sm Aperture\"\n"
         "0 0 1 2180 3 1 0.1 51 17 50\n1 0 20 1 96 0 0 0 0\n0 \" \"\n1 0\n\"None\"\n#\n9 9 9 "
         "9\n#\n" +
         each_pixel(image(),
                    [](Index row, Index column, double z) {
                      return words(std::isnan(z) ? 2'147'483'640 : std::lround(65536 * z),
                                   (27 * row + column) % 10 == 9 ? " \n" : " ");
                    }) +
         "\n#\n";
}

inline std::string grid_sag(const std::string& header = "27 24 0.5 0.5 0 0 0",
                            const MatrixXd& map = image()) {
  return "! comment\n" + header + "\n" +
         each_pixel(map, [](Index /*row*/, Index /*column*/, double z) {
           return std::isnan(z) ? "5 0 0 0 1\n" : words(z, " 0 0 0\n");
         });
}

/// Laid out as a Shack-Hartmann sensor's.
inline std::string report() {
  return "Sensor\n\n*** PUPIL ***\nPupil Diameter X [mm] , 25\nPupil Center X [mm] , 10\n"
         "Pupil Center Y [mm] , -5\n\n*** ZERNIKE FIT ***\nIndex Order\n1, 0\n2, 1\n\n"
         "*** WAVEFRONT ***\nUnit , \xB5m\nWavelength [nm] , 500\ny / x [mm]" +
         grid(with_axes(zernix_fit::missing)).substr(3) + "\nEnd of report\n";
}

/// A count is 2^-16 nm.
inline std::string zygo_dat(std::uint16_t columns = 27, std::uint16_t rows = 24) {
  std::string file(834 + 6, '\0');
  const auto put = [&](std::size_t offset, auto value) {
    file.replace(offset, sizeof value, bytes_of(value));
  };
  put(0, std::uint32_t{0x881B036F});
  put(6, std::uint32_t{834});
  put(60, std::uint32_t{6});
  put(68, columns);
  put(70, rows);
  put(164, 0.5F);
  put(168, 1e-9F);
  put(176, 1.F);
  put(218, std::uint16_t{1});
  return file + each_pixel(image(), [](Index /*row*/, Index /*column*/, double z) {
           return bytes_of(
               static_cast<std::int32_t>(std::isnan(z) ? 2'147'483'640 : std::lround(65536 * z)));
         });
}

template <class T>
std::string numpy(const MatrixXd& cells, const std::string& type, bool by_columns,
                  std::string shape = "") {
  shape = shape.empty() ? words(cells.rows(), ", ", cells.cols()) : shape;
  const std::string header =
      words("{'descr': '", type, "', 'fortran_order': ", by_columns ? "True" : "False",
            ", 'shape': (", shape, "), }\n");
  return std::string("\x93NUMPY\x01\x00", 8) +
         bytes_of(static_cast<std::uint16_t>(header.size()), std::endian::little) + header +
         each_pixel(by_columns ? MatrixXd(cells.transpose()) : cells,
                    [&](Index /*row*/, Index /*column*/, double z) {
                      return bytes_of(static_cast<T>(z),
                                      type[0] == '>' ? std::endian::big : std::endian::little);
                    });
}

/// The primary unit, or an extension if it has a name.
inline std::string fits(const std::string& columns = "27", const std::string& rows = "24",
                        const MatrixXd& map = image(), const std::string& name = "",
                        const std::vector<std::string>& cards = {}) {
  const auto padded = [](std::string text, std::size_t unit, char fill) {
    return text.append((unit - text.size() % unit) % unit, fill);
  };
  const bool cube = !cards.empty() && cards[0].starts_with("NAXIS3");
  std::vector<std::string> all{
      name.empty() ? "SIMPLE  =                    T" : "XTENSION= 'IMAGE'", "BITPIX  = -64",
      cube ? "NAXIS   = 3" : "NAXIS   = 2", "NAXIS1  = " + columns, "NAXIS2  = " + rows};
  all.insert(all.end(), cards.begin(), cards.end());
  if (!name.empty()) {
    all.insert(all.end(), {"PCOUNT  = 0", "GCOUNT  = 1", "EXTNAME = '" + name + "'"});
  }
  all.insert(all.end(), {"BUNIT   = 'nm'", "END"});
  std::string header;
  for (const std::string& card : all) {
    header += padded(card, 80, ' ');
  }
  const auto pixel = [](Index /*row*/, Index /*column*/, double z) { return bytes_of(z); };
  return padded(header, 2880, ' ') + padded(each_pixel(map.colwise().reverse(), pixel), 2880, '\0');
}

#if defined(ZERNIX_FIT_HAS_HDF5)
/// The surface in fringes of half a nanometre, beside its intensity, in the group `top`.
inline std::string hdf5(const std::string& top = "/Data", bool variable_string = false,
                        H5T_cset_t characters = H5T_CSET_ASCII) {
  const hid_t in_memory = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_fapl_core(in_memory, 1 << 12, false);
  const hid_t file = H5Fcreate("sample", H5F_ACC_TRUNC, H5P_DEFAULT, in_memory);
  const hid_t with_groups = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(with_groups, 1);
  const hid_t plane = H5Screate_simple(2, std::array<hsize_t, 2>{24, 27}.data(), nullptr);
  const auto add = [&](const std::string& group, const zernix_fit::RowMajor& map) {
    const hid_t set = H5Dcreate2(file, (top + group + "/{1}").c_str(), H5T_NATIVE_DOUBLE, plane,
                                 with_groups, H5P_DEFAULT, H5P_DEFAULT);
    H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, map.data());
    return set;
  };
  const hid_t intensity = add("/Intensity", MatrixXd::Ones(24, 27));
  const hid_t surface = add("/Surface", top == "/Data" ? 2 * image(-50) : image());
  const hid_t one = H5Screate(H5S_SCALAR);
  const auto note = [&](const char* name, hid_t type, const void* value) {
    const hid_t attribute = H5Acreate2(surface, name, type, one, H5P_DEFAULT, H5P_DEFAULT);
    H5Awrite(attribute, type, value);
    H5Aclose(attribute);
  };
  const hid_t word = H5Tcopy(H5T_C_S1);
  const char* const unit = "Fringes";
  H5Tset_size(word, variable_string ? H5T_VARIABLE : 7);
  H5Tset_strpad(word, H5T_STR_NULLPAD);
  H5Tset_cset(word, characters);
  note("Unit", word, variable_string ? static_cast<const void*>(&unit) : unit);
  for (const auto& [name, value] : {std::pair{"No Data", -100.0},
                                    {"Wavelength", 1e-9},
                                    {"Interferometric Scale Factor", 0.5},
                                    {"Obliquity Factor", 1}}) {
    note(name, H5T_NATIVE_DOUBLE, &value);
  }
  H5Fflush(file, H5F_SCOPE_LOCAL);
  std::string bytes(static_cast<std::size_t>(H5Fget_file_image(file, nullptr, 0)), '\0');
  H5Fget_file_image(file, bytes.data(), bytes.size());
  for (const hid_t id : {word, one, surface, intensity, plane, with_groups, file, in_memory}) {
    H5Idec_ref(id);
  }
  return bytes;
}
#endif

/// One stored block, as RFC 1951 and 1952 have it.
inline std::string gzipped(const std::string& plain) {
  std::uint32_t crc = ~0U;
  for (const char c : plain) {
    crc ^= static_cast<unsigned char>(c);
    for (int bit = 0; bit < 8; ++bit) {
      crc = (crc >> 1U) ^ (0xEDB88320U * (crc & 1U));
    }
  }
  const auto little = [](auto value) { return bytes_of(value, std::endian::little); };
  return std::string("\x1F\x8B\x08\0\0\0\0\0\0\x03\x01", 11) +
         little(static_cast<std::uint16_t>(plain.size())) +
         little(static_cast<std::uint16_t>(~plain.size())) + plain + little(~crc) +
         little(static_cast<std::uint32_t>(plain.size()));
}

/// In the working directory, while it lives.
struct ScratchFile {
  std::string path;

  ScratchFile(const std::string& name, const std::string& bytes) : path("scratch_" + name) {
    std::ofstream(path, std::ios::binary) << bytes;
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;

  ~ScratchFile() {
    std::error_code ignored;
    std::filesystem::remove(path, ignored);
  }
};

struct Sample {
  std::string form;  ///< A part of what it is reported as.
  std::string bytes;
};

inline std::vector<Sample> all() {
  const std::string axes = grid(with_axes(0), " ");
  const auto with_header = [](const char* header, auto line) { return header + list(line); };
  return {
      {"grid", grid(image())},
      {"grid", grid(image(0), ", ", ", \n")},
      {"grid", grid(image(-9999), "\t", "\t\n") + std::string(27, '\t')},
      {"grid with x", axes},
      {"grid with x", axes.substr(axes.find(' '))},
      {"grid with x", "y\\x" + axes.substr(axes.find(' '))},
      {"grid with x", grid(with_axes(zernix_fit::missing), ";", ";\n")},
      {"point list", points()},
      {"point list", "Run 7\n# x (mm) y (mm) z (um)\n" + points()},
      {"point list",
       with_header("Height;Y [mm];X [mm];Quality;\n",
                   [](double x, double y, double z) { return words(z, ';', y, ';', x, ";1;"); })},
      {"point list", with_header("",
                                 [row = std::make_shared<int>()](double x, double y, double z) {
                                   return words(++*row, ',', x, ',', y, ',', z);
                                 })},
      {"point list",
       with_header("Name;X;Y;Z\n",
                   [](double x, double y, double z) { return words("P 1;", x, ';', y, ';', z); })},
      {"slope table", slopes()},
      {"slope table", "x_mm,y_mm,dz/dx,dz/dy\n" + slopes()},
      {"CODE V", code_v()},
      {"CODE V", code_v("27 24", " XSC 1.125")},
      {"CODE V", code_v("41 21", " XSC 1.0000001", narrow_image())},
      {"DFTFringe", dftfringe()},
      {"DFTFringe", dftfringe("27 24\n", " \t")},
      {"grid sag", grid_sag()},
      {"grid sag", grid_sag("41 21 0.25 0.5", narrow_image())},
      {"grid with x", report()},
      {".asc", zygo_asc()},
      {".xyz", zygo_xyz()},
      {".dat", zygo_dat()},
      {"NumPy grid", numpy<double>(image(), "<f8", false)},
      {"NumPy grid", numpy<float>(image(0), ">f4", true)},
      {"NumPy grid", numpy<double>(image(), "<f8", false, "1, 24, 27, 1")},
      {"NumPy point list", numpy<double>(zernix_fit::parse_table(points()).cells, "<f8", false)},
#if defined(ZERNIX_FIT_HAS_CFITSIO)
      {"FITS", fits()},
      {"FITS", gzipped(fits()) + std::string(9, '\0')},
      {"FITS", fits("27", "24", image().reverse(), "", {"CDELT1  = -0.1", "CDELT2  = -0.1"})},
      {"FITS", fits("41", "21", narrow_image(), "", {"CD1_1   = 1", "CD2_2   = 2"})},
      {"FITS", fits("27", "24", image(), "", {"CDELT1  = -0.1", "CTYPE1  = 'RA---TAN'"})},
      {"point list", gzipped(points().substr(0, 100)) + gzipped(points().substr(100))},
#endif
#if defined(ZERNIX_FIT_HAS_HDF5)
      {".datx", hdf5()},
      {"HDF5 grid", hdf5("/run")},
#endif
  };
}

}  // namespace samples
