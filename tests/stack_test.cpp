// Calls must fit a thread of 128 KB, which is musl's default.
#include <algorithm>
#include <functional>

#include <zernix/zernix.hpp>

#include "support/checks.hpp"
#include "support/stack.hpp"

using namespace zernix;
using namespace support;

namespace {

constexpr std::size_t stack_limit = 112'000;

template <class S>
void check_stack_of_values() {
  const Scatter at(3000, 90);
  const Radial<S> line(radial_modes_up_to(30));
  Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows(3000, line.size());
  CHECK(peak_stack([&] { line.matrix(at.rho, by_rows); }) < stack_limit);
  CHECK(peak_stack([&] { return line.matrix(0.5); }) < stack_limit);
  CHECK(peak_stack([&] { return line.matrix(at.rho); }) < stack_limit);
  CHECK(peak_stack([&] { return line.synthesize(line.adjoint(at.x, at.rho), at.rho); }) <
        stack_limit);
  for (const Algorithm algorithm : {Algorithm::automatic, Algorithm::scan}) {
    const Basis<S> basis(modes_up_to(8), Norm::rms, {.obscuration = 0.2, .algorithm = algorithm});
    const PixelGrid grid(60, 50, {.radius = 40});
    CHECK(peak_stack([&] { return basis.matrix(grid); }) < stack_limit);
    CHECK(peak_stack([&] { return basis.synthesize(basis.adjoint(at.x, grid), grid); }) <
          stack_limit);
  }
}

}  // namespace

TEST_CASE("the measure of the stack sees a large frame", "[stack]") {
  if (can_measure_stack()) {
    CHECK(peak_stack([] {
            std::array<volatile char, 120'000> frame;
            const volatile std::size_t first = 0;  // or Clang keeps only the ends
            frame[first] = 1;
            frame.back() = 1;
          }) > stack_limit);
  }
}

TEST_CASE("values stay within the stack's limit", "[stack]") {
  if (can_measure_stack()) {
    check_stack_of_values<double>();
    check_stack_of_values<float>();
  }
}

TEST_CASE("derivatives, grids and fits stay within the stack's limit", "[stack]") {
  if (!can_measure_stack()) {
    return;
  }
  const Scatter at(3000, 91);
  const auto xy = cartesian_points(at.x, at.y);
  const auto polar = polar_points(at.rho, at.theta);
  const auto grid = polar_grid(at.rho.head(200), at.theta.head(200));
  for (const Algorithm algorithm : {Algorithm::automatic, Algorithm::scan}) {
    const Basis<double> basis(modes_up_to(6), Norm::rms, {.algorithm = algorithm});
    const VectorXd c = uniform(basis.size(), 92);
    CHECK(peak_stack([&] { return basis.matrix_up_to<2>(xy); }) < stack_limit);
    CHECK(peak_stack([&] {
            return basis.matrix_up_to<2>(polar_points(at.rho.head(3), at.theta.head(3)));
          }) < stack_limit);
    CHECK(peak_stack([&] { return basis.synthesize_up_to<2>(c, xy); }) < stack_limit);
    CHECK(peak_stack([&] { return basis.adjoint<1, 0>(at.x, xy); }) < stack_limit);
    CHECK(peak_stack([&] { return basis.synthesize(basis.adjoint(at.x, polar), polar); }) <
          stack_limit);
    CHECK(peak_stack([&] { return basis.adjoint(basis.synthesize(c, grid), grid); }) < stack_limit);
  }
  for (const int degree : {6, 102}) {  // past Newton's form too
    const Basis<double> basis({{0, 0}, {1, 1}, {2, 0}, {4, 0}, {degree, 2}}, Norm::rms);
    const VectorXd x = at.x.cwiseAbs();
    CHECK(peak_stack([&] { return fit(basis, xy, slopes(at.x, at.y)); }) < stack_limit);
    CHECK(peak_stack([&] { return Fitter(basis, cartesian_points(x, at.y)).fit(at.rho); }) <
          stack_limit);
  }
  const PixelGrid image(210, 210);
  for (const auto& [degree, obscuration] :
       {std::pair{20, 0.0}, {102, 0.0}, {20, 0.3}, {102, 0.05}}) {
    const Basis<double> basis(modes_up_to(degree), Norm::rms, {.obscuration = obscuration});
    const VectorXd c = uniform(basis.size(), 175);
    CHECK(peak_stack([&] { return basis.synthesize_up_to<2>(c, image); }) < stack_limit);
    CHECK(peak_stack([&] { return basis.adjoint<1, 0>(basis.synthesize(c, image), image); }) <
          stack_limit);
  }
  std::vector<Mode> steep = modes_up_to(90);
  steep.push_back({300, 0});
  const Basis<double> by_nodes(steep, Norm::rms);
  const PixelGrid strip(9, 9, {.radius = 2000});
  CHECK(peak_stack([&] {
          return by_nodes.synthesize_up_to<2>(by_nodes.adjoint<1, 0>(at.x.head(81), strip), strip);
        }) < stack_limit);
  for (const int degree : {255, 511}) {
    const Basis<double> highest(modes_up_to(degree), Norm::rms);
    CHECK(peak_stack([&] {
            return highest.synthesize<1, 0>(highest.adjoint<1, 0>(at.x.head(81), strip), strip);
          }) < stack_limit);
  }
  const Basis<double> basis(modes_up_to(10), Norm::rms);
  const VectorXd ones = VectorXd::Ones(210 * 210);
  CHECK(peak_stack([&] { return Fitter(basis, image, {.slopes = true}).fit(slopes(ones, ones)); }) <
        stack_limit);
  for (const double obscuration : {0.0, 0.3}) {  // with a second pass; with folded lines
    const Basis<double> own(basis.modes(), Norm::rms, {.obscuration = obscuration});
    for (const double centre : {80.0, 0.0}) {
      const PixelGrid cut(210, 210, {.centre_row = centre});
      CHECK(peak_stack([&] { return Fitter(own, cut, {.slopes = true}).fit(slopes(ones, ones)); }) <
            stack_limit);
      CHECK(peak_stack([&] { return fit(own, cut, ones); }) < stack_limit);
    }
  }
  CHECK(peak_stack([&] { return fit(basis, xy, at.rho); }) < stack_limit);
  CHECK(peak_stack([&] { return orthonormalize(basis, xy); }) < stack_limit);
  CHECK(peak_stack([&] { return shift(basis, VectorXd::Ones(66), 0.1, 0.1); }) < stack_limit);
  CHECK(peak_stack([&] { return psf(basis, ones.head(66) / 50, at.x.head(9), 0); }) < stack_limit);
  CHECK(peak_stack([&] {
          return psf_gradient(basis, ones.head(66) / 50, 0, at.x.head(40), at.y.head(40));
        }) < stack_limit);
}
