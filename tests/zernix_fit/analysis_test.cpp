// What zernix-fit answers, for made-up files and for real ones.
#include <sstream>

#include "common/text_file.hpp"
#include "zernix_fit/report.hpp"
#include "zernix_fit/running.hpp"
#include "zernix_fit/ticks.hpp"

using namespace running;
using namespace support;
using zernix_fit::Analysis;
using zernix_fit::Choices;

namespace {

Analysis analysed(const std::string& bytes, const Choices& choices = {.terms = 6}) {
  return analyse(zernix_fit::read(bytes), choices);
}

VectorXd zemax_coefficients(const std::string& path, Index count) {
  VectorXd values = VectorXd::Constant(count, not_a_number);
  const std::string text = example::decode(example::read_file(path));
  for (const std::string_view line : example::lines_of(text)) {
    std::string key;
    Index index = 0;
    double value = 0;
    if (std::istringstream(std::string(line)) >> key >> index >> value && key == "Z" &&
        index <= count) {
      values[index - 1] = value;
    }
  }
  return values;
}

}  // namespace

TEST_CASE("every format gives the surface's coefficients, and their mirror image", "[analysis]") {
  for (const auto& [form, bytes] : samples::all()) {
    CAPTURE(form, bytes.substr(0, 30));
    const Analysis analysis = analysed(bytes);
    CHECK_THAT(analysis.measurement.form, mentions(form.c_str()));
    CHECK(gap(coefficients_of(analysis), known_terms()) < 1e-5);
    CHECK(analysis.beyond_rim == 0);
    CHECK(analysis.maps[2].rms < 1e-5);
    for (const std::string& warning : analysis.measurement.warnings) {
      CHECK_THAT(warning, mentions("fills the border") || mentions("four columns") ||
                              mentions("one axis alone"));
    }
    CHECK(gap(coefficients_of(analysed(bytes, {.terms = 6, .flip_x = true})), known_terms(1, -1)) <
          1e-5);
    const Analysis flipped = analysed(bytes, {.terms = 6, .flip_y = true});
    CHECK(gap(coefficients_of(flipped), known_terms(-1)) < 1e-5);
    CHECK(flipped.maps[2].rms < 1e-5);
  }
}

TEST_CASE("an aperture that misses most of the data is refused", "[analysis]") {
  const auto outside = mentions("most of the data lie outside");
  CHECK_THROWS_WITH(analysed(samples::points(), {.radius = 1}), outside && !mentions("fewer"));
  CHECK_THROWS_WITH(analysed(samples::points(), {.terms = 6, .radius = 12.5}),
                    outside && mentions("--crop"));
  CHECK_THROWS_WITH(analysed(samples::grid(samples::image()), {.centre = {90, 90}, .radius = 9}),
                    outside);
  CHECK_THROWS_WITH(analyse(zernix_fit::read(samples::points(), {zernix_fit::Form::grid}), {}),
                    outside && !mentions("fewer"));

  const Analysis part =
      analysed(samples::points(), {.terms = 6, .centre = {10, -5}, .radius = 12.5, .crop = true});
  CHECK(std::abs(part.terms[3].coefficient - 0.25) < 1e-5);
  const Analysis pixels =
      analysed(samples::grid(samples::image()), {.terms = 6, .centre = {11, 12}, .radius = 5});
  CHECK(std::abs(pixels.terms[3].coefficient - 0.25) < 1e-5);
  CHECK_THAT(pixels.measurement.warnings.at(0), outside);
}

TEST_CASE("what is left after removal is the rest of the surface", "[analysis]") {
  const MatrixXd astigmatism = MatrixXd::NullaryExpr(24, 27, [](Index i, Index j) {
    return std::sqrt(6) * static_cast<double>((j - 12) * (11 - i)) / 400;
  });
  const zernix_fit::Map expected("", astigmatism + 0 * samples::image());
  for (const std::string& bytes :
       {samples::grid(samples::image()), samples::points(), samples::slopes()}) {
    const Analysis analysis =
        analysed(bytes, {.terms = 6, .remove = {"piston", "tilt", "defocus"}});
    const zernix_fit::Map& left = analysis.maps.at(3);
    CHECK(gap(vector_of({left.low, left.high, left.rms}),
              vector_of({expected.low, expected.high, expected.rms})) < 1e-5);
    CHECK(gap(coefficients_of(analysis), known_terms()) < 1e-5);
  }
}

TEST_CASE("the Strehl ratio follows the unit, the wavelength and the kind of map", "[analysis]") {
  // Without all but defocus, 1 unit RMS of it is left, on a grid that is not quite orthogonal.
  const MatrixXd defocus = MatrixXd::NullaryExpr(24, 27, [](Index i, Index j) {
    return std::sqrt(3) * (static_cast<double>((j - 12) * (j - 12) + (11 - i) * (11 - i)) / 50 - 1);
  });
  const std::string map = samples::grid(defocus + 0 * samples::image());
  const auto check = [](const std::string& bytes, const std::string& options, double waves) {
    const double peak = 2 * std::numbers::pi * std::sqrt(3) * waves;
    const auto found = run(bytes, "--remove piston,tilt " + options).strehl;
    CHECK(std::abs(found.value_or(zernix_fit::Strehl{}).ratio -
                   std::pow(std::sin(peak) / peak, 2)) < 1e-5);
  };
  check(map, "--wavelength 20", 0.05);
  check(map, "--wavelength 20 --as surface", 0.1);
  check("Unit: um\n" + map, "--wavelength 8000", 0.125);
  check("Unit: microns\nWavelength: 5 um\n" + map, "", 0.2);
  check("Unit: rad\n" + map, "", 0.5 / std::numbers::pi);
  check("Unit: waves\nWavelength [nm], 100\n" + map, "--wavelength 2500", 0.04);
  CHECK(run(samples::zygo_asc(), "--remove tilt").strehl.value_or(zernix_fit::Strehl{}).of_surface);
  CHECK(!run(map, "--wavelength 20").strehl);
  CHECK_THAT(all_said(run(map, "--remove tilt --wavelength 0.001")), mentions("no Strehl ratio"));
}

TEST_CASE("ticks are round", "[analysis]") {
  const auto labels = [](double low, double high) {
    const zernix_fit::Ticks scale = zernix_fit::ticks_between(low, high, 6);
    std::string text;
    for (const zernix_fit::Tick& tick : scale.ticks) {
      text += tick.label + " ";
    }
    return text + scale.factor;
  };
  CHECK(labels(-251 + 2.34e-6, 251) == "−200 −100 0 100 200 ");
  CHECK(labels(0.31, 0.58) == "0.35 0.40 0.45 0.50 0.55 ");
  CHECK(labels(-5.1e-7, 5.1e-7) == "−4 −2 0 2 4 × 10⁻⁷");
  CHECK(labels(-1.7e308, 1.7e308) == "−1 0 1 × 10³⁰⁸");
  CHECK(labels(3, 3) == "3.00 ");
}

TEST_CASE("the files of forms/ give their surface", "[data]") {
  if (const auto folder = data_file("forms/")) {
    for (const char* name : {"points.txt", "points_semicolons.csv", "slopes.csv", "axis_labels.csv",
                             "zeros_closing_comma.csv", "zero_padded.csv", "cut_on_one_side.txt",
                             "wrapped.int", "mirror.wft", "titled.csv",
#if defined(ZERNIX_FIT_HAS_CFITSIO)
                             "bottom_up.fits"
#endif
         }) {
      CAPTURE(name);
      CHECK(gap(coefficients_of(analysed(example::read_file(*folder + name))), known_terms()) <
            1e-5);
    }
    CHECK(analysed(example::read_file(*folder + "titled.csv")).aperture.y == 10);
  }
}

TEST_CASE("MetroPro's and CODE V's own files are read", "[data]") {
  if (const auto folder = data_file("wavefronts/")) {
    const Analysis zygo = analysed(example::read_file(*folder + "zygo_surface.dat"));
    CHECK(zygo.used == 136'359);
    CHECK(gap(vector_of({zygo.maps[0].high - zygo.maps[0].low, zygo.maps[0].rms}),
              vector_of({330.700, 44.591})) < 1e-3);
    const Analysis code_v = analysed(example::read_file(*folder + "codev_grid.int"), {});
    CHECK(code_v.used == 51'431);
    CHECK((code_v.measurement.warnings.empty() && zygo.measurement.warnings.size() == 1));
    CHECK(std::abs(65536 * code_v.terms[3].coefficient - 33.439736) < 1e-6);
  }
}

TEST_CASE("Subaru's map gives Zemax's coefficients", "[data]") {
  if (const auto folder = data_file("wavefronts/")) {
    const Analysis analysis = analysed(example::read_file(*folder + "hsc_wavefront.txt"), {});
    VectorXd expected = zemax_coefficients(*folder + "hsc_standard_coeffs.txt", 37);
    // The map has tilt removed.
    CHECK(std::abs(expected[2] - analysis.terms[2].coefficient - 0.29215) < 1e-5);
    expected[2] = analysis.terms[2].coefficient;
    CHECK(gap(coefficients_of(analysis), expected) < 2e-8);
    CHECK(analysis.used == 140'124);
    CHECK((analysis.measurement.warnings.empty() && analysis.measurement.wavelength == 750));
    CHECK(std::abs(analysis.maps[2].rms - 0.0085862) < 1e-7);
  }
}

TEST_CASE("Rubin's map gives Zemax's annular coefficients", "[data]") {
  if (const auto folder = data_file("wavefronts/")) {
    const Analysis analysis = analysed(example::read_file(*folder + "lsst_wavefront.txt"),
                                       {.terms = 28, .obscuration = 0.612});
    CHECK(gap(coefficients_of(analysis),
              zemax_coefficients(*folder + "lsst_annular_coeffs.txt", 28)) < 4e-5);
    CHECK((analysis.used == 28'612 && analysis.measurement.warnings.empty()));
  }
}

TEST_CASE("each aberration that can be removed is the one of its name", "[analysis]") {
  const std::vector<std::pair<std::string, zernix::Mode>> aberrations{{"tilt", {1, -1}},
                                                                      {"power", {2, 0}},
                                                                      {"astigmatism", {2, -2}},
                                                                      {"coma", {3, 1}},
                                                                      {"spherical", {4, 0}}};
  const MatrixXd x = Eigen::RowVectorXd::LinSpaced(27, -1.2, 1.4).replicate(24, 1);
  const MatrixXd y = VectorXd::LinSpaced(24, 1.1, -1.2).replicate(1, 27);
  for (const auto& [own, mode] : aberrations) {
    const MatrixXd values = reference::cartesian({{mode}}, x.reshaped(), y.reshaped()).high;
    const std::string map = samples::grid(values.reshaped(24, 27) + 0 * samples::image());
    for (const auto& other : aberrations) {
      CAPTURE(own, other.first);
      const double left = run(map, "--remove " + other.first).maps.at(3).rms;
      CHECK((own == other.first ? left < 1e-5 : left > 0.3));
    }
  }
}

TEST_CASE("a saved residual has its top row first, whatever the file's order", "[analysis]") {
  MatrixXd bumped = samples::image();
  bumped(5, 9) += 1;
  const samples::ScratchFile saved("residual.csv", "");
  for (const Analysis& analysis :
       {run(samples::grid(bumped)), run(samples::grid(bumped.colwise().reverse()), "--flip-y"),
        run(samples::grid(bumped.rowwise().reverse()), "--flip-x")}) {
    save_residual(saved.path, analysis);
    const MatrixXd residual = zernix_fit::read_path(saved.path, {zernix_fit::Form::grid}).values;
    REQUIRE((residual.rows() == 24 && residual.cols() == 27));
    CHECK(residual(5, 9) > 0.9);
  }
}

TEST_CASE("on oblong pixels, the radius counts their height", "[analysis]") {
  const std::string map = samples::grid_sag("41 21 0.25 0.5", samples::narrow_image());
  CHECK(error_of(run(map, "--centre 10 20 --radius 10")) < 1e-5);
}

TEST_CASE("points get the smallest circle that holds them", "[analysis]") {
  // Three lie on the unit circle about (3, 0), and the rest crowd one side.
  const Analysis analysis =
      run("x y z\n4 0 1\n2.4 0.8 2\n2.4 -0.8 3\n3.5 0.1 4\n3.6 0.2 5\n3.7 -0.1 6\n", "--terms 3");
  CHECK(gap(vector_of({analysis.aperture.x, analysis.aperture.y, analysis.aperture.radius}),
            vector_of({3, 0, 1})) < 1e-9);
  CHECK(analysis.used == 6);
}

TEST_CASE("an island of up to 9 pixels has no say in the circle", "[analysis]") {
  MatrixXd map = MatrixXd::NullaryExpr(45, 60, [](Index i, Index j) {
    return std::hypot(i - 22, j - 22) <= 20 ? static_cast<double>(i * j) / 900 : not_a_number;
  });
  map.block(20, 55, 3, 3) = uniform(9, 460).reshaped(3, 3);
  const Analysis analysis = run(samples::grid(map));
  CHECK(gap(vector_of({analysis.aperture.x, analysis.aperture.y, analysis.aperture.radius}),
            vector_of({22, 22, 20})) < 1e-9);
  CHECK(analysis.beyond_rim == 9);
}
