// A pixel's bits depend neither on its neighbours nor on where it is stored.
#include <zernix/basis.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

namespace {

template <class S, int... D>
void check_pixel_bits(int degree, double obscuration, PixelGridOptions options) {
  const Basis<S> basis(modes_up_to(degree), Norm::rms, {.obscuration = obscuration});
  const Eigen::VectorX<S> c = uniform(basis.size(), 500).template cast<S>();
  options.fill = 7;
  const auto image_on = [&](const PixelGrid& grid) -> MatrixXd {
    const Eigen::MatrixX<S> image = basis.template synthesize<D...>(c, grid);
    return image.template cast<double>();
  };
  const MatrixXd whole = image_on(PixelGrid(75, 90, options));
  REQUIRE((whole.array() != 7).count() > 2000);
  const std::array<std::array<Index, 4>, 6> crops{{{0, 0, 75, 90},
                                                   {5, 9, 41, 67},
                                                   {30, 3, 15, 87},
                                                   {0, 40, 75, 3},
                                                   {60, 0, 1, 90},
                                                   {12, 50, 1, 1}}};
  for (const auto& [row, column, rows, columns] : crops) {
    CAPTURE(row, column);
    PixelGridOptions moved = options;
    moved.centre_row = options.centre_row.value_or(0) - static_cast<double>(row);
    moved.centre_column = options.centre_column.value_or(0) - static_cast<double>(column);
    const PixelGrid crop(rows, columns, moved);
    const MatrixXd expected = whole.block(row, column, rows, columns);
    ByRows<S> by_rows(rows, columns);
    Eigen::MatrixX<S> spread(2, rows * columns);
    basis.template synthesize<D...>(c, crop, by_rows);
    basis.template synthesize<D...>(c, crop, spread.row(1));
    CHECK(gap(image_on(crop), expected) == 0);
    CHECK(gap(by_rows.template cast<double>(), expected) == 0);
    CHECK(gap(spread.row(1).reshaped(rows, columns).template cast<double>(), expected) == 0);
  }
}

}  // namespace

TEST_CASE("a pixel has the same bits in a crop, by rows and by columns", "[chords]") {
  const PixelGridOptions options = GENERATE(
      PixelGridOptions{37, 44.5, 37}, PixelGridOptions{36.5, 44, 35},
      PixelGridOptions{.centre_row = 30.25, .centre_column = 50.125, .radius = 41.3, .y_up = false},
      PixelGridOptions{.centre_row = 37, .centre_column = 45, .radius = 35, .keep_outside = true},
      PixelGridOptions{.centre_row = 37, .centre_column = 45, .radius = 35, .obscuration = 0.2});
  const auto [degree, obscuration] =
      GENERATE(std::pair{1, 0.0}, std::pair{8, 0.0}, std::pair{21, 0.0}, std::pair{9, 0.4});
  CAPTURE(options.centre_row.value_or(0), options.keep_outside, degree, obscuration);
  check_pixel_bits<double>(degree, obscuration, options);
  check_pixel_bits<float>(degree, obscuration, options);
  check_pixel_bits<double, 0, 1>(degree, obscuration, options);
}

TEST_CASE("so it has in rows that cross many groups of columns", "[chords]") {
  const Basis<double> basis(modes_up_to(20), Norm::rms);
  const VectorXd c = uniform(basis.size(), 513);
  const Index rows = GENERATE(150, 400);
  const double centre = GENERATE(2.0, 100.3, 100.5, 147.0);
  const double obscuration = GENERATE(0.0, 0.004, 0.2);
  const PixelGrid grid(rows, 384,
                       {.centre_row = centre, .radius = 250, .obscuration = obscuration});
  ByRows<double> by_rows = MatrixXd::Constant(grid.rows(), 384, not_a_number);
  basis.synthesize(c, grid, by_rows);
  CHECK(gap(by_rows, basis.synthesize(c, grid)) == 0);
}

TEST_CASE("so it has where the coefficients do not fit the stack", "[chords][sweep]") {
  check_pixel_bits<double>(110, 0, {37, 44.5, 37});
}

TEST_CASE("and on a line too long for a table of coordinates", "[chords]") {
  const Basis<double> basis(modes_up_to(4), Norm::rms);
  const VectorXd c = uniform(15, 501);
  const MatrixXd whole = basis.synthesize(c, PixelGrid(66'001, 2, {.radius = 33'000}));
  CHECK(gap(basis.synthesize(c, PixelGrid(900, 2, {.centre_row = 32'000, .radius = 33'000})),
            whole.middleRows(1000, 900)) == 0);
}
