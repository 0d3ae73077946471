#include <algorithm>
#include <climits>
#include <set>
#include <sstream>

#include <zernix/modes.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("complete lists are in ANSI order", "[modes]") {
  CHECK(modes_up_to(2) == std::vector<Mode>{{0, 0}, {1, -1}, {1, 1}, {2, -2}, {2, 0}, {2, 2}});
  CHECK(radial_modes_up_to(3) == std::vector<Mode>{{0, 0}, {1, 1}, {2, 0}, {2, 2}, {3, 1}, {3, 3}});
  CHECK(modes_up_to(50).size() == 1326);
  CHECK(radial_modes_up_to(50).size() == 676);
  CHECK_THROWS_AS(modes_up_to(-1), std::logic_error);
  CHECK_THROWS_WITH(radial_modes_up_to(100'001), mentions("100001"));
}

TEST_CASE("modes compare, hash and print", "[modes]") {
  const std::vector<Mode> modes = modes_up_to(40);
  CHECK(std::is_sorted(modes.begin(), modes.end()));
  std::set<std::size_t> hashes;
  for (const Mode mode : modes) {
    hashes.insert(std::hash<Mode>{}(mode));
  }
  CHECK(hashes.size() == modes.size());
  std::ostringstream text;
  text << Mode{3, -1};
  CHECK(text.str() == "(3, -1)");
}

TEST_CASE("validity holds at the ends of int", "[modes]") {
  STATIC_REQUIRE(is_valid({max_degree, -max_degree}));
  STATIC_REQUIRE(!is_valid({max_degree + 1, 1}));
  STATIC_REQUIRE(!is_valid({4, INT_MIN}));
  STATIC_REQUIRE(!is_valid({INT_MIN, INT_MIN}));
  STATIC_REQUIRE(!is_valid({INT_MAX, -INT_MAX}));
  STATIC_REQUIRE(!is_valid({3, 0}));
}

TEST_CASE("a list too long for memory is refused at once", "[modes]") {
  CHECK_THROWS_WITH(modes_up_to(100'000), mentions("5000150001") && mentions("268435456"));
  CHECK_THROWS_AS(radial_modes_up_to(100'000), std::out_of_range);
}
