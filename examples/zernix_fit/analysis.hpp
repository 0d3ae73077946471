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
  std::vector<double> masked{};
  bool flip_x = false;
  bool flip_y = false;
  bool crop = false;
  bool drop_outliers = false;
  std::optional<double> conic{};
  std::vector<std::string> remove{};
  std::optional<double> wavelength{};
  Kind kind = Kind::unknown;  ///< --as
};

std::map<std::string, zernix::Ordering> orderings();

/// The aberrations that can be removed, by their n and |m|.
std::map<std::string, zernix::Mode> removable();

/// Whether --remove names it.
bool is_removed(zernix::Mode mode, const Choices& choices);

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

struct Strehl {
  double ratio = 0;
  std::string light{};  ///< Its wavelength, in words.
  bool of_surface = false;
  bool over_samples = false;  ///< Or else over the whole disc or annulus.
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
  std::optional<Strehl> strehl{};
};

/// A map of a list on `side` pixels across the aperture, with x and y as they were fitted. Each
/// sample becomes a square of `spot` pixels.
MatrixXd rasterized(const Map& map, const Analysis& analysis, Index side, Index spot);

/// Throws std::runtime_error where the answer would be wrong, with the option that settles it.
Analysis analyse(Measurement measurement, const Choices& choices);

}  // namespace zernix_fit
