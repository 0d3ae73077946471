#include <future>

#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

#include <zernix/zernix.hpp>

#include "support/checks.hpp"
#include "support/stack.hpp"

using namespace zernix;
using namespace support;

namespace {

/// One row per point, and one column per derivative.
template <int Order, class S, class... Axes>
MatrixXd tabulated(const S& series, const Axes&... axes) {
  const Index count = std::min({axes.size()...});
  MatrixXd table;
  for (Index i = 0; i < count; ++i) {
    const auto row = series.template up_to<Order>(axes[i]...);
    table.conservativeResize(count, std::ssize(row));
    std::ranges::copy(row, table.row(i).begin());
  }
  return table;
}

std::vector<ToroidalMode> ragged_torus() {
  std::vector<ToroidalMode> modes =
      spectral_modes({.L = 5, .M = 3, .N = 9, .symmetry = Symmetry::cos});
  modes.insert(modes.end(),
               {{2, 0, 3}, {2, 0, 3}, {3, -1, 4}, {1, 1, -40}, {6, -2, 70}, {40, 36, 31}});
  return modes;
}

}  // namespace

TEST_CASE("a series on the radius matches the reference at any degree", "[series]") {
  const std::vector<Mode> modes{{0, 0}, {4, 0}, {3, -1}, {3, 1}, {40, 2}, {3000, 1100}};
  const VectorXd c = uniform(6, 101);
  const VectorXd rho = vector_of({0, 1e-30, 0.37, 0.5, 0.9, 1});
  const Series series(Radial<double>(modes), c);
  const MatrixXd table = tabulated<2>(series, rho);
  for (int order = 0; order <= 2; ++order) {
    CHECK(relative_gap(table.col(order), reference::radial(modes, rho, order).high * c) < 1e-14);
  }
  CHECK(series(0.37) == table(2, 0));
  CHECK(series(1) == table(5, 0));
  const Series exact(Radial<Compensated<double>>({modes[4]}), 1);
  CHECK(reference::radial({modes[4]}, rho).error(tabulated<0>(exact, rho)) < 6e-17);
}

TEST_CASE("a series on the disc and the annulus matches the reference", "[series]") {
  const double obscuration = GENERATE(0.0, 0.4);
  const Algorithm algorithm = GENERATE(Algorithm::automatic, Algorithm::scan);
  std::vector<Mode> modes = first_modes(Ordering::noll, 37);
  modes.insert(modes.end(), {{4, 0}, {17, -15}});
  const Basis<double> basis(modes, Norm::rms, {.obscuration = obscuration, .algorithm = algorithm});
  const VectorXd c = uniform(basis.size(), 102);
  Scatter at(12, 103, obscuration);
  at.x[0] = at.y[0] = 0;
  const Series series(basis, c);
  const MatrixXd table = tabulated<2>(series, at.x, at.y);
  for (int order = 0, column = 0; order <= 2; ++order) {
    for (int b = 0; b <= order; ++b) {
      const MatrixXd exact =
          reference::cartesian({modes, true, obscuration, order - b, b}, at.x, at.y).high;
      CHECK(relative_gap(table.col(column++), exact * c) < 5e-15);
    }
  }
  const MatrixXd third = reference::cartesian({modes, true, obscuration, 1, 2}, at.x, at.y).high;
  CHECK(relative_gap(tabulated<3>(series, at.x, at.y).col(8), third * c) < 5e-15);
  CHECK(gap(tabulated<0>(series, at.x, at.y), basis.synthesize(c, cartesian_points(at.x, at.y))) ==
        0);
  CHECK(std::isnan(series(0.5, not_a_number)));
  const Series single(Basis<float>(modes, Norm::rms, {.obscuration = obscuration}), c);
  CHECK(std::abs(single(at.x[1], at.y[1]) - table(1, 0)) < 2e-5);
}

TEST_CASE("a series on the torus matches the reference, as the verbs do", "[series]") {
  const std::vector<ToroidalMode> modes = ragged_torus();
  const FourierZernike<double> torus(modes, 3,
                                     {.algorithm = GENERATE(Algorithm::scan, Algorithm::per_mode)});
  const VectorXd c = uniform(torus.size(), 104);
  Scatter at(7, 105);
  at.rho.head(3) << 0, 1e-30, 1;
  const auto points = toroidal_points(at.rho, at.theta, at.x);
  const Series series(torus, c);
  const MatrixXd table = tabulated<2>(series, at.rho, at.theta, at.x);
  const auto sums = torus.synthesize_up_to<2>(c, points);
  const auto matrices = torus.matrix_up_to<1>(points);
  const auto on_grid = torus.synthesize_up_to<1>(c, toroidal_grid(at.rho[4], at.theta[4], at.x[4]));
  const std::vector<std::array<int, 3>> orders{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
                                               {2, 0, 0}, {1, 1, 0}, {1, 0, 1}, {0, 2, 0},
                                               {0, 1, 1}, {0, 0, 2}};
  for (std::size_t o = 0; o < orders.size(); ++o) {
    CAPTURE(o);
    const VectorXd exact =
        reference::toroidal(modes, 3, at.rho, at.theta, at.x, orders[o]).high * c;
    CHECK(relative_gap(table.col(static_cast<Index>(o)), exact) < 1e-14);
    CHECK(relative_gap(sums[o], exact) < 1e-14);
    if (o < matrices.size()) {
      CHECK(relative_gap(matrices[o] * c, exact) < 1e-14);
      CHECK(std::abs(on_grid[o][0] - exact[4]) < 1e-14 * exact.norm());
    }
  }
  CHECK(gap(torus.synthesize_up_to<2>(c * 1, points)[9], sums[9]) == 0);
  CHECK(torus.synthesize_up_to<2>(c, toroidal_points(at.rho[5], at.theta[5], at.x[5]))[6][0] ==
        sums[6][5]);
  CHECK(std::isnan(series(0.5, 0.5, not_a_number)));
  CHECK(allocates_nothing([&] { static_cast<void>(series.up_to<2>(0.5, 1, 2)); }));
}

TEST_CASE("the verbs on the torus stay within their stack", "[stack]") {
  if (can_measure_stack()) {
    const FourierZernike<double> torus(
        ragged_torus(), 3, {.algorithm = GENERATE(Algorithm::scan, Algorithm::per_mode)});
    const VectorXd c = uniform(torus.size(), 104);
    const Scatter many(100, 106);
    const auto all = toroidal_points(many.rho, many.theta, many.x);
    CHECK(peak_stack([&] { return torus.synthesize_up_to<2>(c, all); }) < 112'000);
    CHECK(peak_stack([&] { return torus.matrix_up_to<1>(all); }) < 112'000);
    CHECK(peak_stack([&] { return torus.adjoint(many.y, all); }) < 112'000);
    const std::vector<VectorXd> data(10, many.y);
    CHECK(peak_stack([&] { return torus.adjoint_up_to<2>(data, all); }) < 112'000);
  }
}

TEST_CASE("a series on the torus takes both signs of n, whatever the stack held", "[series]") {
  const FourierZernike<double> torus(spectral_modes({.M = 2, .N = 1}));
  const Series series(torus, VectorXd::Ones(torus.size()));
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector3d>;
  soil_stack();
  CHECK(std::abs(series(0.5, 1.0, 0.2) - 2.86323872216463) < 1e-14);
  soil_stack();
  CHECK(std::abs(series(Dual(0.5, 3, 0), 1.0, 0.2).value() - 2.86323872216463) < 1e-14);
}

TEST_CASE("a series owns what it needs, and checks its coefficients", "[series]") {
  const auto made = [] {
    return Series(Basis<double>({{2, 0}, {1, 1}}, Norm::peak), std::vector{2.0, 3.0});
  };
  const Series<double, 2> series = made();
  CHECK(std::abs(series(0.5, 0.25) - 0.75) < 1e-15);
  CHECK(allocates_nothing([&] { static_cast<void>(series.up_to<2>(0.5, 0.25)); }));
  CHECK_THROWS_WITH(Series(Radial<double>({{2, 0}}), vector_of({1, 2})), mentions("one per mode"));
  CHECK(Series(Basis<double>(std::vector<Mode>{}, Norm::rms), VectorXd())(0.1, 0.2) == 0);
  CHECK(Series(FourierZernike<double>(std::vector<ToroidalMode>{}), VectorXd())(0.1, 0.2, 0.3) ==
        0);
  STATIC_REQUIRE(!std::invocable<Series<double, 2>, double>);
}

TEST_CASE("a series takes AD numbers", "[series]") {
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector3d>;
  const Series surface(Basis<double>(modes_up_to(6), Norm::rms), uniform(28, 107));
  const auto [sag, by_x, by_y] = surface.up_to<1>(0.3, -0.6);
  const Dual dual = surface(Dual(0.3, 3, 0), Dual(-0.6, 3, 1));
  CHECK(gap(dual.derivatives(), vector_of({by_x, by_y, 0})) + std::abs(dual.value() - sag) < 1e-13);
  CHECK(std::abs(surface(0.3, Dual(-0.6, 3, 2)).derivatives()[2] - by_y) < 1e-13);

  const FourierZernike<double> torus(ragged_torus(), 3);
  const Series field(torus, uniform(torus.size(), 108));
  const auto all = field.up_to<1>(0.8, 1, 2);
  CHECK(relative_gap(field(Dual(0.8, 3, 0), Dual(1, 3, 1), Dual(2, 3, 2)).derivatives(),
                     vector_of({all[1], all[2], all[3]})) < 1e-13);
}

#if ZERNIX_HAS_SIMD
TEST_CASE("a series takes batches of any width", "[series]") {
  const Series surface(Basis<double>(modes_up_to(6), Norm::rms), uniform(28, 109));
  const FourierZernike<double> torus(ragged_torus(), 3);
  const Series field(torus, uniform(torus.size(), 110));
  const Scatter at(8, 111);
  const auto check = [&]<class Batch>(const Batch& /*kind*/) {
    const auto lanes_of = [](const Batch& batch) {
      VectorXd lanes(Batch::size);
      batch.store_unaligned(lanes.data());
      return lanes;
    };
    const Batch x = Batch::load_unaligned(at.x.data());
    const Batch rho = Batch::load_unaligned(at.rho.data());
    const VectorXd half = VectorXd::Constant(Batch::size, 0.5);
    CHECK(gap(lanes_of(surface.up_to<1>(x, 0.5)[2]), tabulated<1>(surface, at.x, half).col(2)) ==
          0);
    CHECK(relative_gap(lanes_of(field(rho, x, 0.5)), tabulated<0>(field, at.rho, at.x, half)) <
          1e-14);
  };
  check(xsimd::batch<double, detail::Architecture>(0.0));
#if defined(__AVX__)
  check(xsimd::batch<double, xsimd::sse2>(0.0));
#endif
}
#endif

namespace {

/// The general form reads these at each call. The faster forms have made their own of them.
void spoil_coefficients(const auto& series, Index count) {
  const auto* const kept = detail::Inside::state(series)->prepared().coefficients;
  std::fill_n(const_cast<double*>(kept), count, not_a_number);
}

}  // namespace

TEST_CASE("a series on the disc is in Newton's form, unless the scan is asked for", "[series]") {
  const Algorithm algorithm = GENERATE(Algorithm::automatic, Algorithm::scan);
  const Series series(Basis<double>({{2, 0}, {1, 1}}, Norm::peak, {.algorithm = algorithm}),
                      vector_of({2, 3}));
  spoil_coefficients(series, 2);
  CHECK((std::abs(series(0.5, 0.25) - 0.75) < 1e-15) == (algorithm == Algorithm::automatic));
  CHECK((std::abs(series.up_to<2>(0.5, 0.25)[3] - 8) < 1e-14) ==
        (algorithm == Algorithm::automatic));
}

TEST_CASE("a series on the torus takes its rows across the lanes", "[series]") {
  const FourierZernike<double> torus(spectral_modes({.M = 2, .N = 1}));
  const Series series(torus, VectorXd::Ones(torus.size()));
  spoil_coefficients(series, torus.size());
  for (const double value : {series(0.5, 1.0, 0.2), series.up_to<2>(0.5, 1.0, 0.2)[0]}) {
    CHECK((std::abs(value - 2.86323872216463) < 1e-14) == (detail::Widest<double>::width > 1));
  }
}

TEST_CASE("one series serves many threads, and no call allocates", "[series]") {
  const Series line(Radial<double>(modes_up_to(6)), uniform(28, 330));
  const Series surface(Basis<double>(modes_up_to(6), Norm::rms, {.algorithm = Algorithm::scan}),
                       uniform(28, 331));
  const FourierZernike<double> torus(ragged_torus(), 3);
  const Series field(torus, uniform(torus.size(), 332));
  const auto work = [&](double seed) {
    double total = 0;
    for (int i = 1; i <= 200; ++i) {
      total += line(seed / i) + surface(seed / i, 0.5) + field(seed / i, 0.5, seed);
    }
    return total;
  };
  double expected = 0;
  CHECK(allocates_nothing([&] { expected = work(0.75); }));
  auto other = std::async(std::launch::async, work, 0.75);
  const double own = work(0.5);
  CHECK(other.get() == expected);
  CHECK(own == work(0.5));
}
