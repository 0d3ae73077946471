/// @file
/// The pixels of an image, with a circular aperture anywhere on it.
#pragma once

#include <optional>

#include <zernix/detail/base/shared.hpp>
#include <zernix/detail/image/pixel_geometry.hpp>
#include <zernix/points.hpp>

namespace zernix {

/// Lengths are in pixels, and pixel (row, column) has its centre at those very numbers.
struct PixelGridOptions {
  std::optional<double> centre_row{};     ///< By default (rows - 1) / 2.
  std::optional<double> centre_column{};  ///< By default (columns - 1) / 2.
  std::optional<double> radius{};         ///< By default (min(rows, columns) - 1) / 2.
  double fill = 0;                        ///< Given to pixels outside the disc; may be NaN.
  bool y_up = true;                       ///< Whether y rises towards row 0, as in a picture.
  bool keep_outside = false;              ///< If set, no pixel is outside, for any verb or fit.
  double obscuration = 0;                 ///< Pixels within this share of the radius are outside.
};

inline namespace ZERNIX_ABI {

/// Cartesian points for a Basis: x = (column - centre_column) / radius, and y likewise. Derivatives
/// are by x and y. synthesize() gives a rows x columns image, adjoint() takes one and ignores the
/// pixels outside the disc, and matrix() has pixel (i, j) in row i + rows * j. The rim is inside,
/// and so is the edge of an obscuration.
class PixelGrid {
 public:
  /// Throws a std::logic_error for a negative or a vast size, or a centre or radius that places no
  /// disc, or an obscuration outside [0, 1).
  ZERNIX_FRONT PixelGrid(Index rows, Index columns, const PixelGridOptions& options = {})
      : state_(std::in_place, rows, columns, options) {}

  /// @name As given, or by default
  /// @{
  [[nodiscard]] Index rows() const { return state_->rows; }                     ///< In pixels.
  [[nodiscard]] Index columns() const { return state_->columns; }               ///< In pixels.
  [[nodiscard]] double centre_row() const { return state_->centre_row; }        ///< Of the disc.
  [[nodiscard]] double centre_column() const { return state_->centre_column; }  ///< Of the disc.
  [[nodiscard]] double radius() const { return state_->radius; }                ///< Of the disc.
  [[nodiscard]] double fill() const { return state_->fill; }                ///< Outside the disc.
  [[nodiscard]] bool keep_outside() const { return state_->keep_outside; }  ///< See the options.
  [[nodiscard]] double obscuration() const { return state_->obscuration; }  ///< See the options.
  /// @}

  /// The x of a column's pixels.
  template <RealNumber Real = double>
  [[nodiscard]] ZERNIX_FRONT Real x(Index column) const {
    return state_->x<Real>(column);
  }

  /// The y of a row's pixels.
  template <RealNumber Real = double>
  [[nodiscard]] ZERNIX_FRONT Real y(Index row) const {
    return state_->y<Real>(row);
  }

  /// Whether the pixel is inside: its centre is in the closed disc or annulus, or the grid keeps
  /// all pixels.
  [[nodiscard]] ZERNIX_FRONT bool contains(Index row, Index column) const {
    return keep_outside() || state_->in_aperture(row, column);
  }

 private:
  friend detail::Inside;
  detail::Shared<detail::Pixels> state_;
};

}  // namespace ZERNIX_ABI
}  // namespace zernix
