// The sink of matrix(): each value goes to its column.
#pragma once

#include <zernix/detail/kernels/tile.hpp>
#include <zernix/detail/kernels/weights.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

#if defined(__AVX512F__)
inline constexpr std::size_t prefetch_bytes = std::size_t{1}
                                              << 20;  // their last-level caches are slow
#else
inline constexpr std::size_t prefetch_bytes = std::size_t{8} << 20;
#endif

/// Calls store(output, side, lane, result) for each side of a tap that wants(side): side 0 is the
/// cosine mode.
template <class Wanted, class W, int Count, class Wants, class Store>
ZERNIX_INLINE void finish_tap(const Tap<typename W::Coefficient>& tap,
                              const Array<Weights<W, Wanted>, Count>& weights,
                              Array<Array<W, Wanted::order + 1>, Count>& values, const Wants& wants,
                              const Store& store) {
  if constexpr (Wanted::parts == 2) {
    const W scale = W::constant(tap.scale);
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      ZERNIX_UNROLL
      for (int j = 0; j <= Wanted::order; ++j) {
        values[u][j] = values[u][j] * scale;
      }
    }
  }
  repeat<2>([&](auto side) ZERNIX_ALWAYS_INLINE {
    constexpr int part = lesser(decltype(side)::value, Wanted::parts - 1);
    if (wants(decltype(side)::value)) {
      repeat<Wanted::count>([&](auto output) ZERNIX_ALWAYS_INLINE {
        constexpr int o = decltype(output)::value;
        ZERNIX_UNROLL
        for (int u = 0; u < Count; ++u) {
          store(o, decltype(side)::value, u, weights[u].template apply<o, part>(values[u]));
        }
      });
    }
  });
}

/// Stores the values of one point.
template <class W, class Wanted>
class RowWriter {
 public:
  using Views = Array<MatrixView<typename W::Scalar>, Wanted::count>;

  ZERNIX_INLINE RowWriter(const Views& views, Index row, const Point<W, Wanted>& point, int m) {
    ZERNIX_UNROLL
    for (int o = 0; o < Wanted::count; ++o) {
      rows_[o] = &views[o](row, 0);
      strides_[o] = views[o].column_stride;
    }
    find_weights(weights_[0], point, m);
  }

  ZERNIX_INLINE void operator()(Index /*index*/, const Tap<typename W::Coefficient>& tap,
                                Array<Array<W, Wanted::order + 1>, 1>& values) const {
    finish_tap(
        tap, weights_, values,
        [&](int side) ZERNIX_ALWAYS_INLINE { return tap.columns[side] >= 0; },
        [&](int o, int side, int /*u*/, const W& result)
            ZERNIX_ALWAYS_INLINE { result.store(rows_[o] + tap.columns[side] * strides_[o]); });
  }

 private:
  Array<typename W::Scalar*, Wanted::count> rows_;
  Array<Index, Wanted::count> strides_;
  Array<Weights<W, Wanted>, 1> weights_;
};

/// A block yields a run of one column, which suits a column-major matrix. A row-major one also gets
/// whole runs: each is parked in a row of the square of block x block entries that it belongs to,
/// and end() transposes the squares in place. What fits neither (a ragged block, the last columns
/// of a row-major matrix, other strides) is staged on the stack and copied.
template <class T>
class StoreSink {
  using W = typename T::W;
  using Wanted = typename T::Wanted;
  using Scalar = typename T::Scalar;
  using C = typename T::C;
  static constexpr int width = W::width;
  static constexpr int block_size = T::block_size;
  static constexpr int outputs = Wanted::count;

  /// Write prefetches cost a little while the result fits in cache, and save a fifth beyond it.
  static constexpr auto prefetch_from = static_cast<Index>(prefetch_bytes / sizeof(Scalar));

  /// By tap, side and output; null where the tap has no such column.
  using Addresses = Array<Array<Array<Scalar*, outputs>, 2>, segment_taps>;

 public:
  explicit StoreSink(const Array<MatrixView<Scalar>, outputs>& views) : views_(views) {
    for (const MatrixView<Scalar>& view : views.items) {
      by_columns_ &= view.row_stride == 1;
      by_rows_ &= view.column_stride == 1;
    }
    by_rows_ &= !by_columns_;
    prefetch_ = W::width > 1 && views[0].rows * views[0].columns * outputs > prefetch_from;
  }

  /// Parked runs should still be in cache when they are transposed.
  [[nodiscard]] int tile_size() const { return by_rows_ ? block_size : T::capacity; }

  void begin(Index first, int count) {
    first_ = first;
    count_ = count;
    direct_rows_ = by_columns_ ? count - count % block_size : 0;
    parked_columns_ =
        by_rows_ && count == block_size ? views_[0].columns / block_size * block_size : 0;
  }

  void open(const Tap<C>* taps, int count) {
    taps_ = taps;
    tap_count_ = count;
    if (direct_rows_ > 0) {
      find_addresses(direct_, [](const MatrixView<Scalar>& view, Index column, Scalar* /*stage*/) {
        return view.data + column * view.column_stride;
      });
    }
    if (direct_rows_ < count_) {
      bool staged = false;
      find_addresses(indirect_, [&staged, parked = parked_columns_](const MatrixView<Scalar>& view,
                                                                    Index column, Scalar* stage) {
        const auto row = static_cast<Index>(static_cast<std::size_t>(column) % block_size);
        staged |= column >= parked;
        return column < parked ? view.data + column + row * (view.row_stride - 1) : stage;
      });
      any_staged_ = staged;
    }
  }

  void close(const Tap<C>* /*taps*/, int /*count*/) {}

  void end() const {
    for (const MatrixView<Scalar>& view : views_.items) {
      const Index stride = view.row_stride;
      for (Index column = 0; column < parked_columns_; column += block_size) {
        Scalar* const corner = &view(first_, column);
        for (Index i = 0; i < block_size; i += width) {
          for (Index j = 0; j <= i; j += width) {
            W::Word::swap_transposed(corner + i * stride + j, corner + j * stride + i, stride);
          }
        }
      }
    }
  }

  class Cursor {
   public:
    ZERNIX_ALWAYS_INLINE Cursor(StoreSink& sink, Index block,
                                const typename T::Walk::Points& points, int m)
        : sink_(sink),
          row_(block * block_size),
          offset_(row_ < sink.direct_rows_ ? row_ : 0),
          addresses_(row_ < sink.direct_rows_ ? sink.direct_ : sink.indirect_),
          prefetch_(sink.prefetch_) {
      ZERNIX_UNROLL
      for (int u = 0; u < T::lanes; ++u) {
        find_weights(weights_[u], points[u], m);
      }
    }

    ZERNIX_INLINE void operator()(Index index, const Tap<C>& tap,
                                  typename T::Walk::Values& values) const {
      const Array<Array<Scalar*, outputs>, 2> to = addresses_[index];
      finish_tap(
          tap, weights_, values,
          [&](int side) ZERNIX_ALWAYS_INLINE { return to[side][0] != nullptr; },
          [&](int o, int side, int u, const W& result) ZERNIX_ALWAYS_INLINE {
            result.store(to[side][o] + offset_ + u * width);
            if constexpr (width > 1) {
              if (u == 0 && prefetch_) [[unlikely]] {
                W::Word::template prefetch_after<block_size>(to[side][o] + offset_);
              }
            }
          });
    }

    ZERNIX_ALWAYS_INLINE void finish(const typename T::Walk::Points& /*points*/, int /*m*/) const {
      if (row_ >= sink_.direct_rows_ && sink_.any_staged_) [[unlikely]] {
        sink_.copy_staged(row_);
      }
    }

   private:
    StoreSink& sink_;
    Index row_;
    Index offset_;
    const Addresses& addresses_;
    bool prefetch_;
    Array<Weights<W, Wanted>, T::lanes> weights_;
  };

 private:
  /// find(view from the tile's first row, column, its stage) gives a column's address.
  template <class Find>
  ZERNIX_ALWAYS_INLINE void find_addresses(Addresses& addresses, const Find& find) {
    const Tap<C>* const taps = taps_;
    const int count = tap_count_;
    for (int o = 0; o < outputs; ++o) {
      MatrixView<Scalar> view = views_[o];
      view.data = &view(first_, 0);
      for (int i = 0; i < count; ++i) {
        ZERNIX_UNROLL
        for (int side = 0; side < 2; ++side) {
          const Index column = taps[i].columns[side];
          addresses[i][side][o] =
              column < 0 ? nullptr : find(view, column, stage_[i][side][o].items);
        }
      }
    }
  }

  ZERNIX_NOINLINE void copy_staged(Index first_row) const {
    const Index rows = lesser<Index>(count_ - first_row, block_size);
    for (int o = 0; o < outputs; ++o) {
      const MatrixView<Scalar> view = views_[o];
      for (int i = 0; i < tap_count_; ++i) {
        ZERNIX_UNROLL
        for (int side = 0; side < 2; ++side) {
          if (const Index column = taps_[i].columns[side]; column >= parked_columns_) {
            copy_column(stage_[i][side][o].items, rows, &view(first_ + first_row, column),
                        view.row_stride);
          }
        }
      }
    }
  }

  ZERNIX_ALWAYS_INLINE static void copy_column(const Scalar* from, Index rows, Scalar* to,
                                               Index stride) {
    Index row = 0;
    ZERNIX_UNROLL
    for (int u = 0; u < T::lanes; ++u) {
      if (stride == 1 && row + width <= rows) {
        W::Word::load(from + row).store(to + row);
        row += width;
      }
    }
    for (; row < rows; ++row) {
      to[row * stride] = from[row];
    }
  }

  const Array<MatrixView<Scalar>, outputs>& views_;
  bool by_columns_ = true;
  bool by_rows_ = true;
  bool prefetch_ = false;
  bool any_staged_ = false;
  Index first_ = 0;
  int count_ = 0;
  Index direct_rows_ = 0;
  Index parked_columns_ = 0;
  const Tap<C>* taps_ = nullptr;
  int tap_count_ = 0;
  Addresses direct_;
  Addresses indirect_;
  alignas(64) Array<Array<Array<Array<Scalar, block_size>, outputs>, 2>, segment_taps> stage_;
};

/// For a tile of one point, there is nothing to prepare.
template <class T>
  requires(T::capacity == 1)
class StoreSink<T> {
  using Writer = RowWriter<typename T::W, typename T::Wanted>;

 public:
  explicit StoreSink(const typename Writer::Views& views) : views_(views) {}

  [[nodiscard]] int tile_size() const { return 1; }
  void begin(Index first, int /*count*/) { row_ = first; }
  void open(const Tap<typename T::C>* /*taps*/, int /*count*/) {}
  void close(const Tap<typename T::C>* /*taps*/, int /*count*/) {}
  void end() {}

  struct Cursor : Writer {
    ZERNIX_ALWAYS_INLINE Cursor(const StoreSink& sink, Index /*block*/,
                                const typename T::Walk::Points& points, int m)
        : Writer(sink.views_, sink.row_, points[0], m) {}

    void finish(const typename T::Walk::Points& /*points*/, int /*m*/) const {}
  };

 private:
  const typename Writer::Views& views_;
  Index row_ = 0;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
