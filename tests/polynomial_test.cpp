#include <cstdint>

#include <boost/multiprecision/cpp_int.hpp>

#include <zernix/polynomial.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;
using boost::multiprecision::cpp_int;

TEST_CASE("integer coefficients match the closed forms", "[polynomial]") {
  CHECK(radial_coefficients<int>(0, 0) == std::vector<int>{1});
  CHECK(radial_coefficients<int>(4, 0) == std::vector<int>{1, 0, -6, 0, 6});
  CHECK(radial_coefficients<int>(5, -1) == std::vector<int>{0, 3, 0, -12, 0, 10});
  CHECK(reference::coefficients({6, 2}) ==
        std::vector<std::string>{"0", "0", "6", "0", "-20", "0", "15"});
  CHECK_THROWS_AS(radial_coefficients<int>(4, 1), std::invalid_argument);
}

TEMPLATE_TEST_CASE("integer coefficients are exact or refused", "[polynomial]", std::int8_t,
                   std::int32_t, std::int64_t, cpp_int) {
  std::vector<Mode> modes = radial_modes_up_to(64);
  modes.insert(modes.end(), {{127, 125}, {128, 126}, {400, 2}, {1000, 996}});
  int wrong = 0;
  for (const Mode mode : modes) {
    std::vector<cpp_int> expected;
    bool fits = true;
    for (const std::string& digits : reference::coefficients(mode)) {
      expected.emplace_back(digits);
      if constexpr (std::is_integral_v<TestType>) {
        fits &= expected.back() <= std::numeric_limits<TestType>::max() &&
                expected.back() >= std::numeric_limits<TestType>::min();
      }
    }
    try {
      const auto given = radial_coefficients<TestType>(mode.n, mode.m);
      wrong += std::equal(given.begin(), given.end(), expected.begin(), expected.end()) ? 0 : 1;
    } catch (const std::out_of_range&) {
      wrong += fits ? 1 : 0;
    }
  }
  CHECK(wrong == 0);
}
