// Text as one table, or as a report with several blocks of numbers under their titles.
#include <algorithm>

#include "zernix_fit/formats/fields.hpp"
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {
namespace {

constexpr std::string_view any_separator = ",; \t";

struct Block {
  std::string_view text;
  std::size_t first_line;
  std::string_view title{};  // the first line of the last paragraph above its numbers
  std::size_t rows = 0;
  std::size_t size = 0;  // of those, in bytes
};

/// A damaged row is none: it has numbers first, or as many cells as the row above and no gap.
bool is_title(const Line& line, const Line& last_row, bool after_gap) {
  const auto cells = split(line, any_separator);
  const auto numbers = std::ranges::count_if(cells, is_numeric);
  return !is_numeric(cells[0]) && 2 * numbers <= std::ssize(cells) &&
         (after_gap || (numbers == 0 && cells.size() != split(last_row, any_separator).size()));
}

std::vector<Block> blocks_of(std::string_view text) {
  std::vector<Block> blocks{{text, 1}};
  Line last_row{};
  bool after_gap = true;
  for (LineReader lines(text); !lines.rest().empty();) {
    const std::string_view rest = lines.rest();
    const Line line = lines.next();
    const std::string_view bare = example::trimmed(line.text, ",; \t\"");
    if (bare.empty() || is_comment(bare)) {
      after_gap = after_gap || bare.empty();
      continue;
    }
    // Most lines of a long table are told by their first character.
    const bool in_rows = blocks.back().rows > 0;
    if (in_rows ? bare.find_first_of("0123456789+-.") == 0 && has_digits({0, bare.substr(0, 3)})
                : !has_words(line) && has_digits(line)) {
      ++blocks.back().rows;
      blocks.back().size += line.text.size();
      last_row = line;
    } else if (in_rows && has_words(line) && is_title(line, last_row, after_gap)) {
      blocks.back().text.remove_suffix(rest.size());
      blocks.push_back({rest, line.number, bare});
    } else if (in_rows) {
      ++blocks.back().rows;
      blocks.back().size += line.text.size();
    } else if (after_gap && has_words(line)) {
      blocks.back().title = bare;
    }
    after_gap = false;
  }
  if (blocks.size() > 1 && blocks.back().rows == 0) {
    blocks.pop_back();
  }
  return blocks;
}

/// Lines such as "Wavelength [nm] , 633".
class Settings {
 public:
  explicit Settings(std::string_view text) : text_(text.substr(0, 1 << 14)) {}

  struct Setting {
    std::string_view unit;
    std::string_view value;
  };

  /// The last of that name, which is in lower case.
  [[nodiscard]] std::optional<Setting> find(std::string_view name) const {
    std::optional<Setting> found;
    for (std::string_view line : example::lines_of(text_)) {
      line = example::trimmed(line, "#,; \t\"");
      const std::size_t end = line.find_first_of(",;:=\t");
      const std::string_view key = line.substr(0, end);
      const std::size_t bracket = std::min(key.find_first_of("[("), key.size());
      if (end != std::string_view::npos &&
          example::lower_case(example::trimmed(key.substr(0, bracket), " \"")) == name) {
        found = {example::trimmed(key.substr(bracket), "[()] \""),
                 example::trimmed(line.substr(end), ",;:= \t\"")};
      }
    }
    return found;
  }

 private:
  std::string_view text_;
};

void note_settings(Measurement& map, const Settings& own, const Settings& whole) {
  if (const auto unit = own.find("unit"); unit && map.unit.empty() && !map.has_slopes()) {
    map.unit = unit->value.find_first_of(any_separator) == std::string_view::npos
                   ? excerpt(unit->value)
                   : "";
  }
  if (const auto wave = own.find("wavelength"); wave && !map.wavelength) {
    const auto pieces = split({0, wave->value}, " \t");
    if (!pieces.empty()) {
      set_wavelength(map, wavelength_from(pieces[0], pieces.size() > 1 ? pieces[1] : wave->unit));
    }
  }
  const auto number = [&](std::string_view name) {
    const auto setting = whole.find(name);
    return setting ? either_decimal(setting->value) : missing;
  };
  const Circle pupil{number("pupil center x"), number("pupil center y"),
                     number("pupil diameter x") / 2};
  if (map.is_list() && std::isfinite(pupil.x + pupil.y + pupil.radius)) {
    map.facts.push_back(words("for the sensor's own pupil, give --centre ", pupil.x, ' ', pupil.y,
                              " --radius ", pupil.radius));
  }
}

}  // namespace

Parts text_parts(std::string_view text, char decimal) {
  refuse_other_listing(text);
  const std::vector<Block> blocks = blocks_of(text);
  const std::size_t largest = std::ranges::max(blocks, {}, &Block::size).size;
  Parts parts;
  for (const Block& block : blocks) {
    Part& part = parts.emplace_back(std::string(example::trimmed(block.title, "*=-_ ")),
                                    words(block.rows, " rows"), [=](Form form) {
                                      Table table =
                                          parse_table(block.text, decimal, block.first_line);
                                      Measurement map = read_table(table, form);
                                      note_settings(map, Settings(block.text), Settings(text));
                                      return map;
                                    });
    part.is_text = true;
    if (part.role == Role::unknown && 4 * block.size < largest) {
      part.role = Role::other;
    }
  }
  return parts;
}

}  // namespace zernix_fit
