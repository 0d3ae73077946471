#include <zernix/basis.hpp>
#include <zernix/convert.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("converted coefficients describe the same surface", "[convert]") {
  std::vector<Mode> from = first_modes(Ordering::fringe37, 37);
  from.push_back({4, 0});
  std::vector<Mode> to = first_modes(Ordering::noll, 91);
  to.push_back({2, 2});
  const Norm from_norm = GENERATE(Norm::peak, Norm::rms);
  const Norm to_norm = GENERATE(Norm::peak, Norm::rms);
  const VectorXd c = uniform(38, 35);
  const Scatter at(6, 36);
  const VectorXd before =
      reference::polar({from, from_norm == Norm::rms}, at.rho, at.theta).high * c;
  const VectorXd after = reference::polar({to, to_norm == Norm::rms}, at.rho, at.theta).high *
                         convert(c, from, from_norm, to, to_norm);
  CHECK(relative_gap(after, before) < 2e-15);
}

TEST_CASE("dropping a non-zero term is never silent", "[convert]") {
  const std::vector<Mode> from{{0, 0}, {4, 0}};
  const std::vector<Mode> to{{1, 1}, {0, 0}};
  CHECK(gap(convert(std::vector<int>{2, 0}, from, Norm::rms, to, Norm::rms), vector_of({0, 2})) ==
        0);
  CHECK_THROWS_WITH(convert(vector_of({2, 1e-300}), from, Norm::rms, to, Norm::rms),
                    mentions("(4, 0)") && mentions("1e-300"));
  CHECK_THROWS_AS(convert(vector_of({2, not_a_number}), from, Norm::rms, to, Norm::rms),
                  std::invalid_argument);
  CHECK(gap(convert(vector_of({2, 5}), from, Norm::rms, to, Norm::rms, Dropped::discard),
            vector_of({0, 2})) == 0);
  CHECK_THROWS_AS(convert(vector_of({2}), from, Norm::rms, to, Norm::rms), std::invalid_argument);
  CHECK_THROWS_AS(convert(vector_of({0}), std::vector<Mode>{{3, 0}}, Norm::rms, to, Norm::rms),
                  std::invalid_argument);
}

TEST_CASE("a change of resolution keeps each mode's coefficient", "[convert]") {
  const auto coarse = spectral_modes({.L = 4, .M = 2, .N = 1, .symmetry = Symmetry::sin});
  const auto fine = spectral_modes({.L = 8, .M = 4, .N = 3, .indexing = Indexing::fringe});
  const VectorXd c = uniform(static_cast<Index>(coarse.size()), 37);
  const VectorXd raised = convert(c, coarse, fine);
  CHECK(raised[find_mode(fine, {3, -1, 1}).value_or(0)] ==
        c[find_mode(coarse, {3, -1, 1}).value_or(1)]);
  CHECK(!find_mode(coarse, {8, 0, 0}));
  CHECK(gap(convert(raised, fine, coarse), c) == 0);
  CHECK_THROWS_AS(convert(VectorXd::Ones(raised.size()), fine, coarse), std::invalid_argument);
}

TEST_CASE("repeats add up at a mode's first place, in the coefficients' own type", "[convert]") {
  const std::vector<Mode> from{{2, 0}, {1, 1}, {2, 0}};
  const std::vector<Mode> to{{0, 0}, {2, 0}, {1, 1}, {2, 0}};
  const auto single = convert(std::vector{1.F, 2.F, 4.F}, from, Norm::peak, to, Norm::peak);
  STATIC_REQUIRE(std::same_as<decltype(single), const Eigen::VectorXf>);
  STATIC_REQUIRE(
      std::same_as<decltype(convert(std::vector{1}, from, Norm::peak, to, Norm::peak)), VectorXd>);
  CHECK(gap(single.cast<double>(), vector_of({0, 5, 2, 0})) == 0);
  CHECK(find_mode(to, {2, 0}).value_or(0) == 1);
  CHECK(!find_mode(to, {1, -1}));
}
