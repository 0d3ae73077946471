// Built for the baseline, and linked after a file that uses the same plans with AVX2.
#include <cstdlib>

#include <zernix/basis.hpp>
#include <zernix/diffraction.hpp>
#include <zernix/dispatch.hpp>
#include <zernix/fit.hpp>
#include <zernix/radial.hpp>
#include <zernix/series.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

template <int... D>
void check_dispatched_verbs(const auto& plan, const auto& points, const reference::Table& table) {
  CAPTURE(std::vector{D...});
  const MatrixXd& exact = table.high;
  const VectorXd c = uniform(exact.cols(), 242);
  const VectorXd values = uniform(exact.rows(), 243);
  CHECK(relative_gap(plan.template matrix<D...>(points), exact) < 5e-15);
  CHECK(relative_gap(plan.template synthesize<D...>(c, points).reshaped(), exact * c) < 5e-15);
  CHECK(relative_gap(plan.template adjoint<D...>(values, points), exact.transpose() * values) <
        5e-15);
}

}  // namespace

TEST_CASE("dispatch picks what the processor has", "[dispatch]") {
  if (const char* expected = std::getenv("ZERNIX_EXPECT_ISA")) {
    CHECK(Dispatch::instruction_set() == expected);
  }
#if defined(__x86_64__) && defined(__GNUC__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")) {
    CHECK(Dispatch::instruction_set().starts_with("AVX"));
    // Fused multiply-adds round differently from the baseline's, which shows whose kernel ran.
    const VectorXd rho = uniform(50, 78, 0, 1);
    const double difference = gap(Radial<double, Dispatch>(modes_up_to(20)).matrix(rho),
                                  Radial<double>(modes_up_to(20)).matrix(rho));
    CHECK((difference > 0 || ZERNIX_HAS_FMA == 1));
  }
#endif
}

TEST_CASE("dispatched and plain plans hold the bounds", "[dispatch]") {
  const std::vector<Mode> modes = modes_up_to(12);
  const Scatter at(111, 79);
  const reference::Table exact = reference::radial(modes, at.rho);
  const Radial<double, Dispatch> plan(modes);
  CHECK(exact.error(plan.matrix(at.rho)) < 1e-15);
  CHECK(gap(plan.matrix(at.rho[5]), plan.matrix(at.rho).row(5)) == 0);
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows(111, 91);
  plan.matrix(at.rho, by_rows);
  CHECK(gap(by_rows, plan.matrix(at.rho)) == 0);
  CHECK(gap(plan.matrix<2>(at.rho[5]), plan.matrix<2>(at.rho).row(5)) == 0);
  CHECK(exact.error(Radial<double>(modes).matrix(at.rho)) < 1e-15);
  CHECK(exact.error(Radial<float, Dispatch>(modes).matrix(at.rho).cast<double>()) < 1e-5);
  CHECK(reference::radial(modes, at.rho, 2).relative_error(plan.matrix<2>(at.rho)) < 3e-15);

  const Basis<double, Dispatch> basis(modes, Norm::rms, {.threads = 2});
  check_dispatched_verbs<1, 0>(basis, cartesian_points(at.x, at.y),
                               reference::cartesian({modes, true, 0, 1, 0}, at.x, at.y));
}

TEST_CASE("single derivatives are dispatched", "[dispatch]") {
  const std::vector<Mode> modes = modes_up_to(7);
  const Scatter at(70, 244);
  const Basis<double, Dispatch> disc(modes, Norm::rms);
  const auto polar = polar_points(at.rho, at.theta);
  const auto on_disc = [&](int by_rho, int by_theta, const VectorXd& theta) {
    return reference::polar({modes, true, 0, by_rho, by_theta}, at.rho, theta);
  };
  check_dispatched_verbs<1, 0>(disc, polar, on_disc(1, 0, at.theta));
  check_dispatched_verbs<0, 1>(disc, polar, on_disc(0, 1, at.theta));
  const auto spoke = polar_grid(at.rho, 0.75);
  const VectorXd along = VectorXd::Constant(70, 0.75);
  check_dispatched_verbs<1, 0>(disc, spoke, on_disc(1, 0, along));
  const VectorXd c = uniform(disc.size(), 245);
  CHECK(relative_gap(disc.synthesize_up_to<2>(c, polar)[4], on_disc(1, 1, at.theta).high * c) <
        5e-15);
  CHECK(relative_gap(disc.synthesize_up_to<2>(c, spoke)[3], on_disc(2, 0, along).high * c) < 5e-15);

  const FourierZernike<double, Dispatch> torus(spectral_modes({.M = 3, .N = 2}), 5);
  const auto flux = toroidal_points(at.rho, at.theta, at.x);
  const auto on_torus = [&](const std::array<int, 3>& orders) {
    return reference::toroidal(torus.modes(), 5, at.rho, at.theta, at.x, orders);
  };
  check_dispatched_verbs<1, 0, 0>(torus, flux, on_torus({1, 0, 0}));
  check_dispatched_verbs<0, 1, 0>(torus, flux, on_torus({0, 1, 0}));
  check_dispatched_verbs<0, 0, 1>(torus, flux, on_torus({0, 0, 1}));
  check_dispatched_verbs<3, 1, 1>(torus, flux, on_torus({3, 1, 1}));
}

TEST_CASE("the torus, gradients and series are dispatched", "[dispatch]") {
  std::vector<ToroidalMode> modes = spectral_modes({.M = 3, .N = 1});
  modes.insert(modes.end(), {{2, 2, -40}, {3, 1, 33}});
  const FourierZernike<double, Dispatch> torus(modes, 5);
  const Basis<double, Dispatch> disc(modes_up_to(5), Norm::rms);
  const Scatter at(70, 240);
  const auto points = toroidal_points(at.rho, at.theta, at.x);
  const VectorXd c = uniform(torus.size(), 241);
  const auto on_torus = torus.synthesize_up_to<1>(c, points);
  const auto on_disc = disc.synthesize_up_to<1>(c.head(21), cartesian_points(at.x, at.y));
  const auto torus_point = Series(torus, c).up_to<1>(at.rho[3], at.theta[3], at.x[3]);
  const auto disc_point = Series(disc, c.head(21)).up_to<1>(at.x[3], at.y[3]);
  for (std::size_t o = 0; o < 4; ++o) {
    const MatrixXd exact =
        reference::toroidal(modes, 5, at.rho, at.theta, at.x, {o == 1, o == 2, o == 3}).high;
    CHECK(relative_gap(on_torus[o], exact * c) < 1e-14);
    CHECK(std::abs(torus_point[o] - exact.row(3).dot(c)) < 1e-12);
    if (o == 0) {
      CHECK(gap(torus.matrix(points), exact) < 1e-14);
      CHECK(relative_gap(torus.adjoint(at.y, points), exact.transpose() * at.y) < 1e-14);
      CHECK(gap(fit(torus, points, torus.synthesize(c, points)).coefficients, c) < 1e-11);
      CHECK(std::abs(Series(torus, c)(at.rho[3], at.theta[3], at.x[3]) - torus_point[0]) < 1e-14);
    }
    if (o < 3) {
      const VectorXd sums =
          reference::cartesian({disc.modes(), true, 0, o == 1, o == 2}, at.x, at.y).high *
          c.head(21);
      CHECK(relative_gap(on_disc[o], sums) < 1e-14);
      CHECK(std::abs(disc_point[o] - sums[3]) < 1e-13);
    }
  }
  CHECK(Series(Radial<double, Dispatch>({{4, 0}}), 2).up_to<1>(0.5) == std::array{-0.25, -6.0});
  CHECK(std::abs(strehl(Basis<double, Dispatch>({{2, 0}}, Norm::peak), 0.25) -
                 4 / (std::numbers::pi * std::numbers::pi)) < 1e-13);
  const auto slopes = psf_gradient(Basis<double, Dispatch>({{2, 0}}, Norm::peak), 0.25, 0, 0, 1);
  CHECK(std::abs(slopes.by_waves[0] + 32 / (std::numbers::pi * std::numbers::pi)) < 1e-12);
}

TEST_CASE("dispatch runs the kernels of the processor's best level", "[dispatch]") {
#if defined(__x86_64__) && defined(__GNUC__)
  using detail::Level;
  using Job = detail::SeriesJob<1>;
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512cd") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512vl");
  CHECK((!avx512 || Dispatch::instruction_set() == "AVX-512"));
  const Level level = detail::best_level().level;
  const auto entry = detail::DispatchRunner::entry<Job>();
  CHECK((entry == detail::run_compiled<Level::avx512, Job>) == (level == Level::avx512));
  CHECK((entry == detail::run_compiled<Level::avx2, Job>) == (level == Level::avx2));
#endif

  // Tables that were laid out for another width are never filled.
  const Radial<double, Dispatch> plan(radial_modes_up_to(6));
  CHECK(plan.matrix(0.5)(0, 6) == -0.125);
  const auto* const across = static_cast<const detail::AcrossTables<double>*>(
      detail::Inside::state(plan)->engine.tables().of_family[detail::AcrossFamily::rank]);
  CHECK((across != nullptr && across->once.state == detail::Once::filled) ==
        (detail::DispatchRunner::width<double>() > 1));
}

TEST_CASE("a dispatched series runs in the library, whose multiply-adds are fused", "[dispatch]") {
  const std::vector<Mode> modes = modes_up_to(12);
  const VectorXd c = uniform(std::ssize(modes), 470);
  const Series dispatched(Basis<double, Dispatch>(modes, Norm::rms), c);
  const Series plain(Basis<double>(modes, Norm::rms), c);
  const Scatter at(20, 471);
  const double difference =
      gap(at.x.binaryExpr(at.y, [&](double x, double y) { return dispatched(x, y); }),
          at.x.binaryExpr(at.y, [&](double x, double y) { return plain(x, y); }));
  CHECK(difference < 1e-12);
  CHECK((difference > 0) ==
        (ZERNIX_HAS_FMA == 0 && detail::best_level().level != detail::Level::baseline));
}

TEST_CASE("a call that the library lacks works in the calling file", "[dispatch]") {
  using Sixth = detail::Request<detail::Coordinates::radial, detail::Only<6>>;
  STATIC_REQUIRE(
      !detail::is_compiled<detail::Evaluation<double, detail::MatrixJob<double, Sixth>>>);
  const Radial<double, Dispatch> plan(radial_modes_up_to(12));
  const VectorXd rho = uniform(GENERATE(1, 40), 472, 0.9, 1);
  CHECK(reference::radial(plan.modes(), rho, 6).relative_error(plan.matrix<6>(rho)) < 3e-15);
}
