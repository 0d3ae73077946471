// The Strehl ratio of a pupil with gaps, the choice of a part, and what a file says of itself.
#include <complex>

#if defined(ZERNIX_SANITIZED)
#include <sanitizer/lsan_interface.h>
#endif

#include "zernix_fit/report.hpp"
#include "zernix_fit/running.hpp"

using namespace running;
using namespace support;
using samples::grid;
using samples::image;
using samples::words;

namespace {

/// Without the middle of the disc.
MatrixXd ring_image() {
  MatrixXd map = image();
  map.block(8, 9, 7, 7).setConstant(not_a_number);
  return map;
}

/// Of 0.075 waves RMS, at the square of the radius.
double spherical(double t) { return 0.075 * std::sqrt(5) * (6 * t * (t - 1) + 1); }

double spherical_ratio() {
  std::complex<double> mean = 0;
  for (int i = 0; i < 1000; ++i) {
    mean += std::polar(1e-3, 2 * std::numbers::pi * spherical((i + 0.5) / 1000));
  }
  return std::norm(mean);
}

/// Rings `first` to `last`, by a sample's ring and direction. With 0 spokes, ring n has 6 n.
std::string scan_of(int first, int last, int spokes, const auto& line_at) {
  std::string text;
  for (int ring = first; ring <= last; ++ring) {
    const int count = spokes > 0 ? spokes : 6 * ring;
    for (int spoke = 0; spoke < count; ++spoke) {
      text += line_at(ring, std::polar(1.0, 2 * std::numbers::pi * spoke / count));
    }
  }
  return "x y z\n" + text;
}

zernix_fit::Strehl strehl_of(const zernix_fit::Analysis& analysis) {
  return analysis.strehl.value_or(zernix_fit::Strehl{});
}

}  // namespace

TEST_CASE("the Strehl ratio of an image with gaps is that of its samples", "[trust]") {
  MatrixXd cut = image();
  cut.bottomRows(6).setConstant(not_a_number);
  for (const MatrixXd& map : {ring_image(), cut, MatrixXd(image().topRows(18))}) {
    const auto used = map.array().isFinite();
    const auto phase = map.array() * (2 * std::numbers::pi / 8);
    const std::complex<double> sum(used.select(phase.cos(), 0).sum(),
                                   used.select(phase.sin(), 0).sum());
    const auto found = run(grid(map), "--remove piston --wavelength 8 --centre 11 12 --radius 10");
    CHECK(std::abs(strehl_of(found).ratio - std::norm(sum / static_cast<double>(used.count()))) <
          1e-5);
    CHECK_THAT(all_said(found), mentions("not at its peak") && !mentions("trusted"));
  }
  CHECK_THAT(warnings_of(grid(ring_image()), "--remove piston --wavelength 0.5"),
             mentions("trusted"));
  CHECK(!run(grid(ring_image()), "--remove piston --wavelength 0.001").strehl);
  CHECK(!strehl_of(run(samples::dftfringe(), "--remove tilt --obscuration 0.25")).over_samples);
  CHECK(strehl_of(run(samples::dftfringe(), "--remove tilt")).over_samples);
}

TEST_CASE("the Strehl ratio of a .wft counts its margins, and no ring past the data", "[trust]") {
  const MatrixXd defocus = MatrixXd::NullaryExpr(101, 101, [](Index i, Index j) {
    const double square =
        static_cast<double>((i - 50) * (i - 50) + (j - 50) * (j - 50)) / (48 * 48);
    return square <= 1 ? 0.4 * square : not_a_number;
  });
  const auto is_right = [](const std::string& bytes, const std::string& options, double hole) {
    const double phase = 0.4 * std::numbers::pi * (1 - hole * hole);
    return std::abs(strehl_of(run(bytes, "--remove tilt " + options)).ratio -
                    std::pow(std::sin(phase) / phase, 2)) < 0.004;
  };
  CHECK(is_right("101\n101\n" + grid(defocus.array().isNaN().select(7, defocus), "\n") +
                     "outside ellipse 50 50 48 48\nobstruction ellipse 50 50 12 12\n",
                 "", 0.25));
  CHECK(is_right(grid(defocus), "--wavelength 1 --radius 49", 0));
}

TEST_CASE("a list with gaps gets a warning about its Strehl ratio", "[trust]") {
  const std::string options = "--remove tilt --wavelength 8 --centre 0 0 --radius 1";
  const auto scattered = [](double hole) {
    const VectorXd at = uniform(2000, 230);
    std::string text = "x y z\n";
    for (Index i = 0; i < at.size(); i += 2) {
      if (const double rho = std::hypot(at[i], at[i + 1]); rho < 1 && rho > hole) {
        text += words(at[i], ' ', at[i + 1], ' ', samples::surface(at[i], at[i + 1]), '\n');
      }
    }
    return text;
  };
  CHECK(warnings_of(scattered(0), options).empty());
  CHECK_THAT(warnings_of(scattered(0.3), options), mentions("gaps"));
  CHECK_THAT(warnings_of(scattered(0), "--remove tilt --wavelength 8 --radius 1.05"),
             mentions("gaps"));
  CHECK(warnings_of(scattered(0.3), options + " --obscuration 0.3").empty());
  CHECK_THAT(warnings_of(samples::slopes(), "--remove tilt --wavelength 8"), !mentions("gaps"));
  const std::string lattice = samples::each_pixel(ring_image(), [](Index i, Index j, double z) {
    return words(0.1 * static_cast<double>(j - 12), ' ', 0.1 * static_cast<double>(11 - i), ' ', z,
                 '\n');
  });
  const double ratio = strehl_of(run(grid(ring_image()), "--remove tilt --wavelength 8")).ratio;
  CHECK_THAT(warnings_of("x y z\n" + lattice, options), mentions(words(ratio).substr(0, 6)));
}

TEST_CASE("the gaps of a lattice are measured in its own steps", "[trust]") {
  // Each other row is moved by `stagger` steps.
  const auto warnings = [](int columns, int rows, double stagger, const auto& is_kept) {
    std::string text = "x y z\n";
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) {
        const double x = 2 * (j + stagger * (i % 2)) / (columns - 1) - 1;
        const double y = 2.0 * i / (rows - 1) - 1;
        if (std::hypot(x, y) <= 1 && is_kept(x, y)) {
          text += words(x, ' ', y, ' ', samples::surface(x, y), '\n');
        }
      }
    }
    return warnings_of(text, "--remove tilt --wavelength 8 --centre 0 0 --radius 1");
  };
  const auto [columns, rows] = GENERATE(
      table<int, int>({{101, 11}, {11, 101}, {201, 9}, {101, 7}, {41, 41}, {16, 16}, {60, 14}}));
  const double stagger = GENERATE(0.0, 0.5);
  CAPTURE(columns, rows, stagger);
  const auto all = [](double /*x*/, double /*y*/) { return true; };
  const auto no_hole = [](double x, double y) { return std::hypot(x, y) > 0.3; };
  const auto no_bar = [is_wide = columns > rows](double x, double y) {
    return std::abs(is_wide ? x : y) > 0.15;
  };
  CHECK(warnings(columns, rows, stagger, all).empty());
  CHECK_THAT(warnings(columns, rows, stagger, no_hole), mentions("gaps"));
  CHECK_THAT(warnings(columns, rows, stagger, no_bar), mentions("gaps"));
  CHECK_THAT(warnings(41, 41, stagger, [](double /*x*/, double y) { return std::abs(y) > 0.07; }),
             mentions("gaps"));
}

TEST_CASE("gaps in spirals and in scans of rings get a warning", "[trust]") {
  const auto line = [](double rho, double theta) {
    const double waves = 0.17 * rho * rho * (2 + std::cos(2 * theta));
    return words(rho * std::cos(theta), ' ', rho * std::sin(theta), ' ', waves, '\n');
  };
  const auto spiral = [&](const std::string& options, const auto& is_kept) {
    std::string text = "x y z\n";
    for (int i = 0; i < 5000; ++i) {
      const double rho = std::sqrt((i + 0.5) / 5000);
      const double theta = i * std::numbers::pi * (3 - std::sqrt(5));
      text += is_kept(rho, theta) ? line(rho, theta) : "";
    }
    return warnings_of(text, "--remove piston --wavelength 1 --centre 0 0 --radius 1 " + options);
  };
  const auto beyond = [](double hole) { return [=](double rho, double) { return rho > hole; }; };
  CHECK(spiral("", beyond(0)).empty());
  CHECK(spiral("--terms 6 --obscuration 0.9", beyond(0.9)).empty());
  CHECK_THAT(spiral("--obscuration 0.6", beyond(0.7)), mentions("gaps"));
  CHECK_THAT(spiral("", [](double rho, double) { return std::abs(rho - 0.7) > 0.07; }),
             mentions("gaps"));
  CHECK_THAT(
      spiral("--terms 6 --obscuration 0.9",
             [](double rho, double theta) { return rho > 0.9 && std::cos(2 * theta) < 0.5; }),
      mentions("gaps"));

  // With coordinates to three decimals.
  const auto rings = [](int first, int spokes, const std::string& options, double vane = -1) {
    const std::string text = scan_of(first, 30, spokes, [=](int ring, std::complex<double> way) {
      const double x = std::round(1000 * (ring / 30.0 * way.real())) / 1000;
      const double y = std::round(1000 * (ring / 30.0 * way.imag())) / 1000;
      const double square = x * x + y * y;
      return std::min(std::abs(x), std::abs(y)) > vane
                 ? words(x, ' ', y, ' ', 1.9 * square * (square - 1), '\n')
                 : "";
    });
    return warnings_of(text, "--remove piston --wavelength 1 " + options);
  };
  CHECK(rings(1, 120, "").empty());
  CHECK(rings(12, 720, "--obscuration 0.37").empty());
  CHECK_THAT(rings(19, 360, "--obscuration 0.5"), mentions("gaps"));
  CHECK(rings(1, 0, "").empty());
  CHECK_THAT(rings(1, 0, "", 0.06), mentions("gaps"));

  CHECK_THAT(rings(17, 120, "--obscuration 0.5"), mentions("gaps"));
}

TEST_CASE("a scan of rings has the whole pupil's ratio, and a warning if it lacks one", "[trust]") {
  const bool by_area = GENERATE(false, true);
  const int count = GENERATE(12, 100);
  CAPTURE(by_area, count);
  const auto scan = [&](int lacking_from, int lacking_to) {
    return scan_of(1, count, 72, [&](int ring, std::complex<double> way) {
      const double share = static_cast<double>(ring) / count;
      const double t = by_area ? share : share * share;
      const auto at = std::sqrt(t) * way;
      return ring < lacking_from || ring > lacking_to
                 ? words(at.real(), ' ', at.imag(), ' ', spherical(t) + t, '\n')
                 : "";
    });
  };
  const std::string options = "--terms 11 --remove piston,tilt,defocus --wavelength 1";
  CHECK(warnings_of(scan(0, 0), options).empty());
  CHECK(std::abs(strehl_of(run(scan(0, 0), options)).ratio - spherical_ratio()) < 0.002);
  CHECK_THAT(warnings_of(scan(1, by_area ? 1 : count / 12), options), mentions("gaps"));
  CHECK_THAT(warnings_of(scan(count / 2, count / 2 + count / 9 - 1), options), mentions("gaps"));
  if (by_area) {  // among 100 rings that is a short step, but a large area
    CHECK_THAT(warnings_of(scan(count / 2, count / 2 + 1), options), mentions("gaps"));
  }
}

TEST_CASE("a coarse list has the whole pupil's ratio, or a warning", "[trust]") {
  const auto four_rings = [](int spokes) {
    return scan_of(1, 4, spokes, [](int ring, std::complex<double> way) {
      const auto at = ring / 4.0 * way;
      return words(std::round(1e4 * at.real()), ' ', std::round(1e4 * at.imag()), ' ',
                   spherical(std::norm(at)), '\n');
    });
  };
  const std::string options = "--remove piston,defocus --wavelength 1 --terms ";
  CHECK(std::abs(strehl_of(run(four_rings(0), options + "11")).ratio - spherical_ratio()) < 1e-3);
  CHECK(warnings_of(four_rings(36), options + "22").empty());
  CHECK_THAT(warnings_of(four_rings(36), options + "37"), mentions("fewer --terms"));

  std::string slopes = "x y dzdx dzdy\n";  // 29 points, for 37 terms
  for (int i = 0; i < 49; ++i) {
    const Eigen::Vector2d at = Eigen::Vector2i(i % 7 - 3, i / 7 - 3).cast<double>() / 3;
    const Eigen::Vector2d slope = 0.075 * std::sqrt(5) * (24 * at.squaredNorm() - 12) * at;
    if (at.norm() <= 1) {
      slopes += words(at.x(), ' ', at.y(), ' ', slope.x(), ' ', slope.y(), '\n');
    }
  }
  CHECK(std::abs(strehl_of(run(slopes, options + "37")).ratio - spherical_ratio()) < 1e-3);
}

TEST_CASE("a map may be its own mask", "[trust]") {
  const MatrixXd map = image().array().isNaN().select(0, image());
  const std::string bytes = "OPD\n" + grid(map) + "\nError\n" + grid(0.01 * map);
  CHECK(error_of(run(bytes, "--mask OPD")) < 1e-5);
}

TEST_CASE("a part of two values is a mask, whatever its name", "[trust]") {
  MatrixXd holed = image();
  holed.block(5, 9, 6, 7).setZero();
  const auto [bad, good] =
      GENERATE(std::pair{0.0, 1.0}, std::pair{2.0, 1.0}, std::pair{not_a_number, 1.0});
  const MatrixXd marks = (holed.array() == 0).select(bad, MatrixXd::Constant(24, 27, good));
  const std::string bytes = "Surface\n" + grid(marks) + "\nRun\n" + grid(holed);
  if (std::isnan(bad)) {  // which a flat map has too
    CHECK(run(bytes).measurement.part == 0);
    CHECK(error_of(follow("Good\n" + grid(marks) + "\nRun\n" + grid(holed), "--mask 1")) < 1e-5);
  } else {
    CHECK_THAT(warnings_of(bytes), mentions("not in use") && !mentions("guess"));
    CHECK(error_of(follow(bytes, "--mask 1")) < 1e-5);
    CHECK(run(bytes, "--part 1 --masked nan").measurement.part == 0);
    CHECK_THAT(warnings_of(grid(marks), "--masked nan"), mentions("only two values"));
  }
}

TEST_CASE("a map of two values does not lose to a part of another size", "[trust]") {
  const std::string step = grid((image().array() > 0).cast<double>() + 0 * image().array());
  const std::string other = "\nHeat\n" + grid(image().topRows(23));
  CHECK(run("OPD\n" + step + other).measurement.part == 0);
  CHECK_THAT(warnings_of("Run\n" + step + other), mentions("passed over"));
}

TEST_CASE("a mask may mark only what is bad, or label segments", "[trust]") {
  MatrixXd holed = image();
  holed.block(5, 9, 6, 7).setZero();
  const MatrixXd flags = (holed.array() == 0).select(1, MatrixXd::Constant(24, 27, not_a_number));
  MatrixXd labels = (holed.array() == 0).select(not_a_number, MatrixXd::Ones(24, 27));
  labels.leftCols(12) *= 2;
  for (const MatrixXd& mask : {flags, labels}) {
    const samples::ScratchFile file(
        "mask.npy",
        samples::numpy<double>(mask, "<f8", false) +
            samples::numpy<double>(image().array().isFinite().cast<double>(), "<f8", false));
    CHECK(error_of(run(grid(holed), "--mask " + file.path)) < 1e-5);
    CHECK_THAT(warnings_of(grid(holed), "--mask " + file.path), mentions("first part"));
  }
  const samples::ScratchFile file("labels.npy", samples::numpy<double>(labels, "<f8", false));
  CHECK_THAT(warnings_of(grid(holed), "--mask " + file.path), mentions("both values"));
}

TEST_CASE("a name is matched whole", "[trust]") {
  const std::string path(50, 'p');
  const std::string bytes =
      path + "/amplitude\n" + grid(2 * image()) + "\n" + path + "/opd\n" + grid(image());
  CHECK(error_of(run(bytes)) < 1e-5);
  CHECK_THAT(all_said(run(bytes)), mentions("2 .../opd was taken"));
  CHECK(run(bytes, "--part " + path + "/opd").measurement.part == 1);
}

TEST_CASE("a file is believed about what it is", "[trust]") {
  const std::string pupil = "\nPupil grid size: 27 by 24\nCenter point is: 13, 12\n\n";
  CHECK_THROWS_WITH(run("Listing of FFT PSF Data" + pupil + grid(image(0))), mentions("a PSF"));
  CHECK_THROWS_WITH(run("Listing of Interferogram Data\n" + grid(image())),
                    mentions("no wavefront"));
  for (const char* title : {"Surface Sag Data", "OPD Data", "measured data"}) {
    CHECK(error_of(run(words("Listing of ", title, '\n', grid(image())))) < 1e-5);
  }

  const std::string options = "--remove tilt --wavelength 2";
  const double ratio = strehl_of(run(grid(image()), "--remove tilt --wavelength 20")).ratio;
  for (const char* unit : {"Angstrom", "angstroms", "Å"}) {
    CHECK(std::abs(strehl_of(run(words("Unit: ", unit, '\n', grid(image())), options)).ratio -
                   ratio) < 1e-12);
  }
  CHECK_THAT(warnings_of("Unit: counts\n" + grid(image()), options),
             mentions("'counts' is not known"));
}

TEST_CASE("only what is known is said", "[trust]") {
  CHECK_THROWS_WITH(run("0,16\n0,17\n-1\n0,19\n"), mentions("single column"));
  CHECK_THAT(all_said(run(samples::dftfringe() + "ROC 1600\n")), mentions("may be"));
  MatrixXd flat = 0.03 * image().array() + 1;
  flat.block(6, 8, 7, 7).setZero();
  CHECK_THAT(warnings_of(grid(flat)), !mentions("wrapped"));
  CHECK(std::abs(follow(grid(flat), "--masked 0").terms[3].coefficient - 0.03) < 1e-5);
}

TEST_CASE("a .wft without a footer gets the default outline", "[trust]") {
  const MatrixXd map = image(0).block(0, 1, 23, 23);  // so a radius of 9
  const std::string bytes = "23\n23\n" + grid(map, "\n");
  for (const char* footer : {"", "DIAM 200\nLambda 550\n"}) {
    CHECK(std::abs(run(bytes + footer).terms[3].coefficient - 0.81) < 1e-5);
    CHECK(error_of(run(bytes + footer, "--radius 10")) < 1e-5);
    CHECK(run(bytes + footer, "--radius 10").used == 317);
  }
  CHECK_THROWS_WITH(run(bytes + "1.5\n"), mentions("single"));
}

TEST_CASE("a stack past the limit of a file is refused by its header", "[trust]") {
  CHECK_THROWS_AS(run(samples::numpy<double>(image(), "<f8", false, "40, 8000, 8000")),
                  zernix_fit::TooLarge);
#if defined(ZERNIX_FIT_HAS_CFITSIO)
  CHECK_THROWS_AS(run(samples::fits("8000", "8000", image(), "", {"NAXIS3  = 40"})),
                  zernix_fit::TooLarge);
#endif
}

#if defined(ZERNIX_FIT_HAS_CFITSIO)
TEST_CASE("FITS has its defaults, and names a damaged extension", "[trust]") {
  const auto with = [](const std::string& card) {
    return samples::fits("27", "24", image(), "", {card});
  };
  CHECK(gap(coefficients_of(run(with("PC2_2   = -1"))), known_terms(-1)) < 1e-12);
  CHECK(run(samples::fits("27", "24", image(), "", {"PC1_1   = 2", "PC2_2   = 1"}))
            .measurement.stretch == 2);
  CHECK(error_of(run(with("PC1_1   = 0.1"))) < 1e-12);
  CHECK_THAT(warnings_of(with("CDELT1  = 2")), mentions("taken as square"));
  CHECK(run(with("CD1_1   = 2")).measurement.stretch == 1);
  const std::string cut =
      samples::fits() + samples::fits("27", "24", image(), "OPD").substr(0, 200);
  CHECK_THAT(warnings_of(cut), mentions("extension 1 cannot be read"));
}
#endif

#if defined(ZERNIX_FIT_HAS_HDF5)
TEST_CASE("HDF5 may have any kind of string, and a user block", "[trust]") {
  const bool variable = GENERATE(false, true);
  const H5T_cset_t characters = GENERATE(H5T_CSET_ASCII, H5T_CSET_UTF8);
  const std::string bytes = samples::hdf5("/Data", variable, characters);
  CHECK(error_of(run(bytes)) < 1e-12);
  CHECK(error_of(run(std::string(1024, ' ') + bytes)) < 1e-12);
}
#endif

TEST_CASE("the picture names its file, and removed terms do not scale its bars", "[trust]") {
  const zernix_fit::Choices choices{.conic = 0, .remove = {"defocus"}};
  const auto found = run(samples::dftfringe() + "ROC 1600\n", "--remove defocus --conic 0");
  const auto [low, high] = zernix_fit::range_of_bars(found, choices);
  CHECK(gap(vector_of({low, high}), vector_of({-0.25, 0.5})) < 1e-5);
  CHECK_THAT(zernix_fit::headline_of("maps/m1.wft", found, choices),
             mentions("m1.wft") && !mentions("maps") && mentions("Strehl") && mentions("550 nm") &&
                 mentions("conic 0"));
}

TEST_CASE("the files of pitfalls/ get their right results", "[data]") {
  const auto folder = data_file("pitfalls/");
  if (!folder) {
    return;
  }
  const auto file = [&](const char* name) { return example::read_file(*folder + name); };
  const auto has_strehl = [&](const char* name, double ratio, const std::string& options = "") {
    return std::abs(strehl_of(run(file(name), "--terms 37 --remove piston,tilt " + options)).ratio -
                    ratio) < 5e-4;
  };
  CHECK(has_strehl("obstructed_strehl.txt", 0.729));
  CHECK(has_strehl("../wavefronts/hsc_wavefront.txt", 0.234));
  CHECK(has_strehl("coma.txt", 0.014));
  CHECK(has_strehl("saved_nulled.wft", 0.996));
  CHECK_THROWS_WITH(run(file("psf_listing.txt")), mentions("a PSF"));
  CHECK_THROWS_WITH(run(file("one_column_commas.txt")), mentions("single column"));
  CHECK(error_of(run(file("no_footer.wft"), "--radius 16")) < 1e-4);
#if defined(ZERNIX_FIT_HAS_CFITSIO)
  CHECK(has_strehl("angstrom.fits", 0.905, "--wavelength 550"));
  CHECK(error_of(follow(file("two_valued_part.fits"), "--mask 2")) < 1e-5);
  CHECK(error_of(run(file("pc_only.fits"))) < 1e-5);
  CHECK(error_of(run(file("planes_last.fits"))) < 1e-5);
  CHECK(run(file("planes_last.fits")).measurement.parts.size() == 2);
  for (const char* terms : {"--terms 6", "--terms 11", "--terms 37"}) {
    CHECK_THAT(warnings_of(file("../traps/masked_hole.fits"), terms), !mentions("wrapped"));
  }
#endif
#if defined(ZERNIX_FIT_HAS_HDF5)
  CHECK(std::abs(run(file("unit_utf8.datx")).terms[3].coefficient - 316.4) < 1e-9);
  for (const char* name : {"userblock.h5", "long_path.h5", "four_d.h5"}) {
    CHECK(error_of(run(file(name))) < 1e-5);
  }
#if defined(ZERNIX_SANITIZED)
  const __lsan::ScopedDisabler unwatched;  // HDF5 1.10 leaks when it cannot open a data set
#endif
  CHECK_THAT(all_said(run(file("newer_library.h5"))), mentions("height"));
#endif
}
