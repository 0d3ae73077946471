#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "properties/dice.hpp"
#include "properties/draws.hpp"

namespace properties {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Indices = std::vector<Index>;
using Coordinates = std::array<VectorXd, 3>;

/// Runs of neighbouring degrees and of neighbouring n, with gaps and repeats, in no order.
std::vector<zernix::ToroidalMode> draw_modes(Dice& dice, bool toroidal) {
  std::vector<zernix::ToroidalMode> modes;
  const bool sines_alone = dice.one_in(4);
  for (int runs = dice.one_of({0, 1, 2, 3, 4, 5, 6, 7}); runs > 0; --runs) {
    const int order = dice.one_in(8) ? 31 + dice.below(3) : dice.below(5);
    const int lowest = order + (dice.one_in(2) ? 0 : 2 * dice.below(4));
    const int highest = lowest + 2 * dice.below(3);
    const int reach = toroidal ? dice.below(3) : 0;
    const int middle = toroidal ? dice.one_of({0, 0, 0, 3, -17, 32, -32, 70}) : 0;
    for (int l = lowest; l <= highest; l += 2) {
      for (int i = 0; i < 2 * (2 * reach + 1); ++i) {
        const int copies = sines_alone && i % 2 == 0 ? 0 : dice.one_of({0, 0, 1, 1, 1, 1, 1, 2});
        for (int copy = 0; copy < copies; ++copy) {
          modes.insert(modes.begin() + dice.below(static_cast<int>(modes.size()) + 1),
                       {l, i % 2 == 0 ? order : -order, middle - reach + i / 2});
        }
      }
    }
  }
  return modes;
}

/// Every combination, with the first axis running fastest.
template <class Axis>
std::array<Axis, 3> combinations(const std::array<Axis, 3>& axes) {
  std::array<Axis, 3> all;
  const auto count = axes[0].size() * axes[1].size() * axes[2].size();
  for (std::size_t a = 0; a < 3; ++a) {
    all[a].resize(count);
    const auto period = (a > 0 ? axes[0].size() : 1) * (a > 1 ? axes[1].size() : 1);
    for (decltype(axes[0].size()) i = 0; i < count; ++i) {
      all[a][i] = axes[a][i / period % axes[a].size()];
    }
  }
  return all;
}

class Drawing {
 public:
  Drawing(Domain domain, unsigned seed) : domain_(domain), dice_(seed) {
    const bool disc = domain == Domain::polar || domain == Domain::cartesian;
    draw_.seed = seed;
    draw_.modes = draw_modes(dice_, domain == Domain::torus);
    draw_.algorithm = static_cast<zernix::Algorithm>(dice_.one_of({0, 0, 1, 2}));
    draw_.threads = dice_.one_of({1, 2});
    draw_.norm = disc && dice_.one_in(2) ? zernix::Norm::rms : zernix::Norm::peak;
    draw_.obscuration = disc && dice_.one_in(3) ? 0.25 : 0;
    draw_.field_periods = domain == Domain::torus ? dice_.one_of({1, 5}) : 1;
    draw_.coefficients = dice_.numbers(std::ssize(draw_.modes), -1, 1);
    if (domain == Domain::cartesian) {
      draw_plane();
    } else {
      draw_tensor();
    }
  }

  [[nodiscard]] const Draw& draw() const { return draw_; }

 private:
  /// Of points of the list, about the widths of vectors and of blocks.
  Index list_size() { return dice_.one_of({0, 1, 1, 2, 3, 7, 17, 49, 97, 200}); }

  void draw_tensor() {
    const double inner = draw_.obscuration;
    Coordinates axes{dice_.numbers(3, inner, 1),
                     dice_.numbers(domain_ == Domain::radius ? 1 : 2, -7, 7),
                     dice_.numbers(domain_ == Domain::torus ? 2 : 1, -7, 7)};
    axes[0][0] = dice_.one_in(2) ? inner : 1;
    const Coordinates nodes = combinations(axes);
    const std::vector<reference::Table> exact = exact_at(nodes);
    set_list(nodes, exact);

    std::array<Indices, 3> picks;
    for (std::size_t a = 0; a < 3; ++a) {
      const int length = a == 0 ? dice_.one_of({1, 2, 9, 35}) : dice_.one_of({1, 2, 3});
      picks[a] = dice_.places(axes[a].size() > 1 ? length : 1, axes[a].size());
      draw_.axes[a] = axes[a](picks[a]);
    }
    const std::array<Indices, 3> all = combinations(picks);
    Indices rows;
    for (std::size_t i = 0; i < all[0].size(); ++i) {
      rows.push_back(all[0][i] + axes[0].size() * (all[1][i] + axes[1].size() * all[2][i]));
    }
    draw_.on_grid = answers(exact, rows);
  }

  void draw_plane() {
    Coordinates nodes{dice_.numbers(5, 0.25, 0.7), dice_.numbers(5, -0.7, 0.7), VectorXd::Zero(5)};
    nodes[0].head(3) << draw_.obscuration, -nodes[0][1], 0;
    nodes[1].head(3) << 0, nodes[1][1], -1;
    set_list(nodes, exact_at(nodes));

    for (std::size_t a = 0; a < 2; ++a) {  // x rises along a row, and y falls down a column
      const int count = dice_.one_of({1, 2, 3, 4});
      const double first = -dice_.below(5) / 4.0;
      draw_.axes[a] = (a == 0 ? 1 : -1) * VectorXd::NullaryExpr(count, [&](Index i) {
                        return first + static_cast<double>(i) / pixel_radius;
                      });
    }
    const auto [y, x, z] =
        combinations(Coordinates{draw_.axes[1], draw_.axes[0], VectorXd::Zero(1)});
    const VectorXd inside = (x.array().square() + y.array().square() <= 1).cast<double>();
    std::vector<reference::Table> exact = exact_at({x, y, z});
    for (reference::Table& table : exact) {
      table = {inside.asDiagonal() * table.high, inside.asDiagonal() * table.low};
    }
    Indices rows(static_cast<std::size_t>(x.size()));
    std::iota(rows.begin(), rows.end(), 0);
    draw_.on_grid = answers(exact, rows);
  }

  void set_list(const Coordinates& nodes, const std::vector<reference::Table>& exact) {
    const Indices rows = dice_.places(list_size(), nodes[0].size());
    for (std::size_t a = 0; a < 3; ++a) {
      draw_.list[a] = nodes[a](rows);
    }
    draw_.on_list = answers(exact, rows);
  }

  /// The values, and the first derivative along each coordinate.
  [[nodiscard]] std::vector<reference::Table> exact_at(const Coordinates& at) const {
    std::vector<reference::Table> tables;
    const int dimensions = domain_ == Domain::radius ? 1 : (domain_ == Domain::torus ? 3 : 2);
    for (int o = 0; o <= dimensions; ++o) {
      const std::array<int, 3> orders{o == 1, o == 2, o == 3};
      const reference::Disc disc{reference::sections(draw_.modes), draw_.norm == zernix::Norm::rms,
                                 draw_.obscuration, orders[0], orders[1]};
      if (domain_ == Domain::radius) {
        tables.push_back(reference::radial(disc.modes, at[0], o));
      } else if (domain_ == Domain::torus) {
        tables.push_back(
            reference::toroidal(draw_.modes, draw_.field_periods, at[0], at[1], at[2], orders));
      } else {
        tables.push_back((domain_ == Domain::polar ? reference::polar : reference::cartesian)(
            disc, at[0], at[1]));
      }
    }
    return tables;
  }

  /// About the largest value of each mode's derivative o, anywhere.
  [[nodiscard]] Eigen::RowVectorXd scales_of(std::size_t o) const {
    Eigen::RowVectorXd scales(draw_.modes.size());
    std::ranges::transform(draw_.modes, scales.begin(), [&](zernix::ToroidalMode mode) {
      const double by_rho = 1 + (mode.l * (mode.l + 2) - mode.m * mode.m) / 2.0;
      const std::array<double, 4> growth{
          1, by_rho, domain_ == Domain::cartesian ? by_rho : 1 + std::abs(mode.m),
          1.0 + std::abs(mode.n) * draw_.field_periods};
      return growth[o] * (draw_.norm == zernix::Norm::rms ? std::sqrt(2 * mode.l + 2) : 1);
    });
    return scales;
  }

  Answers answers(const std::vector<reference::Table>& exact, const Indices& rows) {
    Answers all{dice_.numbers(std::ssize(rows), -1, 1), {}, {}, {}, {}, {}};
    for (std::size_t o = 0; o < exact.size(); ++o) {
      const reference::Table matrix{exact[o].high(rows, Eigen::seqN(0, exact[o].high.cols())),
                                    exact[o].low(rows, Eigen::seqN(0, exact[o].high.cols()))};
      const MatrixXd scales = matrix.high.cwiseAbs().rowwise() + scales_of(o);
      all.matrices.push_back({matrix, scales});
      all.sums.push_back(
          {matrix.times(draw_.coefficients), scales * draw_.coefficients.cwiseAbs()});
    }
    for (std::size_t o = 0; o < exact.size(); ++o) {
      all.by_derivative.emplace_back(std::pow(-0.5, o) * all.values.reverse());
    }
    all.adjoint = adjoint_of(all.matrices, {all.values});
    all.joint_adjoint = adjoint_of(all.matrices, all.by_derivative);
    return all;
  }

  /// The transposes of the first matrices, side by side, times these values, end to end.
  static Expected adjoint_of(const std::vector<Expected>& matrices,
                             const std::vector<Eigen::VectorXd>& values) {
    const Index size = values[0].size();
    const MatrixXd blank(matrices[0].scales.cols(), size * std::ssize(values));
    Expected wide{{blank, blank}, blank};
    Eigen::VectorXd joined(blank.cols());
    for (std::size_t o = 0; o < values.size(); ++o) {
      const Index first = size * static_cast<Index>(o);
      wide.values.high.middleCols(first, size) = matrices[o].values.high.transpose();
      wide.values.low.middleCols(first, size) = matrices[o].values.low.transpose();
      wide.scales.middleCols(first, size) = matrices[o].scales.transpose();
      joined.segment(first, size) = values[o];
    }
    return {wide.values.times(joined), wide.scales * joined.cwiseAbs()};
  }

  Domain domain_;
  Dice dice_;
  Draw draw_{};
};

}  // namespace

double Expected::error(const reference::Table& found) const {
  if (found.high.rows() != scales.rows() || found.high.cols() != scales.cols()) {
    return NAN;
  }
  const Eigen::ArrayXXd errors =
      ((found.high - values.high) + (found.low - values.low)).array().abs() /
      scales.array().max(1e-300);
  return errors.hasNaN() ? NAN : (errors.size() == 0 ? 0 : errors.maxCoeff());
}

const std::vector<Draw>& draws(Domain domain) {
  constexpr unsigned count = 24;
  static std::map<Domain, std::vector<Draw>> made;
  std::vector<Draw>& all = made[domain];
  while (all.size() < count) {
    all.push_back(
        Drawing(domain, count * static_cast<unsigned>(domain) + static_cast<unsigned>(all.size()))
            .draw());
  }
  return all;
}

}  // namespace properties
