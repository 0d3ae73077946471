#include <zernix/detail/dense/product.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

/// Small whole numbers, whose sums are exact.
struct Operand {
  MatrixXd stored;
  detail::MatrixView<double> view;

  Operand(Index rows, Index columns, bool by_rows, unsigned seed)
      : stored((9 * uniform(rows * columns, seed)).array().round()),
        view{stored.data(), rows, columns, by_rows ? columns : 1, by_rows ? 1 : rows} {}
};

}  // namespace

TEST_CASE("the product is exact for any shape and storage", "[product]") {
  const auto [rows, depth, columns] = GENERATE(table<Index, Index, Index>(
      {{1, 1, 1}, {0, 3, 2}, {5, 0, 2}, {1, 261, 70}, {4, 9, 263}, {70, 261, 13}, {263, 7, 263}}));
  const int bits = GENERATE(range(0, 8));
  const Operand a(rows, depth, (bits & 1) != 0, 170);
  const Operand b(depth, columns, (bits & 2) != 0, 171);
  const Operand before(rows, columns, (bits & 4) != 0, 172);
  const Operand c(rows, columns, (bits & 4) != 0, 172);
  const bool upper = rows == columns && bits % 2 == 0;
  const bool subtracts = bits % 3 == 0;
  detail::LocalRunner<true>::run(
      detail::ProductJob<double>{c.view, a.view.readable(), b.view.readable(), upper, subtracts});
  Index wrong = 0;
  for (Index j = 0; j < columns; ++j) {
    for (Index i = 0; i < (upper ? j + 1 : rows); ++i) {
      double expected = before.view(i, j);
      for (Index k = 0; k < depth; ++k) {
        expected += (subtracts ? -1 : 1) * a.view(i, k) * b.view(k, j);
      }
      wrong += c.view(i, j) == expected ? 0 : 1;
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("a product of few rows is taken transposed", "[product]") {
  const Operand a(1, 200, false, 320);
  const Operand b(200, 240, false, 321);
  MatrixXd c = MatrixXd::Zero(1, 240);
  const HeapUse used = heap_use([&] {
    detail::LocalRunner<true>::run(
        detail::ProductJob<double>{{c.data(), 1, 240, 1, 1}, a.view.readable(), b.view.readable()});
  });
  CHECK(gap(c, a.stored.transpose() * b.stored.reshaped(200, 240)) == 0);
  if (detail::Widest<double>::width > 1 && used.peak > 0) {  // it is b that gets packed
    CHECK(used.peak >= 8 * b.stored.size());
  }
}
