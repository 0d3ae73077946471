// The image of a star, against closed forms and integrals in wider numbers.
#include <zernix/algebra.hpp>
#include <zernix/diffraction.hpp>

#include "support/stars.hpp"

using namespace zernix;
using namespace support;

namespace {

using Eigen::MatrixXcd;

template <class Entry>
MatrixXcd image_by(const VectorXd& u, const VectorXd& v, const Entry& entry) {
  MatrixXcd image(v.size(), u.size());
  for (Index i = 0; i < image.size(); ++i) {
    image(i) = entry(u[i / v.size()], v[i % v.size()]);
  }
  return image;
}

std::complex<double> airy(double u, double v, double hole = 0) {
  return (reference::bessel_form({0, 0}, u, v) -
          hole * hole * reference::bessel_form({0, 0}, hole * u, hole * v)) /
         (1 - hole * hole);
}

double error_of(const reference::Disc& disc, const VectorXd& waves, const VectorXd& u,
                const VectorXd& v, const reference::Effort& effort) {
  const Basis<double> basis = basis_of(disc);
  return complex_gap(
      effort.of_surface ? fourier_transform(basis, waves, u, v) : amplitude(basis, waves, u, v),
      reference::amplitude(disc, waves, u, v, effort));
}

void check_defocus(double peak) {
  const double hole = GENERATE(0.0, 0.612, 0.999);
  CAPTURE(hole, peak);
  const double sinc = std::sin(2 * std::numbers::pi * peak) / (2 * std::numbers::pi * peak);
  const Basis<double> basis({{2, 0}}, Norm::peak, {.obscuration = hole});
  CHECK(std::abs(amplitude(basis, peak, 0, 0)(0, 0) - sinc) < image_bound);
  const Basis<double> by_rms(basis.modes(), Norm::rms, {.obscuration = hole});
  CHECK(std::abs(strehl(by_rms, peak / std::sqrt(3)) - sinc * sinc) < image_bound);
}

}  // namespace

TEST_CASE("a perfect pupil gives Airy's pattern, with and without a hole", "[diffraction]") {
  const double hole = GENERATE(0.0, 1e-9, 0.3, 0.99);
  const double reach = GENERATE(0.0, 3.0, 100.0);
  CAPTURE(hole, reach);
  const VectorXd u = vector_of({0, 0.01, -0.4, 1, 0.77}) * reach;
  const VectorXd v = vector_of({-1, 0, 0.02}) * reach;
  const MatrixXcd exact = image_by(u, v, [&](double x, double y) { return airy(x, y, hole); });
  const Basis<double> basis({{0, 0}, {2, 0}}, Norm::rms, {.obscuration = hole});
  CHECK(complex_gap(amplitude(basis, std::array{0, 0}, u, v), exact) < image_bound / 10);
  CHECK(gap(psf(basis, std::array{1e9 + 0.3, 0.0}, u, v), exact.cwiseAbs2()) < image_bound / 10);
  CHECK(complex_gap(fourier_transform(basis, std::array{1, 0}, u, v), exact) < image_bound / 10);
}

// Many rows are found from Chebyshev moments, and few from their own waves.
TEST_CASE("an image of many rows is Airy's too, at any angle", "[diffraction]") {
  const double hole = GENERATE(0.0, 0.3);
  const double reach = GENERATE(0.0, 1e-200, 1e-9, 0.3, 16.0);
  CAPTURE(hole, reach);
  VectorXd v = uniform(261, 213) * reach;
  if (reach > 2) {  // at roots of J_0, J_1 and J_2, and at next to nothing
    v.head(6) << 2.404825557695773, 3.8317059702075123, -5.135622301840683, 0, 1e-310, -1e-17;
    v.head(6) /= std::numbers::pi;
  }
  const VectorXd u = vector_of({0, -0.6}) * reach;
  const Basis<double> basis({{0, 0}}, Norm::rms, {.obscuration = hole});
  const MatrixXcd exact = image_by(u, v, [&](double x, double y) { return airy(x, y, hole); });
  CHECK(complex_gap(amplitude(basis, 0, u, v), exact) < image_bound / 10);
  CHECK(complex_gap(amplitude(basis, 0, v, u), exact.transpose()) < image_bound / 10);
}

TEST_CASE("a star that is tilted to the edge of a wide image keeps the bound",
          "[diffraction][sweep]") {
  const Basis<double> basis({{1, 1}, {1, -1}}, Norm::peak);
  const VectorXd u = vector_of({6, 5.5});
  const VectorXd v = VectorXd::LinSpaced(400, -118, GENERATE(118.0, 400.0));
  CHECK(complex_gap(amplitude(basis, std::array{3, -59}, u, v),
                    image_by(u, v, [](double x, double y) { return airy(x - 6, y + 118); })) <
        image_bound);
}

TEST_CASE("many rows are summed by Bessel functions of their angles", "[diffraction]") {
  using Runner = detail::EngineOf<double, Cpu>::type::Runner;
  const auto has_moments = [](Index rows) {
    const VectorXd angles = VectorXd::LinSpaced(rows, -16, 16);
    const detail::Angles list{angles.data(), rows, 16};
    VectorXd image = VectorXd::Zero(2 * rows * rows);
    const auto make = [&] { return detail::FieldParts{image.data(), rows, rows}; };
    const detail::DiffractionJob job{
        detail::Pupil::surface, 40, 0, 1, 30, {}, {}, list, list, make};
    return detail::PupilTransform<Runner>(job, 0, false).has_moments();
  };
  CHECK(has_moments(129));
  CHECK(!has_moments(8));
}

TEST_CASE("a tilt shifts the image, and piston turns its phase", "[diffraction]") {
  const Basis<double> basis({{1, 1}, {1, -1}, {0, 0}, {1, 1}}, Norm::peak);
  const VectorXd u = vector_of({20, 19.2, 0, -3});
  const VectorXd v = vector_of({-7, -6.5, 7});
  const MatrixXcd exact = image_by(
      u, v, [](double x, double y) { return std::complex(0.0, 1.0) * airy(x - 20, y + 7); });
  CHECK(complex_gap(amplitude(basis, std::array{4.0, -3.5, 7.25, 6.0}, u, v), exact) < image_bound);
}

TEST_CASE("defocus gives a sinc on the axis, at any obscuration", "[diffraction]") {
  check_defocus(GENERATE(1e-3, 0.125, 0.5, 10.3));
}

TEST_CASE("and it does so near the limit", "[diffraction][sweep]") { check_defocus(49.1); }

TEST_CASE("each mode transforms to its Bessel form", "[diffraction]") {
  std::vector<Mode> modes = modes_up_to(5);
  modes.insert(modes.end(), {{20, -6}, {41, 41}, {60, 0}});
  const double reach = GENERATE(2.0, 25.0);
  const VectorXd u = vector_of({0, 0.31, -1}) * reach;
  const VectorXd v = vector_of({0, -0.77}) * reach;
  for (const Mode mode : modes) {
    CAPTURE(mode.n, mode.m, reach);
    CHECK(complex_gap(fourier_transform(Basis<double>({mode}, Norm::peak), 1, u, v),
                      image_by(u, v, [&](double x, double y) {
                        return reference::bessel_form(mode, x, y);
                      })) < image_bound / 10);
  }
}

TEST_CASE("a general wavefront matches a multiprecision integral", "[diffraction]") {
  const auto [hole, unit_rms] = GENERATE(std::pair{0.0, true}, std::pair{0.4, false});
  const reference::Disc disc{modes_up_to(6), unit_rms, hole};
  const VectorXd waves = uniform(28, 210) * 0.06;
  const VectorXd u = vector_of({0.3, -2.5});
  const VectorXd v = vector_of({1.2});
  CHECK(error_of(disc, waves, u, v, {.panels = 2, .spokes = 100, .multiprecision = true}) < 1e-14);
  CHECK(error_of(disc, waves, u, v, {.panels = 1, .spokes = 50, .of_surface = true}) < 1e-14);
}

TEST_CASE("ten waves of any low-order term keep the bound to 100 lambda / D",
          "[diffraction][sweep]") {
  const double hole = GENERATE(0.0, 0.5);
  for (const Mode mode : std::initializer_list<Mode>{{2, -2}, {3, 1}, {3, -3}, {4, 0}, {5, 3}}) {
    CAPTURE(hole, mode.n, mode.m);
    const reference::Disc disc{{mode}, false, hole};
    const VectorXd waves = vector_of({10});
    CHECK(error_of(disc, waves, vector_of({-100, 11}), vector_of({100}), {20, 800}) < image_bound);
    CHECK(error_of(disc, waves, vector_of({0}), vector_of({0}), {15, 400}) < image_bound);
  }
}

TEST_CASE("a turbulent wavefront of 231 terms keeps the bound", "[diffraction][sweep]") {
  const reference::Disc disc{first_modes(Ordering::noll, 231), true};
  const VectorXd radians =
      kolmogorov_covariance(Basis<double>(disc.modes, Norm::rms), 30.0).diagonal().cwiseSqrt();
  const VectorXd waves =
      radians.cwiseProduct(uniform(231, 211)) * std::sqrt(3) / (2 * std::numbers::pi);
  CHECK(error_of(disc, waves, vector_of({100, 4}), vector_of({-100}), {16, 1000}) < image_bound);
  CHECK(error_of(disc, waves, vector_of({0}), vector_of({0}), {14, 800}) < image_bound);
}

TEST_CASE("faint ripples and thin annuli are resolved", "[diffraction][sweep]") {
  const double hole = GENERATE(0.0, 0.9, 0.999);
  for (const auto& [mode, peak] : {std::pair{Mode{30, 0}, 1e-3}, std::pair{Mode{40, -40}, 0.02},
                                   std::pair{Mode{12, 4}, 0.5}, std::pair{Mode{4, 0}, 3.0}}) {
    CAPTURE(hole, mode.n, mode.m);
    CHECK(error_of({{mode}, false, hole}, vector_of({peak}), vector_of({0, 1}), vector_of({0.5}),
                   {10, 500}) < image_bound);
  }
}

TEST_CASE("float is right to its rounding, and threads change no bit", "[diffraction]") {
  const BasisOptions ring{.obscuration = 0.25};
  const Basis<double> basis(modes_up_to(5), Norm::rms, ring);
  const VectorXd waves = uniform(basis.size(), 212) / 8;
  const VectorXd u = VectorXd::LinSpaced(11, -5, 9);
  const VectorXd v = VectorXd::LinSpaced(GENERATE(5, 300), 4, -7);
  const MatrixXcd image = amplitude(basis, waves, u, v);
  const Basis<float> narrow(basis.modes(), Norm::rms, ring);
  const Eigen::MatrixXcf rounded = amplitude(narrow, waves, u, v);
  CHECK(complex_gap(rounded.cast<std::complex<double>>(), image) < 1e-7);
  STATIC_REQUIRE(std::same_as<decltype(strehl(narrow, waves)), float>);
  const Basis<double> shared(basis.modes(), Norm::rms, {.obscuration = 0.25, .threads = 3});
  CHECK(complex_gap(amplitude(shared, waves, u, v), image) == 0);
}

TEST_CASE("diffraction refuses what passes its limits, and names the unit", "[diffraction]") {
  const Basis<double> basis({{0, 0}, {4, 0}}, Norm::rms);
  const auto in_waves = mentions("unit is waves");
  CHECK_THROWS_WITH(strehl(basis, std::array{0, 31}),
                    in_waves && mentions("31") && mentions("nanometres"));
  CHECK_THROWS_AS(strehl(basis, std::array{0.0, 1e308}), std::out_of_range);
  CHECK_THROWS_WITH(strehl(Basis<double>({{60, 0}}, Norm::rms), 20), in_waves);
  CHECK_THROWS_WITH(psf(basis, std::array{0, 1}, 0, -1001), mentions("-1001") && mentions("waves"));
  CHECK_THROWS_WITH(psf(basis, std::array{0, 1}, not_a_number, 0), mentions("lambda / D"));
  CHECK_THROWS_WITH(strehl(Basis<double>({{302, 0}}, Norm::rms), 1e-3), mentions("300"));
  CHECK_THROWS_WITH(strehl(Basis<double>({{2, 0}}, Norm::rms, {.obscuration = 1 - 1e-13}), 1),
                    mentions("too thin"));
  CHECK_THROWS_AS(strehl(basis, 1), std::invalid_argument);
  CHECK_THROWS_AS(psf(basis, std::array{0, 1}, MatrixXd::Zero(2, 2), 0), std::invalid_argument);
  CHECK(std::abs(fourier_transform(basis, std::array{5e4, 1e4}, 0, 0)(0, 0) - 5e4) < 1e-9);
}

TEST_CASE("diffraction refuses before it takes memory for the image", "[diffraction]") {
  const Basis<double> steep({{60, 0}}, Norm::rms);
  const Basis<double> thin({{2, 0}}, Norm::rms, {.obscuration = 1 - 1e-13});
  const VectorXd angles = VectorXd::LinSpaced(4000, -1, 1);
  const HeapUse used = heap_use([&] {
    CHECK_THROWS_WITH(psf(steep, 20, angles, angles), mentions("too steep"));
    CHECK_THROWS_WITH(psf(thin, 1, angles, angles), mentions("too thin"));
  });
  CHECK(used.peak < 4000 * 4000);
}

TEST_CASE("diffraction gives NaN for NaN, and nothing for nothing", "[diffraction]") {
  const Basis<double> basis({{0, 0}, {4, 0}}, Norm::rms);
  const VectorXd u = vector_of({0, 1, 2});
  CHECK(std::isnan(strehl(basis, std::array{HUGE_VAL, 0.0})));
  CHECK(psf(basis, std::array{0.0, not_a_number}, u, u).array().isNaN().all());
  CHECK(fourier_transform(basis, std::array{0.0, -HUGE_VAL}, u, u).imag().array().isNaN().all());
  const MatrixXd none = psf(basis, std::array{0, 1}, u, VectorXd());
  CHECK((none.rows() == 0 && none.cols() == 3));
  CHECK(std::abs(strehl(Basis<double>(std::vector<Mode>{}, Norm::rms), VectorXd()) - 1) < 1e-14);
}
