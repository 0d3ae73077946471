// One surface, written in each format that zernix-fit reads.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <memory>

#include "zernix_fit/read.hpp"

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

inline std::string code_v(const std::string& size = "27 24") {
  return "! comment\ntitle\nGRD " + size + " WFR WVL 0.5 SSZ 1e5 NDA -999999\n" +
         each_pixel(image(), [](Index row, Index column, double z) {
           const long count = std::isnan(z) ? -999999 : std::lround(1e5 * z);
           return words(count < 0 ? "" : " ", count, (27 * row + column) % 10 == 9 ? "\n" : "");
         });
}

inline std::string dftfringe(const std::string& size = "27\n24\n") {
  return size + grid(image(7), "\n") +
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

inline std::string fits(const std::string& columns = "27", const std::string& rows = "24") {
  const auto padded = [](std::string text, std::size_t unit, char fill) {
    return text.append((unit - text.size() % unit) % unit, fill);
  };
  std::string header;
  for (const std::string& card : std::initializer_list<std::string>{
           "SIMPLE  =                    T", "BITPIX  = -64", "NAXIS   = 2", "NAXIS1  = " + columns,
           "NAXIS2  = " + rows, "BUNIT   = 'nm'", "END"}) {
    header += padded(card, 80, ' ');
  }
  const auto pixel = [](Index /*row*/, Index /*column*/, double z) { return bytes_of(z); };
  return padded(header, 2880, ' ') +
         padded(each_pixel(image().colwise().reverse(), pixel), 2880, '\0');
}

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
      {"DFTFringe", dftfringe()},
      {".xyz", zygo_xyz()},
      {".dat", zygo_dat()},
      {"NumPy grid", numpy<double>(image(), "<f8", false)},
      {"NumPy grid", numpy<float>(image(0), ">f4", true)},
      {"NumPy point list", numpy<double>(zernix_fit::parse_table(points()).cells, "<f8", false)},
#if defined(ZERNIX_FIT_HAS_CFITSIO)
      {"FITS", fits()},
      {"FITS", gzipped(fits())},
      {"point list", gzipped(points().substr(0, 100)) + gzipped(points().substr(100))},
#endif
  };
}

}  // namespace samples
