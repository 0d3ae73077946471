// Which of a file's parts is the map.
#pragma once

#include "zernix_fit/parts.hpp"

namespace zernix_fit {

/// Reads the part that is `wanted`, or else the likeliest, and says which it was. The parts that
/// show themselves to be masks get that role.
Measurement load_part(Parts& parts, const std::string& wanted, Form form);

}  // namespace zernix_fit
