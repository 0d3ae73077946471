#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>
#include <sstream>
#include <stdexcept>
#include <vector>

#include "common/map_file.hpp"
#include "common/text_file.hpp"

namespace example {
namespace {

using Eigen::Index;
using Cells = std::vector<std::string_view>;

constexpr double missing = std::numeric_limits<double>::quiet_NaN();
constexpr auto nowhere = std::string_view::npos;

struct Line {
  std::size_t number;
  std::string_view text;
};

template <class... Parts>
[[noreturn]] void refuse(const Line& line, const Parts&... parts) {
  std::ostringstream message;
  message << "line " << line.number << ": ";
  (message << ... << parts);
  throw std::runtime_error(message.str());
}

bool all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == nowhere;
}

/// Splits at any of the delimiters, except inside double quotes. With a space among them, a run of
/// delimiters is one; otherwise there is a cell, perhaps empty, between each two.
Cells split(const Line& line, std::string_view delimiters) {
  const bool runs = delimiters.find(' ') != nowhere;
  Cells cells;
  bool quoted = false;
  for (std::size_t start = 0, i = 0; i <= line.text.size(); ++i) {
    if (i == line.text.size() || (!quoted && delimiters.find(line.text[i]) != nowhere)) {
      const std::string_view cell = trimmed(line.text.substr(start, i - start), " \t\"");
      if (!runs || i > start) {
        cells.push_back(cell);
      }
      start = i + 1;
    } else if (line.text[i] == '"') {
      quoted = !quoted;
    }
    if (cells.size() > 2 * max_map_side) {
      refuse(line, "the map has more columns than the limit of ", max_map_side);
    }
  }
  return cells;
}

/// A number, or NaN for the usual ways of saying that there is none.
std::optional<double> cell_value(std::string_view cell, char decimal) {
  if (decimal == '.' || cell.find_first_of(".,") == nowhere) {
    if (const auto number = parse_number(cell)) {
      return number;
    }
  } else if (cell.find('.') == nowhere) {
    std::string text(cell);
    std::replace(text.begin(), text.end(), ',', '.');
    return parse_number(text);
  }
  std::string word(cell.substr(0, 8));
  std::transform(word.begin(), word.end(), word.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  for (const std::string_view none : {"", "na", "n/a", "#n/a", "null", "none"}) {
    if (word == none) {
      return missing;
    }
  }
  return std::nullopt;
}

bool is_numeric(std::string_view cell) { return cell_value(cell, '.') || cell_value(cell, ','); }

bool has_words(const Line& line) {
  const Cells tokens = split(line, ",; \t");
  return !std::all_of(tokens.begin(), tokens.end(), is_numeric);
}

struct Parts {
  std::vector<Line> header;
  std::vector<Line> rows;
};

/// The grid starts at the first line with no words in it.
Parts separate(std::string_view text) {
  Parts parts;
  bool started = false;
  std::size_t number = 0;
  for (const std::string_view content : lines_of(text)) {
    const Line line{++number, content};
    const std::string_view bare = trimmed(content, " ");
    if (bare.empty() || (bare.starts_with('#') && !bare.starts_with("#N/A"))) {
      continue;
    }
    if (!started && has_words(line)) {
      parts.header.push_back(line);
      parts.rows.clear();  // rows of empty cells between titles
      continue;
    }
    started = started || content.find_first_of("0123456789") != nowhere;
    parts.rows.push_back(line);
    if (parts.rows.size() > max_map_side) {
      refuse(line, "the map has more rows than the limit of ", max_map_side);
    }
  }
  if (parts.rows.empty()) {
    throw std::runtime_error(
        "no grid of numbers was found: every line is blank or has words in it");
  }
  return parts;
}

/// A row with words in it is about to be refused, and has no say.
std::string_view find_delimiter(const std::vector<Line>& rows) {
  const auto any_row = [&](const auto& test) {
    return std::any_of(rows.begin(), rows.end(),
                       [&](const Line& row) { return test(row.text) && !has_words(row); });
  };
  if (any_row([](std::string_view text) { return text.find(';') != nowhere; })) {
    return ";";
  }
  // Blanks that touch a comma only pad it.
  const auto blank_between_cells = [](std::string_view text) {
    for (std::size_t i = 0; (i = text.find_first_of(" \t", i)) != nowhere;) {
      const std::size_t next = text.find_first_not_of(" \t", i);
      if (i > 0 && next != nowhere && text[i - 1] != ',' && text[next] != ',') {
        return true;
      }
      i = next;
    }
    return false;
  };
  if (!any_row(blank_between_cells)) {
    return ",";
  }
  return any_row([](std::string_view text) { return text.find('\t') != nowhere; }) ? "\t" : " ";
}

/// "1,234": a decimal comma, or a thousands separator.
bool could_be_thousands(std::string_view cell) {
  cell = trimmed(cell, "+-");
  const std::size_t comma = cell.find(',');
  if (comma == nowhere) {
    return cell.size() <= 3 || !all_digits(cell);
  }
  return comma <= 3 && cell[0] != '0' && all_digits(cell.substr(0, comma)) &&
         cell.size() == comma + 4 && all_digits(cell.substr(comma + 1));
}

/// "1,5,-2,25": whole numbers, or pairs with decimal commas.
bool could_be_pairs(const Cells& cells) {
  bool pairs = cells.size() % 2 == 0;
  for (std::size_t i = 1; pairs && i < cells.size(); i += 2) {
    pairs = all_digits(cells[i]) && all_digits(trimmed(cells[i - 1], "+-"));
  }
  return pairs;
}

char find_decimal(const std::vector<Line>& rows, std::string_view delimiter) {
  std::optional<Line> with_comma;
  bool thousands = true;
  bool pairs = delimiter == ",";
  for (const Line& row : rows) {
    if (row.text.find('.') != nowhere && !with_comma) {
      return '.';
    }
    const Cells cells = split(row, delimiter);
    pairs = pairs && could_be_pairs(cells);
    for (const std::string_view cell : cells) {
      with_comma = !with_comma && cell.find(',') != nowhere ? Line{row.number, cell} : with_comma;
      thousands = thousands && could_be_thousands(cell);
    }
    if (with_comma && !thousands) {
      return ',';
    }
  }
  if (with_comma) {
    refuse(*with_comma, "'", with_comma->text,
           "' is ambiguous: for a decimal comma give --decimal comma; thousands separators are not "
           "read");
  }
  if (pairs) {
    refuse(rows.front(),
           "the commas are ambiguous: if they separate whole numbers give --decimal point; ",
           "decimal commas need another delimiter");
  }
  return '.';
}

Eigen::MatrixXd parse_rows(const std::vector<Line>& rows, std::string_view delimiter,
                           char decimal) {
  const auto width = static_cast<Index>(split(rows.front(), delimiter).size());
  if (width > max_map_side) {
    refuse(rows.front(), "the map has more columns than the limit of ", max_map_side);
  }
  Eigen::MatrixXd values(rows.size(), width);
  Index i = 0;
  for (const Line& row : rows) {
    const Cells cells = split(row, delimiter);
    Index j = 0;
    for (const std::string_view cell : cells) {
      const auto value = cell_value(cell, decimal);
      if (!value) {
        refuse(row, "cell ", j + 1, ", '", cell.substr(0, 40), "', is not a number with a decimal ",
               decimal == '.' ? "point" : "comma");
      }
      values(i, std::min(j++, width - 1)) = *value;
    }
    if (j != width) {
      refuse(row, "the map is ragged: this row has ", j, " cells, but line ", rows.front().number,
             " has ", width);
    }
    ++i;
  }
  return values;
}

/// A title that is as wide as the grid and mostly numbers is a damaged row.
void check_last_title(const Line& line, std::string_view delimiter, Index width) {
  const Cells cells = split(line, delimiter);
  const auto word = std::find_if_not(cells.begin(), cells.end(), is_numeric);
  const auto numbers = std::count_if(cells.begin(), cells.end(), [](std::string_view cell) {
    return !cell.empty() && is_numeric(cell);
  });
  if (std::ssize(cells) == width && word != cells.end() &&
      numbers >
          std::count_if(cells.begin(), cells.end(), [](auto cell) { return !is_numeric(cell); })) {
    refuse(line, "cell ", word - cells.begin() + 1, ", '", word->substr(0, 40),
           "', is not a number");
  }
}

/// Row or column labels, as spreadsheets and data frames add them, would pass for data.
void check_no_labels(const Eigen::MatrixXd& values, const Line& first) {
  const auto counts_up = [](const Eigen::VectorXd& cells, const Eigen::VectorXd& next) {
    const auto steps_of_one = [](const Eigen::VectorXd& v) {
      return ((v.tail(v.size() - 2) - v.segment(1, v.size() - 2)).array() == 1).all();
    };
    return cells[1] >= 0 && cells[1] <= 2 && steps_of_one(cells) && !steps_of_one(next);
  };
  if (std::min(values.rows(), values.cols()) > 3 &&
      (counts_up(values.row(0), values.row(values.rows() / 2)) ||
       counts_up(values.col(0), values.col(values.cols() / 2)))) {
    refuse(
        first,
        "the first row or column counts up in ones, and may be labels: save the map without them");
  }
}

/// The two numbers on the header line that starts with `key`.
std::optional<std::pair<double, double>> header_numbers(const std::vector<Line>& header,
                                                        std::string_view key) {
  for (const Line& line : header) {
    if (trimmed(line.text, " \t\"").starts_with(key)) {
      std::vector<double> numbers;
      for (const std::string_view token :
           split({line.number, trimmed(line.text, " \t\",;")}, ",: \t")) {
        if (const auto number = parse_number(token)) {
          numbers.push_back(*number);
        }
      }
      if (numbers.size() != 2) {
        refuse(line, "'", key, "' must be followed by two numbers");
      }
      return std::pair{numbers[0], numbers[1]};
    }
  }
  return std::nullopt;
}

}  // namespace

MapFile parse_map(std::string bytes, char decimal) {
  const std::string text = decode(std::move(bytes));
  const Parts parts = separate(text);
  const std::string_view delimiter = find_delimiter(parts.rows);
  MapFile map{parse_rows(parts.rows, delimiter,
                         decimal != 0 ? decimal : find_decimal(parts.rows, delimiter)),
              std::nullopt};
  if (!parts.header.empty()) {
    check_last_title(parts.header.back(), delimiter, map.values.cols());
  }
  check_no_labels(map.values, parts.rows.front());

  const auto size = header_numbers(parts.header, "Pupil grid size");
  const auto centre = header_numbers(parts.header, "Center point is");
  if (size && centre) {
    if (size->first != static_cast<double>(map.values.cols()) ||
        size->second != static_cast<double>(map.values.rows())) {
      refuse(parts.rows.back(), "the header promises ", size->first, " by ", size->second,
             " pixels, but there are ", map.values.cols(), " by ", map.values.rows());
    }
    map.aperture = {centre->second - 1, centre->first - 1, size->first / 2 - 1};
  }
  return map;
}

Aperture aperture_of(const Eigen::MatrixXd& values) {
  const auto finite = values.array().isFinite().eval();
  if (!finite.any()) {
    throw std::runtime_error("every pixel is empty or masked");
  }
  const auto ends = [](const Eigen::ArrayX<bool>& used) {
    const Eigen::ArrayX<bool> reversed = used.reverse();
    return std::pair{std::find(used.begin(), used.end(), true) - used.begin(),
                     reversed.end() - std::find(reversed.begin(), reversed.end(), true) - 1};
  };
  const auto [top, bottom] = ends(finite.rowwise().any());
  const auto [left, right] = ends(finite.colwise().any().transpose());
  Aperture aperture{static_cast<double>(top + bottom) / 2, static_cast<double>(left + right) / 2,
                    0.5};
  if (finite(top, left) || finite(top, right) || finite(bottom, left) || finite(bottom, right)) {
    aperture.radius = std::max(static_cast<double>(std::min(bottom - top, right - left)) / 2, 0.5);
    return aperture;
  }
  for (Index column = left; column <= right; ++column) {
    for (Index row = top; row <= bottom; ++row) {
      const double distance = std::hypot(static_cast<double>(row) - aperture.centre_row,
                                         static_cast<double>(column) - aperture.centre_column);
      aperture.radius = finite(row, column) ? std::max(aperture.radius, distance) : aperture.radius;
    }
  }
  return aperture;
}

}  // namespace example
