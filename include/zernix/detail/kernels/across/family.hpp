// The radial matrix at a few points. The lanes of a vector hold different chains instead of
// different points. The bits are those of the tiles.
#pragma once

#include <zernix/detail/kernels/across/tables.hpp>
#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/points/radial.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

class AcrossFamily {
 public:
  template <class C>
  static void* reserve(const Schedule<C>& schedule, int width, Arena& arena) {
    if constexpr (std::floating_point<C>) {
      return AcrossBuilder<C>::reserve(schedule, width, arena);
    } else {
      return nullptr;
    }
  }

  template <class W, class S, class Wanted>
    requires(W::width > 1 && !is_two_word<W> && Wanted::kind == Coordinates::radial)
  static bool run(void* own, const Schedule<S>& schedule, const MatrixJob<S, Wanted>& job,
                  const auto& /*threads*/) {
    auto* const tables = static_cast<AcrossTables<S>*>(own);
    const Index rows = job.points[0].size;
    if (tables == nullptr || tables->width != W::width || rows > W::width) {
      return false;
    }
    run_once(tables->once, [&] { AcrossBuilder<S>::fill(schedule, *tables); });
    Index row = 0;
    while (row < rows && fill_row<W>(schedule, *tables, job, row)) {
      ++row;
    }
    return row == rows;
  }

 private:
  /// Returns false, with nothing written, if the point needs scaling.
  template <class W, class S, class Wanted>
  ZERNIX_NOINLINE static bool fill_row(const Schedule<S>& schedule, const AcrossTables<S>& tables,
                                       const MatrixJob<S, Wanted>& job, Index row) {
    constexpr int order = Wanted::order;
    Point<typename W::One, Wanted> point;
    point.load({{{read_one(job.points[0], row)}}}, schedule.domain);
    if (point.may_leave_range(schedule.domain)) {
      return false;
    }
    Array<Array<S, across_orders>, order + 1> seeds;  // by derivative and m
    for (int m = 0; m < schedule.chain_count || m % (2 * W::width) != 0; ++m) {
      Jet<typename W::One, order> jet{};
      if (m < schedule.chain_count) {
        point.seed(jet, m, false);
        if (m >= order) {
          point.increment();
        }
      }
      unroll<order + 1>([&](int j) ZERNIX_ALWAYS_INLINE { seeds[j][m] = jet.value[j].v; });
    }

    // Both sides take the inner form of the step, the outer with g = 1.
    const Abscissa<W> at{{}, W::broadcast(point.at.rho), W::broadcast(point.at.s)};
    const S* steps = tables.steps[point.at.outer ? 1 : 0];
    const AcrossLevel* level = tables.levels;
    Writer<W, Wanted> writer(tables.copies, job.views, row);
    for (int g = 0; g < tables.group_count; ++g) {
      Jet<W, order> jet;
      unroll<order + 1>([&](int j) ZERNIX_ALWAYS_INLINE {
        jet.value[j] = W::gather(&seeds[j][tables.groups[g].m], 2);
        jet.difference[j] = number<W>(0);
      });
      for (const AcrossLevel* const end = level + tables.groups[g].levels;; steps += 3 * W::width) {
        writer.store(*level, jet);
        if (++level == end) {
          break;
        }
        const W h = W::load(steps + W::width);
        const Step<W> step{W::load(steps), h, h, W::load(steps + 2 * W::width)};
        advance_differences<Side::inner, Variable::rho>(jet, at, step);
        advance_values<Side::inner>(jet, at, step);
      }
    }
    return true;
  }

  /// Writes levels in turn.
  template <class W, class Wanted>
  class Writer {
    using S = typename W::Scalar;

   public:
    ZERNIX_ALWAYS_INLINE Writer(const LaneCopy* copies,
                                const Array<MatrixView<S>, Wanted::count>& views, Index row)
        : copies_(copies) {
      for (int o = 0; o < Wanted::count; ++o) {
        rows_[o] = &views[o](row, 0);
        strides_[o] = views[o].column_stride;
      }
    }

    ZERNIX_ALWAYS_INLINE void store(AcrossLevel level, const Jet<W, Wanted::order>& jet) {
      unroll<Wanted::count>([&](int o) ZERNIX_ALWAYS_INLINE {
        const W& value = jet.value[Wanted::lowest(o)];
        if (level.column >= 0) [[likely]] {
          value.scatter(rows_[o] + level.column * strides_[o], strides_[o]);
        }
        if (copy_ != level.end_copy) [[unlikely]] {
          Array<S, W::width> lanes;
          value.store(lanes.items);
          for (int i = copy_; i != level.end_copy; ++i) {
            rows_[o][copies_[i].column * strides_[o]] = lanes[copies_[i].lane];
          }
        }
      });
      copy_ = level.end_copy;
    }

   private:
    Array<S*, Wanted::count> rows_;
    Array<Index, Wanted::count> strides_;
    const LaneCopy* copies_;
    int copy_ = 0;
  };
};

}  // namespace zernix::detail::inline ZERNIX_ISA
