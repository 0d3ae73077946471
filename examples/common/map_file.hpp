// Reads a map of a wavefront or a surface: a Zemax listing, or a plain grid of numbers.
#pragma once

#include <optional>
#include <string>

#include <Eigen/Core>

namespace example {

/// The most rows, and the most columns, of a map.
inline constexpr Eigen::Index max_map_side = 8192;

struct Aperture {
  double centre_row;
  double centre_column;
  double radius;
};

struct MapFile {
  Eigen::MatrixXd values;            ///< NaN where a cell is empty.
  std::optional<Aperture> aperture;  ///< From a Zemax header, under which a zero is masked too.
};

/// `decimal` is '.' or ',', or 0 to tell from the numbers. Throws std::runtime_error, with the line
/// and the cause, for a map that is ambiguous, ragged or too large.
MapFile parse_map(std::string bytes, char decimal = 0);

/// The circle about the middle of the finite pixels that just holds them; for a map without gaps at
/// its corners, the largest circle inside it.
Aperture aperture_of(const Eigen::MatrixXd& values);

}  // namespace example
