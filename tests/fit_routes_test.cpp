// A quick route that fails its own checks hands over to a slower one, and the answer stays right.
// So these tests count how often each datum is read, which tells the routes apart.
#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

namespace {

struct CountingReader {
  Index* reads;
  double drift = 0;  // with each read
  double operator()(double value) const { return value + drift * static_cast<double>(++*reads); }
};

/// How often call(data) reads each of `size` data, of which it uses `used`.
template <class Call>
double passes_of(Index size, Index used, const Call& call, double drift = 0) {
  Index reads = 0;
  const VectorXd values = uniform(size, 176);
  CHECK(call(values.unaryExpr(CountingReader{&reads, drift})).allFinite());
  return static_cast<double>(reads) / static_cast<double>(used);
}

/// The same for a fit whose last pass must be the check of a Gram matrix. After a failed
/// factorisation it would be the reflections, and data that drift would not cost a further pass.
template <class Call>
double passes_by_gram(Index size, Index used, const Call& call) {
  const double passes = passes_of(size, used, call);
  CHECK(passes_of(size, used, call, 1e-3) >= passes + 1);
  return passes;
}

template <class Points>
double passes_of_fit(const Basis<double>& basis, const Points& points, Index size, Index used,
                     bool of_slopes) {
  const VectorXd zeros = VectorXd::Zero(size);
  const VectorXd weights = uniform(size, 177, 0.5, 2);
  return passes_by_gram(size, used, [&](const auto& data) {
    return (of_slopes ? fit(basis, points, slopes(data, zeros), weights)
                      : fit(basis, points, data, weights))
        .coefficients;
  });
}

Index pixels_inside(const PixelGrid& grid) {
  Index inside = 0;
  for (Index i = 0; i < grid.rows() * grid.columns(); ++i) {
    inside += grid.contains(i % grid.rows(), i / grid.rows()) ? 1 : 0;
  }
  return inside;
}

}  // namespace

TEST_CASE("moments need no third pass, which would be the reflections", "[fit_routes]") {
  const bool of_slopes = GENERATE(false, true);
  const double obscuration = GENERATE(0.0, 0.3);
  const Basis<double> ring(modes_up_to(GENERATE(2, 9)), Norm::peak, {.obscuration = obscuration});
  const Scatter at(5000, 174);
  CHECK(passes_of_fit(ring, cartesian_points(at.x, at.y), 5000, 5000, of_slopes) == 2);
  const PixelGrid grid(140, 140, {.radius = 80});
  CHECK(passes_of_fit(ring, grid, 140 * 140, pixels_inside(grid), of_slopes) == 2);
}

TEST_CASE("nor does the product of a matrix with itself", "[fit_routes]") {
  std::vector<Mode> thin;  // too few for the moments of their degree
  for (int n = 11; n <= 26; ++n) {
    thin.push_back({n, n % 2 == 0 ? n - 4 : -n});
  }
  const Scatter at(5000, 178);
  for (const bool of_slopes : {false, true}) {
    CHECK(passes_of_fit({thin, Norm::rms}, cartesian_points(at.x, at.y), 5000, 5000, of_slopes) ==
          2);
  }
  const FourierZernike<double> torus(spectral_modes({.L = 4, .M = 3, .N = 2}), 3);
  const VectorXd zeta = uniform(5000, 179, 0, 7);
  CHECK(passes_by_gram(5000, 5000, [&](const auto& data) {
          return fit(torus, toroidal_points(at.rho, at.theta, zeta), data).coefficients;
        }) == 2);
}

TEST_CASE("a toroidal grid takes one pass more, which looks for holes", "[fit_routes]") {
  const FourierZernike<double> torus(spectral_modes({.L = 4, .M = 3, .N = 2}), 3);
  const auto grid = toroidal_grid(VectorXd::LinSpaced(14, 0.1, 1).eval(), uniform(23, 180, 0, 6.3),
                                  uniform(17, 181, 0, 2.1));
  constexpr Index size = 14 * 23 * 17;
  CHECK(passes_by_gram(size, size,
                       [&](const auto& data) { return fit(torus, grid, data).coefficients; }) == 3);
}

TEST_CASE("a frame of an evenly weighted pupil takes one pass, along chords", "[fit_routes]") {
  const int degree = GENERATE(4, 8, 12);
  const Basis<double> basis(modes_up_to(degree), GENERATE(Norm::rms, Norm::peak));
  const PixelGrid grid = pupil(0);
  const Index size = grid.rows() * grid.columns();
  std::optional<Fitter<double>> fitter;
  const HeapUse used = heap_use([&] { fitter.emplace(basis, grid); });
  CHECK(used.kept < 8 * size);  // so no coordinates
  CHECK(passes_of(size, pixels_inside(grid), [&](const auto& data) { return fitter->fit(data); }) ==
        1);

  const auto [x, y] = coordinates_of(grid);
  fitter.emplace(basis, cartesian_points(x, y));
  CHECK(passes_of(size, pixels_inside(grid), [&](const auto& data) { return fitter->fit(data); }) ==
        1);
}

TEST_CASE("a fitter on a centred pupil keeps four small blocks", "[fit_routes]") {
  const Basis<double> basis(modes_up_to(20), Norm::rms, {.obscuration = GENERATE(0.0, 0.1)});
  const VectorXd c = uniform(basis.size(), 512);
  for (const double shift : {0.0, 1e-9, 0.25}) {
    const PixelGrid grid(64, 64, {.centre_row = 31.5 + shift, .radius = 31});
    std::optional<Fitter<double>> fitter;
    const HeapUse used = heap_use([&] { fitter.emplace(basis, grid); });
    CHECK((!counts_heap || (used.kept < 8 * 231 * 231 * 2 / 3) == (shift == 0)));
    CHECK(gap(fitter->fit((basis.matrix(grid) * c).eval()), c) < 2e-15 * fitter->condition());
  }
}

TEST_CASE("a Gaussian beam keeps a fitter's chords", "[fit_routes]") {
  const Basis<double> basis(modes_up_to(8), Norm::rms);
  const PixelGrid grid = pupil(0);
  const auto [x, y] = coordinates_of(grid);
  const VectorXd beam = (-4 * (x.array().square() + y.array().square())).exp();
  const bool of_slopes = GENERATE(false, true);
  std::optional<Fitter<double>> fitter;
  const HeapUse used =
      heap_use([&] { fitter.emplace(basis, grid, beam, FitterOptions{.slopes = of_slopes}); });
  CHECK(used.kept < 3 * 8 * pixels_inside(grid));  // the weights both ways, and no coordinates
}
