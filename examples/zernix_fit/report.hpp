// The results, for people and for scripts.
#pragma once

#include <cstdio>

#include "zernix_fit/analysis.hpp"

namespace zernix_fit {

void print_text(std::FILE* out, const Analysis& analysis, const Choices& choices);

/// The coefficients go to `out`, and the rest as text to `aside`.
void print_csv(std::FILE* out, std::FILE* aside, const Analysis& analysis, const Choices& choices);

void print_json(std::FILE* out, const Analysis& analysis, const Choices& choices);

/// As CSV: an image with its top row first, or a list with the file's x and y.
void save_residual(const std::string& path, const Analysis& analysis);

/// As PNG: each map with its colour bar, above a bar chart of the coefficients.
void save_picture(const std::string& path, const std::string& source, const Analysis& analysis,
                  const Choices& choices);

/// The picture's first line: the name of the file, and the wavelength, the Strehl ratio and the
/// conic where they apply.
std::string headline_of(const std::string& source, const Analysis& analysis,
                        const Choices& choices);

/// The lowest and the highest value of the bar chart. Removed terms have no say, unless they are
/// all.
std::pair<double, double> range_of_bars(const Analysis& analysis, const Choices& choices);

}  // namespace zernix_fit
