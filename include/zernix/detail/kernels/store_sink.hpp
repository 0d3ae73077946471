// The sink of matrix(): each value goes to its column.
#pragma once

#include <zernix/detail/kernels/complete_matrix.hpp>
#include <zernix/detail/kernels/row_blocks.hpp>
#include <zernix/detail/kernels/tile.hpp>
#include <zernix/detail/kernels/weights.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Applies the norm, which only modes with angular parts have.
template <class Wanted, class W, int Count>
ZERNIX_INLINE void scale_values([[maybe_unused]] const Tap<typename W::Coefficient>& tap,
                                Array<Array<W, Wanted::order + 1>, Count>& values) {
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
    find_weights(weights_, point, m);
  }

  ZERNIX_INLINE void operator()(Index /*index*/, const Tap<typename W::Coefficient>& tap,
                                Array<Array<W, Wanted::order + 1>, 1>& values) const {
    scale_values<Wanted>(tap, values);
    repeat<2 * Wanted::count>([&](auto i) ZERNIX_ALWAYS_INLINE {
      constexpr int side = decltype(i)::value / Wanted::count;
      constexpr int o = decltype(i)::value % Wanted::count;
      if (tap.columns[side] >= 0) {
        weights_.template apply<o, lesser(side, Wanted::parts - 1)>(values[0]).store(
            rows_[o] + tap.columns[side] * strides_[o]);
      }
    });
  }

 private:
  Array<typename W::Scalar*, Wanted::count> rows_;
  Array<Index, Wanted::count> strides_;
  Weights<W, Wanted> weights_;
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

  /// By side and output; null where the tap has no such column.
  using Addresses = Array<Array<Scalar*, outputs>, 2>;

 public:
  static constexpr bool wants_dense_loop = !has_complete_matrix<W, Wanted>;

  StoreSink(const Array<MatrixView<Scalar>, outputs>& views, const RowBlocks<block_size>& blocks)
      : views_(views),
        blocks_(blocks),
        prefetch_(is_beyond_cache(views[0], outputs)),
        segment_size_(lesser(segment_taps, taps_at_once(views[0], outputs, Wanted::parts))) {
    bool by_rows = blocks.size() == block_size;
    by_columns_ = by_rows;
    for (const MatrixView<Scalar>& view : views.items) {
      by_columns_ &= view.row_stride == 1;
      by_rows &= view.column_stride == 1;
    }
    unstaged_columns_ = by_rows ? views[0].columns / block_size * block_size : 0;
  }

  [[nodiscard]] int segment_size() const { return segment_size_; }

  /// Starts a tile at this block, and returns the block at which it ends.
  Index begin(Index first) {
    const Index end = lesser(blocks_.count(), first + (by_columns_ ? T::blocks : 1));
    first_row_ = blocks_.row(first);
    for (Index block = first; block < end; ++block) {
      offsets_[block - first] = blocks_.row(block) - first_row_;
    }
    return end;
  }

  void open(const Tap<C>* taps, int count) {
    if (by_columns_) {
      find_addresses(taps, count, [](const MatrixView<Scalar>& view, Index column, Scalar*) {
        return view.data + column * view.column_stride;
      });
    } else {
      bool staged = false;
      find_addresses(
          taps, count,
          [&staged, parked = unstaged_columns_](const MatrixView<Scalar>& view, Index column,
                                                Scalar* stage) {
            const auto row = static_cast<Index>(static_cast<std::size_t>(column) % block_size);
            staged |= column >= parked;
            return column < parked ? view.data + column + row * (view.row_stride - 1) : stage;
          });
      any_staged_ = staged;
    }
  }

  void close(const Tap<C>* taps, int count) {
    if (any_staged_) {
      copy_staged(taps, count);
    }
  }

  void end() const {
    for (const MatrixView<Scalar>& view : views_.items) {
      const Index stride = view.row_stride;
      for (Index column = 0; !by_columns_ && column < unstaged_columns_; column += block_size) {
        Scalar* const corner = &view(first_row_, column);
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
    ZERNIX_ALWAYS_INLINE Cursor(const StoreSink& sink, Index block,
                                const typename T::Walk::Points& points, int m)
        : offset_(sink.offsets_[block]),
          addresses_(sink.addresses_.items),
          prefetch_(sink.prefetch_) {
      ZERNIX_UNROLL
      for (int u = 0; u < T::lanes; ++u) {
        find_weights(weights_[u], points[u], m);
      }
    }

    ZERNIX_INLINE void operator()(Index index, const Tap<C>& tap,
                                  typename T::Walk::Values& values) const {
      const Addresses& addresses = addresses_[index];
      scale_values<Wanted>(tap, values);
      if constexpr (Wanted::parts == 1) {
        store<0>(addresses[0], values);
        if (addresses[1][0] != nullptr) [[unlikely]] {
          store<0>(addresses[1], values);
        }
      } else {
        if (addresses[0][0] != nullptr) [[likely]] {
          store<0>(addresses[0], values);
        }
        if (addresses[1][0] != nullptr) [[likely]] {
          store<1>(addresses[1], values);
        }
      }
    }

    void finish(const typename T::Walk::Points& /*points*/, int /*m*/) const {}

   private:
    template <int Part>
    ZERNIX_INLINE void store(const Array<Scalar*, outputs>& columns,
                             const typename T::Walk::Values& values) const {
      repeat<outputs>([&](auto output) ZERNIX_ALWAYS_INLINE {
        constexpr int o = decltype(output)::value;
        Scalar* const to = columns[o] + offset_;
        ZERNIX_UNROLL
        for (int u = 0; u < T::lanes; ++u) {
          weights_[u].template apply<o, Part>(values[u]).store(to + u * width);
        }
        if constexpr (width > 1) {
          if (prefetch_) [[unlikely]] {
            W::Word::template prefetch_after<block_size>(to);
          }
        }
      });
    }

    Index offset_;
    const Addresses* addresses_;
    bool prefetch_;
    Array<Weights<W, Wanted>, T::lanes> weights_;
  };

 private:
  /// find(view from the tile's first row, column, its stage) gives a column's address. Where both
  /// sides get the same values, the first is always in use.
  template <class Find>
  ZERNIX_ALWAYS_INLINE void find_addresses(const Tap<C>* taps, int count, const Find& find) {
    for (int o = 0; o < outputs; ++o) {
      MatrixView<Scalar> view = views_[o];
      view.data = &view(first_row_, 0);
      for (int i = 0; i < count; ++i) {
        ZERNIX_UNROLL
        for (int side = 0; side < 2; ++side) {
          const Index column = column_of(taps[i], side);
          addresses_[i][side][o] =
              column < 0 ? nullptr : find(view, column, stage_[i][side][o].items);
        }
      }
    }
  }

  ZERNIX_ALWAYS_INLINE static Index column_of(const Tap<C>& tap, int side) {
    if constexpr (Wanted::parts == 1) {
      return side == 0 ? greater(tap.columns[0], tap.columns[1])
                       : lesser(tap.columns[0], tap.columns[1]);
    } else {
      return tap.columns[side];
    }
  }

  ZERNIX_NOINLINE void copy_staged(const Tap<C>* taps, int count) const {
    for (int o = 0; o < outputs; ++o) {
      const MatrixView<Scalar> view = views_[o];
      for (int i = 0; i < count; ++i) {
        for (int side = 0; side < 2; ++side) {
          if (const Index column = column_of(taps[i], side); column >= unstaged_columns_) {
            copy_column(stage_[i][side][o].items, blocks_.size(), &view(first_row_, column),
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
  const RowBlocks<block_size>& blocks_;
  bool prefetch_;
  int segment_size_;
  bool by_columns_;
  bool any_staged_ = false;
  Index unstaged_columns_;
  Index first_row_ = 0;
  Array<Index, T::blocks> offsets_;  // of the tile's blocks from its first row
  Array<Addresses, segment_taps> addresses_;
  alignas(64) Array<Array<Array<Array<Scalar, block_size>, outputs>, 2>, segment_taps> stage_;
};

/// For a tile of one point, there is nothing to prepare.
template <class T>
  requires(T::capacity == 1)
class StoreSink<T> {
  using Writer = RowWriter<typename T::W, typename T::Wanted>;

 public:
  StoreSink(const typename Writer::Views& views, const RowBlocks<1>& blocks)
      : views_(views), blocks_(blocks) {}

  static constexpr bool wants_dense_loop = false;

  static int segment_size() { return segment_taps; }

  Index begin(Index first) {
    row_ = blocks_.row(first);
    return first + 1;
  }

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
  const RowBlocks<1>& blocks_;
  Index row_ = 0;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
