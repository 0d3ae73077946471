// What phase retrieval needs of diffraction: a beam that is not uniform, and the gradient.
#include "support/stars.hpp"

using namespace zernix;
using namespace support;

namespace {

constexpr double gradient_bound = 1e-10;

/// The amplitude's derivative by a coefficient of A is its integral with that mode as a factor, and
/// by one of W that times 2 pi i. The error is over the largest entry of each vector.
double gradient_error(const reference::Disc& disc, const VectorXd& waves, const VectorXd& u,
                      const VectorXd& v, const VectorXd& beam, const reference::Effort& effort) {
  const Index size = waves.size();
  const MatrixXd weights = uniform(v.size() * u.size(), 220).reshaped(v.size(), u.size());
  const Eigen::MatrixXcd seen =
      2 * reference::amplitude(disc, waves, u, v, effort, beam).conjugate().cwiseProduct(weights);
  Eigen::VectorXcd exact(size);
  for (Index j = 0; j < size; ++j) {
    exact[j] = reference::amplitude(disc, waves, u, v, effort, beam, VectorXd::Unit(size, j))
                   .cwiseProduct(seen)
                   .sum();
  }
  const auto [by_waves, by_log_amplitude] =
      beam.size() == 0 ? psf_gradient(basis_of(disc), waves, u, v, weights)
                       : psf_gradient(basis_of(disc), waves, u, v, weights, beam);
  return relative_gap(by_waves, -2 * std::numbers::pi * exact.imag()) +
         relative_gap(by_log_amplitude, exact.real());
}

}  // namespace

TEST_CASE("a truncated Gaussian beam has its closed form on the axis", "[retrieval]") {
  const double hole = GENERATE(0.0, 0.4, 0.99);
  const double taper = GENERATE(1e-6, 1.0, 10.0, 99.0, -10.0);  // from the inner edge to the rim
  const double defocus = GENERATE(0.0, 1.3);
  CAPTURE(hole, taper, defocus);
  // The mode (2, 0) runs evenly over the area, from -1 to 1.
  const Basis<double> basis({{0, 0}, {2, 0}}, Norm::peak, {.obscuration = hole});
  const auto mean_for = [&](double waves) {
    const std::complex<double> rate(-taper / 2, 2 * std::numbers::pi * waves);
    return std::exp(-taper / 2) * std::sinh(rate) / rate;
  };
  const std::array beam{-taper / 2, -taper / 2};
  const std::array waves{0.0, defocus};
  const double peak = mean_for(0).real();
  CHECK(std::abs(amplitude(basis, waves, 0, 0, beam)(0, 0) - mean_for(defocus)) <
        image_bound * peak);
  CHECK(std::abs(psf(basis, waves, 0, 0, beam)(0, 0) - std::norm(mean_for(defocus))) <
        image_bound * peak * peak);
}

TEST_CASE("a general beam matches a multiprecision integral", "[retrieval]") {
  const reference::Disc disc{modes_up_to(4), false, GENERATE(0.0, 0.4)};
  const VectorXd waves = uniform(15, 221) * 0.08;
  VectorXd beam = uniform(15, 222) * 0.5;
  beam[0] = beam[4] = -5;
  const VectorXd u = vector_of({0.3, -2.5});
  const VectorXd v = vector_of({1.2});
  const VectorXd axis = vector_of({0});
  const double peak = reference::amplitude(disc, 0 * waves, axis, axis, {2, 60}, beam)(0).real();
  CHECK(complex_gap(amplitude(basis_of(disc), waves, u, v, beam),
                    reference::amplitude(disc, waves, u, v, {2, 100, true}, beam)) <
        image_bound * peak / 10);
}

TEST_CASE("a beam of higher degree than the wavefront is resolved", "[retrieval]") {
  const Mode mode = GENERATE(Mode{1, -1}, Mode{9, 9}, Mode{20, 2});
  const reference::Disc disc{{mode}, false, GENERATE(0.0, 0.7)};
  CAPTURE(mode.n, disc.obscuration);
  const VectorXd zero = vector_of({0});
  const Eigen::MatrixXcd exact =
      reference::amplitude(disc, zero, zero, zero, {24, 200}, vector_of({5}));
  CHECK(complex_gap(amplitude(basis_of(disc), 0, 0, 0, 5), exact) < image_bound * exact(0).real());
}

TEST_CASE("a beam's piston is a factor, and no beam changes no bit", "[retrieval]") {
  const Basis<double> basis({{0, 0}, {3, 1}, {0, 0}}, Norm::rms, {.obscuration = 0.2});
  const std::array waves{0.1, 0.2, 0.0};
  const VectorXd u = vector_of({0, 1, -2});
  const MatrixXd image = psf(basis, waves, u, u);
  CHECK(gap(psf(basis, waves, u, u, std::array{0, 0, 0}), image) == 0);
  CHECK(relative_gap(psf(basis, waves, u, u, std::array{-200, 0, -50}), std::exp(-500) * image) <
        1e-14);
}

TEST_CASE("the gradient matches its integral, by either kind of kernel", "[retrieval]") {
  const auto [hole, unit_rms] = GENERATE(std::pair{0.0, true}, std::pair{0.4, false});
  const Index rows = GENERATE(2, 24);
  CAPTURE(hole, rows);
  const reference::Disc disc{
      {{0, 0}, {1, -1}, {2, 0}, {3, 1}, {2, -2}, {5, -3}, {3, 1}}, unit_rms, hole};
  const VectorXd beam = rows == 2 ? VectorXd() : VectorXd(uniform(7, 223) / 2);
  CHECK(gradient_error(disc, uniform(7, 224) / 12, vector_of({0.4, -2}), 2 * uniform(rows, 225),
                       beam, {1, 70}) < gradient_bound / 100);
}

TEST_CASE("the gradient has the basis's whole degree where every coefficient is zero",
          "[retrieval]") {
  const reference::Disc disc{
      {{1, 1}, {2, 0}, {30, 0}, {41, -41}, {59, 1}, {60, 24}}, true, GENERATE(0.0, 0.5, 0.99)};
  CAPTURE(disc.obscuration);
  CHECK(gradient_error(disc, VectorXd::Zero(6), vector_of({0.7}), vector_of({0.2, -1.1}), {},
                       {3, 100}) < gradient_bound);
}

TEST_CASE("the gradient is right where the pupil is too large to keep", "[retrieval][sweep]") {
  const Basis<double> basis({{2, 0}}, Norm::peak, {.obscuration = GENERATE(0.0, 0.3)});
  const double phase = 2 * std::numbers::pi * 0.3;
  const double sinc = std::sin(phase) / phase;
  const auto gradient = psf_gradient(basis, 0.3, 0, vector_of({0, 900}), std::array{1, 0});
  CHECK(std::abs(gradient.by_waves[0] - 2 * sinc * (std::cos(phase) - sinc) / 0.3) <
        gradient_bound);
  CHECK(std::abs(gradient.by_log_amplitude[0]) < gradient_bound);
}

TEST_CASE("a large image's gradient is its slope, on any threads and in float", "[retrieval]") {
  const reference::Disc disc{modes_up_to(3), true, 0.25};
  const VectorXd waves = uniform(10, 226) / 8;
  const VectorXd beam = uniform(10, 227) / 4;
  const VectorXd u = VectorXd::LinSpaced(260, -3, 4);
  const VectorXd v = VectorXd::LinSpaced(270, 2, -3);
  const Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> weights =
      uniform(v.size() * u.size(), 228, 0, 1).reshaped(v.size(), u.size());
  const auto found = psf_gradient(basis_of(disc), waves, u, v, weights, beam);
  const VectorXd step = uniform(10, 229) * 1e-6;
  const auto loss = [&](const VectorXd& w, const VectorXd& a) {
    return psf(basis_of(disc), w, u, v, a).cwiseProduct(weights).sum();
  };
  CHECK(std::abs((loss(waves + step, beam) - loss(waves - step, beam)) / found.by_waves.dot(step) -
                 2) < 1e-7);
  CHECK(std::abs(found.by_log_amplitude[0] / loss(waves, beam) - 2) < 1e-12);

  const auto shared = psf_gradient(basis_of(disc, 3), waves, u, v, weights, beam);
  CHECK(gap(shared.by_waves, found.by_waves) == 0);
  CHECK(gap(shared.by_log_amplitude, found.by_log_amplitude) == 0);
  const Eigen::VectorXf narrow =
      psf_gradient(Basis<float>(disc.modes, Norm::rms, {.obscuration = 0.25}), waves, u, v, weights,
                   beam)
          .by_waves;
  CHECK(relative_gap(narrow.cast<double>(), found.by_waves) < 1e-6);
}

TEST_CASE("plain code, with one column at a time, gives the same gradient", "[retrieval]") {
  const reference::Disc disc{modes_up_to(2), true, GENERATE(0.0, 0.25)};
  const Basis<double, Portable> plain(disc.modes, Norm::rms, {.obscuration = disc.obscuration});
  const VectorXd waves = uniform(6, 230) / 8;
  const VectorXd v = uniform(GENERATE(3, 41), 231);
  CHECK(relative_gap(psf_gradient(plain, waves, 0.5, v, v).by_waves,
                     psf_gradient(basis_of(disc), waves, 0.5, v, v).by_waves) < gradient_bound);
}

TEST_CASE("beams and gradients refuse wrong sizes, and pass on NaN", "[retrieval]") {
  const Basis<double> basis({{0, 0}, {4, 0}}, Norm::rms);
  const std::array waves{0.0, 0.1};
  const VectorXd u = vector_of({0, 1, 2});
  const VectorXd v = vector_of({0, 1});
  CHECK_THROWS_WITH(psf(basis, waves, u, v, 1), mentions("log_amplitude"));
  CHECK_THROWS_WITH(psf_gradient(basis, waves, u, v, MatrixXd::Ones(3, 2)), mentions("weights"));
  CHECK_THROWS_AS(psf(basis, waves, u, v, std::array{0.0, 1e308}), std::out_of_range);
  CHECK(psf(basis, waves, u, v, std::array{-HUGE_VAL, 0.0}).array().isNaN().all());
  const auto spoiled = psf_gradient(basis, waves, 0, v, std::array{1.0, HUGE_VAL});
  CHECK((spoiled.by_waves.array().isNaN() && spoiled.by_log_amplitude.array().isNaN()).all());
  CHECK(psf_gradient(basis, std::array{not_a_number, 0.0}, 0, 0, 1).by_waves.array().isNaN().all());
  CHECK(psf_gradient(basis, waves, u, VectorXd(), MatrixXd(0, 3)).by_waves == VectorXd::Zero(2));
  const Basis<double> none(std::vector<Mode>{}, Norm::rms);
  CHECK(psf_gradient(none, VectorXd(), 0, 0, 1).by_waves.size() == 0);
}
