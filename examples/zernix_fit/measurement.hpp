// What a file holds, whatever its format.
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include <Eigen/Core>

namespace zernix_fit {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// The most rows, and the most columns, of an image.
inline constexpr Index max_side = 8192;

/// On an image, x is a column and y a row.
struct Circle {
  double x;
  double y;
  double radius;
};

/// An image, or a list of samples.
struct Measurement {
  std::string form;  ///< In words, for the report.
  /// The image, with its rows in the file's order; or a row per sample, with a height or two
  /// slopes. NaN where there are no data.
  MatrixXd values{};
  VectorXd x{};  ///< Of a list.
  VectorXd y{};
  bool flipped = false;  ///< Whether y rises with an image's rows, or against a list's own y.
  std::string unit{};
  std::optional<Circle> aperture{};  ///< If the file states one.
  std::optional<double> no_data{};  ///< If the format has such a value, and the user may change it.
  std::vector<std::string> facts{};  ///< Whatever else the file states, and what was done about it.
  std::vector<std::string> warnings{};

  [[nodiscard]] bool is_list() const { return x.size() > 0; }
  [[nodiscard]] bool has_slopes() const { return is_list() && values.cols() == 2; }

  /// Calls use(x, y, value) for each sample that has data. Of two slopes it gives the first.
  template <class Use>
  void for_each(const Use& use) const {
    for (Index j = 0; j < (is_list() ? 1 : values.cols()); ++j) {
      for (Index i = 0; i < values.rows(); ++i) {
        if (std::isfinite(values(i, j))) {
          use(is_list() ? x[i] : static_cast<double>(j), is_list() ? y[i] : static_cast<double>(i),
              values(i, j));
        }
      }
    }
  }
};

template <class... Parts>
std::string words(const Parts&... parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw std::runtime_error(words(parts...));
}

struct Size {
  Index rows;
  Index columns;
};

/// The size that a header claims, if it is within the limit and the file has `room` for that many
/// pixels. Every reader of images asks this before it allocates.
inline Size checked_size(double rows, double columns, std::size_t room) {
  const auto fits = [](double side) {
    return side >= 1 && side <= max_side && side == std::floor(side);
  };
  if (!fits(rows) || !fits(columns)) {
    refuse("the header claims ", columns, " by ", rows, " pixels; a side may have 1 to ", max_side);
  }
  if (rows * columns > static_cast<double>(room)) {
    refuse("the file is cut short: its header promises ", columns, " by ", rows, " pixels");
  }
  return {static_cast<Index>(rows), static_cast<Index>(columns)};
}

}  // namespace zernix_fit
