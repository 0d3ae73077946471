// What a test can ask of the run that it is part of.
#pragma once

#include <optional>
#include <string>

namespace support {

/// Has CTest report this run as skipped.
void skip(const std::string& reason);

/// The path of a file of validation data; if there is none, the run is skipped.
std::optional<std::string> data_file(const std::string& name);

}  // namespace support
