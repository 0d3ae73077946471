// zernix-fit: the Zernike coefficients of a measured map.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <map>
#include <optional>
#include <string>

#include <CLI/CLI.hpp>

#include <zernix/fit.hpp>

#include "common/map_file.hpp"
#include "common/picture.hpp"
#include "common/text_file.hpp"

namespace {

using namespace zernix;
using Eigen::MatrixXd;

struct Request {
  std::string path;
  int terms = 37;
  std::string ordering = "noll";
  std::string norm = "rms";
  double obscuration = 0;
  std::vector<double> centre;
  std::optional<double> radius;
  std::optional<double> masked;
  std::string decimal;
  std::string picture = "fit.png";
};

std::map<std::string, Ordering> orderings() {
  return {{"noll", Ordering::noll},
          {"ansi", Ordering::ansi},
          {"fringe", Ordering::fringe},
          {"fringe37", Ordering::fringe37}};
}

void describe(CLI::App& app, Request& request) {
  app.add_option("MAP", request.path, "A Zemax wavefront listing, or a grid of numbers")
      ->required();
  app.add_option("-t,--terms", request.terms, "How many modes to fit")
      ->check(CLI::Range(1, 2000))
      ->capture_default_str();
  app.add_option("--ordering", request.ordering, "Their order; fringe37 ends with (12, 0)")
      ->check(CLI::IsMember(orderings()))
      ->capture_default_str();
  app.add_option("--norm", request.norm, "Unit RMS, or 1 at the rim")
      ->check(CLI::IsMember({"rms", "peak"}))
      ->capture_default_str();
  app.add_option("--obscuration", request.obscuration,
                 "Inner radius over outer, for annular polynomials")
      ->capture_default_str();
  app.add_option("--centre,--center", request.centre,
                 "Row and column of the centre, counted from 0")
      ->expected(2)
      ->allow_extra_args(false)
      ->type_name("NUMBER");
  app.add_option("--radius", request.radius, "The radius, in pixels");
  app.add_option("--masked", request.masked, "The value of masked pixels; 0 in a Zemax listing");
  app.add_option("--decimal", request.decimal,
                 "The decimal mark, where the file leaves it in doubt")
      ->check(CLI::IsMember({"point", "comma"}));
  app.add_option("-o,--picture", request.picture,
                 "The PNG of data, fit and residual; \"\" for none")
      ->capture_default_str();
  app.footer(
      "A grid may use commas, semicolons, tabs or spaces, decimal commas, UTF-8 or UTF-16, and a "
      "title\n"
      "above the numbers. Empty and NaN cells are masked. Limits: 8192 x 8192 cells, 1 GiB.\n"
      "x runs along a row, and y up the file. Centre and radius come from a Zemax header, or else\n"
      "from the circle that holds the unmasked pixels.");
}

/// Masks the map, and places the aperture on it.
PixelGrid place(example::MapFile& map, const Request& request) {
  if (request.masked || map.aperture) {
    map.values = (map.values.array() == request.masked.value_or(0)).select(NAN, map.values);
  } else if (map.values(0, 0) == map.values(0, 1) &&
             map.values(0, 0) == map.values(map.values.size() - 1)) {
    std::fprintf(
        stderr, "zernix-fit: note: the corners all hold %g; if that marks no data, give --masked\n",
        map.values(0, 0));
  }
  const example::Aperture found = map.aperture ? *map.aperture : example::aperture_of(map.values);
  return {map.values.rows(),
          map.values.cols(),
          {.centre_row = request.centre.empty() ? found.centre_row : request.centre[0],
           .centre_column = request.centre.empty() ? found.centre_column : request.centre[1],
           .radius = request.radius.value_or(found.radius),
           .fill = NAN}};
}

struct Statistics {
  double mean;
  double low;
  double high;
  double rms;

  explicit Statistics(const MatrixXd& map) {
    const auto finite = map.array().isFinite();
    const auto count = static_cast<double>(finite.count());
    mean = finite.select(map.array(), 0).sum() / count;
    low = finite.select(map.array(), mean).minCoeff();
    high = finite.select(map.array(), mean).maxCoeff();
    rms = std::sqrt(finite.select(map.array() - mean, 0).square().sum() / count);
  }
};

/// Prints PV and RMS of the three maps, and draws them: the fit on the scale of the data.
void summarize(const std::array<MatrixXd, 3>& maps, const std::string& path) {
  constexpr int side = 340;
  constexpr int cell = 370;
  const std::array<std::string, 3> names{"data", "fit", "residual"};
  example::Picture picture(3 * cell, side + 80);
  std::printf("\n%-9s %14s %14s\n", "", "PV", "RMS about mean");
  for (std::size_t i = 0; i < maps.size(); ++i) {
    const Statistics own(maps[i]);
    const Statistics scale(maps[i == 1 ? 0 : i]);
    std::printf("%-9s %14.7g %14.7g\n", names[i].c_str(), own.high - own.low, own.rms);
    const double range = std::max(scale.high - scale.mean, scale.mean - scale.low);
    const int left = static_cast<int>(i) * cell;
    std::array<char, 80> caption{};
    std::snprintf(caption.data(), caption.size(), "%s\nblue %.3g to red %.3g", names[i].c_str(),
                  scale.mean - range, scale.mean + range);
    picture.paint(maps[i].array() - scale.mean, range, left + (cell - side) / 2, 10, side);
    picture.label(caption.data(), left + cell / 2, side + 24);
  }
  if (!path.empty()) {
    picture.save(path);
    std::printf("\npicture: %s\n", path.c_str());
  }
}

void run(const Request& request) {
  const Ordering ordering = orderings().at(request.ordering);
  const Basis<double> basis(first_modes(ordering, request.terms),
                            request.norm == "rms" ? Norm::rms : Norm::peak,
                            {.obscuration = request.obscuration, .threads = 0});
  const char decimal = request.decimal == "comma" ? ',' : '.';
  example::MapFile map = example::parse_map(example::read_file(request.path),
                                            request.decimal.empty() ? '\0' : decimal);
  if (std::min(map.values.rows(), map.values.cols()) < 2) {
    throw std::runtime_error("the numbers form a single row or column, not a grid");
  }
  const PixelGrid grid = place(map, request);
  const auto result = fit(basis, grid, map.values);
  if (!result.determined) {
    throw std::runtime_error("the " + std::to_string(result.points_used) +
                             " usable pixels determine only " + std::to_string(result.rank) +
                             " of " + std::to_string(request.terms) +
                             " terms: ask for fewer, or check the centre, radius and masked value");
  }
  const Index beyond_rim = map.values.array().isFinite().count() - result.points_used;
  std::printf("aperture: centre at row %g, column %g; radius %g pixels; obscuration %g\n",
              grid.centre_row(), grid.centre_column(), grid.radius(), request.obscuration);
  std::printf("pixels:   %td used, %td with data beyond the rim\n", result.points_used, beyond_rim);
  std::printf("basis:    %s order, %s norm; condition number %.3g\n\n", request.ordering.c_str(),
              request.norm.c_str(), result.condition);
  std::printf("%5s %4s %4s %18s  %s\n", "index", "n", "m", "coefficient", "name");
  Index j = 0;
  for (const Mode mode : basis.modes()) {
    std::printf("%5d %4d %4d %18.10g  %s\n", to_index(ordering, mode), mode.n, mode.m,
                result.coefficients[j++], classical_name(mode).c_str());
  }
  const MatrixXd fitted = basis.synthesize(result.coefficients, grid);
  const MatrixXd residual = map.values - fitted;
  const auto used = residual.array().isFinite();
  summarize({used.select(map.values, NAN), used.select(fitted, NAN), residual}, request.picture);
}

}  // namespace

int main(int argc, char** argv) {
  Request request;
  try {
    CLI::App app("Fits Zernike polynomials to a map of a wavefront or a surface.", "zernix-fit");
    describe(app, request);
    CLI11_PARSE(app, argc, argv);
    run(request);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "zernix-fit: %s: %s\n", request.path.c_str(), error.what());
    return 1;
  }
}
