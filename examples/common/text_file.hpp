// Text as other programs save it.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace example {

inline constexpr std::size_t max_file_bytes = std::size_t{1} << 30;

/// A file's bytes. Throws std::runtime_error if it cannot be read, or is past max_file_bytes.
std::string read_file(const std::string& path);

/// UTF-8 with "\n" line ends, plain spaces and plain minus signs, from UTF-8 or UTF-16 with or
/// without a byte-order mark. Bytes of a legacy code page pass through: only titles have them.
std::string decode(std::string bytes);

std::vector<std::string_view> lines_of(std::string_view text);

std::string_view trimmed(std::string_view text, std::string_view padding = " \t");

/// The whole of `text` as a number with a decimal point, in any locale.
std::optional<double> parse_number(std::string_view text);

}  // namespace example
