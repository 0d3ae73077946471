// Recognises a file by its content, and hands it to its reader.
#pragma once

#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {

/// `form` and `decimal` apply to tables: see parse_table(). Throws std::runtime_error with the
/// cause, and the option or export that settles it.
Measurement read(std::string bytes, Form form = Form::automatic, char decimal = 0);

}  // namespace zernix_fit
