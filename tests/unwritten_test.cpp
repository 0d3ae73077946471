// The preset sanitize fills new memory with NaN, so that a test fails if it rests on a number that
// was never written. This shows that it does.
#include <zernix/detail/base/arena.hpp>

#include "support/checks.hpp"

TEST_CASE("a number that was never written is NaN", "[unwritten]") {
  zernix::detail::Array<double, 100> on_stack;
  CHECK(std::isnan(on_stack[37]));
  zernix::detail::Array<zernix::detail::Widest<float>, 4> lanes;
  CHECK(std::isnan(lanes[3].sum().v));
  zernix::detail::Arena arena;
  CHECK(std::isnan(arena.reserve<double>(1'000'000)[999'999]));
  CHECK(std::isnan(Eigen::VectorXf(1000)[999]));
}
