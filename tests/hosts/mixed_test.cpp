// Two files with different flags call zernix in one program; see part.cpp.
#include <cmath>
#include <limits>
#include <set>
#include <string>

#include "part.hpp"
#include "support/catch.hpp"
#include "support/run.hpp"

const Part* parts = nullptr;

TEST_CASE("each file gets the right numbers, whichever was linked first", "[mixed]") {
  const std::array bad{std::numeric_limits<double>::quiet_NaN(),
                       std::numeric_limits<double>::infinity()};
  REQUIRE((parts != nullptr && parts->next != nullptr));
#if defined(__x86_64__)
  if ((parts->needs_avx2 || parts->next->needs_avx2) && !__builtin_cpu_supports("avx2")) {
    support::skip("this processor has no AVX2");
    return;
  }
#endif
  std::set<std::string> plan_types;
  for (const Part* part = parts; part != nullptr; part = part->next) {
    CAPTURE(part->name);
    Findings found{};
    part->find(found, bad.data());
    for (const double value : found.at_high_degree) {
      CHECK(std::abs(value - 0.024485936097390717) < (part->strict ? 1e-14 : 1e-12));
    }
    CHECK(std::abs(found.near_rim - std::pow(0.99999, 100'000)) < (part->strict ? 2e-16 : 1e-10));
    const std::array expected{1.0, 0.0, 0.0, 2.0};
    for (std::size_t j = 0; j < expected.size(); ++j) {
      CHECK(std::abs(found.with_holes[j] - expected[j]) < 1e-13);
    }
    CHECK((found.determined && found.not_finite == 2));
    CHECK(std::isnan(found.undetermined));
    CHECK(found.refuses_nan_options);
    plan_types.insert(found.plan_type);
  }
  // A plan cannot pass between instruction sets, but can between strict and fast arithmetic.
  CHECK(plan_types.size() == (parts->needs_avx2 == parts->next->needs_avx2 ? 1U : 2U));
}
