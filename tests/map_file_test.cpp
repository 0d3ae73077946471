// The examples' map reader, and through it the fits of real maps.
#include <sstream>

#include <zernix/fit.hpp>

#include "common/map_file.hpp"
#include "common/text_file.hpp"
#include "support/checks.hpp"

using namespace zernix;
using namespace support;
using example::parse_map;

namespace {

std::string as_utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) {
    bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  }
  return bytes;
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

FitResult<double> fit_zemax_map(const std::string& path, int terms, double obscuration) {
  const example::MapFile map = parse_map(example::read_file(path));
  const example::Aperture aperture = map.aperture.value_or(example::Aperture{});
  const PixelGrid grid(map.values.rows(), map.values.cols(),
                       {aperture.centre_row, aperture.centre_column, aperture.radius});
  return fit(
      Basis<double>(first_modes(Ordering::noll, terms), Norm::rms, {.obscuration = obscuration}),
      grid, map.values, map.values.array() != 0);
}

}  // namespace

TEST_CASE("grids are read as people save them", "[map_file]") {
  const std::string plain = ",1.5,-2\n0.25,3e2,\n";
  const std::vector<std::string> forms{plain,
                                       "Report,,\n,,\nnm,,\n" + plain,
                                       "\xEF\xBB\xBF" + plain,
                                       "\xFF\xFE" + as_utf16(plain, false),
                                       "\xFE\xFF" + as_utf16(plain, true),
                                       as_utf16(plain, false),
                                       as_utf16(plain, true),
                                       "Mirror 3, run 12\r\n\r\n,1.5,-2\r\n0.25,3e2,\r\n\r\n",
                                       "H\xF6he;;\r;1,5;-2\r0,25;3e2;",
                                       "# nm\n\t1,5\t-2\n0,25\t300\t\n",
                                       "  NaN   1.5 \xE2\x88\x92\x32\n +.25 300  #N/A \n",
                                       "nan 1,5 -2\n0,25 300 NA\n",
                                       "nan, 1.5, -2\n0.25 , 300, -nan\n",
                                       "\"\",\"1,5\",\"-2\"\n\"0,25\",\"300\",\"\"\n"};
  for (const std::string& form : forms) {
    CAPTURE(form);
    const MatrixXd values = parse_map(form).values;
    CHECK(gap(values.array().isNaN().select(9, values),
              vector_of({9, 0.25, 1.5, 300, -2, 9}).reshaped(2, 3)) == 0);
  }
}

TEST_CASE("an ambiguous, ragged or huge grid is refused with its cause", "[map_file]") {
  CHECK_THROWS_WITH(parse_map("1.0,2,3\n4,5\n"), mentions("line 2") && mentions("ragged"));
  CHECK_THROWS_WITH(parse_map("1.0,2,3\n4,x,6\n"), mentions("line 2") && mentions("'x'"));
  CHECK_THROWS_WITH(parse_map("1.0,2\n3,about 4\n"), mentions("line 2") && mentions("'about 4'"));
  CHECK_THROWS_WITH(parse_map("1.0,2x,3\n4,5,6\n7,8,9\n"), mentions("line 1") && mentions("'2x'"));
  CHECK_THROWS_WITH(parse_map("1,5;2\n2.5;3\n"), mentions("line 2") && mentions("decimal comma"));
  CHECK_THROWS_WITH(parse_map("1,234;2\n12,500;3\n"), mentions("'1,234' is ambiguous"));
  CHECK(parse_map("1,234;2\n12,500;3\n", ',').values(1, 0) == 12.5);
  CHECK_THROWS_WITH(parse_map("1,5,-2,25\n3,0,4,75\n"), mentions("ambiguous"));
  CHECK(parse_map("1,5,-2,25\n3,0,4,75\n", '.').values(1, 3) == 75);
  CHECK_THROWS_WITH(parse_map(",0,1,2\n0,.5,.1,.2\n1,.3,.1,.4\n2,.1,.1,.7\n"), mentions("labels"));
  CHECK_THROWS_WITH(parse_map("Pupil grid size: 3 by 3\nCenter point is: Col 2, Row 2\n1.0 2 3\n"),
                    mentions("promises"));
  CHECK_THROWS_WITH(parse_map("words only\n"), mentions("no grid"));
  CHECK_THROWS_WITH(parse_map(std::string(8, '\0')), mentions("not text"));
  CHECK_THROWS_WITH(parse_map("1.0" + std::string(8192, ',')), mentions("8192"));
  std::string tall;
  for (int i = 0; i <= 8192; ++i) {
    tall += "1.0,2\n";
  }
  CHECK_THROWS_WITH(parse_map(tall), mentions("more rows"));
  CHECK_THROWS_WITH(example::read_file("."), mentions("cannot be opened"));
}

TEST_CASE("the aperture is found from the unmasked pixels", "[map_file]") {
  const PixelGrid grid(40, 60,
                       {.centre_row = 14, .centre_column = 41, .radius = 13, .fill = not_a_number});
  const example::Aperture disc =
      example::aperture_of(Basis<double>({{0, 0}}, Norm::rms).synthesize(1, grid));
  CHECK((disc.centre_row == 14 && disc.centre_column == 41 && disc.radius == 13));
  CHECK(example::aperture_of(MatrixXd::Ones(11, 21)).radius == 5);
}

TEST_CASE("Subaru's map gives Zemax's coefficients", "[data]") {
  if (const auto folder = data_file("wavefronts/")) {
    const auto result = fit_zemax_map(*folder + "hsc_wavefront.txt", 37, 0);
    VectorXd expected = zemax_coefficients(*folder + "hsc_standard_coeffs.txt", 37);
    CHECK(std::abs(expected[2] - result.coefficients[2] - 0.29215) <
          1e-5);  // the map has tilt removed
    expected[2] = result.coefficients[2];
    CHECK(gap(result.coefficients, expected) < 2e-8);
    CHECK(result.points_used == 140'124);
    CHECK(std::abs(result.residual_rms - 0.0085862) < 1e-7);
  }
}

TEST_CASE("Rubin's map gives Zemax's annular coefficients", "[data]") {
  if (const auto folder = data_file("wavefronts/")) {
    const auto result = fit_zemax_map(*folder + "lsst_wavefront.txt", 28, 0.612);
    CHECK(gap(result.coefficients, zemax_coefficients(*folder + "lsst_annular_coeffs.txt", 28)) <
          4e-5);
    CHECK(result.points_used == 28'612);
  }
}
