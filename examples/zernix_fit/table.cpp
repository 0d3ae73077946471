#include <algorithm>
#include <array>
#include <span>

#include "common/text_file.hpp"
#include "zernix_fit/table.hpp"

namespace zernix_fit {
namespace {

using example::trimmed;
using Cells = std::vector<std::string_view>;
using Lines = std::span<const Line>;

constexpr auto nowhere = std::string_view::npos;

/// All of a grid has a say in how it is read, and the start of a long list.
Lines start_of(Lines rows) { return rows.first(std::min<std::size_t>(rows.size(), max_side)); }

bool all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == nowhere;
}

void split_into(Cells& cells, const Line& line, std::string_view delimiters) {
  const bool runs = delimiters.find(' ') != nowhere;
  cells.clear();
  bool quoted = false;
  for (std::size_t start = 0, i = 0; i <= line.text.size(); ++i) {
    if (i == line.text.size() || (!quoted && std::ranges::count(delimiters, line.text[i]) > 0)) {
      if (!runs || i > start) {
        cells.push_back(trimmed(line.text.substr(start, i - start), " \t\""));
      }
      start = i + 1;
    } else if (line.text[i] == '"') {
      quoted = !quoted;
    }
    if (cells.size() > 2 * max_side) {
      refuse_at(line, "there are more columns than the limit of ", max_side);
    }
  }
}

/// A number, or NaN for the usual ways of saying that there is none.
std::optional<double> cell_value(std::string_view cell, char decimal) {
  if (const auto number = example::parse_number(cell, decimal)) {
    return number;
  }
  const std::string word = example::lower_case(cell.substr(0, 8));
  for (const std::string_view none : {"", "na", "n/a", "#n/a", "null", "none"}) {
    if (word == none) {
      return missing;
    }
  }
  return std::nullopt;
}

struct Sorted {
  std::vector<Line> header;
  std::optional<Line> last_title;  // that is no comment
  std::vector<Line> rows;
};

/// The numbers start at the first line with no words in it.
Sorted separate(std::string_view text, std::size_t first_line) {
  Sorted sorted;
  bool started = false;
  for (std::size_t number = first_line; !text.empty(); ++number) {
    const Line line{number, example::take_line(text)};
    const std::string_view bare = trimmed(line.text, " ");
    const bool comment = is_comment(bare);
    if (bare.empty() || (comment && started)) {
      continue;
    }
    if (comment) {
      sorted.header.push_back(line);
    } else if (!started && has_words(line)) {
      sorted.header.push_back(line);
      sorted.last_title = line;
      sorted.rows.clear();  // rows of empty cells between titles
    } else {
      started = started || has_digits(line);
      sorted.rows.push_back(line);
    }
  }
  sorted.rows.resize(started ? sorted.rows.size() : 0);
  return sorted;
}

/// A row with words in it is about to be refused, and has no say.
std::string_view find_delimiter(Lines rows) {
  const auto any_row = [&](const auto& test) {
    return std::any_of(rows.begin(), rows.end(),
                       [&](const Line& row) { return test(row.text) && !has_words(row); });
  };
  if (any_row([](std::string_view text) { return text.find(';') != nowhere; })) {
    return ";";
  }
  // Blanks that touch a comma only pad it.
  const auto blank_between_cells = [](std::string_view row) {
    std::string text(row);
    std::erase(text, '"');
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

/// Each row is one number with a decimal comma, and some row or the user shows that it is no pair.
bool is_one_column(Lines rows, char decimal) {
  const auto is_one = [](const Line& row) {
    return cell_value(trimmed(row.text, " \t\""), ',').has_value();
  };
  const auto has_comma = [](const Line& row) { return row.text.find(',') != nowhere; };
  return std::ranges::all_of(rows, is_one) &&
         (decimal == ',' || !std::ranges::all_of(rows, has_comma));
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

char find_decimal(Lines rows, std::string_view delimiter) {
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
    refuse_at(
        *with_comma, "'", with_comma->text,
        "' is ambiguous: for a decimal comma give --decimal comma; thousands separators are not "
        "read");
  }
  if (pairs) {
    refuse_at(rows.front(),
              "the commas are ambiguous: if they separate whole numbers give --decimal point; ",
              "decimal commas need another delimiter");
  }
  return '.';
}

/// A word with no digit in it, or a spreadsheet's error, may stand for a missing number.
std::string hint_for(std::string_view word) {
  const bool plain = word.size() <= 12 && std::ranges::all_of(word, [](char c) {
                       return c >= ' ' && c <= '~' && std::string_view("'[(").find(c) == nowhere;
                     });
  return plain && (word.starts_with('#') || !has_digits({0, word}))
             ? words("; if it marks no data, give --masked='", word, "'")
             : "";
}

enum class Words : std::uint8_t {
  none,
  corner,  // the first row's first cell is a word, or is left out
  columns  // those that start with a word are left empty
};

MatrixXd parse_rows(Lines rows, std::string_view delimiter, char decimal, Words allowed) {
  const bool odd_corner = allowed == Words::corner;
  const Line& model = rows[odd_corner ? 1 : 0];
  Cells cells = split(model, delimiter);
  const Index width = std::ssize(cells);
  if (width > max_side + 1 || std::ssize(rows) * width > (max_side + 1) * (max_side + 1) * 8) {
    refuse_at(model, "there are more columns than the limit of ", max_side, ", or too many cells");
  }
  for (const Line& row : rows.subspan(1)) {  // before their product is allocated
    if (std::ssize(row.text) + 1 < width) {
      refuse_at(row, "the table is ragged: this row is short of the ", width, " cells of line ",
                model.number);
    }
  }
  std::vector<bool> of_text(cells.size());
  std::transform(cells.begin(), cells.end(), of_text.begin(),
                 [&](auto cell) { return allowed == Words::columns && !is_numeric(cell); });
  MatrixXd values(rows.size(), width);
  Index i = 0;
  for (const Line& row : rows) {
    split_into(cells, row, delimiter);
    if (i == 0 && odd_corner) {
      cells.insert(cells.begin(), static_cast<std::size_t>(width) - cells.size(), "");
      cells[0] = "";
    }
    Index j = 0;
    for (const std::string_view cell : cells) {
      const auto value =
          j < width && of_text[static_cast<std::size_t>(j)] ? missing : cell_value(cell, decimal);
      if (!value) {
        refuse_at(row, "cell ", j + 1, ", '", excerpt(cell), "', is not a number with a decimal ",
                  decimal == '.' ? "point" : "comma", hint_for(cell));
      }
      values(i, std::min(j++, width - 1)) = *value;
    }
    if (j != width) {
      refuse_at(row, "the table is ragged: this row has ", j, " cells, but line ", model.number,
                " has ", width);
    }
    ++i;
  }
  return values;
}

/// A title that is as wide as the table and mostly numbers is a row. Gives what is wrong with it if
/// that is its first cell alone, and refuses it otherwise.
std::string title_as_row(const Line& title, std::string_view delimiter, Index width) {
  const Cells cells = split(title, delimiter);
  const auto word = std::ranges::find_if_not(cells, is_numeric);
  const auto wordy = std::ssize(cells) - std::ranges::count_if(cells, is_numeric);
  const auto numbers = std::ssize(cells) - wordy - std::ranges::count(cells, "");
  if (std::ssize(cells) < width || wordy == 0 || numbers <= wordy ||
      (std::ssize(cells) > width && (numbers + 1 < width || width <= 4))) {
    return "";
  }
  std::string problem = words("line ", title.number, ": cell ", word - cells.begin() + 1, ", '",
                              excerpt(*word), "', is not a number", hint_for(*word));
  if (word != cells.begin() || wordy > 1 || std::ssize(cells) > width) {
    refuse(problem);
  }
  return problem;
}

/// A spreadsheet pads its title, and the empty rows under it, with separators.
void drop_margin(Sorted& sorted, std::string_view delimiter, Index width) {
  if (sorted.last_title && std::ssize(split(*sorted.last_title, delimiter)) == width) {
    const auto empty = std::ranges::find_if(sorted.rows, has_digits) - sorted.rows.begin();
    const Index surplus = std::max<Index>(std::ssize(sorted.rows) - width, 1);
    sorted.rows.erase(sorted.rows.begin(), sorted.rows.begin() + std::min(empty, surplus));
  }
}

/// Where every line has words, it may be a list with a column of text, under the names x and y.
Table with_text_columns(Lines lines, char decimal) {
  for (std::size_t i = 0; i + 1 < std::min<std::size_t>(lines.size(), 100); ++i) {
    for (const std::string_view delimiter : {";", "\t", ",", " "}) {
      const Cells names = split(lines[i], delimiter);
      const auto has = [&](char axis) {
        return std::ranges::any_of(names, [&](std::string_view name) {
          return example::lower_case(name.substr(0, name.find_first_of(" _[("))) ==
                 std::string{axis};
        });
      };
      if (has('x') && has('y')) {
        const Lines rows = lines.subspan(i + 1);
        const char mark = decimal != 0 ? decimal : find_decimal(start_of(rows), delimiter);
        return {parse_rows(rows, delimiter, mark, Words::columns), {lines[i]}, delimiter};
      }
    }
  }
  const Cells cells = lines.empty() ? Cells{} : split(lines[lines.size() / 2], ",; \t");
  const auto word = std::ranges::find_if_not(cells, is_numeric);
  const bool among_numbers = word != cells.end() && std::ranges::any_of(cells, is_numeric) &&
                             std::ranges::all_of(cells, [&](std::string_view cell) {
                               return cell == *word || is_numeric(cell);
                             });
  refuse("no grid of numbers was found: every line is blank or has words in it",
         among_numbers ? words(", such as '", excerpt(*word), "'", hint_for(*word)) : "");
}

}  // namespace

bool is_numeric(std::string_view cell) { return cell_value(cell, '.') || cell_value(cell, ','); }

bool has_words(const Line& line) {
  const Cells tokens = split(line, ",; \t");
  return !std::all_of(tokens.begin(), tokens.end(), is_numeric);
}

bool has_digits(const Line& line) { return line.text.find_first_of("0123456789") != nowhere; }

bool is_comment(std::string_view line) {
  constexpr std::array<std::string_view, 6> errors{"#N/A",  "#DIV/0!", "#VALUE!",
                                                   "#REF!", "#NUM!",   "#NAME?"};
  return line.starts_with('#') &&
         std::ranges::none_of(errors, [&](auto error) { return line.starts_with(error); });
}

Cells split(const Line& line, std::string_view delimiters) {
  Cells cells;
  split_into(cells, line, delimiters);
  return cells;
}

Table parse_table(std::string_view text, char decimal, std::size_t first_line) {
  Sorted sorted = separate(text, first_line);
  if (sorted.rows.empty()) {
    return with_text_columns(sorted.header, decimal);
  }
  const std::string_view delimiter = find_delimiter(start_of(sorted.rows));
  if (delimiter == "," && is_one_column(start_of(sorted.rows), decimal)) {
    refuse("the numbers form a single column, not a grid");
  }
  const char mark = decimal != 0 ? decimal : find_decimal(start_of(sorted.rows), delimiter);
  const Index width = std::ssize(split(sorted.rows.front(), delimiter));
  std::string odd_corner =
      sorted.last_title ? title_as_row(*sorted.last_title, delimiter, width) : "";
  if (!odd_corner.empty()) {
    sorted.rows.insert(sorted.rows.begin(), sorted.last_title.value_or(Line{}));
  } else if (sorted.rows.size() > 2 && std::ssize(split(sorted.rows[1], delimiter)) == width + 1) {
    odd_corner = words("line ", sorted.rows[1].number, ": the table is ragged: this row has ",
                       width + 1, " cells, but line ", sorted.rows[0].number, " has ", width);
  } else {
    drop_margin(sorted, delimiter, width);
  }
  return {
      parse_rows(sorted.rows, delimiter, mark, odd_corner.empty() ? Words::none : Words::corner),
      std::move(sorted.header), delimiter, odd_corner};
}

}  // namespace zernix_fit
