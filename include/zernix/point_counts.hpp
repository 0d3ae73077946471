/// @file
/// What became of the points of a fit.
#pragma once

#include <zernix/detail/base/config.hpp>

namespace zernix {

/// How the points of a fit were used. A point of zero weight is counted only if it is outside.
struct PointCounts {
  Index points_used = 0;        ///< Those that the fit rests on.
  Index points_outside = 0;     ///< Left out for lying beyond the rim.
  Index points_not_finite = 0;  ///< Left out for a NaN or infinite coordinate, datum or weight.
};

}  // namespace zernix
