// What zernix-fit makes of a file, before any fit.
#include <random>

#include "common/text_file.hpp"
#include "support/checks.hpp"
#include "zernix_fit/no_data.hpp"
#include "zernix_fit/outline.hpp"
#include "zernix_fit/samples.hpp"

using namespace support;
using zernix_fit::Form;

namespace {

std::string as_utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) {
    bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  }
  return bytes;
}

zernix_fit::Measurement parse_map(const std::string& bytes, char decimal = 0) {
  return zernix_fit::read(bytes, {.decimal = decimal});
}

zernix_fit::Measurement masked(const std::string& bytes, const std::vector<double>& given = {}) {
  zernix_fit::Measurement measurement = parse_map(bytes);
  mask_no_data(measurement, given);
  return measurement;
}

/// The circle of the pixels (x, y) about row 60 and column 70 that pass the test.
template <class Test>
zernix_fit::FoundCircle circle_of(const Test& inside) {
  return zernix_fit::find_circle(
      {.form = "", .values = MatrixXd::NullaryExpr(130, 140, [&](Index i, Index j) {
                     return inside(static_cast<double>(j - 70), static_cast<double>(i - 60))
                                ? 1
                                : not_a_number;
                   })});
}

}  // namespace

TEST_CASE("grids are read as people save them", "[readers]") {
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
                                       "nan\xA0 1,5 -2\n0,25 300 NA\n",
                                       "nan, 1.5, -2\n0.25 , 300, -nan\n",
                                       "\"\",\" 1.5\",\" -2\"\n\"0.25\",\" 300\",\" \"\n",
                                       "\"\",\"1,5\",\"-2\"\n\"0,25\",\"300\",\"\"\n"};
  for (const std::string& form : forms) {
    CAPTURE(form);
    const MatrixXd values = parse_map(form).values;
    CHECK(gap(values.array().isNaN().select(9, values),
              vector_of({9, 0.25, 1.5, 300, -2, 9}).reshaped(2, 3)) == 0);
  }
}

TEST_CASE("an ambiguous, ragged or huge grid is refused with its cause", "[readers]") {
  CHECK_THROWS_WITH(parse_map("1.0,2,3\n4,5\n"), mentions("line 2") && mentions("ragged"));
  CHECK_THROWS_WITH(parse_map("1.0,2,3\n4,x,6\n"), mentions("line 2") && mentions("'x'"));
  CHECK_THROWS_WITH(parse_map("1.0,2\n3,about 4\n"), mentions("line 2") && mentions("'about 4'"));
  CHECK_THROWS_WITH(parse_map("1.0,2x,3\n4,5,6\n7,8,9\n"), mentions("line 1") && mentions("'2x'"));
  CHECK_THROWS_WITH(parse_map("#DIV/0!,2,3\n4.5,5,6\n7,8,9\n"), mentions("line 1"));
  CHECK_THROWS_WITH(parse_map("a b 2 3 4 5\n4.5 5 6 7 8\n7 8 9 1 2\n"), mentions("line 1"));
  CHECK_THROWS_WITH(parse_map("1 234,5;2\n3;4\n"), mentions("'1 234,5'"));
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
  CHECK_THROWS_WITH(parse_map("1.0" + std::string(8193, ',')), mentions("8192"));
  std::string tall;
  for (int i = 0; i <= 8192; ++i) {
    tall += "1.0,2\n";
  }
  CHECK_THROWS_WITH(parse_map(tall), mentions("more rows"));
  CHECK_THROWS_WITH(example::read_file("."), mentions("cannot be opened"));
}

TEST_CASE("a title's empty row is not a row of the grid", "[readers]") {
  CHECK(parse_map("Flat,,\n,,\n1.5,2,3\n4,5,6\n7,8,1\n").values.rows() == 3);
  CHECK(parse_map("Flat\n,,\n1.5,2,3\n4,5,6\n").values.rows() == 3);
}

TEST_CASE("a table that is not plainly one form names the option", "[readers]") {
  const auto with_a_fourth = samples::list(
      [](double x, double y, double z) { return samples::words(x, ' ', y, ' ', z, " 1"); });
  CHECK_THROWS_WITH(parse_map("x y value weight\n" + with_a_fourth), mentions("--form points"));
  CHECK(zernix_fit::read("x y value weight\n" + with_a_fourth, {Form::points}).values.cols() == 1);
  CHECK_THAT(parse_map(with_a_fourth).warnings.at(0), mentions("--form points"));
  CHECK_THROWS_WITH(parse_map("x y sx\n" + samples::points()), mentions("no pair of slopes"));
  CHECK_THROWS_WITH(parse_map("rho theta z\n" + samples::points()), mentions("not x and y"));
  CHECK_THROWS_WITH(parse_map("x[mm] y[um] z\n" + samples::points()), mentions("one unit"));
  CHECK_THROWS_WITH(zernix_fit::read(samples::points(), {Form::slopes}),
                    mentions("only 3 columns"));
  CHECK_THROWS_WITH(zernix_fit::read(samples::code_v(), {Form::points}), mentions("CODE V"));
  const std::string one_axis = samples::grid(samples::with_axes(0).bottomRows(24));
  CHECK_THROWS_WITH(parse_map(one_axis),
                    mentions("column stands apart") && mentions("--form grid"));
  CHECK(zernix_fit::read(one_axis, {Form::grid}).values.cols() == 28);
  const MatrixXd tilt = MatrixXd::NullaryExpr(
      9, 9, [](Index i, Index j) { return 0.3 * static_cast<double>(i + 2 * j); });
  CHECK(parse_map(samples::grid(tilt)).form == "grid");
}

TEST_CASE("units are taken from the file", "[readers]") {
  CHECK(parse_map("X [mm] Y [mm] Z [um]\n" + samples::points()).unit == "um");
  CHECK(parse_map("x (mm),y (mm),sx (mrad),sy (mrad)\n" + samples::slopes()).unit == "mm * mrad");
  CHECK(parse_map(samples::zygo_dat()).unit == "nm");
#if defined(ZERNIX_FIT_HAS_CFITSIO)
  CHECK(parse_map(samples::fits()).unit == "nm");
#endif
}

TEST_CASE("formats that are not read are refused by name", "[readers]") {
  const std::string zeros(40, '\0');
  CHECK_THROWS_WITH(parse_map("\x89HDF\r\n\x1A\n" + zeros), mentions("HDF5"));
  CHECK_THROWS_WITH(parse_map("MATLAB 5.0 MAT-file" + zeros), mentions(".mat") && mentions("CSV"));
  CHECK_THROWS_WITH(parse_map("PK\x03\x04" + zeros), mentions(".xlsx") && mentions("CSV"));
  CHECK_THROWS_WITH(parse_map("\x89PNG\r\n\x1A\n" + zeros), mentions("PNG"));
  CHECK_THROWS_WITH(parse_map("II*" + zeros), mentions("TIFF"));
  CHECK_THROWS_WITH(parse_map("title\nZFR 37 SUR WVL 0.6 SSZ 1\n0.5 1\n"),
                    mentions("coefficients"));
  CHECK(parse_map("BMW mirror\n1.5 2\n3 4\n").form == "grid");
  CHECK(parse_map(as_utf16("BMW mirror\n1.5 2\n3 4\n", false)).form == "grid");
}

TEST_CASE("a size that the file cannot hold is refused before it is allocated", "[readers]") {
  const auto claims = [](std::uint16_t side) {
    const std::string n = std::to_string(side);
    return std::vector<std::string>{
        samples::code_v(n + " " + n),
        samples::dftfringe(n + "\n" + n + "\n"),
        samples::zygo_xyz(n + " " + n),
        samples::zygo_asc(n + " " + n),
        samples::grid_sag(n + " " + n + " 1 1 0 0 0"),
        samples::zygo_dat(side, side),
        samples::numpy<double>(samples::image(), "<f8", false, n + ", " + n),
#if defined(ZERNIX_FIT_HAS_CFITSIO)
        samples::fits(n, n)
#endif
    };
  };
  for (const std::string& bytes : claims(60'000)) {
    CHECK_THROWS_WITH(parse_map(bytes), mentions("8192"));
  }
  for (const std::string& bytes : claims(8000)) {
    CHECK_THROWS_WITH(parse_map(bytes), mentions("cut short"));
  }
  CHECK_THROWS_WITH(
      parse_map(samples::numpy<double>(samples::image(), "<f8", false, "9000000000000, 3")),
      mentions("claims"));
  CHECK_THROWS_WITH(parse_map(samples::code_v("27 23")), mentions("promises"));
  CHECK_THROWS_WITH(parse_map(samples::dftfringe("27\n23\n")), mentions("promises"));
  CHECK_THROWS_WITH(parse_map(samples::zygo_asc("27 23")), mentions("promises"));
  CHECK_THROWS_WITH(parse_map(samples::grid_sag("27 23 1 1 0 0 0")), mentions("promises"));
}

TEST_CASE("a header is checked before the rest of its file is read", "[readers]") {
  // Whatever read on would meet the limit of a file's size, or the damage to the archive.
  const std::string array = samples::numpy<double>(samples::image(), "<f8", false, "20000, 20000");
  const samples::ScratchFile large("large.npy", array);
#if defined(__linux__)  // where it takes no room
  std::filesystem::resize_file(large.path, example::max_file_bytes + 1);
#endif
  CHECK_THROWS_WITH(zernix_fit::read_path(large.path), mentions("limit of a side"));
#if defined(ZERNIX_FIT_HAS_CFITSIO)
  const std::string filling = samples::gzipped(std::string(60'000, '\0'));
  for (const std::string& start : {array, samples::fits("16384", "16384")}) {
    const samples::ScratchFile packed(
        "large.gz", samples::gzipped(start) + filling + filling + filling + "\x1F\x8B damage");
    CHECK_THROWS_WITH(zernix_fit::read_path(packed.path), mentions("limit of a side"));
  }
#endif
}

TEST_CASE("a file's own text is printed whole and safe", "[readers]") {
  CHECK(example::printable("a\x1B[2J\xC2\x9B\xE2\x80\xAE\xB5m") == "a?[2J??\xC2\xB5m");
  std::string long_word = "x";
  for (int i = 0; i < 50; ++i) {
    long_word += "\xC3\xA9";
  }
  CHECK_THROWS_WITH(parse_map("1.5,2\n3," + long_word + "\n"), mentions("\xC3\xA9...'"));
  CHECK_THROWS_WITH(parse_map("1.5,2\n3,\a\n"), mentions("'?'") && !mentions("--masked"));
  CHECK(parse_map("x y z[\x1B"
                  "c]\n" +
                  samples::points())
            .unit == "?c");
  CHECK_THROWS_WITH(parse_map(samples::points() + std::string(1, '\0')),
                    mentions("line 318 has a NUL") && !mentions("UTF-16"));
}

TEST_CASE("readers follow their formats' own programs", "[readers]") {
  const std::string counts = "\n1 2 3 32767\n";
  CHECK(parse_map("t\nGRD 2 2 SUR WVL 1 SSZ 1" + counts).values.hasNaN());
  CHECK(!parse_map("t\nGRD 2 2 SUR WVL 1 SSZ 1 NDA -32768" + counts).values.hasNaN());
  const auto filter = parse_map("t\nGRD 2 2 FIL WVL 1 SSZ 1" + counts);
  CHECK((filter.unit.empty() && filter.warnings.size() == 1));

  std::string array = samples::numpy<double>(samples::image(0), "<f8", true);
  const std::string header = R"({"descr":"<f8","shape":(24,27),"fortran_order":True})";
  const std::size_t length = array.find('\n') - 10;
  array.replace(10, length, header + std::string(length - header.size(), ' '));
  CHECK(gap(parse_map(array).values, samples::image(0)) == 0);
  CHECK_THROWS_WITH(parse_map(samples::numpy<double>(samples::image(), "<c8", false)),
                    mentions("numpy.angle") && !mentions("astype"));

  const std::string optics = "0 0.5 6e-7 0 1 0 0 1\n0\n0\n1 0\n";
  const std::string invalid = samples::words(0.3 * 2'147'483'640 / 32768);
  CHECK(parse_map("Zygo XYZ Data File\n1\n1\n0 0 2 1\n" + optics + "#\n0 0 1.5\n1 0 " + invalid +
                  "\n#\n")
            .values.array()
            .isFinite()
            .count() == 1);
  CHECK(parse_map(samples::grid_sag("27 24 1 1 2 0 0")).unit == "in");
  const auto report = parse_map(samples::report());
  CHECK((report.unit == "\xC2\xB5m" && report.wavelength == 500));
}

TEST_CASE("a value that marks no data is masked or refused", "[readers]") {
  const auto count = [](const zernix_fit::Measurement& m) {
    return m.values.array().isFinite().count();
  };
  MatrixXd padded = MatrixXd::Constant(30, 33, -1);
  padded.block(3, 3, 24, 27) = samples::image(0);
  CHECK(count(masked(samples::grid(padded))) == 317);
  CHECK(masked(samples::grid(padded)).warnings.size() == 2);
  CHECK(count(masked(samples::grid(padded), {not_a_number})) == padded.size());
  CHECK(count(masked(samples::grid(samples::image(0).block(1, 2, 21, 19)))) == 317 - 1 - 9);
  const auto lattice = samples::each_pixel(samples::image(0), [](Index i, Index j, double z) {
    return samples::words(j, ' ', i, ' ', z, '\n');
  });
  CHECK(count(masked(lattice)) == 317);

  MatrixXd holed = samples::image();
  holed.block(10, 11, 2, 2).setConstant(-9999);
  CHECK_THROWS_WITH(masked(samples::grid(holed)), mentions("--masked -9999"));
  const MatrixXd cylinder = Eigen::RowVectorXd::LinSpaced(9, -0.4, 0.4).cwiseAbs2().replicate(9, 1);
  CHECK(masked(samples::grid(cylinder)).warnings.empty());
  CHECK(masked(samples::grid(MatrixXd::Ones(9, 9))).warnings.empty());
}

TEST_CASE("the circle is found from the round edge, or is doubted", "[readers]") {
  const double cut = GENERATE(60.0, 48.5, 45.0, 30.0, 5.0);
  const double angle = GENERATE(0.0, 0.8, 4.0);
  const auto found = circle_of([&](double x, double y) {
    return std::hypot(x, y) <= 50 && x * std::cos(angle) + y * std::sin(angle) <= cut;
  });
  CAPTURE(cut, angle);
  CHECK(found.round == (cut > 5));
  CHECK(std::hypot(found.circle.x - 70, found.circle.y - 60, found.circle.radius - 50) <
        (found.round ? 0.1 : 1));
}

TEST_CASE("an outline that is no circle is doubted", "[readers]") {
  CHECK(!circle_of([](double x, double y) { return std::hypot(x, 1.3 * y) <= 50; }).round);
  CHECK(!circle_of([](double x, double y) { return std::hypot(x, y) <= 50 && x > 20; }).round);
  CHECK(!circle_of([](double x, double y) {
           return std::hypot(x, y) <= 50 && x > 0 && y > 0;
         }).round);
  const auto box =
      circle_of([](double x, double y) { return std::abs(x) <= 30 && std::abs(y) <= 25; });
  CHECK((box.round && box.circle.radius == 25));
}

TEST_CASE("damaged files are read or refused, and no worse", "[readers]") {
  std::mt19937 random(16);
  const std::array<std::string, 10> insertions{"",    "\n", ",",     "-", "1e308",
                                               "nan", "\"", "99999", " ", "\xFF"};
  int read = 0;
  int refused = 0;
  for (const samples::Sample& sample : samples::all()) {
    // On a damaged file the HDF5 library leaks, which would fail the sanitizers.
    for (int trial = 0; trial < (sample.bytes.starts_with("\x89HDF") ? 0 : 24); ++trial) {
      std::string bytes = sample.bytes;
      const std::size_t place =
          random() % (trial % 2 == 0 ? 250 : bytes.size());  // often in the header
      bytes.replace(place, trial % 8 == 7 ? bytes.size() : random() % 4,
                    insertions[random() % insertions.size()]);
      try {
        read += zernix_fit::find_circle(masked(bytes)).how.empty() ? 0 : 1;
      } catch (const std::runtime_error&) {
        ++refused;
      }
    }
  }
  CHECK((read > 50 && refused > 50));
}

TEST_CASE("each format has its stated unit, and is a surface or not", "[readers]") {
  const auto is = [](const std::string& bytes, const std::string& unit, bool surface) {
    const zernix_fit::Measurement map = parse_map(bytes);
    return map.unit == unit && (map.kind == zernix_fit::Kind::surface) == surface;
  };
  CHECK(is(samples::code_v(), "waves", false));
  CHECK(is("t\nGRD 2 2 SUR WVL 1 SSZ 1\n1 2 3 4\n", "waves", true));
  CHECK(is(samples::dftfringe(), "waves", false));
  CHECK(is(samples::grid_sag(), "mm", true));
  CHECK(is(samples::zygo_dat(), "nm", true));
  CHECK(is(samples::zygo_asc(), "nm", true));
  CHECK(is(samples::zygo_xyz(), "um", false));
#if defined(ZERNIX_FIT_HAS_HDF5)
  CHECK(is(samples::hdf5(), "nm", true));
#endif
}

TEST_CASE("a Zemax listing states its aperture, in waves", "[readers]") {
  const auto listing = parse_map("Pupil grid size: 6 by 6\nCenter point is: Col 4, Row 3\n" +
                                 samples::grid(uniform(36, 461).reshaped(6, 6), " "));
  const auto circle = listing.aperture.value_or(zernix_fit::Circle{});
  CHECK(gap(vector_of({circle.x, circle.y, circle.radius}), vector_of({3, 2, 2})) == 0);
  CHECK(listing.unit == "waves");
}

TEST_CASE("DFTFringe's mirror loses 2 pixels at its edge, and 1 at an obstruction", "[readers]") {
  const MatrixXd values = parse_map(samples::dftfringe()).values;
  for (Index x = 0; x <= 10; ++x) {  // their radii are 10 and 2.5
    CAPTURE(x);
    CHECK(std::isfinite(values(11, 12 + x)) == (x >= 4 && x <= 8));
  }
}

TEST_CASE("a side may be 8192, and a file 4 GiB at most", "[readers]") {
  const MatrixXd strip = uniform(2 * 8192, 462).reshaped(2, 8192);
  CHECK(parse_map(samples::grid(strip)).values.cols() == 8192);
  CHECK(parse_map(samples::numpy<double>(strip, "<f8", false)).values.cols() == 8192);
#if defined(__linux__)  // where it takes no room
  const samples::ScratchFile large("vast.npy", samples::numpy<double>(strip, "<f8", false));
  std::filesystem::resize_file(large.path, (std::uintmax_t{4} << 30) + 1);
  CHECK_THROWS_WITH(zernix_fit::read_path(large.path), mentions("4 GiB"));
#endif
}

#if defined(ZERNIX_FIT_HAS_HDF5)
TEST_CASE("HDF5's links to other files are not followed", "[readers]") {
  const samples::ScratchFile target("target.h5", samples::hdf5("/run"));
  const samples::ScratchFile linking("linking.h5", "");
  const hid_t file = H5Fcreate(linking.path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  H5Lcreate_external(std::filesystem::absolute(target.path).string().c_str(), "/run/Surface/{1}",
                     file, "Surface", H5P_DEFAULT, H5P_DEFAULT);
  CHECK(H5Oexists_by_name(file, "Surface", H5P_DEFAULT) > 0);
  H5Fclose(file);
  CHECK_THROWS_WITH(zernix_fit::read_path(linking.path), mentions("no data set"));
}
#endif
