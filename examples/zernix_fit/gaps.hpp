// Whether the samples cover the whole pupil.
#pragma once

#include "zernix_fit/analysis.hpp"

namespace zernix_fit {

/// NaN but at the samples that were used, and in the margins beside them that their format leaves
/// out.
MatrixXd pupil_of(const Analysis& analysis);

/// Whether that misses a part of the disc or annulus.
bool has_gaps(const Analysis& analysis, const MatrixXd& pupil, double obscuration);

/// Whether a list is a scan of circles with about as many samples on each, which is uneven by
/// design.
bool lies_on_rings(const Analysis& analysis);

}  // namespace zernix_fit
