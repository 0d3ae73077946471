#include <climits>
#include <set>

#include <zernix/orderings.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("orderings match their published tables", "[orderings]") {
  CHECK(first_modes(Ordering::noll, 22) ==
        std::vector<Mode>{{0, 0},  {1, 1}, {1, -1}, {2, 0}, {2, -2}, {2, 2}, {3, -1}, {3, 1},
                          {3, -3}, {3, 3}, {4, 0},  {4, 2}, {4, -2}, {4, 4}, {4, -4}, {5, 1},
                          {5, -1}, {5, 3}, {5, -3}, {5, 5}, {5, -5}, {6, 0}});
  CHECK(first_modes(Ordering::fringe, 16) == std::vector<Mode>{{0, 0},
                                                               {1, 1},
                                                               {1, -1},
                                                               {2, 0},
                                                               {2, 2},
                                                               {2, -2},
                                                               {3, 1},
                                                               {3, -1},
                                                               {4, 0},
                                                               {3, 3},
                                                               {3, -3},
                                                               {4, 2},
                                                               {4, -2},
                                                               {5, 1},
                                                               {5, -1},
                                                               {6, 0}});
  CHECK(first_modes(Ordering::ansi, 231) == modes_up_to(20));
  STATIC_REQUIRE(to_mode(Ordering::fringe, 9) == Mode{4, 0});
  STATIC_REQUIRE(to_mode(Ordering::noll, 9) == Mode{3, -3});
  STATIC_REQUIRE(to_mode(Ordering::ansi, 9) == Mode{3, 3});
  STATIC_REQUIRE(to_index(Ordering::fringe, to_mode(Ordering::noll, 11)) == 9);
}

TEST_CASE("the vendors' Fringe set differs in its last term", "[orderings]") {
  CHECK(to_mode(Ordering::fringe, 37) == Mode{6, 6});
  CHECK(to_mode(Ordering::fringe37, 37) == Mode{12, 0});
  CHECK(to_index(Ordering::fringe37, {12, 0}) == 37);
  CHECK(first_modes(Ordering::fringe37, 36) == first_modes(Ordering::fringe, 36));
  CHECK_THROWS_AS(to_mode(Ordering::fringe37, 38), std::out_of_range);
  CHECK_THROWS_AS(first_modes(Ordering::fringe37, 38), std::out_of_range);
  CHECK_THROWS_WITH(to_index(Ordering::fringe37, {6, 6}), mentions("(6, 6)"));
}

TEST_CASE("indices round-trip up to the last int", "[orderings]") {
  const auto ordering = GENERATE(Ordering::ansi, Ordering::noll, Ordering::fringe);
  int wrong = 0;
  for (int i = 0; i < 20'000; ++i) {
    for (const int index : {first_index(ordering) + i, INT_MAX - i, 1 + i * 100'003}) {
      const Mode mode = to_mode(ordering, index);
      wrong += to_index(ordering, mode) == index ? 0 : 1;
      if (ordering == Ordering::noll && mode.m != 0) {
        wrong += (mode.m > 0) == (index % 2 == 0) ? 0 : 1;
      }
      if (ordering == Ordering::fringe) {
        const long long group = 1 + (mode.n + std::abs(mode.m)) / 2;
        wrong += group * group - 2LL * std::abs(mode.m) + (mode.m < 0 ? 1 : 0) == index ? 0 : 1;
      }
    }
  }
  CHECK(wrong == 0);
  CHECK(first_modes(ordering, 0).empty());
  CHECK_THROWS_AS(to_mode(ordering, first_index(ordering) - 1), std::out_of_range);
  CHECK_THROWS_AS(to_index(ordering, {100'000, 0}), std::out_of_range);
  CHECK_THROWS_AS(to_index(ordering, {3, 2}), std::invalid_argument);
  CHECK_THROWS_AS(first_modes(ordering, -1), std::out_of_range);
}

TEST_CASE("every mode has its own classical name", "[orderings]") {
  CHECK(classical_name({0, 0}) == "piston");
  CHECK(classical_name({1, -1}) == "vertical tilt");
  CHECK(classical_name({2, 0}) == "defocus");
  CHECK(classical_name({2, -2}) == "oblique astigmatism");
  CHECK(classical_name({3, 1}) == "horizontal coma");
  CHECK(classical_name({4, 0}) == "spherical");
  CHECK(classical_name({6, 0}) == "secondary spherical");
  CHECK(classical_name({21, 9}) == "order 7 horizontal 9-foil");
  std::set<std::string> names;
  for (const Mode mode : modes_up_to(30)) {
    names.insert(classical_name(mode));
  }
  CHECK(names.size() == modes_up_to(30).size());
}

TEST_CASE("a count too large for memory is refused at once", "[orderings]") {
  CHECK_THROWS_WITH(first_modes(Ordering::noll, 2'000'000'000), mentions("268435456"));
}

TEST_CASE("a name tells the cosine from the sine, by the parity of m", "[orderings]") {
  for (const Mode mode : modes_up_to(12)) {
    if (mode.m != 0) {
      const bool odd = mode.m % 2 != 0;
      CHECK_THAT(classical_name(mode), mentions(mode.m > 0 ? (odd ? "horizontal" : "vertical")
                                                           : (odd ? "vertical" : "oblique")));
    }
  }
  CHECK(classical_name({3, -1}) == "vertical coma");
  CHECK(classical_name({4, -2}) == "secondary oblique astigmatism");
}

TEST_CASE("every mode below degree 46,340 has an index", "[orderings]") {
  const auto ordering = GENERATE(Ordering::ansi, Ordering::noll, Ordering::fringe);
  for (const int m : {-46'339, -1, 1, 46'339}) {
    CHECK(to_mode(ordering, to_index(ordering, {46'339, m})) == Mode{46'339, m});
  }
  CHECK(first_index(ordering) == (ordering == Ordering::ansi ? 0 : 1));
  CHECK(first_index(Ordering::fringe37) == 1);
}
