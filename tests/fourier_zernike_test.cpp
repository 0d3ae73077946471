#include <zernix/fourier_zernike.hpp>
#include <zernix/radial.hpp>

#include "common/equilibrium.hpp"
#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

/// Derivative `order` by x of F(k, periods x).
VectorXd harmonic(int k, int periods, const VectorXd& x, int order = 0) {
  const long double frequency = std::abs(k) * periods;
  const long double shift = std::numbers::pi_v<long double> / 2 * (order - (k < 0 ? 1 : 0));
  return ((x.array().cast<long double>() * frequency + shift).cos() * std::pow(frequency, order))
      .cast<double>();
}

struct TorusPoints {
  VectorXd rho;
  VectorXd theta;
  VectorXd zeta;

  /// The radial matrix, times the angular factors.
  [[nodiscard]] MatrixXd times_angles(MatrixXd matrix, const std::vector<ToroidalMode>& modes,
                                      int periods, int by_theta = 0, int by_zeta = 0) const {
    for (Index j = 0; j < matrix.cols(); ++j) {
      const ToroidalMode& mode = modes[static_cast<std::size_t>(j)];
      matrix.col(j).array() *= harmonic(mode.m, 1, theta, by_theta).array() *
                               harmonic(mode.n, periods, zeta, by_zeta).array();
    }
    return matrix;
  }
};

std::vector<Mode> sections_of(const std::vector<ToroidalMode>& modes) {
  std::vector<Mode> sections;
  sections.reserve(modes.size());
  for (const ToroidalMode& mode : modes) {
    sections.push_back({mode.l, mode.m});
  }
  return sections;
}

}  // namespace

TEST_CASE("the torus matches the reference, scattered and on a grid", "[fourier_zernike]") {
  std::vector<ToroidalMode> modes =
      spectral_modes({.L = 6, .M = 3, .N = 2, .indexing = Indexing::fringe});
  modes.insert(modes.end(),
               {{2, 0, 31}, {3, -1, -32}, {1, 1, 70}, {40, -36, -33}, {2, 0, 31}, {4, 4, 9}});
  const FourierZernike<double> torus(modes, 3,
                                     {.algorithm = GENERATE(Algorithm::scan, Algorithm::per_mode)});
  const VectorXd rho = vector_of({0, 0.4, 0.9, 1});
  const VectorXd theta = uniform(3, 42, -4, 4);
  const VectorXd zeta = uniform(5, 43, -4, 4);
  const TorusPoints all{rho.replicate(15, 1), theta.transpose().replicate(4, 5).reshaped(),
                        zeta.transpose().replicate(12, 1).reshaped()};
  const VectorXd c = uniform(torus.size(), 44);
  const VectorXd v = uniform(60, 45);
  const MatrixXd values =
      all.times_angles(reference::radial(sections_of(modes), all.rho).high, modes, 3);
  const MatrixXd mixed =
      all.times_angles(reference::radial(sections_of(modes), all.rho, 1).high, modes, 3, 2, 3);
  const auto check = [&](const auto& points) {
    CHECK(gap(torus.matrix(points), values) < 1e-13);
    CHECK(relative_gap(torus.synthesize(c, points), values * c) < 1e-13);
    CHECK(relative_gap(torus.adjoint(v, points), values.transpose() * v) < 1e-13);
    CHECK(relative_gap(torus.synthesize<1, 2, 3>(c, points), mixed * c) < 1e-13);
  };
  check(toroidal_points(all.rho, all.theta, all.zeta));
  check(toroidal_grid(rho, theta, zeta));
  CHECK(torus.matrix(toroidal_points(0.5, 0.5, not_a_number)).array().isNaN().all());
}

TEST_CASE("a grid whose angles mirror each other matches the reference", "[fourier_zernike]") {
  std::vector<ToroidalMode> modes;
  for (int k = -26; k <= 26; ++k) {
    modes.insert(modes.end(), {{std::abs(k), k, k % 3}, {2, -2, k}});
  }
  const FourierZernike<double> torus(modes, 3);
  const VectorXd rho = vector_of({0.9, 1});
  const VectorXd theta = vector_of({-2, 0, 2});
  const VectorXd zeta = vector_of({1, -0.3, 0.3, -1});
  const TorusPoints all{rho.replicate(12, 1), theta.transpose().replicate(2, 4).reshaped(),
                        zeta.transpose().replicate(6, 1).reshaped()};
  const MatrixXd values =
      all.times_angles(reference::radial(sections_of(modes), all.rho).high, modes, 3);
  const VectorXd c = uniform(torus.size(), 144);
  const VectorXd v = uniform(24, 145);
  const auto grid = toroidal_grid(rho, theta, zeta);
  CHECK(relative_gap(torus.synthesize(c, grid), values * c) < 1e-13);
  CHECK(relative_gap(torus.adjoint(v, grid), values.transpose() * v) < 1e-13);
}

TEST_CASE("a torus refuses bad modes and periods", "[fourier_zernike]") {
  CHECK_THROWS_WITH(FourierZernike<double>({{3, 0, 1}}, 5), mentions("(3, 0)"));
  CHECK_THROWS_WITH(FourierZernike<double>({{2, 0, 1}}, 0), mentions("field_periods"));
  CHECK_THROWS_AS(FourierZernike<double>({{2, 0, std::numeric_limits<int>::min()}}, 1),
                  std::out_of_range);
}

TEST_CASE("DESC's equilibria are reproduced", "[data]") {
  const bool stellarator = GENERATE(true, false);
  const auto path = data_file(stellarator ? "equilibria/w7x.txt" : "equilibria/dshape.txt");
  if (!path) {
    return;
  }
  const example::Equilibrium equilibrium = example::read_equilibrium(*path);
  const TorusPoints at{equilibrium.rho, equilibrium.theta, equilibrium.zeta};
  Resolution resolution = stellarator ? Resolution{24, 12, 12, Indexing::fringe}
                                      : Resolution{26, 13, 0, Indexing::fringe};
  for (const example::Field* field : {&equilibrium.r, &equilibrium.z}) {
    resolution.symmetry = field == &equilibrium.r ? Symmetry::cos : Symmetry::sin;
    CHECK(field->modes == spectral_modes(resolution));
    const FourierZernike<double> torus(field->modes, equilibrium.field_periods);
    CHECK(gap(torus.synthesize(field->coefficients, toroidal_points(at.rho, at.theta, at.zeta)),
              field->samples) < 1e-13);
    const MatrixXd radial = Radial<double>(sections_of(field->modes)).matrix(at.rho);
    CHECK(
        gap(at.times_angles(radial, field->modes, equilibrium.field_periods) * field->coefficients,
            field->samples) < 1e-13);
  }
}

TEST_CASE("a grid of any shape takes memory in proportion to its samples", "[fourier_zernike]") {
  const auto [rhos, thetas, zetas] =
      GENERATE(std::array<Index, 3>{{3001, 1, 1}}, std::array<Index, 3>{{150, 131, 1}},
               std::array<Index, 3>{{1, 9001, 2}}, std::array<Index, 3>{{401, 13, 2}});
  CAPTURE(rhos, thetas, zetas);
  std::vector<ToroidalMode> modes;
  for (int k = -12; k <= 12; ++k) {
    modes.insert(modes.end(), {{std::abs(k), k, k % 3}, {2, -2, k}});
  }
  const FourierZernike<double> torus(modes, 5);
  const auto grid =
      toroidal_grid(uniform(rhos, 149, 0, 1), uniform(thetas, 150), uniform(zetas, 151));
  const MatrixXd matrix = torus.matrix(grid);
  const VectorXd c = uniform(torus.size(), 152);
  const VectorXd v = uniform(matrix.rows(), 153);
  MatrixXd values = MatrixXd::Ones(2, v.size());
  MatrixXd moments = MatrixXd::Ones(2, c.size());
  CHECK(heap_use([&] { torus.synthesize(c, grid, values.row(1)); }).peak < 1'500'000);
  CHECK(relative_gap(values.row(1).transpose(), matrix * c) < 1e-13);
  CHECK(heap_use([&] { torus.adjoint(values.row(1) = v, grid, moments.row(1)); }).peak < 1'500'000);
  CHECK(relative_gap(moments.row(1).transpose(), matrix.transpose() * v) < 1e-13);
  CHECK(((values.row(0).array() == 1).all() && (moments.row(0).array() == 1).all()));
}

TEST_CASE("a point on the torus has the same bits in any place, on any threads",
          "[fourier_zernike]") {
  std::vector<ToroidalMode> modes = spectral_modes({.M = 6, .N = 3});
  modes.insert(modes.end(), {{3, -1, -40}, {120, 110, 2}});
  const FourierZernike<double> torus(modes, 5);
  const FourierZernike<double> threaded(modes, 5, {.threads = 3});
  Scatter at(600, 390);
  at.rho.head(3) << 0, 1, 1e-30;
  at.x[3] = 1e10;
  const auto points = toroidal_points(at.rho, at.theta, at.x);
  const auto back = toroidal_points(at.rho.reverse(), at.theta.reverse(), at.x.reverse());
  const VectorXd c = uniform(torus.size(), 391);
  const MatrixXd values = torus.matrix(points);
  const VectorXd sums = torus.synthesize(c, points);
  CHECK(gap(threaded.matrix(back), values.colwise().reverse()) == 0);
  CHECK(gap(threaded.synthesize(c, back), sums.reverse()) == 0);
  CHECK(gap(threaded.adjoint(sums, points), torus.adjoint(sums, points)) == 0);
  const std::array data{sums, at.x, at.y, at.theta};
  CHECK(gap(threaded.adjoint_up_to<1>(data, points), torus.adjoint_up_to<1>(data, points)) == 0);
  for (Index i = 0; i < 8; ++i) {
    const auto one = toroidal_points(at.rho[i], at.theta[i], at.x[i]);
    CHECK(gap(torus.matrix(one), values.row(i)) == 0);
    CHECK(torus.synthesize(c, one)[0] == sums[i]);
  }

  const auto grid = toroidal_grid(at.rho.head(40), at.theta.head(50), at.x.tail(60));
  const VectorXd field = torus.synthesize(c, grid);
  CHECK(gap(threaded.synthesize(c, grid), field) == 0);
  CHECK(gap(threaded.adjoint(field, grid), torus.adjoint(field, grid)) == 0);
}

TEST_CASE("adjoint_up_to sums the adjoints of all derivatives", "[fourier_zernike]") {
  std::vector<ToroidalMode> modes = spectral_modes({.L = 6, .M = 3, .N = 2});
  modes.insert(modes.end(), {{2, 2, -40}, {3, 1, 33}, {3, 1, 33}});
  const FourierZernike<double> torus(modes, 3);
  const Index size = GENERATE(1, 2, 3, 150);
  Scatter at(size, 394);
  at.rho[size / 2] = size == 1 ? 0.5 : 0;
  const auto points = toroidal_points(at.rho, at.theta, at.x);
  std::vector<VectorXd> data;
  VectorXd exact = VectorXd::Zero(torus.size());
  for (int order = 0; order <= 2; ++order) {
    for (int rho = order; rho >= 0; --rho) {
      for (int theta = order - rho; theta >= 0; --theta) {
        data.push_back(uniform(size, 395 + static_cast<unsigned>(data.size())));
        const std::array orders{rho, theta, order - rho - theta};
        exact += reference::toroidal(modes, 3, at.rho, at.theta, at.x, orders).high.transpose() *
                 data.back();
      }
    }
  }
  VectorXd back = VectorXd::Constant(torus.size(), not_a_number);
  CHECK(allocates_nothing([&] { torus.adjoint_up_to<2>(data, points, back); }));
  CHECK(relative_gap(back, exact) < 1e-14);

  const VectorXd before = back;
  data.back().resize(size + 1);
  CHECK_THROWS_WITH(torus.adjoint_up_to<2>(data, points, back), mentions("values"));
  data.pop_back();
  CHECK_THROWS_WITH(torus.adjoint_up_to<2>(data, points, back), mentions("one per derivative"));
  CHECK(gap(back, before) == 0);
}

TEST_CASE("a coordinate on the torus that is not finite stays with its point",
          "[fourier_zernike]") {
  const FourierZernike<double> torus(spectral_modes({.M = GENERATE(0, 2), .N = GENERATE(0, 2)}));
  const double bad = GENERATE(false, true) ? HUGE_VAL : not_a_number;
  CAPTURE(torus.size(), bad);
  MatrixXd places = MatrixXd::Constant(5, 3, 0.5);
  places.diagonal().setConstant(bad);
  const auto points = toroidal_points(places.col(0), places.col(1), places.col(2));
  for (const MatrixXd& values :
       {torus.matrix(points), MatrixXd(torus.synthesize(uniform(torus.size(), 392), points))}) {
    CHECK(values.topRows(3).array().isNaN().all());
    CHECK(values.bottomRows(2).allFinite());
  }
}

TEST_CASE("the torus allocates nothing with a destination, and sums no modes to zero",
          "[fourier_zernike]") {
  const FourierZernike<double> torus(spectral_modes({.M = 3, .N = 40}), 5);
  const Scatter at(100, 393);
  const auto points = toroidal_points(at.rho, at.theta, at.x);
  std::vector<MatrixXd> matrices(4, MatrixXd(100, torus.size()));
  VectorXd sums(100);
  VectorXd c(torus.size());
  CHECK(allocates_nothing([&] {
    torus.matrix_up_to<1>(points, matrices);
    torus.adjoint(at.y, points, c);
    torus.synthesize(c, points, sums);
  }));
  const FourierZernike<double> none(std::vector<ToroidalMode>{});
  CHECK(gap(none.synthesize(VectorXd(), points), VectorXd::Zero(100)) == 0);
  CHECK(gap(none.synthesize(VectorXd(), toroidal_grid(at.rho, 1, 2)), VectorXd::Zero(100)) == 0);
}

TEST_CASE("long rows are summed in batches, with the bits of single points", "[fourier_zernike]") {
  std::vector<ToroidalMode> modes = GENERATE(
      spectral_modes({.L = 12, .M = 12, .N = 12, .symmetry = Symmetry::cos}),
      spectral_modes({.L = 3, .M = 3, .N = 40}), spectral_modes({.L = 31, .M = 1, .N = 3}));
  modes.erase(modes.begin() + 17);  // its row has no twin
  modes.push_back(modes[5]);
  const FourierZernike<double> torus(modes, 3);
  const VectorXd c = uniform(torus.size(), 330);
  const Scatter at(70, 331);
  const auto points = toroidal_points(at.rho, at.theta, at.x);
  const auto sums = torus.synthesize_up_to<1>(c, points);
  MatrixXd singly(70, 4);
  for (Index i = 0; i < 70; ++i) {
    const auto own = torus.synthesize_up_to<1>(c, toroidal_points(at.rho[i], at.theta[i], at.x[i]));
    singly.row(i) << own[0], own[1], own[2], own[3];
  }
  for (Index o = 0; const VectorXd& sum : sums) {
    CHECK(gap(sum, singly.col(o++)) == 0);
  }
  const VectorXd values = torus.synthesize(c, points);
  CHECK(relative_gap(values, torus.matrix(points) * c) < 1e-13);
  CHECK(gap(torus.synthesize(-c, points), -values) == 0);

  // In a batch, the second of two twins never reads its own harmonics.
  const auto& rows = *detail::Inside::state(torus)->engine.tables().torus;
  REQUIRE(rows.batching != nullptr);
  const auto* const follower = std::find_if(rows.batching, rows.batching + rows.row_count,
                                            [](auto row) { return row.twin < row.place; });
  REQUIRE(follower != rows.batching + rows.row_count);
  const_cast<int&>(rows.terms[rows.starts[follower - rows.batching]].harmonic) ^= 1;
  CHECK((gap(torus.synthesize(c, points), values) == 0) == (detail::Widest<double>::width > 1));
}
