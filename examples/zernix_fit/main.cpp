// zernix-fit: the Zernike coefficients of a measurement. See docs/zernix-fit.md.
#include <filesystem>

#include "zernix_fit/command.hpp"
#include "zernix_fit/mask.hpp"
#include "zernix_fit/report.hpp"

namespace {

using namespace zernix_fit;

void fit_file(const Request& request) {
  for (const std::string& output : {request.residual, request.picture}) {
    for (const std::string& input : {request.path, MaskChoice(request.reading.mask).source}) {
      if (std::error_code none; std::filesystem::equivalent(output, input, none)) {
        refuse("an output would overwrite ", input);
      }
    }
  }
  const Analysis analysis = analyse(read_path(request.path, request.reading), request.choices);
  if (request.format == "json") {
    print_json(stdout, analysis, request.choices);
  } else if (request.format == "csv") {
    print_csv(stdout, stderr, analysis, request.choices);
  } else {
    print_text(stdout, analysis, request.choices);
  }
  if (!request.residual.empty()) {
    save_residual(request.residual, analysis);
  }
  if (!request.picture.empty()) {
    save_picture(request.picture, request.path, analysis, request.choices);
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
  std::string path;
  try {
    const auto command = parse_command(argc, argv);
    if (const int* const status = std::get_if<int>(&command)) {
      return *status;
    }
    path = std::get<Request>(command).path;
    fit_file(std::get<Request>(command));
  } catch (const std::bad_alloc&) {
    std::fprintf(stderr, "zernix-fit: %s: there is not enough memory for this map\n", path.c_str());
    return 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "zernix-fit: %s: %s\n", path.c_str(), error.what());
    return 1;
  }
}
