// Whether the samples cover the whole pupil.
#pragma once

#include "zernix_fit/analysis.hpp"

namespace zernix_fit {

/// Whether a part of the disc or annulus has no sample that was used. Its edges have no say.
bool has_gaps(const Analysis& analysis, double obscuration);

}  // namespace zernix_fit
