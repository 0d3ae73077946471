#include <utility>

#include <zernix/basis.hpp>
#include <zernix/quadrature.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("a polar grid matches the reference at its points", "[tensor_grid]") {
  const double obscuration = GENERATE(0.0, 0.3);
  const std::vector<Mode> modes{{0, 0}, {5, -3}, {5, 3}, {8, 0}, {5, -3}, {36, -34}, {7, 3}};
  const Basis<double> basis(modes, Norm::rms, {.obscuration = obscuration});
  const VectorXd rho = VectorXd::LinSpaced(5, 0, 1);
  const VectorXd theta = uniform(4, 32, -7, 7);
  const auto grid = polar_grid(rho, theta);
  const MatrixXd exact = reference::polar({modes, true, obscuration, 1, 2}, rho.replicate(4, 1),
                                          theta.transpose().replicate(5, 1).reshaped())
                             .high;
  const VectorXd c = uniform(basis.size(), 33);
  const MatrixXd v = uniform(20, 34).reshaped(5, 4);
  CHECK(relative_gap(basis.matrix<1, 2>(grid), exact) < 2e-15);
  CHECK(relative_gap(basis.synthesize<1, 2>(c, grid), (exact * c).reshaped(5, 4)) < 2e-15);
  CHECK(relative_gap(basis.adjoint<1, 2>(v, grid), exact.transpose() * v.reshaped()) < 2e-15);

  Eigen::Matrix<double, 5, 4, Eigen::RowMajor> by_rows = v;
  CHECK(gap(basis.adjoint<1, 2>(by_rows, grid), basis.adjoint<1, 2>(v, grid)) < 1e-10);
  basis.synthesize<1, 2>(c, grid, by_rows);
  CHECK(relative_gap(by_rows, (exact * c).reshaped(5, 4)) < 2e-15);
  CHECK(gap(basis.synthesize_up_to<1>(c, grid)[2], basis.synthesize<0, 1>(c, grid)) == 0);
}

TEST_CASE("empty axes and empty lists give empty sums", "[tensor_grid]") {
  const VectorXd empty;
  const VectorXd some = VectorXd::Ones(3);
  const Basis<double> basis(modes_up_to(1), Norm::peak);
  CHECK(gap(basis.adjoint(empty, polar_grid(empty, some)), VectorXd::Zero(3)) == 0);
  CHECK(gap(basis.adjoint(empty, polar_grid(some, empty)), VectorXd::Zero(3)) == 0);
  CHECK(
      gap(Basis<double>(std::vector<Mode>{}, Norm::peak).synthesize(empty, polar_grid(some, some)),
          MatrixXd::Zero(3, 3)) == 0);
}

TEST_CASE("a large grid agrees with its points, on any number of threads", "[tensor_grid]") {
  const Basis<double> basis(modes_up_to(70), Norm::rms, {.obscuration = GENERATE(0.0, 0.3)});
  const Basis<double> threaded(basis.modes(), Norm::rms,
                               {.obscuration = basis.obscuration(), .threads = 2});
  VectorXd rho = uniform(101, 116, 0.3, 1);
  rho[0] = basis.obscuration() == 0 ? 1e-9 : 0.3;
  const VectorXd theta = uniform(107, 117, -4, 4);
  const VectorXd c = uniform(basis.size(), 118);
  const MatrixXd values = basis.synthesize(c, polar_grid(rho, theta));
  const VectorXd moments = basis.adjoint(values, polar_grid(rho, theta));
  CHECK(relative_gap(values.col(100),
                     basis.synthesize(c, polar_points(rho, VectorXd::Constant(101, theta[100])))) <
        1e-13);
  CHECK(std::abs(moments.dot(c) / values.squaredNorm() - 1) < 1e-13);
  CHECK(gap(threaded.synthesize(c, polar_grid(rho, theta)), values) == 0);
  CHECK(gap(threaded.adjoint(values, polar_grid(rho, theta)), moments) == 0);
}

TEST_CASE("angles that mirror each other give what their points do", "[tensor_grid]") {
  const Basis<double> basis(first_modes(Ordering::noll, 440), Norm::rms, {.threads = 2});
  const VectorXd rho = uniform(3, 140, 0.5, 1);
  const Index count = GENERATE(1, 6, 7, 401);
  VectorXd theta = uniform(count, 141, -2, 2);
  theta = (theta - theta.reverse()).eval();
  const auto grid = polar_grid(rho, theta);
  const auto points = polar_points(VectorXd(rho.replicate(count, 1)),
                                   VectorXd(theta.transpose().replicate(3, 1).reshaped()));
  const VectorXd c = uniform(basis.size(), 142);
  const VectorXd v = uniform(3 * count, 143);
  const MatrixXd plain = basis.matrix(points);
  CHECK(relative_gap(basis.synthesize(c, grid).reshaped(), plain * c) < 1e-13);
  CHECK(relative_gap(basis.adjoint(v, grid), plain.transpose() * v) < 1e-13);
  const MatrixXd by_theta = basis.matrix<0, 1>(points);
  CHECK(relative_gap(basis.synthesize<0, 1>(c, grid).reshaped(), by_theta * c) < 1e-13);
  CHECK(relative_gap(basis.adjoint<0, 1>(v, grid), by_theta.transpose() * v) < 1e-13);
}

TEST_CASE("a long radius takes memory in proportion to its samples", "[tensor_grid]") {
  std::vector<Mode> modes;
  for (int m = -60; m <= 60; ++m) {
    modes.push_back({std::abs(m) + 2, m});
  }
  const Basis<double> basis(modes, Norm::rms);
  const auto grid = polar_grid(uniform(3001, 154, 0, 1), vector_of({0.3, 2}));
  const MatrixXd matrix = basis.matrix(grid);
  const VectorXd c = uniform(basis.size(), 155);
  VectorXd values(matrix.rows());
  VectorXd moments(c.size());
  CHECK(heap_use([&] { basis.synthesize(c, grid, values); }).peak < 1'000'000);
  CHECK(heap_use([&] { basis.adjoint(values, grid, moments); }).peak < 1'000'000);
  CHECK(relative_gap(values, matrix * c) < 1e-13);
  CHECK(relative_gap(moments, matrix.transpose() * values) < 1e-13);
}

namespace {

/// Counts the multiplications of the angular stages.
struct CountingRunner : detail::LocalRunner<true> {
  static inline Index products = 0;

  template <class Job>
  static void run(const Job& job) {
    if constexpr (std::same_as<Job, detail::ProductJob<double>>) {
      products += job.c.rows * job.c.columns * job.a.columns;
    }
    LocalRunner::run(job);
  }
};

struct CountingCpu : detail::BackendTag {};

}  // namespace

template <>
struct zernix::detail::EngineOf<double, CountingCpu>
    : std::type_identity<HostEngine<double, CountingRunner>> {};

TEST_CASE("a quadrature's angles are folded, which halves the products", "[tensor_grid]") {
  const Basis<double, CountingCpu> basis(modes_up_to(30), Norm::rms);
  const Quadrature<double> quadrature(30);
  const auto grid = polar_grid(quadrature.rho(), quadrature.theta());
  const Index unfolded = 16 * 61 * 61;  // rings, spokes and harmonics
  const VectorXd c = uniform(basis.size(), 340);
  CountingRunner::products = 0;
  const MatrixXd weighted = basis.synthesize(c, grid).cwiseProduct(quadrature.weights());
  CHECK(std::exchange(CountingRunner::products, 0) == (unfolded + 16) / 2);
  CHECK(gap(basis.adjoint(weighted, grid), c) < 1e-13);
  CHECK(CountingRunner::products == (unfolded + 16) / 2);
}

TEST_CASE("a coordinate that is not finite spoils its own ring or spoke only", "[tensor_grid]") {
  const Basis<double> basis(modes_up_to(GENERATE(0, 30)), Norm::rms);
  const VectorXd c = uniform(basis.size(), 341);
  VectorXd rho = vector_of({0.2, 0.5, 0.9});
  VectorXd theta = vector_of({-2, -1, 1, 2});
  const MatrixXd clean = basis.synthesize(c, polar_grid(rho, theta));
  rho[1] = theta[2] = GENERATE(false, true) ? HUGE_VAL : not_a_number;
  CAPTURE(basis.size(), rho[1]);
  MatrixXd found = basis.synthesize(c, polar_grid(rho, theta));
  CHECK(found.row(1).array().isNaN().all());
  CHECK(found.col(2).array().isNaN().all());
  found.row(1) = clean.row(1);
  found.col(2) = clean.col(2);
  CHECK(relative_gap(found, clean) < 1e-14);
}
