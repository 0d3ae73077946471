// A matrix has its own loops for some lists and layouts. All must give the same bits, and write
// nothing outside their destination.
#include <algorithm>

#include <zernix/radial.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

std::vector<std::vector<Mode>> lists_of_each_shape(int degree) {
  std::vector<std::vector<Mode>> lists(8, radial_modes_up_to(degree));
  lists[1] = modes_up_to(degree / 2);
  std::ranges::reverse(lists[2]);
  std::ranges::sort(lists[3], {}, &Mode::m);
  for (Mode& mode : lists[4]) {
    mode.m = -mode.m;
  }
  lists[5].resize(lists[5].size() * 7 / 8);
  lists[6] = radial_modes_up_to(2);
  std::erase_if(lists[7], [](Mode mode) { return mode.n % 5 == 1; });
  return lists;
}

}  // namespace

TEMPLATE_TEST_CASE("every layout of the destination gets the same bits", "[radial]", double,
                   float) {
  using Vector = Eigen::VectorX<TestType>;
  using Matrix = Eigen::MatrixX<TestType>;
  const Index rows = GENERATE(1, 2, 7, 23, 24, 49, 100, 256, 3200);
  Vector rho = uniform(rows, 71, 0, 1).cast<TestType>();
  std::sort(rho.begin(), rho.begin() + rows * 3 / 4);
  if (rows % 2 == 0) {
    rho[rows / 2] = TestType(1e-30);  // its powers need scaling
  }
  for (const std::vector<Mode>& modes : lists_of_each_shape(rows < 100    ? 37
                                                            : rows < 1000 ? 19
                                                                          : 6)) {
    const Radial<TestType> plan(modes, {.threads = rows > 1000 ? 2 : 1});
    const Matrix expected = Radial<TestType>(modes, {.algorithm = Algorithm::per_mode}).matrix(rho);
    const Index columns = plan.size();
    const std::vector<std::array<Index, 3>> layouts{{0, 1, rows},        {1, 1, rows},
                                                    {3, 1, rows + 5},    {0, columns, 1},
                                                    {1, columns + 3, 1}, {0, 2, 2 * rows}};
    for (const auto& [offset, row_stride, column_stride] : layouts) {
      CAPTURE(rows, columns, offset, row_stride, column_stride);
      Vector memory = Vector::Constant(rows * row_stride + columns * column_stride + 64, 7);
      Eigen::Map<Matrix, 0, Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>> out(
          memory.data() + offset, rows, columns, {column_stride, row_stride});
      plan.matrix(rho, out);
      CHECK((out == expected));
      out.setConstant(7);
      CHECK((memory.array() == 7).all());
    }
  }
}
