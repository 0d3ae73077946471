#include <Eigen/QR>
#include <Eigen/SVD>

#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

VectorXd householder_solution(const MatrixXd& matrix, const VectorXd& values) {
  return Eigen::HouseholderQR<MatrixXd>(matrix).solve(values);
}

double condition_of(const MatrixXd& matrix) {
  const MatrixXd triangle = Eigen::HouseholderQR<MatrixXd>(matrix)
                                .matrixQR()
                                .topRows(matrix.cols())
                                .triangularView<Eigen::Upper>();
  const VectorXd values =
      Eigen::JacobiSVD<MatrixXd, Eigen::NoQRPreconditioner>(triangle).singularValues();
  return values[0] / values[values.size() - 1];
}

}  // namespace

TEST_CASE("a weighted fit is the least-squares solution", "[fit]") {
  // By reflections, by the product of the matrix with itself, and by moments.
  const auto [points, terms] = GENERATE(table<Index, Index>({{60, 22}, {590, 66}, {6000, 22}}));
  const double obscuration = GENERATE(0.0, 0.5);
  const Basis<double> basis(first_modes(Ordering::noll, terms), Norm::peak,
                            {.obscuration = obscuration, .threads = 2});
  const Scatter at(points, 50, obscuration);
  const VectorXd values = uniform(points, 51) + at.x;
  const VectorXd weights = uniform(points, 52, 0.1, 3);
  const MatrixXd matrix =
      weights.cwiseSqrt().asDiagonal() * basis.matrix(cartesian_points(at.x, at.y));
  const VectorXd scaled = weights.cwiseSqrt().cwiseProduct(values);
  const VectorXd expected = householder_solution(matrix, scaled);
  const auto result = fit(basis, cartesian_points(at.x, at.y), values, weights);
  CHECK(result.determined);
  CHECK(result.rank == terms);
  CHECK(result.points_used == points);
  CHECK(gap(result.coefficients, expected) < 1e-13);
  CHECK(std::abs(result.residual_rms -
                 (scaled - matrix * expected).norm() / std::sqrt(weights.sum())) < 1e-14);
  CHECK(std::abs(result.condition / condition_of(matrix) - 1) < 1e-10);
  CHECK(gap(fit(basis, polar_points(at.rho, at.theta), values, weights).coefficients, expected) <
        1e-13);
}

TEST_CASE("slopes give every coefficient but piston", "[fit]") {
  const Index points = GENERATE(80, 4000);
  const Basis<double> basis(modes_up_to(5), Norm::rms);
  const Scatter at(points, 53);
  const auto xy = cartesian_points(at.x, at.y);
  MatrixXd matrix(2 * points, basis.size());
  matrix << basis.matrix<1, 0>(xy), basis.matrix<0, 1>(xy);
  const VectorXd data = matrix * uniform(basis.size(), 54) + uniform(2 * points, 55);
  VectorXd expected = VectorXd::Zero(basis.size());
  expected.tail(20) = householder_solution(matrix.rightCols(20), data);
  PartialFit partial(basis);
  partial.add(xy, slopes(data.head(points), data.tail(points)));
  const auto result = partial.result();
  CHECK((result.determined && result.rank == 20));
  CHECK(gap(result.coefficients, expected) < 1e-13);
  CHECK(std::abs(result.residual_rms -
                 std::sqrt((data - matrix * expected).array().square().mean())) < 1e-14);

  partial.add(cartesian_points(0.0, 0.0),
              basis.synthesize(expected, cartesian_points(0, 0))[0] + 4);
  expected[0] = 4;
  CHECK(gap(partial.result().coefficients, expected) < 1e-12);
}

TEST_CASE("fits of many modes are the least-squares solution", "[fit]") {
  // Few points take blocked reflections, and more the blocked Cholesky factor. Piston is in a
  // panel.
  const Index points = GENERATE(140, 290, 900);
  std::vector<Mode> modes = modes_up_to(16);
  std::swap(modes[0], modes[40]);
  const Basis<double> basis(modes, Norm::rms);
  const VectorXd turns = VectorXd::LinSpaced(points, 1, static_cast<double>(points));
  const VectorXd rho = (turns * (1.57 / static_cast<double>(points))).array().sin().sqrt();
  const VectorXd x = rho.array() * (2.4 * turns).array().cos();
  const VectorXd y = rho.array() * (2.4 * turns).array().sin();
  const auto xy = cartesian_points(x, y);
  MatrixXd matrix(2 * points, basis.size());
  matrix << basis.matrix<1, 0>(xy), basis.matrix<0, 1>(xy);
  const VectorXd data = uniform(2 * points, 173);
  const auto result = fit(basis, xy, slopes(data.head(points), data.tail(points)));
  const VectorXd residual = data - matrix * result.coefficients;
  CHECK((matrix.transpose() * residual).norm() < 1e-15 * result.condition * matrix.norm());
  CHECK(std::abs(result.residual_rms - residual.norm() / std::sqrt(2 * points)) < 1e-14);
  CHECK(result.coefficients[40] == 0);
}

TEST_CASE("holes and the outside are left out and counted", "[fit]") {
  const Basis<double> basis(modes_up_to(4), Norm::rms);
  const VectorXd c = uniform(basis.size(), 56);
  Scatter at(GENERATE(200, 3000), 57);
  for (Index i = 10; i < 60; ++i) {  // on the rim, to rounding
    at.x[i] = std::cos(at.theta[i]);
    at.y[i] = std::sin(at.theta[i]);
  }
  at.x.head(2) << 1.5, -1.000001;
  VectorXd values = basis.synthesize(c, cartesian_points(at.x, at.y));
  VectorXd weights = VectorXd::Ones(values.size());
  values.segment(2, 3) << not_a_number, INFINITY, 1e9;
  weights.segment(4, 2) << 0, not_a_number;
  at.y[6] = not_a_number;
  const auto xy = cartesian_points(at.x, at.y);
  const auto result = fit(basis, xy, values, weights);
  CHECK(result.points_outside == 2);
  CHECK(result.points_not_finite == 4);
  CHECK(result.points_used == values.size() - 7);
  CHECK(gap(result.coefficients, c) < 1e-14);
  CHECK(result.residual_rms < 1e-14);
  const auto wider = fit(basis, xy, values, weights, {.keep_outside = true});
  CHECK(wider.points_used == values.size() - 5);
  CHECK(gap(wider.coefficients, c) < 1e-13);

  const Eigen::VectorXf x = at.x.cast<float>();
  const Eigen::VectorXf y = at.y.cast<float>();
  const auto single =
      fit(Basis<float>(basis.modes(), Norm::rms), cartesian_points(x, y), values, weights);
  CHECK(single.points_outside == 2);
  CHECK(gap(single.coefficients.cast<double>(), c) < 1e-5);

  weights[8] = -2;
  CHECK_THROWS_WITH(fit(basis, xy, values, weights), mentions("-2") && mentions("negative"));
  CHECK_THROWS_AS(fit(basis, xy, values.head(5)), std::invalid_argument);
}

TEST_CASE("an ill-conditioned fit is as accurate as Householder QR", "[fit][sweep]") {
  const int degree = GENERATE(4, 6, 8, 13);
  const Basis<double> basis(modes_up_to(degree), Norm::rms);
  const Scatter half(4000, 58, 0, std::numbers::pi);
  const MatrixXd matrix = basis.matrix(cartesian_points(half.x, half.y));
  double error = 0;
  double householder_error = 0;
  const Eigen::HouseholderQR<MatrixXd> householder(matrix);
  // One singular direction holds most of each error, so a few draws would say little.
  for (unsigned seed = 59; seed < 71; ++seed) {
    const VectorXd c = uniform(basis.size(), seed);
    const VectorXd values = matrix * c;
    const auto result = fit(basis, cartesian_points(half.x, half.y), values);
    CHECK((degree < 13 || result.condition > 1e8));
    error += (result.coefficients - c).norm();
    householder_error += (householder.solve(values) - c).norm();
  }
  CAPTURE(degree);
  CHECK(error < 2 * householder_error);
}

TEST_CASE("too few points or a deficient rank give no numbers", "[fit]") {
  const Basis<double> basis(modes_up_to(4), Norm::rms);
  const auto rank_of = [](const FitResult<double>& result) {
    CHECK(!result.determined);
    CHECK(result.coefficients.array().isNaN().all());
    CHECK(result.condition == INFINITY);
    return result.rank;
  };
  const Scatter few(9, 62);
  const Scatter many(5000, 63);
  const VectorXd none;
  CHECK(rank_of(fit(basis, cartesian_points(none, none), none)) == 0);
  CHECK(rank_of(fit(basis, cartesian_points(few.x, few.y), few.rho)) == 9);
  CHECK(rank_of(fit(basis, cartesian_points(many.x, many.y),
                    VectorXd::Constant(5000, not_a_number))) == 0);
  CHECK(rank_of(fit(basis, polar_points(VectorXd::Constant(5000, 0.7), many.theta), many.x)) == 9);
  CHECK(rank_of(fit(basis, cartesian_points(many.x / 2, many.x / 3), many.y)) == 5);
  CHECK(rank_of(fit(Basis<double>({{2, 0}, {1, 1}, {2, 0}}, Norm::rms),
                    cartesian_points(many.x, many.y), many.x)) == 2);
  CHECK(fit(Basis<double>(std::vector<Mode>{}, Norm::rms), cartesian_points(few.x, few.y),
            VectorXd::Ones(9))
            .residual_rms == 1);
}

TEST_CASE("partial fits merge to the whole", "[fit]") {
  const Basis<double> basis(first_modes(Ordering::noll, 15), Norm::rms);
  const PixelGrid grid(90, 90);
  const MatrixXd image = uniform(8100, 64).reshaped(90, 90);
  const auto whole = fit(basis, grid, image);
  PartialFit total(basis);
  for (const auto& [first, rows] : {std::pair{0, 2}, {2, 28}, {30, 60}}) {
    PartialFit part(basis);
    part.add(PixelGrid(rows, 90, {.centre_row = 44.5 - first, .radius = 44.5}),
             image.middleRows(first, rows));
    total.merge(part);
  }
  const auto merged = total.result();
  CHECK(gap(merged.coefficients, whole.coefficients) < 1e-13);
  CHECK(std::abs(merged.residual_rms - whole.residual_rms) < 1e-14);
  CHECK((merged.points_used == whole.points_used &&
         merged.points_outside == 8100 - whole.points_used));
  CHECK_THROWS_AS(total.merge(PartialFit(Basis<double>(basis.modes(), Norm::peak))),
                  std::invalid_argument);
  CHECK_THROWS_AS(total.merge(FitSummary<double>{}), std::invalid_argument);
}

TEST_CASE("a merge remembers that points were float", "[fit]") {
  const Basis<double> basis(modes_up_to(2), Norm::rms);
  const Eigen::ArrayXf theta = Eigen::ArrayXf::LinSpaced(200, 0, 6);
  const auto circle = cartesian_points(0.7F * theta.cos(), 0.7F * theta.sin());
  PartialFit piece(basis);
  piece.add(circle, uniform(200, 93));
  PartialFit merged(basis);
  merged.merge(piece);
  PartialFit received(basis);
  received.merge(FitSummary<double>(piece.summary()));
  PartialFit<float> narrow(Basis<float>(basis.modes(), Norm::rms));
  narrow.add(
      cartesian_points((0.7F * theta.cos()).cast<double>(), (0.7F * theta.sin()).cast<double>()),
      uniform(200, 93));
  PartialFit widened(basis);
  widened.merge(narrow.summary());
  for (const auto* partial : {&piece, &merged, &received, &widened}) {
    CHECK((!partial->result().determined && partial->result().rank == 5));
  }
}

TEST_CASE("a summary is right whatever its own data", "[fit]") {
  // Moments cancel in the hole of the first, and near the centre of the second.
  const bool ring = GENERATE(true, false);
  std::vector<Mode> modes(ring ? 1 : 0);
  for (int n = ring ? 1 : 6; n <= (ring ? 10 : 14); ++n) {
    modes.insert(modes.end(), {{n, n}, {n, -n}});
  }
  const Basis<double> basis(modes, Norm::rms, {.obscuration = ring ? 0.9 : 0});
  const PixelGrid grid(64, 64, {.radius = ring ? 31.5 : 70});
  const VectorXd noise = uniform(64 * 64, 94);
  PartialFit both(basis);
  both.add(grid, 0 * noise);
  both.add(grid, noise);
  const VectorXd expected = householder_solution(basis.matrix(grid), noise);
  CHECK(relative_gap(2 * both.result().coefficients, expected) < 1e-12);
  CHECK(relative_gap(Fitter(basis, grid).fit(noise), expected) < 1e-12);
}

TEST_CASE("a fit scales with its data and weights, to the ends of the range", "[fit]") {
  const Basis<double> basis(modes_up_to(3), Norm::rms);
  const Scatter at(GENERATE(40, 3000), 95);
  const auto xy = cartesian_points(at.x, at.y);
  const VectorXd values = uniform(at.x.size(), 96);
  const auto plain = fit(basis, xy, values);
  for (const auto& [size, weight] : {std::pair{1e160, 1.0},
                                     {1e-170, 1.0},
                                     {1e300, 1.0},
                                     {1e-280, 1.0},
                                     {1.0, 1e300},
                                     {1.0, 1e-300},
                                     {1e-100, 1e-250},
                                     {1e-300, 1e-70},
                                     {1e-300, 1.0},
                                     {1e-200, 1e-300},
                                     {1e300, 1e70},
                                     {1e308, 1.0}}) {
    CAPTURE(size, weight);
    const VectorXd weights = VectorXd::Constant(values.size(), weight);
    const auto scaled = fit(basis, xy, size * values, weights);
    CHECK(gap(scaled.coefficients / size, plain.coefficients) < 1e-14);
    CHECK(std::abs(scaled.residual_rms / size - plain.residual_rms) < 1e-14);
    CHECK(gap(Fitter(basis, xy, weights).fit(size * values) / size, plain.coefficients) < 1e-14);

    // Through a summary that has no data, and two that have the same in other units.
    PartialFit total(basis);
    total.add(xy, 0 * values, weights);
    for (const double part : {1.0, 0x1p-8}) {
      PartialFit piece(basis);
      piece.add(xy, part * size * values, weights);
      total.merge(FitSummary<double>(piece.summary()));
    }
    CHECK(gap(total.result().coefficients / size * (3 / (1 + 0x1p-8)), plain.coefficients) < 1e-14);
  }
  const auto overflowed = fit(basis, xy, values, VectorXd::Constant(values.size(), 1e308));
  CHECK(gap(overflowed.coefficients, plain.coefficients) < 1e-14);
  CHECK(std::isnan(overflowed.residual_rms));
}

TEST_CASE("an ill-conditioned fit keeps its digits at the bottom of the range", "[fit]") {
  const Basis<double> basis(modes_up_to(10), Norm::rms);
  const PixelGrid grid(32, 32, {.keep_outside = true});
  const MatrixXd image = basis.synthesize(VectorXd::Ones(66), grid);
  const MatrixXd tiny = image / image.cwiseAbs().maxCoeff() * 0x1p-1020;
  CHECK(gap(fit(basis, grid, tiny).coefficients * 0x1p1020,
            fit(basis, grid, (tiny * 0x1p1020).eval()).coefficients) < 1e-15);
}

TEST_CASE("a summary's triangle has no unit while it is in range", "[fit]") {
  const double size = GENERATE(1e-300, 1.0, 1e300);
  PartialFit total(Basis<double>({{0, 0}}, Norm::rms));
  for (const double datum : {7, 1}) {
    total.add(cartesian_points(0.0, 0.0), datum * size, 2.0);
  }
  CHECK(total.summary().data_unit == 1);
  CHECK(gap(total.summary().triangle.col(1).cwiseAbs() / size, vector_of({8, 6})) < 1e-14);
}

TEST_CASE("a summary of release 0.1.0 still merges", "[fit]") {
  // There, the row of piston was not zero after slopes. These rows say Z2 = 3 and Z3 = 4.
  FitSummary<double> summary;
  summary.triangle = MatrixXd::Zero(4, 4);
  summary.triangle.topRows(2) << 0, 2, 0, 6, 0, 0, 2, 8;
  summary.slope_weight = 2;
  PartialFit total(Basis<double>(first_modes(Ordering::noll, 3), Norm::rms));
  total.merge(summary);
  CHECK(gap(total.result().coefficients, vector_of({0, 3, 4})) < 1e-15);
}

TEST_CASE("many modes and few points are soon found undetermined", "[fit][sweep]") {
  const Scatter at(10, 97);
  const auto xy = cartesian_points(at.x, at.y);
  CHECK(fit(Basis<double>(first_modes(Ordering::noll, 5000), Norm::rms), xy, at.x).rank == 10);
  CHECK_THROWS_WITH(fit(Basis<double>(modes_up_to(200), Norm::rms), xy, at.x),
                    mentions("at most 20000"));
}
