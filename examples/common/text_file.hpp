// Text as other programs save it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace example {

inline constexpr std::uint64_t max_file_bytes = std::uint64_t{4} << 30;

/// A file's bytes. Throws std::runtime_error if it cannot be read, or is past max_file_bytes.
std::string read_file(const std::string& path);

/// UTF-8 with "\n" line ends, plain spaces and plain minus signs, from UTF-8 or UTF-16 with or
/// without a byte-order mark. Bytes of a legacy code page pass through: only titles have them.
std::string decode(std::string bytes);

/// Removes the first line from `text`, and gives it without its end.
std::string_view take_line(std::string_view& text);

std::vector<std::string_view> lines_of(std::string_view text);

std::string_view trimmed(std::string_view text, std::string_view padding = " \t");

/// Of ASCII letters.
std::string lower_case(std::string_view text);

/// The whole of `text` as a number, in any locale.
std::optional<double> parse_number(std::string_view text, char decimal = '.');

}  // namespace example
