// The radial matrix, a row at a time: for a single point, and for row-major destinations. The lanes
// of a vector hold different chains instead of different points. The bits are those of the tiles.
#pragma once

#include <cstdint>

#include <zernix/detail/kernels/radial_point.hpp>
#include <zernix/detail/kernels/row_blocks.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, class Wanted>
inline constexpr bool has_across_chains =
    W::width > 1 && !is_two_word<W> && Wanted::kind == Coordinates::radial;

template <class W, class Wanted>
class AcrossChains {
  using S = typename W::Scalar;
  using Views = Array<MatrixView<S>, Wanted::count>;
  static constexpr int order = Wanted::order;
  static constexpr int rows_at_once = 6;

 public:
  static constexpr int block_size = rows_at_once * W::width;

  static bool serves(const ScheduleView<S>& schedule) {
    return schedule.across.width == W::width && schedule.across.group_count > 0;
  }

  /// Returns false, with nothing written, if the point needs scaling.
  ZERNIX_NOINLINE static bool fill_row(const ScheduleView<S>& schedule, S rho, const Views& views,
                                       Index row) {
    Array<Point<typename W::One, Wanted>, 1> point;
    Seeds<1> seeds;
    if (!start(schedule, &rho, point, seeds)) {
      return false;
    }
    run<1, 1>(schedule.across, point[0].at.outer, seeds, {{{0, row, rho, point[0].at.s.v}}}, views);
    return true;
  }

  /// The same for up to block_size rows of a row-major matrix.
  ZERNIX_NOINLINE static bool fill_rows(const ScheduleView<S>& schedule, const Source<S>& source,
                                        const Views& views, Index first, int count) {
    Array<S, block_size> spare;
    const S* const rho = view_run(source, first, count, block_size, spare.items);
    Array<Point<W, Wanted>, rows_at_once> points;
    Seeds<block_size> seeds;
    if (!start(schedule, rho, points, seeds)) {
      return false;
    }
    Array<S, block_size> s;
    Array<S, block_size> outer;
    for (int u = 0; u < rows_at_once; ++u) {
      points[u].at.s.store(&s[u * W::width]);
      select(points[u].at.outer, number<W>(1), number<W>(0)).store(&outer[u * W::width]);
      for (int g = 0; g < schedule.across.group_count; ++g) {
        const int m = schedule.across.groups[g].m;
        W::transpose(&seeds[0][m * block_size + u * W::width], 2 * block_size);
      }
    }
    Array<Array<int, block_size>, 2> by_side;
    Array<int, 2> counts{};
    for (int i = 0; i < count; ++i) {
      by_side[0][counts[0]] = by_side[1][counts[1]] = i;
      counts[1] += static_cast<int>(outer[i]);
      counts[0] = i + 1 - counts[1];
    }
    for (int side = 0; side < 2; ++side) {
      for (int done = 0; done < counts[side]; done += rows_at_once) {
        Array<Row, rows_at_once> rows;
        each<rows_at_once>([&](int u) ZERNIX_ALWAYS_INLINE {
          const int i = by_side[side][lesser(done + u, counts[side] - 1)];
          const int lane = i & (W::width - 1);
          rows[u] = {lane * 2 * block_size + i - lane, first + i, rho[i], s[i]};
        });
        run<rows_at_once, block_size>(schedule.across, side == 1, seeds, rows, views);
      }
    }
    return true;
  }

 private:
  /// By derivative, m and point. A block then transposes each group's, a square at a time.
  template <int Size>
  using Seeds = Array<Array<S, across_orders * Size>, order + 1>;

  struct Row {
    Index seed;  // the place of its seeds in a group's
    Index index;
    S rho;
    S s;
  };

  template <int Count>
  using Jets = Array<Jet<W, order>, Count>;

  /// Writes levels in turn. Only a single row may have a stride.
  template <int Count>
  class Writer {
   public:
    ZERNIX_ALWAYS_INLINE Writer(const AcrossView<S>& table, const Array<Row, Count>& rows,
                                const Views& views)
        : copies_(table.copies), prefetch_(Count > 1 && is_beyond_cache(views[0], 1)) {
      each_output([&](int u, int o) ZERNIX_ALWAYS_INLINE {
        to_[u][o] = &views[o](rows[u].index, 0);
        strides_[o] = views[o].column_stride;
      });
      ahead_ = reinterpret_cast<std::uintptr_t>(to_[Count - 1][0]) +
               static_cast<std::uintptr_t>(views[0].columns) * sizeof(S);
    }

    ZERNIX_ALWAYS_INLINE void store(AcrossLevel level, const Jets<Count>& jets) {
      if (level.column >= 0) [[likely]] {
        each_output([&](int u, int o) ZERNIX_ALWAYS_INLINE {
          jets[u].value[Wanted::lowest(o)].scatter(to_[u][o] + level.column * stride(o), stride(o));
        });
      }
      if (copy_ != level.end_copy) [[unlikely]] {
        Array<Array<Array<S, W::width>, Wanted::count>, Count> values;
        each_output([&](int u, int o) ZERNIX_ALWAYS_INLINE {
          jets[u].value[Wanted::lowest(o)].store(values[u][o].items);
        });
        for (; copy_ != level.end_copy; ++copy_) {
          const LaneCopy copy = copies_[copy_];
          each_output([&](int u, int o) ZERNIX_ALWAYS_INLINE {
            to_[u][o][copy.column * stride(o)] = values[u][o][copy.lane];
          });
        }
      }
      if (prefetch_) [[unlikely]] {
        W::template prefetch<Count * W::width>(ahead_);
        ahead_ += Count * sizeof(W);
      }
    }

   private:
    [[nodiscard]] ZERNIX_ALWAYS_INLINE Index stride(int o) const {
      return Count > 1 ? 1 : strides_[o];
    }

    template <class Body>
    ZERNIX_ALWAYS_INLINE static void each_output(const Body& body) {
      each<Count * Wanted::count>([&](int i) ZERNIX_ALWAYS_INLINE { body(i % Count, i / Count); });
    }

    Array<Array<S*, Wanted::count>, Count> to_;
    Array<Index, Wanted::count> strides_;
    const LaneCopy* copies_;
    int copy_ = 0;
    bool prefetch_;
    std::uintptr_t ahead_;  // in the rows that follow
  };

  /// Loads the points and finds their seeds. Returns false if any needs scaling.
  template <class L, int Count>
  ZERNIX_ALWAYS_INLINE static bool start(const ScheduleView<S>& schedule, const S* rho,
                                         Array<Point<L, Wanted>, Count>& points,
                                         Seeds<Count * L::width>& seeds) {
    bool safe = true;
    for (int u = 0; u < Count; ++u) {
      points[u].load({{L::load(rho + u * L::width)}}, schedule.domain);
      safe &= !points[u].may_leave_range(L::constant(schedule.domain.safe_radius_squared));
    }
    const Index orders = safe ? schedule.chain_count : 0;
    for (int m = 0; m < orders; ++m) {
      ZERNIX_UNROLL
      for (int u = 0; u < Count; ++u) {
        Jet<L, order> jet;
        points[u].seed(jet, m, false);
        if (m >= order) {
          points[u].increment();
        }
        ZERNIX_UNROLL
        for (int j = 0; j <= order; ++j) {
          jet.value[j].store(&seeds[j][(m * Count + u) * L::width]);
        }
      }
    }
    for (Index m = orders; m % (2 * W::width) != 0; ++m) {
      for (int i = 0; i < Count * (order + 1); ++i) {
        number<L>(0).store(&seeds[i / Count][(m * Count + i % Count) * L::width]);
      }
    }
    return safe;
  }

  /// Both sides take the inner form of the step, the outer with g = 1.
  template <int Count, int Size>
  ZERNIX_ALWAYS_INLINE static void run(const AcrossView<S>& table, bool outer,
                                       const Seeds<Size>& seeds, const Array<Row, Count>& rows,
                                       const Views& views) {
    Array<Abscissa<W>, Count> at;
    each<Count>([&](int u) ZERNIX_ALWAYS_INLINE {
      at[u].rho = W::constant(rows[u].rho);
      at[u].s = W::constant(rows[u].s);
    });
    Writer<Count> writer(table, rows, views);
    const S* steps = outer ? table.outer_steps : table.inner_steps;
    const AcrossLevel* level = table.levels;
    for (int g = 0; g < table.group_count; ++g) {
      Jets<Count> jets;
      each<Count*(order + 1)>([&](int i) ZERNIX_ALWAYS_INLINE {
        const S* const from = &seeds[i / Count][table.groups[g].m * Size + rows[i % Count].seed];
        jets[i % Count].value[i / Count] = Size > 1 ? W::load(from) : W::gather(from, 2);
        jets[i % Count].difference[i / Count] = number<W>(0);
      });
      for (const AcrossLevel* const end = level + table.groups[g].levels;; steps += 3 * W::width) {
        writer.store(*level, jets);
        if (++level == end) {
          break;
        }
        const W h = W::load(steps + W::width);
        const Step<W> step{W::load(steps), h, h, W::load(steps + 2 * W::width)};
        each<Count>([&](int u) ZERNIX_ALWAYS_INLINE {
          advance_differences<Side::inner, Variable::rho>(jets[u], at[u], step);
        });
        each<Count>(
            [&](int u) ZERNIX_ALWAYS_INLINE { advance_values<Side::inner>(jets[u], at[u], step); });
      }
    }
  }

  template <int Count, class Body>
  ZERNIX_ALWAYS_INLINE static void each(const Body& body) {
    ZERNIX_UNROLL
    for (int i = 0; i < Count; ++i) {
      body(i);
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
