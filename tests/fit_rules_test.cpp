// Which points a fit uses, when it gives up, and what it keeps.
#include <future>

#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("points inside the obscuration are used", "[fit_rules]") {
  const Basis<double> ring(modes_up_to(4), Norm::rms, {.obscuration = 0.5});
  const VectorXd c = uniform(ring.size(), 430);
  const Scatter at(GENERATE(60, 3000), 431);
  const auto xy = cartesian_points(at.x, at.y);
  const auto result = fit(ring, xy, VectorXd(ring.synthesize(c, xy)));
  CHECK(result.points_used == at.x.size());
  CHECK(gap(result.coefficients, c) < 1e-13);

  const PixelGrid grid(150, 150);
  const MatrixXd ones = MatrixXd::Ones(150, 150);
  Index inside = 0;
  for (Index i = 0; i < ones.size(); ++i) {
    inside += grid.contains(i % 150, i / 150) ? 1 : 0;
  }
  CHECK(fit(ring, grid, ones).points_used == inside);
  CHECK(Fitter(ring, grid).points_used() == inside);
}

TEST_CASE("a point of zero weight is counted only if it is outside", "[fit_rules]") {
  const Basis<double> piston({{0, 0}}, Norm::rms);
  const VectorXd x = vector_of({0.5, 0.1, 0.2, 2});
  const VectorXd values = vector_of({3, 9, not_a_number, 9});
  const VectorXd weights = vector_of({1, 0, 0, 0});
  const auto result = fit(piston, cartesian_points(x, x), values, weights);
  CHECK((result.points_used == 1 && result.points_outside == 1 && result.points_not_finite == 0));
  CHECK(gap(result.coefficients, vector_of({3})) == 0);
}

TEST_CASE("the rank is deficient past the stated condition number", "[fit_rules]") {
  // At (0.5, 0) and (0, y) the tilts' singular values are 0.5 and y.
  const std::vector<Mode> tilts{{1, 1}, {1, -1}};
  const Basis<double> basis(tilts, Norm::peak);
  const VectorXd x = vector_of({0.5, 0});
  for (const double share : {0.9, 1.1}) {
    CAPTURE(share);
    const VectorXd y = vector_of({0, 0.5 * 16 * 16 * 0x1p-52 / share});
    const auto result = fit(basis, cartesian_points(x, y), x);
    CHECK((result.determined == (share < 1) && result.rank == (share < 1 ? 2 : 1)));
    CHECK(std::isnan(result.residual_rms) == (share > 1));

    const VectorXd coarse = vector_of({0, 0.5 / 5e5 / share});
    const Eigen::VectorXf narrow = coarse.cast<float>();
    CHECK(fit(basis, cartesian_points(x, coarse), x).determined);
    CHECK(fit(basis, cartesian_points(x, narrow), x).determined == (share < 1));
    CHECK(fit(Basis<float>(tilts, Norm::peak), cartesian_points(x, coarse), x).determined ==
          (share < 1));
  }
}

TEST_CASE("a refused piece leaves a partial fit as it was", "[fit_rules]") {
  const Basis<double> basis(modes_up_to(4), Norm::rms, {.threads = GENERATE(1, 2)});
  const Scatter at(GENERATE(50, 22'500), 432);
  const auto xy = cartesian_points(at.x, at.y);
  PartialFit partial(basis);
  partial.add(xy, at.rho);
  const FitSummary<double> before = partial.summary();
  VectorXd weights = VectorXd::Ones(at.x.size());
  weights[weights.size() - 1] = -1;
  MatrixXd mask = MatrixXd::Ones(150, 150);
  mask(75, 148) = -1;
  CHECK_THROWS_AS(partial.add(xy, at.x, weights), std::invalid_argument);
  CHECK_THROWS_AS(partial.add(xy, slopes(at.x, at.y), weights), std::invalid_argument);
  CHECK_THROWS_AS(partial.add(PixelGrid(150, 150), mask, mask), std::invalid_argument);
  CHECK_THROWS_AS(partial.add(xy, vector_of({1, 2})), std::invalid_argument);
  CHECK_THROWS_AS(partial.add(xy, at.x, vector_of({1, 2})), std::invalid_argument);
  const FitSummary<double>& after = partial.summary();
  CHECK(gap(after.triangle, before.triangle) == 0);
  CHECK((after.value_weight == before.value_weight && after.slope_weight == 0));
  CHECK((after.points_used == before.points_used && after.points_outside == 0));
}

TEST_CASE("a summary is the weighted matrix's triangle, and the weights' sums", "[fit_rules]") {
  const Basis<double> basis(modes_up_to(3), Norm::rms);
  const Scatter at(GENERATE(30, 2000), 433);
  const auto xy = cartesian_points(at.x, at.y);
  const VectorXd weights = uniform(at.x.size(), 434, 0.5, 2);
  PartialFit partial(basis);
  partial.add(xy, at.theta, weights);
  MatrixXd both(at.x.size(), 11);
  both << basis.matrix(xy), at.theta;
  const FitSummary<double> summary = partial.summary();
  CHECK(summary.triangle.isUpperTriangular(0));
  CHECK(relative_gap(summary.triangle.transpose() * summary.triangle,
                     both.transpose() * weights.asDiagonal() * both) < 1e-13);
  CHECK(std::abs(summary.value_weight / weights.sum() - 1) < 1e-13);
  CHECK((summary.slope_weight == 0 && !summary.float_precision));
  partial.add(xy, slopes(at.x, at.y), weights);
  CHECK(std::abs(partial.summary().slope_weight / weights.sum() - 2) < 1e-13);
}

TEST_CASE("a fit's memory does not grow with its points", "[fit_rules]") {
  const Basis<double> basis(modes_up_to(5), Norm::rms);
  const double sector = GENERATE(2 * std::numbers::pi, 2.0);  // by moments, and by reflections
  const auto at_points = [&](Index count) {
    const Scatter at(count, 435, 0, sector);
    return heap_use([&] { return fit(basis, cartesian_points(at.x, at.y), at.rho); }).peak;
  };
  CHECK(at_points(24'000) <= at_points(8000));
}

TEST_CASE("a fitter allocates nothing and may be shared, however it is conditioned",
          "[fit_rules]") {
  const Scatter at(2000, 436, 0, GENERATE(2 * std::numbers::pi, 2.0));
  const auto xy = cartesian_points(at.x, at.y);
  const Fitter fitter(Basis<double>(modes_up_to(6), Norm::rms), xy);
  VectorXd of_x(28);
  VectorXd of_y(28);
  CHECK(allocates_nothing([&] {
    fitter.fit(at.x, of_x);
    fitter.fit(at.y, of_y);
  }));
  CHECK(gap(of_x, VectorXd::Unit(28, 2) / 2) < 1e-14 * fitter.condition());
  const auto repeats = [&](const VectorXd& frame, const VectorXd& expected) {
    bool same = true;
    for (int round = 0; round < 20; ++round) {
      same = same && gap(fitter.fit(frame), expected) == 0;
    }
    return same;
  };
  auto other = std::async(std::launch::async, [&] { return repeats(at.x, of_x); });
  CHECK(repeats(at.y, of_y));
  CHECK(other.get());
}

TEST_CASE("a Compensated basis is fitted in its plain scalar", "[fit_rules]") {
  const Scatter at(200, 437);
  const auto xy = cartesian_points(at.x, at.y);
  const FitResult<double> result =
      fit(Basis<Compensated<double>>(modes_up_to(4), Norm::rms), xy, at.rho);
  CHECK(gap(result.coefficients,
            fit(Basis<double>(modes_up_to(4), Norm::rms), xy, at.rho).coefficients) == 0);
}
