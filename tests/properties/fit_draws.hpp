// Seeded least-squares problems, solved by a QR factorisation of the reference's matrix in wider
// numbers. Nothing here uses any code of the library.
#pragma once

#include <array>
#include <string>
#include <vector>

#include <zernix/options.hpp>

#include "support/reference.hpp"

namespace properties {

/// The pixels that all draws choose from. They are few, so that the reference is quick, but spread
/// over an image that is large enough for chords.
struct FitPixels {
  static constexpr Eigen::Index rows = 190;
  static constexpr Eigen::Index columns = 184;
  static constexpr double centre_row = 94.25;
  static constexpr double centre_column = 91.5;
  static constexpr double radius = 90;

  std::vector<Eigen::Index> places;  // in the image, by columns
  Eigen::VectorXd x;
  Eigen::VectorXd y;
  Eigen::VectorXd areas;  // how many pixels each stands for
};

const FitPixels& fit_pixels();

struct Leeway {
  Eigen::VectorXd coefficients;
  double residual_rms;
};

struct FitDraw {
  std::string story;
  std::vector<zernix::Mode> modes;
  zernix::Norm norm;
  double obscuration;
  zernix::Algorithm algorithm;
  int threads;
  bool of_slopes;
  Eigen::VectorXd weights;              // of the pixels; zero under the mask
  std::array<Eigen::VectorXd, 2> data;  // the values, or both slopes; NaN under the mask

  Eigen::VectorXd solution;
  double residual_rms;
  /// How far the answer moves, at most, if the data and each column of the weighted matrix move by
  /// an epsilon of their lengths. A stable QR factorisation errs by a few times that.
  Leeway of_whole;
  /// The same if pieces' Gram matrices move too, which shows as far as their solutions differ.
  Leeway of_pieces;

  /// The largest error over its leeway; NaN for a NaN.
  [[nodiscard]] double error(const Eigen::VectorXd& coefficients, const Leeway& leeway) const;
};

FitDraw draw_fit(unsigned seed);

}  // namespace properties
