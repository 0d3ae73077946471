// Whether an image's samples cover the whole pupil.
#pragma once

#include "zernix_fit/analysis.hpp"

namespace zernix_fit {

/// Of an image: NaN but at the pixels that were used, and in the margins beside them that their
/// format leaves out.
MatrixXd pupil_of(const Analysis& analysis);

/// Whether that misses a part of the disc or annulus.
bool image_has_gaps(const Analysis& analysis, const MatrixXd& pupil, double obscuration);

}  // namespace zernix_fit
