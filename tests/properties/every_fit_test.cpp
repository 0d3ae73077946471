// fit, PartialFit and Fitter, on points and on pixels, against a QR factorisation in wider numbers.
#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "properties/fit_draws.hpp"
#include "support/images.hpp"

namespace {

using properties::FitDraw;
using properties::FitPixels;

/// `spread` lays out numbers of the drawn pixels as the points need them, given one for the rest.
template <class Points, class Spread>
void check_every_fit(const FitDraw& draw, const Points& points, const Spread& spread) {
  using namespace zernix;
  constexpr double bound = 16;
  const Basis<double> basis(draw.modes, draw.norm,
                            {draw.obscuration, draw.algorithm, draw.threads});
  const auto weights = spread(draw.weights, 0);
  const Eigen::VectorXd every_other =
      Eigen::VectorXd::NullaryExpr(draw.weights.size(), [](Eigen::Index i) { return i % 2 == 0; });
  const auto some = spread(draw.weights.cwiseProduct(every_other), 0);

  const auto check_result = [&](const FitResult<double>& result, const properties::Leeway& leeway) {
    CHECK(draw.error(result.coefficients, leeway) < bound);
    CHECK(std::abs(result.residual_rms - draw.residual_rms) < bound * leeway.residual_rms);
    CHECK(result.points_used == (draw.weights.array() > 0).count());
  };
  const auto check = [&](const auto& data) {
    PartialFit merged(basis);
    PartialFit rest(basis);
    merged.add(points, data, some);
    rest.add(points, data, (weights - some).eval());
    merged.merge(rest);
    check_result(fit(basis, points, data, weights), draw.of_whole);
    check_result(merged.result(), draw.of_pieces);
    const Fitter fitter(basis, points, weights, {.slopes = draw.of_slopes});
    CHECK(draw.error(fitter.fit(data), draw.of_whole) < bound);
  };
  if (draw.of_slopes) {
    check(slopes(spread(draw.data[0], NAN), spread(draw.data[1], NAN)));
  } else {
    check(spread(draw.data[0], NAN));
  }
}

template <class Image>
Image drawn_image(const Eigen::VectorXd& numbers, double elsewhere) {
  Eigen::MatrixXd image = Eigen::MatrixXd::Constant(FitPixels::rows, FitPixels::columns, elsewhere);
  for (Eigen::Index i = 0; const Eigen::Index place : properties::fit_pixels().places) {
    image(place) = numbers[i++];
  }
  return image;
}

void check_drawn_fit(unsigned seed) {
  const FitDraw draw = properties::draw_fit(seed);
  CAPTURE(seed, draw.story);
  const FitPixels& pixels = properties::fit_pixels();
  check_every_fit(draw, zernix::cartesian_points(pixels.x, pixels.y),
                  [](const Eigen::VectorXd& numbers, double /*elsewhere*/) { return numbers; });
  const zernix::PixelGrid grid(
      FitPixels::rows, FitPixels::columns,
      {FitPixels::centre_row, FitPixels::centre_column, FitPixels::radius});
  if (seed % 2 == 0) {
    check_every_fit(draw, grid, drawn_image<Eigen::MatrixXd>);
  } else {
    check_every_fit(draw, grid, drawn_image<support::ByRows<double>>);
  }
}

}  // namespace

TEST_CASE("every fit is as accurate as a QR factorisation", "[fits]") {
  for (unsigned seed = 0; seed < 40; ++seed) {
    check_drawn_fit(seed);
  }
}

TEST_CASE("pieces whose Gram matrices cancel merge as accurately", "[fits]") {
  check_drawn_fit(GENERATE(301U, 735U, 1006U));
}

TEST_CASE("every fit is so in many more draws", "[fits][sweep]") {
  for (unsigned seed = 40; seed < 400; ++seed) {
    check_drawn_fit(seed);
  }
}
