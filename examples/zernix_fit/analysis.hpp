// From a measurement to its coefficients and maps.
#pragma once

#include <map>

#include <zernix/orderings.hpp>

#include "zernix_fit/measurement.hpp"

namespace zernix_fit {

/// The options of the same names.
struct Choices {
  int terms = 37;
  std::string ordering = "noll";
  std::string norm = "rms";
  double obscuration = 0;
  std::vector<double> centre{};
  std::optional<double> radius{};
  std::optional<double> masked{};
  bool flip_y = false;
  bool crop = false;
  std::vector<std::string> remove{};
};

std::map<std::string, zernix::Ordering> orderings();

/// The aberrations that can be removed, by their n and |m|.
std::map<std::string, zernix::Mode> removable();

/// Numbers at the measurement's samples, laid out as its values, with NaN at those not used.
struct Map {
  std::string name;
  MatrixXd values;
  bool of_slopes;
  double mean;
  double low;
  double high;
  double rms;  ///< About the mean.

  Map(std::string title, MatrixXd numbers, bool slopes = false);
};

struct Term {
  int index;
  zernix::Mode mode;
  double coefficient;
};

struct Analysis {
  Measurement measurement;  ///< Masked and flipped, with all facts and warnings.
  Circle aperture{};
  std::string aperture_from{};
  Index used = 0;
  Index beyond_rim = 0;
  double condition = 0;
  std::vector<Term> terms{};
  std::vector<Map> maps{};  ///< The data, the fit, the residual, and what --remove leaves.
};

/// Throws std::runtime_error where the answer would be wrong, with the option that settles it.
Analysis analyse(Measurement measurement, const Choices& choices);

}  // namespace zernix_fit
