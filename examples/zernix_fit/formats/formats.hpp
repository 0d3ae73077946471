// The readers. Each gives nothing for a file of another format, and throws std::runtime_error for
// one of its own that it cannot use.
#pragma once

#include <cstdint>

#include "zernix_fit/table.hpp"

namespace zernix_fit {

/// How to read a table of numbers.
enum class Form : std::uint8_t { automatic, grid, axes, points, slopes };

// From bytes.
std::optional<std::string> gunzip(std::string_view bytes);
std::optional<Measurement> read_fits(std::string_view bytes);
std::optional<Measurement> read_zygo_dat(std::string_view bytes);
std::optional<Table> read_numpy(std::string_view bytes);

// From decoded text.
std::optional<Measurement> read_code_v(std::string_view text);
std::optional<Measurement> read_dftfringe(std::string_view text);
std::optional<Measurement> read_zygo_xyz(std::string_view text);

// From a table, whose cells they take.
std::optional<Measurement> read_zemax(Table& table);
std::optional<Measurement> read_list(Table& table, Form form);
Measurement read_grid(Table& table, Form form);

}  // namespace zernix_fit
