// What a file holds, whatever its format.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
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

/// On an image, y is a row, and x a column times the stretch.
struct Circle {
  double x;
  double y;
  double radius;
};

/// Pixels of the pupil that a format leaves out, from an edge outwards or, if negative, inwards.
struct Margin {
  Circle edge;
  double width;
};

/// A mirror's surface puts twice its height into the wavefront.
enum class Kind : std::uint8_t { unknown, surface, wavefront };

/// An image, or a list of samples.
struct Measurement {
  std::string form;  ///< In words, for the report.
  /// The image, with its rows in the file's order; or a row per sample, with a height or two
  /// slopes. NaN where there are no data.
  MatrixXd values{};
  VectorXd x{};  ///< Of a list.
  VectorXd y{};
  bool flipped = false;   ///< Whether y rises with an image's rows, or against a list's own y.
  bool mirrored = false;  ///< Whether x falls along an image's rows, or runs against a list's own.
  double stretch = 1;     ///< A pixel's width over its height.
  std::string unit{};

  // What the file may state.
  Kind kind = Kind::unknown;
  std::optional<double> wavelength{};  ///< In nm.
  std::optional<Circle> aperture{};
  std::optional<double> obstruction{};  ///< The radius of one that is masked.
  std::vector<Margin> margins{};
  std::optional<double> no_data{};  ///< A value that the user may change.
  /// The waves of 6 rho^4 - 6 rho^2 + 1 that each unit of a mirror's conic constant may have left.
  std::optional<double> conic_null{};

  bool from_table = false;           ///< So that --form applies.
  std::vector<std::string> parts{};  ///< The names of all, if the file has several.
  std::size_t part = 0;              ///< Which of them this is.
  std::vector<std::string> facts{};  ///< Whatever else the file states, and what was done about it.
  std::vector<std::string> warnings{};

  [[nodiscard]] bool is_list() const { return x.size() > 0; }
  [[nodiscard]] bool has_slopes() const { return is_list() && values.cols() == 2; }

  /// x and y of an entry of the values.
  [[nodiscard]] std::array<double, 2> place_of(Index i, Index j) const {
    return {is_list() ? x[i] : stretch * static_cast<double>(j),
            is_list() ? y[i] : static_cast<double>(i)};
  }

  /// Calls use(x, y, value) for each sample that has data. Of two slopes it gives the first.
  template <class Use>
  void for_each(const Use& use) const {
    for (Index j = 0; j < (is_list() ? 1 : values.cols()); ++j) {
      for (Index i = 0; i < values.rows(); ++i) {
        if (std::isfinite(values(i, j))) {
          const auto place = place_of(i, j);
          use(place[0], place[1], values(i, j));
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

/// For a number that is to be typed back.
inline std::string exactly(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw std::runtime_error(words(parts...));
}

/// The refusal that a file's first bytes can already earn.
struct TooLarge : std::runtime_error {
  using std::runtime_error::runtime_error;
};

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
    throw TooLarge(words("the header claims ", columns, " by ", rows,
                         " pixels, but the limit of a side is 1 to ", max_side));
  }
  if (rows * columns > static_cast<double>(room)) {
    refuse("the file is cut short: its header promises ", columns, " by ", rows, " pixels");
  }
  return {static_cast<Index>(rows), static_cast<Index>(columns)};
}

}  // namespace zernix_fit
