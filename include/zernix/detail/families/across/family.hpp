// The radial matrix by rows: at a few points, or into a row-major destination. The lanes of a
// vector hold different chains instead of different points. The bits are those of the tiles.
#pragma once

#include <zernix/detail/families/across/tables.hpp>
#include <zernix/detail/kernels/row.hpp>
#include <zernix/detail/kernels/tables.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

class AcrossFamily {
 public:
  static constexpr int rank = 0;

  template <int Dimensions, class C>
  static void* reserve(const Schedule<C>& schedule, int width, Arena& arena) {
    if constexpr (Dimensions == 1 && FloatOrDouble<C>) {
      return AcrossBuilder<C>::reserve(schedule, width, arena);
    } else {
      return nullptr;
    }
  }

  template <class W, class S, class Wanted>
    requires(W::width > 1 && !is_two_word<W> && Wanted::kind == Coordinates::radial)
  static bool run(const Tables<S>& all, const MatrixJob<S, Wanted>& job, const auto& threads) {
    const Schedule<S>& schedule = all.schedule;
    auto* const tables = static_cast<AcrossTables<S>*>(all.of_family[rank]);
    const Index rows = job.points[0].size;
    const bool by_rows =
        Wanted::order == 0 && job.views[0].column_stride == 1 && job.views[0].row_stride != 1;
    // To the first derivative, a whole vector of points soon costs less.
    constexpr Index few = Wanted::order <= 1 ? greater(W::width / 4, 1) : W::width;
    if (tables == nullptr || tables->width != W::width || (rows > few && !by_rows)) {
      return false;
    }
    run_once(tables->once, [&] { AcrossBuilder<S>::fill(schedule, *tables); });
    const auto fill = [&](Index row, Index end) {
      if constexpr (Wanted::order == 0) {
        for (; by_rows && row + rows_at_once <= end; row += rows_at_once) {
          fill_rows<W, rows_at_once>(schedule, *tables, job, row);
        }
      }
      for (; row < end; ++row) {
        fill_rows<W, 1>(schedule, *tables, job, row);
      }
    };
    if (rows == 1) {
      fill(0, 1);
    } else {
      threads.over_range(rows, rows_at_once, schedule.work, fill);
    }
    return true;
  }

 private:
  static constexpr int rows_at_once = 4;  // to hide the latency of a step

  /// A group's seeds lie side by side.
  static int seed_of(int m) { return m / 2 + m % 2 * across_orders / 2; }

  template <class W, int Count, class S, class Wanted>
  ZERNIX_NOINLINE static void fill_rows(const Schedule<S>& schedule, const AcrossTables<S>& tables,
                                        const MatrixJob<S, Wanted>& job, Index first) {
    using One = typename W::One;
    constexpr int order = Wanted::order;
    const auto each = [](const auto& body) ZERNIX_ALWAYS_INLINE { unroll<Count>(body); };
    Array<Point<One, Wanted>, Count> points;
    bool scaled = false;
    each([&](int u) ZERNIX_ALWAYS_INLINE {
      points[u].load({{{read_one(job.points[0], first + u)}}}, schedule.domain);
      scaled |= points[u].may_leave_range(schedule.domain);
    });
    if (scaled) [[unlikely]] {
      each([&](int u) { fill_row<One>(schedule, job, first + u); });
      return;
    }
    Array<Array<Array<S, across_orders>, order + 1>, Count> seeds;  // by row, derivative and m
    for (int m = 0; m < schedule.chain_count || m % (2 * W::width) != 0; ++m) {
      each([&](int u) ZERNIX_ALWAYS_INLINE {
        Jet<One, order> jet{};
        if (m < schedule.chain_count) {
          points[u].seed(jet, m, false);
          if (m >= order) {
            points[u].increment();
          }
        }
        unroll<order + 1>([&](int j)
                              ZERNIX_ALWAYS_INLINE { seeds[u][j][seed_of(m)] = jet.value[j].v; });
      });
    }

    // Both sides take the inner form of the step, the outer with g = 1.
    Array<Abscissa<W>, Count> at;
    Array<const S*, Count> steps;
    each([&](int u) ZERNIX_ALWAYS_INLINE {
      at[u].rho = W::broadcast(points[u].at.rho);
      at[u].s = W::broadcast(points[u].at.s);
      steps[u] = tables.steps[points[u].at.outer ? 1 : 0];
    });
    Writer<W, Wanted, Count> writer(tables.copies, job.views, first);
    const AcrossLevel* level = tables.levels;
    Index offset = 0;
    for (int g = 0; g < tables.group_count; ++g) {
      const int m = tables.groups[g].m;
      Array<Jet<W, order>, Count> jets;
      unroll<Count*(order + 1)>([&](int i) ZERNIX_ALWAYS_INLINE {
        jets[i % Count].value[i / Count] = W::load(&seeds[i % Count][i / Count][seed_of(m)]);
        jets[i % Count].difference[i / Count] = number<W>(0);
      });
      for (const AcrossLevel* const end = level + tables.groups[g].levels;;
           offset += 3 * W::width) {
        writer.store(*level, jets);
        if (++level == end) {
          break;
        }
        each([&](int u) ZERNIX_ALWAYS_INLINE {
          const S* const from = steps[u] + offset;
          const W h = W::load(from + W::width);
          const Step<W> step{W::load(from), h, h, W::load(from + 2 * W::width)};
          advance_differences<Side::inner, Variable::rho>(jets[u], at[u], step);
          advance_values<Side::inner>(jets[u], at[u], step);
        });
      }
    }
  }

  /// Writes levels in turn. Only a single row may have a stride.
  template <class W, class Wanted, int Count>
  class Writer {
    using S = typename W::Scalar;

   public:
    ZERNIX_ALWAYS_INLINE Writer(const LaneCopy* copies,
                                const Array<MatrixView<S>, Wanted::count>& views, Index first)
        : copies_(copies), ahead_(&views[0](first + Count - 1, views[0].columns - 1)) {
      each([&](int u, int o) ZERNIX_ALWAYS_INLINE {
        rows_[u][o] = &views[o](first + u, 0);
        strides_[o] = views[o].column_stride;
      });
    }

    ZERNIX_ALWAYS_INLINE void store(AcrossLevel level,
                                    const Array<Jet<W, Wanted::order>, Count>& jets) {
      if (level.column >= 0) [[likely]] {
        each([&](int u, int o) ZERNIX_ALWAYS_INLINE {
          jets[u].value[Wanted::lowest(o)].scatter(rows_[u][o] + level.column * stride(o),
                                                   stride(o));
        });
      }
      if (copy_ != level.end_copy) [[unlikely]] {
        Array<Array<Array<S, W::width>, Wanted::count>, Count> lanes;
        each([&](int u, int o) ZERNIX_ALWAYS_INLINE {
          jets[u].value[Wanted::lowest(o)].store(lanes[u][o].items);
        });
        for (; copy_ != level.end_copy; ++copy_) {
          const LaneCopy copy = copies_[copy_];
          each([&](int u, int o) ZERNIX_ALWAYS_INLINE {
            rows_[u][o][copy.column * stride(o)] = lanes[u][o][copy.lane];
          });
        }
      }
      if constexpr (Count > 1) {
        W::template prefetch<Count * W::width>(ahead_, prefetched_);
        prefetched_ += Count * W::width;
      }
    }

   private:
    [[nodiscard]] ZERNIX_ALWAYS_INLINE Index stride(int o) const {
      return Count > 1 ? 1 : strides_[o];
    }

    template <class Body>
    ZERNIX_ALWAYS_INLINE static void each(const Body& body) {
      unroll<Count * Wanted::count>([&](int i)
                                        ZERNIX_ALWAYS_INLINE { body(i % Count, i / Count); });
    }

    Array<Array<S*, Wanted::count>, Count> rows_;
    Array<Index, Wanted::count> strides_;
    const LaneCopy* copies_;
    int copy_ = 0;
    const S* ahead_;  // the rows that follow start after this
    Index prefetched_ = 0;
  };
};

template <>
struct Family<AcrossFamily::rank> : AcrossFamily {};

}  // namespace zernix::detail::inline ZERNIX_ISA
