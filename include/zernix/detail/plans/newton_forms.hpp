// The tables of kernels/newton_form.hpp: nodes for each chain, and each mode's coefficients there.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <zernix/detail/kernels/schedule.hpp>
#include <zernix/detail/recurrence/range.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

using Precise = TwoWord<Single<double>>;

/// Leja points for the weight rho^m: each is where rho^m times the product so far is largest, which
/// keeps every term of Newton's form about as small as the polynomial. They are chosen from a grid
/// over the part of [start, 1] where the highest mode oscillates, crowded at both its ends.
inline std::vector<double> leja_points(int m, int count, double start) {
  const double turning = count == 0 ? 0 : m / (m + 2.0 * count);
  const double width = 1 - greater(start, turning * turning);
  const int last = 6 * count;
  std::vector<double> grid;
  std::vector<double> squares;
  for (int i = 0; i <= last && count > 0; ++i) {
    const double u = static_cast<double>(i) / last;
    grid.push_back(u * u * (3 - 2 * u));
    squares.push_back(1);
    for (int power = 0; power < m; ++power) {
      squares.back() *= 1 - width * grid.back();
    }
  }
  std::vector<double> points;
  for (int j = 0; j < count; ++j) {
    const double chosen = *(grid.begin() + (std::ranges::max_element(squares) - squares.begin()));
    points.push_back(1 - width * chosen);
    for (std::size_t i = 0; i < grid.size(); ++i) {
      squares[i] *= (grid[i] - chosen) * (grid[i] - chosen);
    }
  }
  return points;
}

/// Q_k in Newton's form, for rising k. The recurrence runs on its coefficients, where
/// (t - 1) N_j = N_{j+1} + (x_j - 1) N_j.
class NewtonExpansion {
 public:
  /// Raises k by one. `node` is x_k - 1.
  void advance(const Step<Split<double>>& step, const Precise& node) {
    const Precise zero = number<Precise>(0);
    nodes_.push_back(node);
    values_.push_back(zero);
    differences_.push_back(zero);
    for (std::size_t j = values_.size(); j-- > 0;) {
      const Precise raised =
          (j < nodes_.size() ? nodes_[j] * values_[j] : zero) + (j > 0 ? values_[j - 1] : zero);
      differences_[j] =
          (Precise::constant(step.h_outer) * differences_[j] + Precise::constant(step.a) * raised)
              .normalized();
      values_[j] = (values_[j] + differences_[j]).normalized();
    }
  }

  [[nodiscard]] const std::vector<Precise>& coefficients() const { return values_; }

 private:
  std::vector<Precise> nodes_;
  std::vector<Precise> values_{number<Precise>(1)};
  std::vector<Precise> differences_{number<Precise>(0)};
};

/// Completes a scan of degree up to newton_degree; `precise` holds its steps in two words. It adds
/// nothing if the coefficients are too large for Real, as on a very thin annulus.
template <std::floating_point Real>
void add_newton_forms(Schedule<Real>& schedule, const Table<Step<Split<double>>>& precise) {
  const Interval<Real>& interval = schedule.domain.interval;
  const Precise start = to_wide<double>(interval.start.high) + to_wide<double>(interval.start.low);
  const double largest = std::exp2(0.75 * Range<Real>::bits);
  Table<Node<Real>> nodes;
  Table<Real> expansions;
  for (const Chain& chain : schedule.chains) {
    const Tap<Real>* tap = schedule.taps.data() + chain.first_tap;
    const Tap<Real>* const end = schedule.taps.data() + chain.end_tap;
    const std::vector<double> points = leja_points(chain.m, end[-1].k, start.high.v);
    NewtonExpansion expansion;
    for (std::size_t k = 0; tap != end; ++tap) {
      for (; k < static_cast<std::size_t>(tap->k); ++k) {
        const bool outer = points[k] > double{interval.middle};
        const Precise origin = outer ? number<Precise>(1) : start;
        nodes.push_back({static_cast<Real>(origin.high.v - points[k]), outer ? 1 : 0});
        expansion.advance(precise[nodes.size() - 1],
                          origin - number<Precise>(1) - to_wide<double>(nodes.back().shift));
      }
      for (const Precise& coefficient : expansion.coefficients()) {
        const double scaled = (coefficient * Single<double>{tap->scale}).rounded().v;
        if (!(std::abs(scaled) < largest)) {
          return;
        }
        expansions.push_back(static_cast<Real>(scaled));
      }
    }
  }
  schedule.nodes = std::move(nodes);
  schedule.expansions = std::move(expansions);
}

}  // namespace zernix::detail::inline ZERNIX_ISA
