// Sums and adjoints on images that are large enough for chords.
#include <zernix/basis.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

namespace {

/// Some pixels of an aperture: the worst are at its edges. Pixels beyond those are in `others`.
struct Probes {
  std::vector<Index> own;
  std::vector<Index> others;

  Probes(const PixelGrid& grid, double obscuration) {
    for (Index i = 0; i < grid.rows() * grid.columns(); ++i) {
      const double rho = std::hypot(grid.x(i / grid.rows()), grid.y(i % grid.rows()));
      const double from_edge = std::min(std::abs(1 - rho), std::abs(rho - obscuration));
      if (grid.contains(i % grid.rows(), i / grid.rows()) &&
          i % (from_edge * grid.radius() < 0.5 ? 7 : 1009) == 0) {
        (rho <= 1 && rho >= obscuration ? own : others).push_back(i);
      }
    }
  }
};

reference::Table exact_at(const std::vector<Index>& pixels, const PixelGrid& grid,
                          const reference::Disc& disc) {
  VectorXd x(pixels.size());
  VectorXd y(x.size());
  for (Index i = 0; const Index pixel : pixels) {
    x[i] = grid.x(pixel / grid.rows());
    y[i++] = grid.y(pixel % grid.rows());
  }
  if (disc.modes[0].n > 100) {  // rounding rho takes under a tenth of the bound
    const auto angle = [](double across, double up) { return std::atan2(up, across); };
    const auto radius = [](double across, double up) { return std::hypot(across, up); };
    return reference::polar(disc, x.binaryExpr(y, radius), x.binaryExpr(y, angle));
  }
  return reference::cartesian(disc, x, y);
}

VectorXd picked(const MatrixXd& image, const std::vector<Index>& pixels) {
  VectorXd values(pixels.size());
  for (Index i = 0; const Index pixel : pixels) {
    values[i++] = image(pixel);
  }
  return values;
}

/// Enough modes for chords, of which the reference needs only the first few.
struct Steep {
  std::vector<Mode> first;
  std::vector<Mode> all;

  explicit Steep(int n) : first{{n, n % 2}, {n, -n}, {n - 1, 1 - n % 2}, {1, -1}}, all(first) {
    for (const Mode mode : modes_up_to(n)) {
      all.push_back(mode);
    }
  }

  [[nodiscard]] VectorXd padded(const VectorXd& c) const {
    VectorXd whole = VectorXd::Zero(std::ssize(all));
    whole.head(c.size()) = c;
    return whole;
  }
};

template <class S>
void check_bound(const PixelGrid& grid, int degree, double obscuration) {
  using Image = Eigen::MatrixX<S>;
  const Steep steep(degree);
  const Basis<S> basis(steep.all, Norm::peak, {.obscuration = obscuration});
  const Probes probes(grid, obscuration);
  const reference::Disc disc{steep.first, false, obscuration};
  const reference::Table exact = exact_at(probes.own, grid, disc);
  const double ulps = 2 * std::pow(std::max(degree, 20), 2) * std::numeric_limits<S>::epsilon();
  const double bound = std::same_as<S, double> && degree <= 20 ? 1e-13 : ulps;
  Image image(grid.rows(), grid.columns());
  ByRows<S> by_rows = image;
  for (Index j = 0; j < 3; ++j) {
    const VectorXd c = VectorXd::Unit(4, j);
    basis.synthesize(steep.padded(c), grid, image);
    basis.synthesize(steep.padded(c), grid, by_rows);
    CHECK(exact.times(c).error(picked(image.template cast<double>(), probes.own)) < bound);
    CHECK(exact.times(c).error(picked(by_rows.template cast<double>(), probes.own)) < bound);
    CHECK(misplaced_fill(grid, image.template cast<double>()) == 0);
    CHECK(misplaced_fill(grid, by_rows.template cast<double>()) == 0);
  }

  image *= 0;  // and NaN outside
  const VectorXd values = uniform(std::ssize(probes.own), 160).cast<S>().template cast<double>();
  for (Index i = 0; const Index pixel : probes.own) {
    image(pixel) = static_cast<S>(values[i++]);
  }
  const VectorXd moments = exact.high.transpose() * values;
  for (const auto& found : {basis.adjoint(image, grid), basis.adjoint(by_rows = image, grid)}) {
    CHECK(gap(found.head(4).template cast<double>(), moments) < bound * values.norm());
  }

  // The adjoint's bound is nearest to being reached by a lone pixel.
  for (Index i = 0; i < std::ssize(probes.own); i += std::ssize(probes.own) / 4 + 1) {
    image.setZero();
    image(probes.own.at(static_cast<std::size_t>(i))) = 1;
    CHECK(gap(basis.adjoint(image, grid).head(4).template cast<double>(),
              exact.high.row(i).transpose()) < bound);
  }
}

}  // namespace

TEST_CASE("chords keep their bound on any pupil", "[chords]") {
  const int shape = GENERATE(range(0, 4));
  const auto [degree, obscuration] =
      GENERATE(std::pair{2, 0.0}, std::pair{9, 0.3}, std::pair{20, 0.0});
  CAPTURE(shape, degree, obscuration);
  check_bound<double>(pupil(shape), degree, obscuration);
  check_bound<float>(pupil(shape), degree, obscuration);
}

TEST_CASE("chords keep their bound at every degree", "[chords][sweep]") {
  const int degree = GENERATE(range(3, 23), values({33, 40}));
  const double obscuration = GENERATE(0.0, 0.7);
  CAPTURE(degree, obscuration);
  check_bound<double>(pupil(0), degree, obscuration);
  check_bound<double>(PixelGrid(65, 65, {.fill = not_a_number}), degree, obscuration);
}

TEST_CASE("chords keep their bound at high degree, and on long lines", "[chords][sweep]") {
  check_bound<double>(pupil(0), 100, 0);
  check_bound<float>(pupil(0), 60, 0);
  check_bound<float>(
      PixelGrid(257, 40, {.centre_column = 128, .radius = 128, .fill = not_a_number}), 140, 0);
  check_bound<double>(
      PixelGrid(301, 24, {.centre_column = 150, .radius = 150, .fill = not_a_number}), 255, 0);
  check_bound<float>(PixelGrid(401, 9, {.centre_column = 170, .radius = 200, .fill = not_a_number}),
                     380, 0);
  check_bound<double>(PixelGrid(380, 390, {.radius = 187.3, .fill = not_a_number}), 201, 0);
  check_bound<double>(
      PixelGrid(2000, 12, {.centre_column = -700.2, .radius = 1200.5, .fill = not_a_number}), 511,
      0);
  check_bound<double>(PixelGrid(2500, 3, {.radius = 1200.5, .fill = not_a_number}), 20, 0);
  check_bound<double>(PixelGrid(70'000, 2, {.radius = 34'000, .fill = not_a_number}), 5, 0);
  check_bound<double>(PixelGrid(3, 2500, {.radius = 1200.5, .fill = not_a_number}), 20, 0);
}

TEST_CASE("pixels beyond the aperture are as accurate as scattered points", "[chords]") {
  const Steep steep(20);
  const PixelGrid grid = pupil(3);
  const Basis<double> basis(steep.all, Norm::peak, {.obscuration = 0.6});
  const std::vector<Index> beyond = Probes(grid, 0.6).others;
  const VectorXd c = VectorXd::Unit(4, 0);
  const VectorXd exact = exact_at(beyond, grid, {steep.first, false, 0.6}).times(c).high;
  const VectorXd found = picked(basis.synthesize(steep.padded(c), grid), beyond);
  CHECK(exact.cwiseAbs().maxCoeff() > 1e6);
  CHECK(gap((found - exact).cwiseQuotient(exact.cwiseAbs().cwiseMax(1)), 0 * exact) < 1e-12);
}

TEST_CASE("chords give derivatives, into any strides", "[chords]") {
  const int degree = GENERATE(5, 20);
  const Steep steep(degree);
  const PixelGrid grid = pupil(0);
  const Basis<double> basis(steep.all, Norm::rms);
  const std::vector<Index> pixels = Probes(grid, 0).own;
  const VectorXd c = uniform(4, 161);
  MatrixXd all(3, grid.rows() * grid.columns());
  basis.synthesize_up_to<1>(steep.padded(c), grid, std::array{all.row(0), all.row(1), all.row(2)});
  for (int o = 0; o < 3; ++o) {
    const auto exact = exact_at(pixels, grid, {steep.first, true, 0, o == 1, o == 2});
    CHECK(relative_gap(picked(all.row(o), pixels), exact.times(c).high) < 1e-13);
    if (o == 2) {
      VectorXd image = VectorXd::Zero(all.cols());
      for (const Index pixel : pixels) {
        image[pixel] = 1;
      }
      CHECK(relative_gap(basis.adjoint<0, 1>(image, grid).head(4),
                         exact.high.colwise().sum().transpose()) < 1e-13);
    }
  }
}

TEST_CASE("chords give higher derivatives and their transposes, by rows too", "[chords]") {
  const double obscuration = GENERATE(0.0, 0.3);
  const Steep steep(GENERATE(1, 11));
  const PixelGrid grid(64, 64);
  const Basis<double> basis(steep.all, Norm::rms, {.obscuration = obscuration});
  const std::vector<Index> pixels = Probes(grid, obscuration).own;
  const VectorXd c = uniform(4, 510);
  const VectorXd values = uniform(std::ssize(pixels), 511);
  MatrixXd image = MatrixXd::Zero(64, 64);
  for (Index i = 0; const Index pixel : pixels) {
    image(pixel) = values[i++];
  }
  const auto sums = basis.synthesize_up_to<2>(steep.padded(c), grid);
  for (int by_y = 0; by_y < 3; ++by_y) {
    const auto exact = exact_at(pixels, grid, {steep.first, true, obscuration, 2 - by_y, by_y});
    CHECK(gap(picked(sums.at(static_cast<std::size_t>(3 + by_y)), pixels), exact.times(c).high) <=
          1e-13 * exact.high.cwiseAbs().maxCoeff());
  }
  const MatrixXd exact = exact_at(pixels, grid, {steep.first, true, obscuration, 1, 1}).high;
  for (const VectorXd& found :
       {basis.adjoint<1, 1>(image, grid), basis.adjoint<1, 1>(ByRows<double>(image), grid)}) {
    CHECK(gap(found.head(4), exact.transpose() * values) <= 1e-12 * exact.cwiseAbs().maxCoeff());
  }
}

TEST_CASE("the disc takes Koornwinder's basis, whatever the image's size", "[chords]") {
  const PixelGrid grid = GENERATE(PixelGrid(16, 16), PixelGrid(64, 64), pupil(1));
  const Basis<double> basis(modes_up_to(GENERATE(2, 8, 20)), Norm::rms);
  const VectorXd piston = VectorXd::Unit(basis.size(), 0);
  const MatrixXd ones = basis.synthesize(piston, grid);
  const double count = basis.adjoint(ones, grid)[0];
  detail::Inside::state(basis)->engine.tables().koornwinder->shares[0] = 2;
  CHECK(gap(without_nan(basis.synthesize(piston, grid)), 2 * without_nan(ones)) == 0);
  CHECK(basis.adjoint(ones, grid)[0] == 2 * count);
}

TEST_CASE("a line that only touches the rim has its pixel, even off the axis", "[chords]") {
  const double across = GENERATE(0.0, 2e-13);
  const PixelGrid grid(101, 101, {50 + GENERATE(0.0, 1e-6, 4.6e-6), 50 + across, 50});
  const double obscuration = GENERATE(0.0, 0.1);
  const Steep steep(50);
  const Basis<float> basis(steep.all, Norm::peak, {.obscuration = obscuration});
  MatrixXd image = MatrixXd::Zero(101, 101);
  image(50, 100) = 1;
  const MatrixXd exact = (grid.contains(50, 100) ? 1 : 0) *
                         exact_at({50 + 101 * 100}, grid, {steep.first, false, obscuration}).high;
  const MatrixXd found = basis.adjoint(image, grid).cast<double>();
  CHECK(found.allFinite());
  CHECK(gap(found.topRows(4), exact.transpose()) < 1e-4);
  CHECK(std::abs(double{basis.synthesize(steep.padded(VectorXd::Unit(4, 0)), grid)(50, 100)} -
                 exact(0)) < 1e-4);
}

TEST_CASE("chords allocate nothing, and threads change no bit", "[chords]") {
  const PixelGrid grid = pupil(GENERATE(0, 1));
  const Basis<double> one(modes_up_to(20), Norm::rms);
  const Basis<double> three(one.modes(), Norm::rms, {.threads = 3});
  const VectorXd c = uniform(one.size(), 162);
  MatrixXd image(grid.rows(), grid.columns());
  VectorXd moments(one.size());
  CHECK(allocates_nothing([&] {
    three.synthesize(c, grid, image);
    three.adjoint(image, grid, moments);
  }));
  CHECK(gap(without_nan(one.synthesize(c, grid)), without_nan(image)) == 0);
  CHECK(gap(one.adjoint(image, grid), moments) == 0);
}

TEST_CASE("the scan gives a pixel the bits of a scattered point, and chords do not", "[chords]") {
  const PixelGrid grid = pupil(0);
  const VectorXd c = uniform(28, 163);
  const double obscuration = GENERATE(0.0, 0.3);
  const auto [x, y] = coordinates_of(grid);
  for (const Algorithm algorithm : {Algorithm::scan, Algorithm::automatic}) {
    const Basis<double> basis(modes_up_to(6), Norm::rms,
                              {.obscuration = obscuration, .algorithm = algorithm});
    const VectorXd image = basis.synthesize(c, grid).reshaped();
    const double most =
        gap(without_nan(image - basis.synthesize(c, cartesian_points(x, y))), 0 * x);
    CHECK((algorithm == Algorithm::scan ? most == 0 : most > 0 && most < 1e-12));
  }
}

TEST_CASE("a constant image is exact", "[chords]") {
  const PixelGrid grid = GENERATE(PixelGrid(256, 256), PixelGrid(33, 33), pupil(1), pupil(3));
  const auto [degree, obscuration] =
      GENERATE(std::pair{0, 0.0}, std::pair{2, 0.0}, std::pair{7, 0.3}, std::pair{8, 0.0},
               std::pair{30, 0.0});
  CAPTURE(degree);
  const auto check = [&]<class S>(const Basis<S>& basis, S level) {
    const Eigen::VectorX<S> c = level * Eigen::VectorX<S>::Unit(basis.size(), 0);
    const Eigen::MatrixX<S> image = basis.synthesize(c, grid);
    ByRows<S> by_rows = image;
    basis.synthesize(c, grid, by_rows);
    Index wrong = 0;
    for (Index i = 0; i < image.size(); ++i) {
      const Index row = i % grid.rows();
      const Index column = i / grid.rows();
      const bool exact = image(row, column) == level && by_rows(row, column) == level;
      wrong += grid.contains(row, column) && !exact ? 1 : 0;
    }
    CHECK(wrong == 0);
  };
  for (const double level : {1.0, -0.3}) {
    check(Basis<double>(modes_up_to(degree), Norm::rms, {.obscuration = obscuration}), level);
    check(Basis<float>(modes_up_to(degree), Norm::peak, {.obscuration = obscuration}),
          static_cast<float>(level));
  }
}
