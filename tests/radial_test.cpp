#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>
#include <thread>

#include <zernix/radial.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("the scalar call gives the closed forms", "[radial]") {
  CHECK(radial(4, 0, 0.5) == -0.125);
  CHECK(radial<1>(4, 0, 0.5) == -3);
  CHECK(radial<2>(4, 0, 0.5) == 6);
  CHECK(radial<4>(4, 0, 0.3) == 144);
  CHECK(radial<5>(4, 0, 0.3) == 0);
  CHECK(radial<12>(12, -12, 0.0) == 479'001'600);
  CHECK(radial(3, -1, -2.0) == -20);
  CHECK(radial(4, 0, 0.0) == 1);
  CHECK(radial(6, 2, 0.0) == 0);
  STATIC_REQUIRE(std::is_same_v<decltype(radial(4, 0, 2)), double>);
  STATIC_REQUIRE(std::is_same_v<decltype(radial(4, 0, 0.5F)), float>);
  CHECK(radial(4, 0, 2) == 73);
  CHECK(radial(2000, 2000, 2.0) == INFINITY);
  CHECK(allocates_nothing([] { static_cast<void>(radial<2>(300, 40, 0.7)); }));
}

TEST_CASE("a mode that does not exist is named with its rule", "[radial]") {
  CHECK_THROWS_WITH(radial(-2, 0, 0.5), mentions("(-2, 0)") && mentions("negative"));
  CHECK_THROWS_WITH(radial(2, -4, 0.5), mentions("(2, -4)") && mentions("exceed"));
  CHECK_THROWS_WITH(Radial<double>({{2, 0}, {3, 2}}), mentions("(3, 2)") && mentions("even"));
  CHECK_THROWS_WITH(radial(100'002, 0, 0.5), mentions("100002") && mentions("100000"));
  CHECK_THROWS_AS(Radial<double>({{3, 2}}), std::logic_error);
  CHECK_THROWS_AS(Radial<double>({{2, 2}}, {.threads = -1}), std::logic_error);
}

TEST_CASE("lists may be sparse, unordered and repeated", "[radial]") {
  const auto algorithm = GENERATE(Algorithm::scan, Algorithm::per_mode);
  const std::vector<Mode> modes{{40, -22}, {4, 0}, {3, -1},  {4, 0}, {3, 1}, {3, -1},
                                {77, 77},  {0, 0}, {90, 22}, {3, 1}, {3, 1}};
  const Radial<double> plan(modes, {.algorithm = algorithm});
  const VectorXd rho = uniform(53, 1, -1.0, 1.0);
  CHECK(plan.algorithm() == algorithm);
  CHECK(reference::radial(modes, rho).error(plan.matrix(rho)) < 1e-15);
  CHECK(reference::radial(modes, rho, 1).relative_error(plan.matrix<1>(rho)) < 3e-15);
  const VectorXd outside = vector_of({-1.7, 1.001, 3});
  CHECK(reference::radial(modes, outside).relative_error(plan.matrix(outside)) < 1e-14);
}

TEST_CASE("sums agree with the reference matrix", "[radial]") {
  const auto algorithm = GENERATE(Algorithm::scan, Algorithm::per_mode);
  std::vector<Mode> modes = modes_up_to(9);
  for (int n = 0; n <= 150; n += 2) {
    modes.insert(modes.end(), {{n, 0}, {n + 7, -7}, {n + 20, 20}});  // chains of several segments
  }
  const Radial<double> plan(modes, {.algorithm = algorithm});
  const VectorXd rho = uniform(41, 2, 0, 1);
  const VectorXd c = uniform(plan.size(), 3);
  const VectorXd v = uniform(rho.size(), 4);
  const MatrixXd values = reference::radial(modes, rho).high;
  const MatrixXd derivatives = reference::radial(modes, rho, 1).high;
  CHECK(relative_gap(plan.synthesize(c, rho), values * c) < 3e-15);
  CHECK(relative_gap(plan.adjoint(v, rho), values.transpose() * v) < 3e-15);
  CHECK(relative_gap(plan.synthesize<1>(c, rho), derivatives * c) < 3e-15);
  CHECK(relative_gap(plan.adjoint<1>(v, rho), derivatives.transpose() * v) < 3e-15);
  const auto [sum, slope] = plan.synthesize_up_to<1>(c, rho);
  CHECK(relative_gap(sum, values * c) < 3e-15);
  CHECK(relative_gap(slope, derivatives * c) < 3e-15);
}

TEST_CASE("sums over whole chains survive the underflow of their first values", "[radial]") {
  const int m = GENERATE(1100, 98'000);
  std::vector<Mode> modes;
  for (int n = m; n <= m + 1900; n += 2) {
    modes.push_back({n, m});
  }
  const Radial<double> plan(modes);
  VectorXd rho = uniform(40, 11, m == 1100 ? 0.15 : 0.955, 1);
  rho.head(2) << 0.5, 0;
  const VectorXd low = m == 1100 ? uniform(40, 14, 0.3, 0.5) : uniform(40, 14, 0.97, 0.99);
  const MatrixXd values = plan.matrix(rho);
  const MatrixXd slopes = plan.matrix<1>(rho);
  for (const double size : {1.0, 1e110, 1e290}) {
    const VectorXd c = size * uniform(plan.size(), 12);
    const auto near = [&](const VectorXd& sums, const MatrixXd& terms, const VectorXd& weights) {
      const VectorXd bound = 1e-14 * terms.cwiseAbs() * weights.cwiseAbs();
      return ((sums - terms * weights).array().abs() <= bound.array() + size * 1e-295).all();
    };
    const VectorXd sums = plan.synthesize(c, rho);
    CHECK(near(sums, values, c));
    CHECK(near(plan.synthesize<1>(c, rho), slopes, c));
    for (Index i = 0; i < rho.size(); ++i) {
      CHECK(plan.synthesize(c, rho[i])[0] == sums[i]);
    }
    const VectorXd v = size * uniform(rho.size(), 13);
    CHECK(relative_gap(plan.adjoint(v, rho), values.transpose() * v) < 1e-14);
    CHECK(near(plan.adjoint(v, low), plan.matrix(low).transpose(), v));
  }
  const double last = plan.synthesize(VectorXd::Unit(plan.size(), plan.size() - 1), 0.5)[0];
  CHECK(std::abs(last - (m == 1100 ? 0.024485936097390717 : 0)) < 1e-15);
}

TEMPLATE_TEST_CASE("a point's bits depend on nothing else", "[radial]", double, float) {
  using Vector = Eigen::VectorX<TestType>;
  using Matrix = Eigen::MatrixX<TestType>;
  const int degree = GENERATE(24, 110);
  const Radial<TestType> plan(modes_up_to(degree));
  const Radial<TestType> threaded(plan.modes(), {.threads = 3});
  Vector rho = uniform(degree > 50 ? 150 : 2500, 5, 0, 1).cast<TestType>();
  rho.head(4) << 0, 1, TestType(1e-9), TestType(0.003);
  const Vector c = uniform(plan.size(), 6).template cast<TestType>();
  const Matrix values = plan.matrix(rho);
  const Vector sums = plan.synthesize(c, rho);

  std::vector<Index> order(static_cast<std::size_t>(rho.size()));
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return rho[a] < rho[b]; });
  const Vector sorted = rho(order);
  CHECK((plan.matrix(sorted) == Matrix(values(order, Eigen::indexing::all))));
  CHECK((plan.synthesize(c, sorted) == Vector(sums(order))));
  CHECK((threaded.matrix(rho) == values));
  CHECK((threaded.synthesize(c, rho) == sums));
  CHECK((threaded.adjoint(sums, rho) == plan.adjoint(sums, rho)));
  for (Index i = 0; i < 24; ++i) {
    CHECK((plan.matrix(rho[i]) == values.row(i)));
    CHECK(plan.synthesize(c, rho[i])[0] == sums[i]);
    CHECK((plan.matrix(rho.segment(i, i + 2)) == values.middleRows(i, i + 2)));
  }
}

TEST_CASE("a NaN stays with its point", "[radial]") {
  const Radial<double> plan(modes_up_to(6));
  const VectorXd c = uniform(plan.size(), 7);
  const VectorXd clean = uniform(30, 8, 0, 1);
  VectorXd rho = clean;
  rho[11] = not_a_number;
  auto values = plan.matrix_up_to<6>(rho);
  const auto expected = plan.matrix_up_to<6>(clean);
  for (std::size_t order = 0; order < values.size(); ++order) {
    CHECK(values[order].row(11).array().isNaN().all());
    values[order].row(11) = expected[order].row(11);
    CHECK(gap(values[order], expected[order]) == 0);
  }
  CHECK(plan.synthesize(c, rho).array().isNaN().count() == 1);
  CHECK(plan.matrix(not_a_number).array().isNaN().all());
  CHECK(std::isnan(radial(0, 0, not_a_number)));
  CHECK(std::isnan(radial<2>(1, 1, not_a_number)));
}

TEST_CASE("no modes or no points give empty results", "[radial]") {
  const Radial<double> none(std::vector<Mode>{});
  const Radial<double> some(modes_up_to(2));
  const VectorXd empty;
  const VectorXd rho = uniform(5, 9);
  CHECK(gap(none.matrix(rho), MatrixXd(5, 0)) == 0);
  CHECK(gap(none.synthesize(empty, rho), VectorXd::Zero(5)) == 0);
  CHECK(none.adjoint(rho, rho).size() == 0);
  CHECK(gap(some.matrix(empty), MatrixXd(0, 6)) == 0);
  CHECK(some.synthesize(VectorXd::Ones(6), empty).size() == 0);
  CHECK(gap(some.adjoint(empty, empty), VectorXd::Zero(6)) == 0);
}

TEST_CASE("one plan serves many threads", "[radial][shared]") {
  const Radial<double> plan(modes_up_to(30));
  const VectorXd rho = uniform(700, 10, 0, 1);
  const auto work = [&]() -> VectorXd {
    return plan.matrix(rho) * plan.adjoint(plan.synthesize(plan.matrix(0.3), rho), rho);
  };
  const VectorXd expected = work();
  std::array<VectorXd, 4> results;
  std::vector<std::thread> threads;
  threads.reserve(results.size());
  for (VectorXd& result : results) {
    threads.emplace_back([&] { result = work(); });
  }
  for (std::size_t i = 0; i < results.size(); ++i) {
    threads[i].join();
    CHECK(gap(results[i], expected) == 0);
  }
}

TEST_CASE("an infinite radius gives NaN for that point only", "[radial]") {
  const Radial<double> plan(modes_up_to(GENERATE(0, 6)));
  const VectorXd c = uniform(plan.size(), 360);
  const Index count = GENERATE(1, 2, 100);
  VectorXd rho = uniform(count, 361, 0, 1);
  const MatrixXd clean = plan.matrix(rho);
  const VectorXd sums = plan.synthesize(c, rho);
  rho[0] = GENERATE(HUGE_VAL, -HUGE_VAL);
  CHECK(plan.matrix(rho).row(0).array().isNaN().all());
  CHECK(plan.matrix<2>(rho).row(0).array().isNaN().all());
  CHECK(gap(plan.matrix(rho).bottomRows(count - 1), clean.bottomRows(count - 1)) == 0);
  CHECK(std::isnan(plan.synthesize(c, rho)[0]));
  CHECK(gap(plan.synthesize(c, rho).tail(count - 1), sums.tail(count - 1)) == 0);
  CHECK(std::isnan(radial(0, 0, rho[0])));
  CHECK(std::isnan(radial(3, 3, rho[0])));
}

TEST_CASE("a derivative's bits depend on nothing else either", "[radial]") {
  const Radial<double> plan(radial_modes_up_to(GENERATE(24, 130)));
  const Radial<double> threaded(plan.modes(), {.threads = 3});
  VectorXd rho = uniform(300, 362, 0, 1);
  rho.head(4) << 0, 1, 1e-9, 1e-200;
  const VectorXd c = uniform(plan.size(), 363);
  const MatrixXd values = plan.matrix<2>(rho);
  const VectorXd sums = plan.synthesize<1>(c, rho);
  CHECK(gap(threaded.matrix<2>(rho.reverse()), values.colwise().reverse()) == 0);
  CHECK(gap(threaded.synthesize<1>(c, rho.reverse()), sums.reverse()) == 0);
  CHECK(gap(threaded.adjoint<1>(sums, rho), plan.adjoint<1>(sums, rho)) == 0);
  for (Index i = 0; i < 8; ++i) {
    CHECK(gap(plan.matrix<2>(rho[i]), values.row(i)) == 0);
    CHECK(plan.synthesize<1>(c, rho[i])[0] == sums[i]);
  }
}

TEST_CASE("a plan keeps its options, and its copies share its tables", "[radial]") {
  const Radial<double> plan(modes_up_to(20));
  CHECK((plan.algorithm() == Algorithm::scan && plan.threads() == 1));
  CHECK(Radial<double>({{2, 0}}, {.threads = 0}).threads() == 0);
  CHECK(Portable::instruction_set() == "scalar");
  std::optional<Radial<double>> copy;
  CHECK(allocates_nothing([&] { copy.emplace(plan); }));
  CHECK((copy && &copy->modes() == &plan.modes()));
}

TEST_CASE("threads are used where they are asked for and worth it", "[radial]") {
  const auto leaves_the_caller = [](int threads, Index points) {
    std::atomic<bool> elsewhere = false;
    const VectorXd halves = VectorXd::Constant(points, 0.5);
    const auto rho = halves.unaryExpr([&, caller = std::this_thread::get_id()](double half) {
      if (std::this_thread::get_id() != caller) {
        elsewhere = true;
      }
      return half;
    });
    const Radial<double> plan(radial_modes_up_to(20), {.threads = threads});
    static_cast<void>(plan.matrix(rho));
    const int by_matrix = elsewhere.exchange(false) ? 1 : 0;
    static_cast<void>(plan.synthesize(VectorXd::Ones(plan.size()), rho));
    const int by_sum = elsewhere.exchange(false) ? 1 : 0;
    static_cast<void>(plan.adjoint(halves, rho));
    return by_matrix + by_sum + (elsewhere ? 1 : 0);
  };
  CHECK(leaves_the_caller(1, 2000) == 0);
  CHECK(leaves_the_caller(2, 20) == 0);
#if defined(_OPENMP)
  CHECK(leaves_the_caller(2, 2000) == 3);
#else
  CHECK(leaves_the_caller(2, 2000) == 0);
#endif
}

TEST_CASE("threads may race for a plan's first call, which fills its tables", "[radial][shared]") {
  const std::vector<Mode> modes = radial_modes_up_to(100);
  const MatrixXd expected = Radial<double>(modes).matrix(0.75);
  for (int round = 0; round < 10; ++round) {
    const Radial<double> plan(modes);
    std::atomic<int> waiting = 2;
    const auto first_call = [&] {
      for (--waiting; waiting > 0;) {
        std::this_thread::yield();
      }
      return plan.matrix(0.75);
    };
    MatrixXd other;
    std::thread thread([&] { other = first_call(); });
    const MatrixXd own = first_call();
    thread.join();
    CHECK(gap(own, expected) + gap(other, expected) == 0);
  }
}
