// A kernel family that declines a job leaves it to the tiles, which give the same answer. So these
// tests show that each family takes the jobs that it is for. Where it has tables, they spoil those,
// and the public call must go wrong.
#include <zernix/basis.hpp>
#include <zernix/radial.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

namespace {

const auto& tables_of(const auto& plan) { return detail::Inside::state(plan)->engine.tables(); }

/// Offers each job to the families in their order, but for the last, which is the tiles.
struct RunnerWithoutTiles : detail::LocalRunner<true> {
  static_assert(std::derived_from<detail::Family<detail::family_ranks - 1>, detail::TileFamily>);

  template <int Rank = 0, class Job>
  static void run(const detail::Evaluation<double, Job>& call) {
    using Family = detail::Family<Rank>;
    const detail::Threads one{1};
    if constexpr (requires { Family::template run<Lanes<double>>(call.tables, call.job, one); }) {
      if (Family::template run<Lanes<double>>(call.tables, call.job, one)) {
        return;
      }
    }
    if constexpr (Rank + 2 < detail::family_ranks) {
      run<Rank + 1>(call);
    }
  }
};

struct WithoutTiles : detail::BackendTag {};

}  // namespace

template <>
struct zernix::detail::EngineOf<double, WithoutTiles>
    : std::type_identity<HostEngine<double, RunnerWithoutTiles>> {};

TEMPLATE_TEST_CASE("chains across the lanes take a few points, and a matrix by rows", "[families]",
                   double, float) {
  constexpr Index width = detail::Widest<TestType>::width;
  const int degree = GENERATE(3, 50, 100);
  const Radial<TestType> plan(radial_modes_up_to(degree));
  auto* const tables = static_cast<detail::AcrossTables<TestType>*>(
      tables_of(plan).of_family[detail::AcrossFamily::rank]);
  REQUIRE((tables != nullptr) == (width > 1));
  if (tables == nullptr) {
    return;
  }
  const VectorXd rho = uniform(width + 5, 300, 0.7, 1).cast<float>().cast<double>();
  const MatrixXd exact = reference::radial(plan.modes(), rho).high;
  const auto right = [&](Index rows, auto out) {
    out.setConstant(rows, plan.size(), 7);
    plan.matrix(rho.head(rows), out);
    return gap(out.template cast<double>(), exact.topRows(rows)) <
           16 * std::numeric_limits<TestType>::epsilon();
  };
  for (const bool whole : {true, false}) {
    CAPTURE(degree, whole);
    CHECK(right(1, Eigen::MatrixX<TestType>()) == whole);
    CHECK(right(std::max<Index>(width / 4, 1), Eigen::MatrixX<TestType>()) == whole);
    CHECK(right(width, Eigen::MatrixX<TestType>()));
    CHECK(right(rho.size(), ByRows<TestType>()) == whole);
    CHECK(right(rho.size(), Eigen::MatrixX<TestType>()));
    tables->group_count = 0;
  }
}

TEST_CASE("the matrix and the adjoint at one point need no tile", "[families]") {
  const std::vector<Mode> modes{{0, 0}, {7, -3}, {30, 4}, {7, 3}};
  const Basis<double, WithoutTiles> basis(modes, Norm::rms, {.algorithm = Algorithm::scan});
  const Scatter at(2, 301);
  MatrixXd out = MatrixXd::Constant(2, 4, not_a_number);
  basis.matrix<2, 0>(cartesian_points(at.x, at.y), out);
  CHECK(out.array().isNaN().all());
  for (Index i = 0; i < 2; ++i) {
    basis.matrix(cartesian_points(at.x[i], at.y[i]), out.row(i));
  }
  const reference::Table exact = reference::cartesian({modes, true}, at.x, at.y);
  CHECK(exact.relative_error(out) < 5e-15);
  CHECK(basis.adjoint(at.rho, cartesian_points(at.x, at.y)).isZero(0));
  CHECK(gap(basis.adjoint(2, cartesian_points(at.x[0], at.y[0])),
            2 * exact.high.row(0).transpose()) < 1e-13);
}

TEST_CASE("a small matrix needs no tile, and has the bits of single points", "[families]") {
  constexpr Index width = detail::Widest<double>::width;
  const auto [modes, has_blocks] =
      GENERATE(table<std::vector<Mode>, bool>({{first_modes(Ordering::noll, 37), true},
                                               {{{0, 0}, {1, 1}, {3, -1}, {2, -2}}, true},
                                               {{{3, 3}, {5, -3}, {11, 11}}, false}}));
  const Basis<double, WithoutTiles> basis(modes, Norm::rms);
  Scatter at(20 * width + 3, 306);
  at.x[9 * width] = at.y[9 * width] = 1e-40;  // its block needs care
  MatrixXd singly(at.x.size(), basis.size());
  for (Index i = 0; i < singly.rows(); ++i) {
    basis.matrix(cartesian_points(at.x[i], at.y[i]), singly.row(i));
  }
  for (Index rows = 2; rows <= (has_blocks ? singly.rows() : 2 * width) && width > 1;
       rows += rows == 2 * width ? 4 * width : 1) {
    CAPTURE(rows);
    MatrixXd wanted = MatrixXd::Constant(rows + 2 * width, basis.size(), 7);
    MatrixXd out = wanted;
    wanted.middleRows(rows % width, rows) = singly.topRows(rows);
    basis.matrix(cartesian_points(at.x.head(rows), at.y.head(rows)),
                 out.middleRows(rows % width, rows));
    CHECK(gap(out, wanted) == 0);
  }
}

TEST_CASE("radial blocks serve either sign of m, and leave out points that need care",
          "[families]") {
  const Radial<double, WithoutTiles> plan(
      GENERATE(modes_up_to(8), std::vector<Mode>{{0, 0}, {1, -1}, {3, -1}, {2, 2}, {4, -2}}));
  if constexpr (detail::Widest<double>::width > 1) {
    VectorXd rho = VectorXd::LinSpaced(171, 0, 1.2);
    rho[45] = 1e-39;
    rho[130] = -1e-160;
    MatrixXd singly(rho.size(), plan.size());
    for (Index i = 0; i < rho.size(); ++i) {
      plan.matrix(rho.segment(i, 1), singly.row(i));
    }
    MatrixXd out = MatrixXd::Constant(rho.size(), plan.size(), not_a_number);
    plan.matrix(rho, out);
    CHECK(gap(out, singly) == 0);
    CHECK(gap(out, reference::radial(plan.modes(), rho).high) < 1e-13);
  }
}

TEST_CASE("a small matrix goes in blocks, whose loop counts its own steps", "[families]") {
  const Radial<double, WithoutTiles> plan({{0, 0}, {2, 0}, {4, 0}, {6, 0}});
  if constexpr (detail::Widest<double>::width > 1) {
    const VectorXd rho =
        GENERATE(uniform(96, 307, 0, 0.7), uniform(96, 308, 0.71, 1), uniform(96, 309, 0, 1));
    const_cast<detail::Tap<double>&>(tables_of(plan).schedule.taps[2]).k = 1;
    alignas(64) std::array<double, std::size_t{96} * 4> memory{};
    Eigen::Map<MatrixXd> out(memory.data(), 96, 4);
    plan.matrix(rho, out);
    CHECK(gap(out, reference::radial(plan.modes(), rho).high) < 1e-15);
  }
}

TEST_CASE("blocks leave many columns that are whole pages apart to the tiles", "[families]") {
  const auto [stride, columns, in_blocks] =
      GENERATE(table<Index, int, bool>({{512, 12, true}, {512, 13, false}, {520, 13, true}}));
  CAPTURE(stride, columns);
  const Basis<double, WithoutTiles> basis(first_modes(Ordering::noll, columns), Norm::rms);
  if constexpr (detail::Widest<double>::width > 1) {
    const Scatter at(96, 310);
    MatrixXd out = MatrixXd::Constant(stride, columns, not_a_number);
    basis.matrix(cartesian_points(at.x, at.y), out.topRows(96));
    CHECK(out.topRows(96).allFinite() == in_blocks);
  }
}

TEST_CASE("Newton's form takes sums and adjoints up to its degree", "[families]") {
  constexpr int highest = ZERNIX_HAS_FMA != 0 ? 100 : 60;
  const auto [degree, obscuration] =
      GENERATE_COPY(std::pair(4, 0.0), std::pair(highest, 0.0), std::pair(highest, 0.9));
  CAPTURE(degree, obscuration);
  const Basis<double> basis(modes_up_to(degree), Norm::rms, {.obscuration = obscuration});
  auto* const tables = tables_of(basis).newton;
  REQUIRE(tables != nullptr);
  const Scatter at(GENERATE(1, 100), 302, obscuration);
  const auto xy = cartesian_points(at.x, at.y);
  const auto polar = polar_points(at.rho, at.theta);
  const VectorXd c = uniform(basis.size(), 303);
  for (const bool whole : {true, false}) {
    CHECK(basis.synthesize(c, xy).allFinite() == whole);
    CHECK(basis.synthesize(c, polar).allFinite() == whole);
    CHECK(basis.synthesize<1, 0>(c, xy).allFinite() == whole);
    CHECK(basis.synthesize_up_to<2>(c, xy)[0].allFinite() == whole);
    CHECK(basis.synthesize_up_to<2>(c, polar)[0].allFinite() == whole);
    const bool adjoints_hold = whole || at.x.size() == 1;  // one point has a family of its own
    CHECK(basis.adjoint(at.x, xy).allFinite() == adjoints_hold);
    CHECK(basis.adjoint(at.x, polar).allFinite() == adjoints_hold);
    CHECK(basis.adjoint<0, 1>(at.x, xy).allFinite() == adjoints_hold);
    CHECK(basis.synthesize<0, 2>(c, polar).allFinite() == whole);
    // It would serve these less accurately, and over less of the range.
    CHECK(basis.synthesize<0, 3>(c, polar).allFinite());
    CHECK(basis.adjoint<0, 1>(at.x, polar).allFinite());
    std::fill_n(tables->expansions, 6, not_a_number);
  }
}

TEST_CASE("Newton's form takes float below degree 48", "[families]") {
  const Basis<float> basis(modes_up_to(GENERATE(4, 47)), GENERATE(Norm::rms, Norm::peak));
  auto* const tables = tables_of(basis).newton;
  REQUIRE(tables != nullptr);
  const Scatter at(100, 304);
  const auto xy = cartesian_points(at.x, at.y);
  for (const bool whole : {true, false}) {
    CHECK(basis.synthesize(uniform(basis.size(), 305), xy).allFinite() == whole);
    CHECK(basis.adjoint(at.x, xy).allFinite() == whole);
    tables->expansions[0] = std::numeric_limits<float>::quiet_NaN();
  }
}

TEST_CASE("an algorithm that is asked for is not replaced by Newton's form", "[families]") {
  const Basis<double> basis(modes_up_to(4), Norm::rms,
                            {.algorithm = GENERATE(Algorithm::scan, Algorithm::per_mode)});
  CHECK(tables_of(basis).newton == nullptr);
}
