#include <fstream>
#include <nlohmann/json.hpp>

#include "zernix_fit/report.hpp"

namespace zernix_fit {
namespace {

void print_setting(std::FILE* out, const Analysis& analysis, const Choices& choices) {
  const Circle& circle = analysis.aperture;
  const bool list = analysis.measurement.is_list();
  if (list) {
    std::fprintf(out, "aperture: centre at x %.9g, y %.9g; radius %.9g", circle.x, circle.y,
                 circle.radius);
  } else {
    std::fprintf(out, "aperture: centre at row %g, column %g; radius %g pixels", circle.y,
                 circle.x / analysis.measurement.stretch, circle.radius);
  }
  std::fprintf(out, "; obscuration %g\n", choices.obscuration);
  std::fprintf(out, "%s:   %td used, %td with data beyond the rim\n", list ? "points" : "pixels",
               analysis.used, analysis.beyond_rim);
  std::fprintf(out, "basis:    %s order, %s norm; condition number %.3g\n",
               choices.ordering.c_str(), choices.norm.c_str(), analysis.condition);
}

void print_summary(std::FILE* out, const Analysis& analysis, const Choices& choices) {
  const Measurement& measurement = analysis.measurement;
  std::fprintf(out, "\n%-9s %14s %14s\n", "", "PV", "RMS about mean");
  for (const Map& map : analysis.maps) {
    std::fprintf(out, "%-9s %14.7g %14.7g", map.name.c_str(), map.high - map.low, map.rms);
    const char* separator = "  without ";
    for (const std::string& name :
         map.name == "removed" ? choices.remove : std::vector<std::string>{}) {
      std::fprintf(out, "%s%s", std::exchange(separator, ", "), name.c_str());
    }
    std::fputc('\n', out);
  }
  if (const auto& strehl = analysis.strehl) {
    std::fprintf(out,
                 "\nStrehl ratio %.6g at %s, of the fitted terms without those,\nover the %s, with "
                 "the map taken as %s\n",
                 strehl->ratio, strehl->light.c_str(),
                 strehl->over_samples ? "samples used" : "whole pupil",
                 strehl->of_surface ? "a mirror's surface, so that the wavefront is twice it"
                                    : "a wavefront");
  }
  const std::string layout =
      measurement.is_list()
          ? (measurement.flipped ? ", with y reversed" : "")
          : words(", ", measurement.values.cols(), " by ", measurement.values.rows(),
                  ", first row at the ", measurement.flipped ? "bottom" : "top");
  std::fprintf(out, "\nform:     %s%s%s\n", measurement.form.c_str(), layout.c_str(),
               measurement.mirrored ? ", with x reversed" : "");
  std::fprintf(out, "unit:     %s\n",
               measurement.unit.empty() ? "as in the file" : measurement.unit.c_str());
  std::fprintf(out, "circle:   %s\n", analysis.aperture_from.c_str());
  for (const std::string& fact : measurement.facts) {
    std::fprintf(out, "note:     %s\n", fact.c_str());
  }
}

}  // namespace

void print_text(std::FILE* out, const Analysis& analysis, const Choices& choices) {
  print_setting(out, analysis, choices);
  std::fprintf(out, "\n%5s %4s %4s %18s  %s\n", "index", "n", "m", "coefficient", "name");
  for (const auto& [index, mode, coefficient] : analysis.terms) {
    std::fprintf(out, "%5d %4d %4d %18.10g  %s\n", index, mode.n, mode.m, coefficient,
                 classical_name(mode).c_str());
  }
  print_summary(out, analysis, choices);
}

void print_csv(std::FILE* out, std::FILE* aside, const Analysis& analysis, const Choices& choices) {
  std::fprintf(out, "index,n,m,coefficient,name\n");
  for (const auto& [index, mode, coefficient] : analysis.terms) {
    std::fprintf(out, "%d,%d,%d,%.17g,%s\n", index, mode.n, mode.m, coefficient,
                 classical_name(mode).c_str());
  }
  print_setting(aside, analysis, choices);
  print_summary(aside, analysis, choices);
}

void print_json(std::FILE* out, const Analysis& analysis, const Choices& choices) {
  using Json = nlohmann::ordered_json;
  const Measurement& measurement = analysis.measurement;
  Json json;
  json["form"] = measurement.form;
  json["unit"] = measurement.unit;
  Json& aperture = json["aperture"];
  aperture[measurement.is_list() ? "centre_x" : "centre_column"] =
      analysis.aperture.x / measurement.stretch;
  aperture[measurement.is_list() ? "centre_y" : "centre_row"] = analysis.aperture.y;
  aperture["radius"] = analysis.aperture.radius;
  aperture["obscuration"] = choices.obscuration;
  aperture["from"] = analysis.aperture_from;
  json["used"] = analysis.used;
  json["beyond_rim"] = analysis.beyond_rim;
  json["ordering"] = choices.ordering;
  json["norm"] = choices.norm;
  json["condition"] = analysis.condition;
  for (const auto& [index, mode, coefficient] : analysis.terms) {
    json["terms"].push_back({{"index", index},
                             {"n", mode.n},
                             {"m", mode.m},
                             {"coefficient", coefficient},
                             {"name", classical_name(mode)}});
  }
  for (const Map& map : analysis.maps) {
    json[map.name] = {{"pv", map.high - map.low}, {"rms", map.rms}};
  }
  if (!choices.remove.empty()) {
    json["removed"]["terms"] = choices.remove;
  }
  if (const auto& strehl = analysis.strehl) {
    json["strehl"] = {{"ratio", strehl->ratio},
                      {"at", strehl->light},
                      {"as", strehl->of_surface ? "surface" : "wavefront"},
                      {"over", strehl->over_samples ? "samples" : "pupil"}};
  }
  if (!measurement.parts.empty()) {
    json["parts"] = measurement.parts;
    json["part"] = measurement.part + 1;
  }
  json["notes"] = measurement.facts;
  json["warnings"] = measurement.warnings;
  std::fprintf(out, "%s\n", json.dump(2, ' ', false, Json::error_handler_t::replace).c_str());
}

void save_residual(const std::string& path, const Analysis& analysis) {
  const Measurement& measurement = analysis.measurement;
  const MatrixXd& residual = analysis.maps[2].values;
  std::ofstream file(path);
  file.precision(10);
  if (measurement.is_list()) {
    file << (measurement.has_slopes() ? "x,y,sx,sy\n" : "x,y,z\n");
  }
  for (Index line = 0; line < residual.rows(); ++line) {
    const Index i =
        measurement.flipped && !measurement.is_list() ? residual.rows() - 1 - line : line;
    if (measurement.is_list()) {
      if (std::isnan(residual(i, 0))) {
        continue;
      }
      file << measurement.x[i] << ',' << measurement.y[i] << ',';
    }
    for (Index j = 0; j < residual.cols(); ++j) {
      const bool reversed = measurement.mirrored && !measurement.is_list();
      if (const double value = residual(i, reversed ? residual.cols() - 1 - j : j);
          !std::isnan(value)) {
        file << std::showpoint << value << std::noshowpoint;
      }
      file << (j + 1 < residual.cols() ? ',' : '\n');
    }
  }
  if (!file.flush()) {
    refuse("cannot write the residual to ", path);
  }
}

}  // namespace zernix_fit
