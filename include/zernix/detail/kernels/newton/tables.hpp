// The tables of Newton's form: knots for each chain, and each mode's coefficients there.
#pragma once

#include <cmath>

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/kernels/newton/form.hpp>
#include <zernix/detail/recurrence/annular.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Leja points for the weight rho^m: each is where rho^m times the product so far is largest, which
/// keeps every term of Newton's form about as small as the polynomial. They are chosen from a grid
/// over the part of [start, 1] where the highest mode oscillates, denser at both its ends.
inline void find_leja_points(int m, int count, double start, double* points) {
  const double turning = count == 0 ? 0 : m / (m + 2.0 * count);
  const double width = 1 - greater(start, turning * turning);
  const int last = 6 * count;
  Array<double, 6 * newton_length + 1> grid;
  Array<double, 6 * newton_length + 1> squares;
  for (int i = 0; i <= last && count > 0; ++i) {
    const double u = static_cast<double>(i) / last;
    grid[i] = u * u * (3 - 2 * u);
    const double t = 1 - width * grid[i];
    double power = 1;
    for (int factor = 0; factor < m; ++factor) {
      power *= t;
    }
    squares[i] = power;
  }
  for (int j = 0; j < count; ++j) {
    double largest = -1;
    double chosen = 0;
    for (int i = 0; i <= last; ++i) {
      if (squares[i] > largest) {
        largest = squares[i];
        chosen = grid[i];
      }
    }
    points[j] = 1 - width * chosen;
    for (int i = 0; i <= last; ++i) {
      squares[i] *= (grid[i] - chosen) * (grid[i] - chosen);
    }
  }
}

/// Q_k in Newton's form, for rising k. The recurrence runs on its coefficients, where
/// (t - 1) N_j = N_{j+1} + (x_j - 1) N_j.
class NewtonExpansion {
 public:
  using Precise = TwoWord<Single<double>>;

  NewtonExpansion() {
    values_[0] = number<Precise>(1);
    differences_[0] = number<Precise>(0);
  }

  [[nodiscard]] int k() const { return k_; }
  [[nodiscard]] const Precise& operator[](int j) const { return values_[j]; }

  /// Raises k by one. `knot` is x_k - 1.
  void advance(const Step<Split<double>>& step, const Precise& knot) {
    const Precise zero = number<Precise>(0);
    knots_[k_++] = knot;
    knots_[k_] = values_[k_] = differences_[k_] = zero;
    for (int j = k_; j >= 0; --j) {
      const Precise raised = knots_[j] * values_[j] + (j > 0 ? values_[j - 1] : zero);
      differences_[j] =
          (Precise::constant(step.h_outer) * differences_[j] + Precise::constant(step.a) * raised)
              .normalized();
      values_[j] = (values_[j] + differences_[j]).normalized();
    }
  }

 private:
  int k_ = 0;
  Array<Precise, newton_length + 1> knots_;
  Array<Precise, newton_length + 1> values_;
  Array<Precise, newton_length + 1> differences_;
};

/// Null unless the schedule is of low degree, with no algorithm
/// asked for.
template <class S>
NewtonTables<S>* reserve_newton_tables(const Schedule<S>& schedule, Arena& arena) {
  if (schedule.algorithm != Algorithm::automatic || schedule.degree > newton_degree ||
      schedule.chain_count == 0) {
    return nullptr;
  }
  Index terms = 0;
  for (Index i = 0; i < schedule.tap_count; ++i) {
    terms += schedule.taps[i].k + 1;
  }
  auto* const tables = arena.reserve<NewtonTables<S>>(1);
  tables->knots = arena.reserve<Knot<S>>(schedule.step_count);
  tables->lengths = arena.filled<std::uint8_t>(schedule.degree + 1, 0);
  tables->expansions = arena.reserve<S>(terms);
  return tables;
}

/// Returns false if the coefficients are too large for S, as on a very thin annulus.
template <class S>
ZERNIX_NOINLINE bool fill_newton_tables(const Schedule<S>& schedule, NewtonTables<S>& tables) {
  using Precise = NewtonExpansion::Precise;
  using Recurrence = AnnularRecurrence<Split<double>>;
  const Interval<S>& interval = schedule.domain.interval;
  const Precise start = to_wide<double>(interval.start.high) + to_wide<double>(interval.start.low);
  const double largest = std::exp2(0.75 * Range<S>::bits);
  const bool annular = schedule.obscuration > 0;
  Array<Precise, Recurrence::storage_for(newton_degree)> storage;
  Recurrence recurrence(schedule.obscuration, annular ? schedule.degree : 0, storage.items);
  S* to = tables.expansions;
  for (Index c = 0; c < schedule.chain_count; ++c) {
    const Chain& chain = schedule.chains[c];
    tables.lengths[chain.m] = static_cast<std::uint8_t>(schedule.length_of(chain));
    Array<Step<Split<double>>, newton_length> steps;
    Array<double, newton_length> points;
    if (annular) {
      recurrence.run(chain.m, schedule.length_of(chain), steps.items, nullptr);
    }
    find_leja_points(chain.m, schedule.length_of(chain), start.high.v, points.items);
    NewtonExpansion expansion;
    for (Index i = chain.first_tap; i < chain.end_tap; ++i) {
      const Tap<S>& tap = schedule.taps[i];
      for (int k = expansion.k(); k < tap.k; ++k) {
        const bool outer = points[k] > double{interval.middle};
        const Precise origin = outer ? number<Precise>(1) : start;
        const Knot<S> knot{static_cast<S>(origin.high.v - points[k]), outer ? 1 : 0};
        tables.knots[chain.first_step + k] = knot;
        expansion.advance(annular ? steps[k] : disc_step<Split<double>>(chain.m, k + 1),
                          origin - number<Precise>(1) - to_wide<double>(knot.shift));
      }
      for (int j = 0; j <= tap.k; ++j) {
        const double scaled = (expansion[j] * Single<double>{tap.scale}).rounded().v;
        if (!is_finite(scaled) || std::abs(scaled) >= largest) {
          return false;
        }
        *to++ = static_cast<S>(scaled);
      }
    }
  }
  return true;
}

/// Whether there are tables that serve; they are filled if this is their first use.
template <class S>
bool make_ready(const Schedule<S>& schedule, NewtonTables<S>* tables) {
  if (tables == nullptr || (!Single<S>::fused && schedule.degree > unfused_newton_degree)) {
    return false;
  }
  run_once(tables->once, [&] { tables->in_range = fill_newton_tables(schedule, *tables); });
  return tables->in_range;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
