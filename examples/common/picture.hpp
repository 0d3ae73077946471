// Just enough drawing for the examples.
#pragma once

#include <array>
#include <string>
#include <vector>

#include <Eigen/Core>

namespace example {

/// A white canvas. x runs to the right and y down, in pixels.
class Picture {
 public:
  Picture(int width, int height);

  /// Fits the map into a square, from blue at -range through grey to red at +range. NaN is left
  /// out.
  void paint(const Eigen::MatrixXd& map, double range, int left, int top, int side);

  /// A rectangle in the colour that paint() gives `value` at a range of 1.
  void fill(int left, int top, int width, int height, double value);

  /// A soft dot; one off the canvas is dropped.
  void dot(double x, double y);

  /// Joins the points.
  void trace(const Eigen::VectorXd& x, const Eigen::VectorXd& y);

  /// ASCII text, centred on x.
  void label(std::string text, int x, int top);

  /// As PNG. Throws std::runtime_error if it cannot.
  void save(const std::string& path) const;

 private:
  /// Mixes in a colour; anything off the canvas is dropped.
  void blend(int x, int y, const Eigen::Array3d& colour, double opacity = 1);

  int width_;
  int height_;
  std::vector<std::array<unsigned char, 3>> pixels_;
};

}  // namespace example
