// Each doubt that zernix-fit raises, and each hint that it prints, followed to the right answer.
#include <iomanip>

#include "zernix_fit/running.hpp"

using namespace running;
using namespace support;
using samples::grid;
using samples::image;
using samples::words;

namespace {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t i = 0; (i = text.find(from, i)) != std::string::npos; i += to.size()) {
    text.replace(i, from.size(), to);
  }
  return text;
}

/// With zeros in a patch, which `marks` has as ones.
struct Holed {
  MatrixXd map = image();
  MatrixXd marks = MatrixXd::Zero(24, 27);

  Holed() {
    map.block(5, 9, 6, 7).setZero();
    marks.block(5, 9, 6, 7).setOnes();
  }
};

}  // namespace

TEST_CASE("hints about no data lead to the surface", "[advice]") {
  MatrixXd holed = image(0);
  holed.block(10, 11, 2, 2).setConstant(-99999.99);
  const std::string exact = samples::numpy<double>(holed, "<f8", false);
  CHECK(error_of(follow(exact, "--masked 0 --masked -99999.99")) < 1e-5);
  CHECK(follow(exact, "--masked 0").used == 317);
  MatrixXd padded = MatrixXd::Constant(30, 33, -1);
  padded.block(3, 3, 24, 27) = image(0);
  CHECK(follow(grid(padded), "--masked -1").measurement.values.array().isFinite().count() ==
        24 * 27);
  CHECK(!follow(grid(padded), "--masked nan").measurement.values.hasNaN());

  const std::string lattice = samples::each_pixel(
      image(), [](Index i, Index j, double z) { return words(j, '\t', -i, '\t', z, '\n'); });
  for (const std::string& text : {grid(image()), lattice}) {
    CHECK(error_of(follow(replaced(text, "nan", "Bad"), "--masked='Bad'")) < 1e-5);
    CHECK(error_of(follow(replaced(text, "nan", "#DIV/0!"), "--masked='#DIV/0!'")) < 1e-5);
  }
}

TEST_CASE("hints about a table's form lead to the surface", "[advice]") {
  const auto with_a_fourth =
      samples::list([](double x, double y, double z) { return words(x, ' ', y, ' ', z, " 1"); });
  CHECK(error_of(follow(with_a_fourth, "--form points")) < 1e-5);
  CHECK(error_of(follow("x y value weight\n" + with_a_fourth, "--form points")) < 1e-5);
  CHECK(error_of(follow(replaced(samples::slopes(), "\n", ",7\n"), "--form slopes")) < 1e-5);

  MatrixXd labelled = samples::with_axes(not_a_number);
  labelled.row(0).tail(27).setLinSpaced(0, 26);
  labelled.col(0).tail(24).setLinSpaced(0, 23);
  CHECK_THROWS_WITH(run(grid(labelled)), mentions("--form axes") && mentions("--flip-y"));
  CHECK(error_of(run(grid(labelled), "--form axes --flip-y")) < 1e-5);
  CHECK(follow(grid(labelled), "--form grid").measurement.values.cols() == 28);

  const std::string by_rows = samples::each_pixel(
      image(), [](Index i, Index j, double z) { return words(i, ' ', j, ' ', z, '\n'); });
  CHECK_THROWS_WITH(run("row col z\n" + by_rows), mentions("name them y and x, and give --flip-y"));
  CHECK(error_of(run("y x z\n" + by_rows, "--flip-y")) < 1e-5);

  const auto whole = [](Index /*i*/, Index j, double z) {
    return words(std::isnan(z) ? 0 : std::lround(1e5 * (z + 9)), j < 25    ? ","
                                                                 : j == 25 ? "\n"
                                                                           : "");
  };
  const std::string pairs = samples::each_pixel(image().leftCols(26), whole);
  CHECK(std::abs(follow(pairs, "--decimal point").terms[3].coefficient - 1e5) < 1);
  const auto thousands = [](Index /*i*/, Index j, double z) {
    const std::string digits = std::to_string(std::isnan(z) ? 0 : std::lround(1e3 * (z + 4)));
    return (std::isnan(z) ? "" : digits.substr(0, 1) + "," + digits.substr(1)) +
           (j < 26 ? ";" : "\n");
  };
  CHECK(
      std::abs(
          follow(samples::each_pixel(image(), thousands), "--decimal comma").terms[3].coefficient -
          1) < 1e-3);
}

TEST_CASE("hints about the aperture and the terms lead to a fit", "[advice]") {
  CHECK(std::abs(follow(samples::points(), "--crop", "--radius 12.5").terms[3].coefficient - 0.25) <
        1e-5);
  const auto own = follow(samples::report(), "--centre 10 -5 --radius 12.5", "--crop");
  CHECK(std::abs(own.terms[3].coefficient - 0.25) < 1e-5);
  const auto ring = follow(samples::dftfringe(), "--obscuration 0.3125", "--radius 8");
  CHECK(std::abs(ring.terms[3].coefficient - 0.64 * (1 - 0.3125 * 0.3125)) < 1e-5);

  const std::string two_rings =
      samples::each_pixel(MatrixXd::Zero(2, 40), [](Index i, Index j, double /*z*/) {
        const auto at =
            std::polar(i == 0 ? 1 : 0.5, std::numbers::pi * static_cast<double>(j) / 20);
        return words(std::setprecision(17), at.real(), ' ', at.imag(), ' ',
                     samples::surface(at.real(), at.imag()), '\n');
      });
  CHECK_THROWS_WITH(run(two_rings, "--terms 21"), mentions("give --terms 10"));
  CHECK(error_of(run(two_rings, "--terms 10")) < 1e-5);

  MatrixXd sector = image();
  sector.topRows(11).setConstant(not_a_number);
  sector.leftCols(12).setConstant(not_a_number);
  CHECK_THAT(warnings_of(grid(sector)), mentions("give --centre and --radius"));
  const auto placed = run(grid(sector), "--centre 11 12 --radius 10");
  CHECK((error_of(placed) < 1e-4 && placed.measurement.warnings.empty()));
}

TEST_CASE("hints about the Strehl ratio lead to one", "[advice]") {
  CHECK_THAT(all_said(run(grid(image()), "--remove tilt")), mentions("give --wavelength"));
  CHECK(follow(grid(image()), "--remove piston,tilt", "--wavelength 9").strehl);
  CHECK(follow(samples::code_v(), "--as surface", "--remove tilt").strehl.value().of_surface);
  CHECK(!follow(samples::zygo_dat(), "--as wavefront", "--remove tilt").strehl.value().of_surface);
}

TEST_CASE("a stray sample does not move the circle", "[advice]") {
  MatrixXd map = image();
  map(11, 25) = map(12, 25) = 0.3;
  for (const std::string& bytes :
       {grid(map), samples::points() + "42.5 -5 0.3\n", samples::points() + "900 70 0\n"}) {
    const auto analysis = run(bytes);
    CHECK(error_of(analysis) < 1e-5);
    CHECK_THAT(all_said(analysis), mentions("stray"));
  }
}

TEST_CASE("a few samples far from the rest are named, and can be dropped", "[advice]") {
  MatrixXd spiked = image();
  spiked(7, 9) = 3;
  spiked(15, 12) = 2500;
  CHECK_THAT(warnings_of(grid(spiked)), mentions("2500 at row 15, column 12"));
  for (const std::string& bytes :
       {grid(spiked), samples::points() + "10 -5 8\n", samples::slopes() + "10,-5,0,8\n"}) {
    CHECK(error_of(follow(bytes, "--drop-outliers", "--terms 15")) < 1e-5);
  }
  const MatrixXd noise = uniform(24 * 27, 220).reshaped(24, 27).array().cube();
  CHECK(warnings_of(grid(image() + noise)).empty());
}

TEST_CASE("steps of a whole wave are doubted", "[advice]") {
  const double period = GENERATE(1.0, 2 * std::numbers::pi);
  const auto wrapped = [&](double z) { return period * (0.4 * z - std::round(0.4 * z)); };
  CHECK_THAT(warnings_of(grid(image().unaryExpr(wrapped))), mentions(words("about ", period)));
  CHECK_THAT(warnings_of(samples::list(
                 [&](double x, double y, double z) { return words(x, ' ', y, ' ', wrapped(z)); })),
             mentions("wrapped"));
  MatrixXd slipped = 300 * image();
  slipped.rightCols(11).array() += 250;
  CHECK_THAT(warnings_of("Unit, nm\nWavelength, 500 nm\n" + grid(slipped)), mentions("about 250"));
  CHECK(warnings_of(grid((1.5 * image()).array().round())).empty());
}

TEST_CASE("numbers at the end of the range give the surface, or a warning", "[advice]") {
  const auto huge = run(grid(5e307 * image()));
  CHECK(gap(coefficients_of(huge) / 5e307, known_terms()) < 1e-5);
  CHECK_THAT(joined(huge.measurement.warnings), mentions("not finite"));
  CHECK(warnings_of(grid(1e300 * image())).empty());
  const auto infinite = run(samples::slopes() + "10,-5,0,inf\n");
  CHECK((error_of(infinite) < 1e-5 && infinite.used == 317));
  CHECK_THAT(joined(infinite.measurement.warnings), mentions("infinite"));
}

TEST_CASE("DFTFringe's null is mentioned, and can be taken away", "[advice]") {
  const double null = 200e6 / (384 * 550) / 512;  // at f/4
  const MatrixXd paraboloid = MatrixXd::NullaryExpr(24, 27, [&](Index i, Index j) {
    const double square = static_cast<double>((j - 12) * (j - 12) + (11 - i) * (11 - i)) / 100;
    return -null * (6 * square * square - 6 * square + 1);
  });
  const std::string file =
      samples::dftfringe("27 24\n", "\n", image(7) + paraboloid) + "ROC 1600\n";
  CHECK_THAT(warnings_of(file), mentions("null"));
  CHECK(error_of(follow(file, "--conic -1")) < 1e-4);
  CHECK(error_of(follow(samples::dftfringe() + "ROC 1600\n", "--conic 0")) < 1e-5);
  CHECK_THAT(all_said(run(file + "Do Not use null1\n")), !mentions("null"));
  CHECK_THROWS_WITH(run(grid(image()), "--conic -1"), mentions(".wft"));
}

TEST_CASE("a part is named, and doubted if it was a guess", "[advice]") {
  MatrixXd two(48, 27);
  two << 2 * image(), image();
  MatrixXd sides(24, 54);
  sides << 2 * image(), image();
  std::vector<std::string> files{samples::numpy<double>(two, "<f8", false, "2, 24, 27"),
                                 samples::numpy<double>(sides, "<f8", true, "24, 27, 2"),
                                 samples::numpy<float>(2 * image(), "<f4", false) +
                                     samples::numpy<double>(image(), "<f8", true),
                                 "Before\n" + grid(2 * image()) + "\nAfter\n" + grid(image())};
#if defined(ZERNIX_FIT_HAS_CFITSIO)
  two << image(), 2 * image();
  files.push_back(samples::fits("27", "24", two, "", {"NAXIS3  = 2"}));
  files.push_back(samples::fits("27", "24", 2 * image()) +
                  samples::fits("27", "24", image(), "OPD"));
  CHECK(error_of(run(files.back(), "--part opd")) < 1e-5);
#endif
  for (const std::string& bytes : files) {
    CHECK_THAT(warnings_of(bytes), mentions("guess"));
    const auto second = follow(bytes, "--part 2");
    CHECK((error_of(second) < 1e-5 && second.measurement.warnings.empty()));
    CHECK(std::abs(follow(bytes, "--part 1").terms[3].coefficient - 2) < 1e-5);
    CHECK_THROWS_WITH(run(bytes, "--part 3"), mentions("the parts are 1 "));
  }
  CHECK_THAT(all_said(run(samples::report())),
             mentions("part 2 WAVEFRONT was taken, of 1 ZERNIKE FIT"));
  CHECK(follow("Intensity\n" + grid(image()), "--part 1").measurement.warnings.empty());
}

TEST_CASE("a mask comes from a part or a file, in either sense", "[advice]") {
  const Holed holed;
  const MatrixXd pupil = holed.map.array().isFinite().cast<double>() - holed.marks.array();
  for (const MatrixXd& mask : {holed.marks, pupil}) {
    const samples::ScratchFile file("mask.npy", samples::numpy<bool>(mask, "|b1", false));
    CHECK(error_of(run(grid(holed.map), "--mask " + file.path)) < 1e-5);
    CHECK(error_of(follow("Surface\n" + grid(holed.map) + "\nMask\n" + grid(mask), "--mask 2")) <
          1e-5);
#if defined(ZERNIX_FIT_HAS_CFITSIO)
    CHECK(error_of(run(samples::fits("27", "24", holed.map), "--mask " + file.path)) < 1e-5);
    CHECK(error_of(
              follow(samples::fits("27", "24", holed.map) + samples::fits("27", "24", mask, "MASK"),
                     "--mask 2")) < 1e-5);
#endif
  }
  const MatrixXd junk = image(5) + 3 * holed.marks;
  const std::string both = "Surface\n" + grid(junk) + "\nMask\n" + grid(pupil);
  CHECK_THROWS_WITH(run(both, "--mask mask"), mentions("--mask mask=0 or --mask mask=1"));
  CHECK(error_of(follow(both, "--mask 2=1")) < 1e-5);
  CHECK_THROWS_WITH(run(both, "--mask absent"), mentions("'absent'") && mentions("2 Mask"));
  const samples::ScratchFile small("mask.csv", "1,1\n1,0\n");
  CHECK_THROWS_WITH(run(grid(junk), "--mask " + small.path), mentions("2 by 2"));
}

TEST_CASE("the files of traps/ give their surface, or the option that does", "[data]") {
  const auto folder = data_file("traps/");
  if (!folder) {
    return;
  }
  const auto file = [&](const char* name) { return example::read_file(*folder + name); };
  for (const char* name :
       {"stray_near_rim.txt", "obstructed.wft", "no_nda_hole.int", "rect_xsc.int",
        "one_sentinel.xyz", "order_last.npy", "grid_sag_5col.dat", "grid_sag_short_header.dat",
        "sensor_report.csv", "one_plane.npy",
#if defined(ZERNIX_FIT_HAS_CFITSIO)
        "amplitude_then_opd.fits", "cdelt_negative.fits", "zero_tail.npy.gz"
#endif
       }) {
    CAPTURE(name);
    CHECK(error_of(run(file(name), "--terms 11")) < 2e-5);
  }
#if defined(ZERNIX_FIT_HAS_CFITSIO)
  CHECK(error_of(follow(file("masked_hole.fits"), "--mask 2")) < 1e-5);
  CHECK(gap(coefficients_of(follow(file("cdelt_negative.fits"), "--flip-x", "--terms 11")).head(6),
            known_terms(1, -1)) < 1e-5);
#endif
  CHECK(error_of(follow(file("bad_word.txt"), "--masked='Bad'")) < 1e-5);
  CHECK(std::abs(run(file("average.wft")).terms[3].coefficient) < 1e-5);
  CHECK(follow(file("parabola.wft"), "--conic -1").maps[0].rms < 1e-5);
  CHECK_THAT(all_said(run(file("obstructed.wft"), "--radius 24")),
             mentions("--obscuration 0.333333"));
  CHECK(gap(coefficients_of(run(file("overflow.csv"), "--terms 11")).head(6) / 5e307,
            known_terms()) < 1e-5);
  CHECK_THAT(warnings_of(file("wrapped_phase.txt"), "--terms 37"), mentions("wrapped"));
  CHECK_THAT(warnings_of(file("filter.int")), mentions("intensities"));
  CHECK_THROWS_WITH(run(file("complex.npy")), mentions("numpy.angle"));
}

#if defined(ZERNIX_FIT_HAS_HDF5)
TEST_CASE("a real .datx gives what h5py reads", "[data]") {
  if (const auto path = data_file("wavefronts/zygo_surface.datx")) {
    const zernix_fit::Measurement map = zernix_fit::read_path(*path);
    const zernix_fit::Map heights("", map.values);
    CHECK((map.values.rows() == 259 && map.values.array().isFinite().count() == 7771));
    CHECK(gap(vector_of({heights.high - heights.low, heights.rms}), vector_of({453.030, 80.818})) <
          1e-3);
    CHECK(follow(example::read_file(*path), "--crop").used > 700);
  }
}
#endif
