// Ill-conditioned fits of images, whose lines are folded. The reference is Eigen's QR of the
// matrix.
#include <Eigen/QR>

#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

namespace {

/// A narrow ellipse with a strut and a few dead pixels, under uneven weights.
VectorXd ellipse_weights(const PixelGrid& grid) {
  const auto [x, y] = coordinates_of(grid);
  const Eigen::ArrayX<bool> kept = (x.array() / 0.45).square() + y.array().square() <= 1 &&
                                   (y.array() - 0.2).abs() > 0.03 &&
                                   uniform(x.size(), 503).array() < 0.98;
  return kept.select(uniform(x.size(), 504, 0.5, 2), 0);
}

}  // namespace

TEST_CASE("folded lines give the least-squares solution", "[folding]") {
  const bool of_slopes = GENERATE(false, true);
  const PixelGrid grid =
      GENERATE(PixelGrid(90, 81),
               PixelGrid(1300, 24, {.centre_column = 11.3, .radius = 25, .keep_outside = true}));
  const Basis<double> basis(modes_up_to(9), Norm::rms, {.threads = of_slopes ? 1 : 2});
  const Index size = grid.rows() * grid.columns();
  const VectorXd weights = ellipse_weights(grid);
  const Index hidden = of_slopes ? 1 : 0;
  MatrixXd matrix((1 + hidden) * size, basis.size());
  if (of_slopes) {
    matrix << basis.matrix<1, 0>(grid), basis.matrix<0, 1>(grid);
  } else {
    matrix = basis.matrix(grid);
  }
  const VectorXd data = matrix * uniform(basis.size(), 505) + 1e-6 * uniform(matrix.rows(), 506);
  VectorXd roots = weights.cwiseSqrt().replicate(1 + hidden, 1);
  roots = (matrix.rowwise().norm().array() > 0).select(roots, 0);
  const MatrixXd weighted = roots.asDiagonal() * matrix.rightCols(basis.size() - hidden);
  VectorXd expected = VectorXd::Zero(basis.size());
  expected.tail(weighted.cols()) = weighted.householderQr().solve(roots.cwiseProduct(data));
  const double rms = roots.cwiseProduct(matrix * expected - data).norm() / roots.norm();

  const auto image = [&](Index component) -> MatrixXd {
    const VectorXd own = data.segment(component * size, size);
    return (weights.array() > 0).select(own, not_a_number).reshaped(grid.rows(), grid.columns());
  };
  const auto check = [&](const auto& first, const auto& second, const auto& stored_weights) {
    const auto result = of_slopes ? fit(basis, grid, slopes(first, second), stored_weights)
                                  : fit(basis, grid, first, stored_weights);
    CHECK(result.condition > 2000);
    CHECK(gap(result.coefficients, expected) < 4e-15 * result.condition);
    CHECK(std::abs(result.residual_rms / rms - 1) < 1e-7);
    const Fitter fitter(basis, grid, weights, {.slopes = of_slopes});
    VectorXd found(basis.size());
    CHECK(allocates_nothing(
        [&] { of_slopes ? fitter.fit(slopes(first, second), found) : fitter.fit(first, found); }));
    CHECK(gap(found, expected) < 4e-15 * result.condition);
  };
  check(image(0), image(hidden), weights);
  check(ByRows<double>(image(0)), ByRows<double>(image(hidden)), weights);
}

TEST_CASE("a fitter keeps folded lines, unless the weights hide a mode", "[folding]") {
  const PixelGrid grid(200, 200);
  const auto [x, y] = coordinates_of(grid);
  const Basis<double> basis(modes_up_to(14), Norm::rms);
  const VectorXd c = uniform(basis.size(), 507);
  const VectorXd image = basis.matrix(cartesian_points(x, y)) * c;
  const auto share_of_matrix_kept = [&](const VectorXd& weights) {
    std::optional<Fitter<double>> fitter;
    const HeapUse used = heap_use([&] { fitter.emplace(basis, grid, weights); });
    CHECK(fitter->condition() > 1e4);
    CHECK(gap(fitter->fit(image), c) < 4e-15 * fitter->condition());
    return static_cast<double>(used.kept) /
           static_cast<double>(8 * fitter->points_used() * basis.size());
  };
  const auto ellipse = (x.array() / 0.6).square() + y.array().square() <= 1;
  CHECK(share_of_matrix_kept(ellipse.cast<double>()) < 0.4);
  const double in_beam =
      share_of_matrix_kept((-30 * (x.array().square() + y.array().square())).exp());
  CHECK((!counts_heap || in_beam > 1));
}

TEST_CASE("a line longer than a fold is cut", "[folding]") {
  const PixelGrid grid(2500, 12, {.radius = 1250});
  const Basis<double> basis(
      {{0, 0}, {1, -1}, {2, 0}, {3, -1}, {1, 1}, {2, -2}, {3, 1}, {2, 2}, {3, -3}}, Norm::rms);
  const VectorXd c = uniform(basis.size(), 508);
  const VectorXd image = basis.matrix(grid) * c;
  const auto result = fit(basis, grid, image);
  CHECK(result.condition > 1e4);
  CHECK(gap(result.coefficients, c) < 4e-15 * result.condition);
  CHECK(gap(Fitter(basis, grid).fit(image), c) < 4e-15 * result.condition);
}
