// The tile's special cases give the general loop's answer, so a comparison cannot tell whether they
// ran. Each test here looks for a trace that only its case leaves.
#include <array>
#include <numeric>

#include <zernix/radial.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

using RadialValues = detail::Request<detail::Coordinates::radial, detail::Only<0>>;
using RadialTile = detail::Tile<detail::Widest<double>, RadialValues, 0>;
using RadialStore = detail::StoreSink<RadialTile>;
using RadialRows = detail::RowBlocks<RadialTile::block_size>;

const detail::Schedule<double>& schedule_in(const Radial<double>& plan) {
  return detail::Inside::state(plan)->engine.schedule();
}

/// Keeps the last value of the first point.
struct LastValueSink {
  double value = not_a_number;

  static int segment_size() { return detail::segment_taps; }
  static void open(const detail::Tap<double>* /*taps*/, int /*count*/) {}
  static void close(const detail::Tap<double>* /*taps*/, int /*count*/) {}

  struct Cursor {
    LastValueSink& sink;

    Cursor(LastValueSink& own, Index /*block*/, const auto& /*points*/, int /*m*/) : sink(own) {}

    void operator()(Index /*index*/, const auto& /*tap*/, const auto& values) const {
      std::array<double, RadialTile::W::width> lanes{};
      values[0][0].store(lanes.data());
      sink.value = lanes[0];
    }

    static void finish(const auto& /*points*/, int /*m*/) {}
  };
};

}  // namespace

TEST_CASE("a complete chain takes the dense loop, which counts its own steps", "[tile]") {
  const Radial<double> plan({{2, 2}, {4, 2}, {6, 2}, {8, 2}});
  const VectorXd rho = uniform(200, 310, 0, 1);
  const MatrixXd exact = reference::radial(plan.modes(), rho).high;
  const_cast<detail::Tap<double>&>(schedule_in(plan).taps[2]).k = 1;
  CHECK(gap(plan.matrix(rho.replicate(200, 1)).topRows(200), exact) <
        1e-15);  // too large for others
  CHECK(relative_gap(plan.synthesize(VectorXd::Ones(4), rho), exact.rowwise().sum()) < 3e-15);
  CHECK(relative_gap(plan.adjoint(rho, rho), exact.transpose() * rho) < 3e-15);
}

TEST_CASE("a block on one side takes that side's loop, which asks no point for its own", "[tile]") {
  const double rho = GENERATE(0.25, 0.875);
  const Radial<double> plan({{0, 0}, {2, 0}, {4, 0}});
  std::array<RadialTile::Block, 2> blocks;
  RadialTile tile(schedule_in(plan), blocks.data());
  for (const double radius : {1.125 - rho, rho}) {
    const VectorXd alike = VectorXd::Constant(RadialTile::block_size, radius);
    tile.add_block({{alike.data()}});
  }
  CHECK(tile.mixed_blocks() == 0);
  if (RadialTile::W::width > 1) {
    blocks[1].points[0].at.outer = blocks[0].points[0].at.outer;
  }
  LastValueSink sink;
  tile.sweep(sink);
  CHECK(std::abs(sink.value - (6 * std::pow(rho, 4) - 6 * rho * rho + 1)) < 1e-15);
}

TEST_CASE("unsorted points are grouped by side", "[tile]") {
  const Radial<double> plan(radial_modes_up_to(30));
  MatrixXd pairs(2, 2000);
  pairs << uniform(2000, 311, 0, 0.7).transpose(), uniform(2000, 312, 0.71, 1).transpose();
  const VectorXd rho = pairs.reshaped();
  detail::GroupedTile<RadialTile> tile(schedule_in(plan), true);
  tile.load({{detail::source_of(rho.data(), rho.size())}}, 0, rho.size());
  CHECK(tile.mixed_blocks() <= 1);

  // Grouped, both lists are summed in the same order.
  VectorXd swapped = rho;
  for (Index i = 0; i < rho.size(); i += 6) {
    std::swap(swapped[i], swapped[i + 1]);
  }
  CHECK(gap(plan.adjoint(swapped, swapped), plan.adjoint(rho, rho)) == 0);
}

TEST_CASE("sums leave a chain unwatched, and so keep a term whose mode alone underflows",
          "[tile]") {
  const Radial<double> plan({{1100, 1100}, {1102, 1100}});
  const VectorXd rho = VectorXd::Constant(100, 0.5);
  const double large = std::ldexp(1.0, 300);
  CHECK(gap(plan.matrix(rho), MatrixXd::Zero(100, 2)) == 0);
  CHECK(gap(plan.synthesize(vector_of({large, 0}), rho),
            VectorXd::Constant(100, std::ldexp(1.0, -800))) == 0);
  CHECK(plan.adjoint(VectorXd::Constant(100, large), rho)[0] == std::ldexp(100.0, -800));
}

TEST_CASE("a matrix by rows is parked in its own squares", "[tile]") {
  constexpr Index side = RadialTile::block_size;
  const MatrixXd before = uniform(side * side, 313).reshaped(side, side);
  MatrixXd memory = before;
  const RadialStore::Views views{{{memory.data(), side, side, side, 1}}};
  const RadialRows rows(views[0], 0, side);
  CHECK(!RadialStore::is_direct(views, rows));
  RadialStore::Stage stage;
  RadialStore sink(views, rows, &stage);
  sink.begin(0, 1);
  sink.end();
  CHECK(gap(memory, before.transpose()) == 0);
}

TEST_CASE("a matrix by columns is stored in place, from a cache line on", "[tile]") {
  constexpr Index height = 8 * RadialTile::block_size;
  constexpr std::size_t line = std::gcd(std::size_t{64}, RadialTile::block_size * sizeof(double));
  alignas(64) std::array<double, height + 8> memory{};
  const Index offset = GENERATE(0, 1, 5);
  const RadialStore::Views views{{{memory.data() + offset, height, 1, 1, height}}};
  const RadialRows rows(views[0], 0, height);
  CHECK(RadialStore::is_direct(views, rows));
  CHECK((rows.row(0) == 0 && rows.row(rows.count() - 1) == height - RadialTile::block_size));
  for (Index block = 1; block + 1 < rows.count(); ++block) {
    CHECK(static_cast<std::size_t>(offset + rows.row(block)) * sizeof(double) % line == 0);
  }
}

TEST_CASE("a matrix beyond the cache is written eight columns at a time", "[tile]") {
  const Index columns = GENERATE(10, 676);
  MatrixXd memory(1000, columns);
  const RadialStore::Views views{{{memory.data(), 1000, columns, 1, 1000}}};
  const RadialRows rows(views[0], 0, 1000);
  CHECK(RadialStore(views, rows, nullptr).segment_size() ==
        (columns > 10 ? 8 : detail::segment_taps));
}
