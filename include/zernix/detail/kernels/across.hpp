// The radial matrix at a single point. There are no other points to fill a vector or to hide the
// step's latency, so the lanes hold different chains instead. The bits are those of the tiles.
#pragma once

#include <vector>

#include <zernix/detail/kernels/views.hpp>
#include <zernix/detail/kernels/walk.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class AcrossChains {
  using Real = typename W::Real;
  static constexpr int count = 2;
  static constexpr int size = count * W::width;

 public:
  AcrossChains() = default;

  /// It serves lists that have every |m| up to their highest, unless its table would be large.
  explicit AcrossChains(const ScheduleView<Real>& schedule) {
    constexpr Index most_work = 8192;
    for (Index first = 0; first < schedule.chain_count && schedule.work <= most_work;
         first += size) {
      add_group(schedule, first,
                static_cast<int>(lesser<Index>(size, schedule.chain_count - first)));
    }
  }

  /// Returns false, with nothing written, if this is a job for the general kernel.
  template <class Wanted>
  [[nodiscard]] bool matrix(const ScheduleView<Real>& schedule, Real rho,
                            const Array<MatrixView<Real>, Wanted::count>& views) const {
    Point<typename W::One, Wanted> point;
    point.load({{{rho}}}, schedule.domain);
    if (groups_.empty() || !complete_ ||
        point.may_leave_range({schedule.domain.safe_radius_squared})) {
      return false;
    }
    if (point.at.outer) {
      run<Side::outer>(point, views);
    } else {
      run<Side::inner>(point, views);
    }
    return true;
  }

 private:
  struct Copy {
    Index lane;
    Index column;
  };

  /// One value of k in a group of chains: the step that reaches it, and the end of its copies.
  struct Level {
    Step<Array<Real, size>> step;
    std::size_t end_copy;
  };

  void add_group(const ScheduleView<Real>& schedule, Index first, int chains) {
    Array<Index, size> next{};
    int levels = 0;
    for (int lane = 0; lane < chains; ++lane) {
      complete_ &= schedule.chains[first + lane].m == first + lane;
      next[lane] = schedule.chains[first + lane].first_tap;
      levels = greater(levels, schedule.taps[schedule.chains[first + lane].end_tap - 1].k + 1);
    }
    for (int k = 0; k < levels; ++k) {
      Level level{};
      for (int lane = 0; lane < chains; ++lane) {
        const Chain& chain = schedule.chains[first + lane];
        if (k > 0 && next[lane] < chain.end_tap) {
          const Step<Real>& step = schedule.steps[chain.first_step + k - 1];
          level.step.a[lane] = step.a;
          level.step.h_outer[lane] = step.h_outer;
          level.step.h_inner[lane] = step.h_inner;
          level.step.g_inner[lane] = step.g_inner;
        }
        for (; next[lane] < chain.end_tap && schedule.taps[next[lane]].k == k; ++next[lane]) {
          for (const Index column : schedule.taps[next[lane]].columns.items) {
            if (column >= 0) {
              copies_.push_back({lane, column});
            }
          }
        }
      }
      if (copies_.size() % 2 != 0) {  // they are made in pairs
        copies_.push_back(Copy(copies_.back()));
      }
      level.end_copy = copies_.size();
      levels_.push_back(level);
    }
    groups_.push_back(levels);
  }

  template <class Wanted>
  using Values = Array<Array<Real, size>, Wanted::order + 1>;

  /// Seeds the group whose first chain has this m.
  template <class Wanted>
  ZERNIX_ALWAYS_INLINE static void seed(Point<typename W::One, Wanted>& point, int m,
                                        Values<Wanted>& values) {
    ZERNIX_UNROLL
    for (int lane = 0; lane < size; ++lane) {
      Jet<typename W::One, Wanted::order> jet;
      point.seed(jet, m + lane, false);
      if (m + lane >= Wanted::order) {
        point.increment();
      }
      ZERNIX_UNROLL
      for (int j = 0; j <= Wanted::order; ++j) {
        values[j][lane] = jet.value[j].v;
      }
    }
  }

  template <Side Near, class Wanted>
  ZERNIX_ALWAYS_INLINE void run(Point<typename W::One, Wanted>& point,
                                const Array<MatrixView<Real>, Wanted::count>& views) const {
    Abscissa<W> at;
    at.s = W::broadcast(point.at.s);
    at.rho = W::broadcast(point.at.rho);
    Array<Real*, Wanted::count> rows;
    Array<Index, Wanted::count> strides;
    ZERNIX_UNROLL
    for (int o = 0; o < Wanted::count; ++o) {
      rows[o] = views[o].data;
      strides[o] = views[o].column_stride;
    }
    int m = 0;
    const Level* level = levels_.data();
    const Copy* const copies = copies_.data();
    const Copy* copy = copies;
    Values<Wanted> values;
    Values<Wanted> seeds{};
    seed(point, 0, seeds);
    for (const int& levels : groups_) {
      Array<Jet<W, Wanted::order>, count> jets;
      each<Wanted>([&](int u, int j) ZERNIX_ALWAYS_INLINE {
        jets[u].value[j] = W::load(&seeds[j][u * W::width]);
        jets[u].difference[j] = number<W>(0);
      });
      if (&levels != &groups_.back()) {  // a group ahead, so the loads above never wait for it
        m += size;
        seed(point, m, seeds);
      }
      for (const Level* const end = level + levels;;) {
        each<Wanted>([&](int u, int j) ZERNIX_ALWAYS_INLINE {
          jets[u].value[j].store(&values[j][u * W::width]);
        });
        const Copy* const end_copy = copies + level->end_copy;
        if (++level != end) {  // started early, to run beside the copies
          ZERNIX_UNROLL
          for (int u = 0; u < count; ++u) {
            const auto lanes = [u](const Array<Real, size>& all)
                                   ZERNIX_ALWAYS_INLINE { return W::load(&all[u * W::width]); };
            const Step<W> step{lanes(level->step.a), lanes(level->step.h_outer),
                               lanes(level->step.h_inner), lanes(level->step.g_inner)};
            advance_differences<Near, Variable::rho>(jets[u], at, step);
            advance_values<Near>(jets[u], at, step);
          }
        }
        for (; copy != end_copy; copy += 2) {
          repeat<2 * Wanted::count>([&](auto i) ZERNIX_ALWAYS_INLINE {
            constexpr int o = decltype(i)::value / 2;
            const Copy& one = copy[i.value % 2];
            rows[o][one.column * strides[o]] = values[Wanted::lowest(o)][one.lane];
          });
        }
        if (level == end) {
          break;
        }
      }
    }
  }

  template <class Wanted, class Body>
  ZERNIX_ALWAYS_INLINE static void each(const Body& body) {
    repeat<count*(Wanted::order + 1)>(
        [&](auto i) ZERNIX_ALWAYS_INLINE { body(i.value % count, i.value / count); });
  }

  bool complete_ = true;     // chain c has m = c
  std::vector<int> groups_;  // how many levels each has
  std::vector<Level> levels_;
  std::vector<Copy> copies_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
