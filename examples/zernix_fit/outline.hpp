// The circle that the data lie in.
#pragma once

#include "zernix_fit/measurement.hpp"

namespace zernix_fit {

struct FoundCircle {
  Circle circle;
  std::string how;    ///< In words, for the report.
  bool round = true;  ///< Whether the data's outline bears it out.
};

/// Throws std::runtime_error if there are no data.
FoundCircle find_circle(const Measurement& measurement);

}  // namespace zernix_fit
