#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>

#include <fast_float/fast_float.h>
#include <utf8/checked.h>

#include "common/text_file.hpp"

namespace example {
namespace {

std::string from_utf16(std::string_view bytes, bool big_endian) {
  if (bytes.size() % 2 != 0) {
    throw std::runtime_error("the file is UTF-16 but ends in the middle of a character");
  }
  std::u16string units(bytes.size() / 2, u' ');
  for (std::size_t i = 0; i < units.size(); ++i) {
    const auto high = static_cast<unsigned char>(bytes[2 * i + (big_endian ? 0 : 1)]);
    const auto low = static_cast<unsigned char>(bytes[2 * i + (big_endian ? 1 : 0)]);
    units[i] = static_cast<char16_t>(high * 256 + low);
  }
  std::string text;
  try {
    utf8::utf16to8(units.begin(), units.end(), std::back_inserter(text));
  } catch (const utf8::exception&) {
    throw std::runtime_error("the file is not text: it is neither UTF-8 nor valid UTF-16");
  }
  return text;
}

/// Numbers in UTF-16 have a zero in every other byte.
std::optional<bool> utf16_order(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    return bytes[0] == '\xFE';
  }
  const std::size_t zero = bytes.find('\0');
  return zero == std::string_view::npos ? std::nullopt : std::optional(zero % 2 == 0);
}

}  // namespace

std::string read_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::error_code unknown;
  if (!file || std::filesystem::is_directory(path, unknown)) {
    throw std::runtime_error("the file cannot be opened");
  }
  std::uintmax_t size = std::filesystem::file_size(path, unknown);
  bool too_large = !unknown && size > max_file_bytes;
  std::string bytes;
  bytes.reserve(unknown || too_large ? 0 : static_cast<std::size_t>(size));
  std::vector<char> block(1 << 16);
  while (!too_large &&
         file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
    size = bytes.size();
    too_large = size > max_file_bytes;
  }
  if (too_large) {
    throw std::runtime_error("the file is larger than the limit of 4 GiB");
  }
  return bytes;
}

std::string decode(std::string bytes) {
  if (const auto big_endian = utf16_order(bytes)) {
    bytes = from_utf16(bytes, *big_endian);
  }
  if (bytes.find('\0') != std::string::npos) {
    throw std::runtime_error("the file is not text: it is neither UTF-8 nor UTF-16");
  }
  using Replacement = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Replacement, 7> replacements{
      {{"\r\n", "\n"},
       {"\r", "\n"},
       {"\x1A", ""},             // DOS's end of file
       {"\xEF\xBB\xBF", ""},     // byte-order mark
       {"\xE2\x88\x92", "-"},    // minus sign
       {"\xC2\xA0", " "},        // no-break space
       {"\xE2\x80\xAF", " "}}};  // and its narrow form
  std::size_t length = 0;
  for (std::size_t i = 0; i < bytes.size();) {
    const std::string_view rest(&bytes[i], bytes.size() - i);
    const auto found =
        rest[0] == '\n' || (rest[0] >= ' ' && rest[0] <= '~')
            ? replacements.end()
            : std::find_if(replacements.begin(), replacements.end(),
                           [&](const Replacement& r) { return rest.starts_with(r.first); });
    if (found == replacements.end()) {
      bytes[length++] = bytes[i++];
    } else {
      length += found->second.copy(&bytes[length], 1);
      i += found->first.size();
    }
  }
  bytes.resize(length);
  return bytes;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(take_line(text));
  }
  return lines;
}

std::string_view trimmed(std::string_view text, std::string_view padding) {
  text.remove_prefix(std::min(text.find_first_not_of(padding), text.size()));
  return text.substr(0, text.find_last_not_of(padding) + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return lower;
}

std::optional<double> parse_number(std::string_view text, char decimal) {
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto result = fast_float::from_chars_advanced(
      text.data(), end, value,
      fast_float::parse_options(fast_float::chars_format::general, decimal));
  return result.ec == std::errc{} && result.ptr == end ? std::optional(value) : std::nullopt;
}

}  // namespace example
