// How a list's samples cover the pupil, as far as their places show.
#pragma once

#include <cstdint>

#include "zernix_fit/analysis.hpp"

namespace zernix_fit {

enum class ListCover : std::uint8_t {
  whole,
  rings,  ///< whole, by circles with about as many samples on each, which is uneven by design
  gaps,
};

ListCover cover_of_list(const Analysis& analysis, double obscuration);

}  // namespace zernix_fit
