// Built with AVX2, against a library built for the baseline. It uses Eigen's products itself.
#include <cstdio>
#include <exception>

#include <zernix/dispatch.hpp>
#include <zernix/zernix.hpp>

namespace {

[[gnu::noinline]] bool fits() {
  using namespace zernix;
  const Basis<double, Dispatch> basis(modes_up_to(8), Norm::rms);
  const Eigen::VectorXd c = Eigen::VectorXd::LinSpaced(basis.size(), -1, 1);
  const Eigen::VectorXd rest = c.tail(c.size() - 1);
  bool right = true;
  for (const Index side : {14, 100}) {  // by reflections, and by moments
    const PixelGrid grid(side, side);
    const Eigen::MatrixXd images = basis.matrix(grid) * c.replicate(1, 30);
    PartialFit total(basis);
    total.add(grid, images.col(0));
    total.merge(total);
    const auto gradient = slopes(basis.synthesize<1, 0>(c, grid), basis.synthesize<0, 1>(c, grid));
    right = right && (total.result().coefficients - c).norm() < 1e-12 &&
            (fit(basis, grid, gradient).coefficients.tail(rest.size()) - rest).norm() < 1e-12;
  }
  for (const double radius : {20.0, 80.0}) {  // the second keeps its reflections
    const PixelGrid patch(41, 41, {.radius = radius});
    right = right && (Fitter(basis, patch).fit(basis.synthesize(c, patch)) - c).norm() < 1e-8;
  }
  const FourierZernike<double, Dispatch> torus({{1, 1, 1}, {2, 0, -1}});
  const auto flux = toroidal_points(c, c, c);
  const auto field = torus.synthesize_up_to<1>(c.head(2), flux);
  right = right && (fit(torus, flux, field[0]).coefficients - c.head(2)).norm() < 1e-12 &&
          std::abs(strehl(basis, 0 * c) - 1) < 1e-12;
  const Quadrature<double> quadrature(8);
  return right &&
         (analyze(basis, quadrature, basis.synthesize(c, quadrature.grid())) - c).norm() < 1e-12;
}

}  // namespace

int main() try {
  if (!__builtin_cpu_supports("avx2")) {
    return 77;
  }
  return fits() ? 0 : 1;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
