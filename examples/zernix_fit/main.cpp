// zernix-fit: the Zernike coefficients of a measurement. See docs/zernix-fit.md.
#include <filesystem>

#include <CLI/CLI.hpp>

#include <zernix/version.hpp>

#include "common/text_file.hpp"
#include "zernix_fit/read.hpp"
#include "zernix_fit/report.hpp"

namespace {

using namespace zernix_fit;

struct Request : Choices {
  std::string path;
  std::string form = "auto";
  std::string decimal;
  std::string format = "text";
  std::string residual;
  std::string picture = "fit.png";
};

std::map<std::string, Form> forms() {
  using enum Form;
  return {
      {"auto", automatic}, {"grid", grid}, {"axes", axes}, {"points", points}, {"slopes", slopes}};
}

template <class Named>
CLI::IsMember one_of(const Named& named) {
  std::vector<std::string> names;
  names.reserve(named.size());
  for (const auto& entry : named) {
    names.push_back(entry.first);
  }
  return CLI::IsMember(names);
}

void describe(CLI::App& app, Request& request) {
  app.set_version_flag("--version", words(ZERNIX_VERSION_MAJOR, '.', ZERNIX_VERSION_MINOR, '.',
                                          ZERNIX_VERSION_PATCH));
  app.add_option("MAP", request.path,
                 "A grid, a point list, a slope table, or an instrument's file")
      ->required();
  app.add_option("-t,--terms", request.terms, "How many modes to fit")
      ->check(CLI::Range(1, 2000))
      ->capture_default_str();
  app.add_option("--ordering", request.ordering, "Their order; fringe37 ends with (12, 0)")
      ->check(one_of(orderings()))
      ->capture_default_str();
  app.add_option("--norm", request.norm, "Unit RMS, or 1 at the rim")
      ->check(CLI::IsMember({"rms", "peak"}))
      ->capture_default_str();
  app.add_option("--obscuration", request.obscuration,
                 "Inner radius over outer, for annular polynomials")
      ->capture_default_str();
  app.add_option("--centre,--center", request.centre,
                 "Row and column, counted from 0; or x and y, if the file has coordinates")
      ->expected(2)
      ->allow_extra_args(false)
      ->type_name("NUMBER");
  app.add_option("--radius", request.radius, "In pixels, or in the unit of x and y");
  app.add_flag("--crop", request.crop, "Fit even if most of the data lie outside the aperture");
  app.add_option(
      "--masked", request.masked,
      "The value that marks no data, or nan for none; by default one that fills the border");
  app.add_flag("--flip-y", request.flip_y, "Reverse the direction of y");
  app.add_option("--form", request.form,
                 "What a table holds; axes is a grid with x and y at its edges")
      ->check(one_of(forms()))
      ->capture_default_str();
  app.add_option("--decimal", request.decimal,
                 "The decimal mark, where the file leaves it in doubt")
      ->check(CLI::IsMember({"point", "comma"}));
  app.add_option("--remove", request.remove,
                 "Also give PV and RMS without these, as in piston,tilt,defocus")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(one_of(removable()));
  app.add_option("--format", request.format, "Of the standard output")
      ->check(CLI::IsMember({"text", "csv", "json"}))
      ->capture_default_str();
  app.add_option("--residual", request.residual, "A CSV file for data minus fit");
  app.add_option("-o,--picture", request.picture,
                 "The PNG of the maps and the coefficients; \"\" for none")
      ->capture_default_str();
  app.footer(
      "Reads, by content and gzipped too: tables of text in any common separator, decimal mark "
      "and\n"
      "encoding; Zemax listings; FITS; CODE V .int; Zygo .dat and .xyz; DFTFringe .wft; NumPy "
      ".npy.\n"
      "On an image x runs along a row, and y up to the first row; in FITS, up from it.\n"
      "Limits: 8192 x 8192 pixels, 4 GiB.");
}

void run(const Request& request) {
  for (const std::string& output : {request.residual, request.picture}) {
    if (std::error_code none; std::filesystem::equivalent(output, request.path, none)) {
      refuse("an output would overwrite this file");
    }
  }
  const char decimal = request.decimal == "comma" ? ',' : '.';
  const Analysis analysis = analyse(read(example::read_file(request.path), forms().at(request.form),
                                         request.decimal.empty() ? '\0' : decimal),
                                    request);
  if (request.format == "json") {
    print_json(stdout, analysis, request);
  } else if (request.format == "csv") {
    print_csv(stdout, stderr, analysis, request);
  } else {
    print_text(stdout, analysis, request);
  }
  if (!request.residual.empty()) {
    save_residual(request.residual, analysis);
  }
  if (!request.picture.empty()) {
    save_picture(request.picture, analysis);
    std::fprintf(request.format == "text" ? stdout : stderr, "\npicture: %s\n",
                 request.picture.c_str());
  }
  if (std::fflush(stdout) != 0) {
    refuse("cannot write the results");
  }
  for (const std::string& warning : analysis.measurement.warnings) {  // last, where they are seen
    std::fprintf(stderr, "zernix-fit: WARNING: %s\n", warning.c_str());
  }
}

}  // namespace

int main(int argc, char** argv) {
  Request request;
  try {
    CLI::App app("Fits Zernike polynomials to a measurement of a wavefront or a surface.",
                 "zernix-fit");
    describe(app, request);
    CLI11_PARSE(app, argc, argv);
    run(request);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "zernix-fit: %s: %s\n", request.path.c_str(), error.what());
    return 1;
  }
}
