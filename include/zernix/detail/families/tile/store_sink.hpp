// The sink of matrix(): each value goes to its column.
#pragma once

#include <zernix/detail/families/tile/row_blocks.hpp>
#include <zernix/detail/families/tile/tile.hpp>
#include <zernix/detail/kernels/uses.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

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

  /// By part and output; null where the tap has no such column.
  using Addresses = Array<Array<Scalar*, outputs>, 2>;

 public:
  using Views = Array<MatrixView<Scalar>, outputs>;
  using StagedTap = Array<Array<Array<Scalar, block_size>, outputs>, 2>;

  static constexpr int most_blocks = T::blocks_in(80 << 10, 0);
  static constexpr int staged_taps =
      greater(1, lesser<int>(segment_taps, (40 << 10) / sizeof(StagedTap)));

  struct alignas(64) Stage : Array<StagedTap, staged_taps> {};

  /// Whether blocks can be stored where they belong. If not, the sink needs a stage, and takes one
  /// block at a time.
  static bool is_direct(const Views& views, const RowBlocks<block_size>& blocks) {
    bool direct = blocks.size() == block_size;
    for (const MatrixView<Scalar>& view : views.items) {
      direct &= view.row_stride == 1;
    }
    return direct;
  }

  StoreSink(const Views& views, const RowBlocks<block_size>& blocks, Stage* stage)
      : views_(views), blocks_(blocks), stage_(stage), large_(is_beyond_cache(views[0], outputs)) {
    bool by_rows = stage != nullptr && blocks.size() == block_size;
    for (const MatrixView<Scalar>& view : views.items) {
      by_rows &= view.column_stride == 1;
    }
    parked_columns_ = by_rows ? views[0].columns / block_size * block_size : 0;
  }

  /// Few streams suit the memory's prefetchers, though each pause in a chain costs a little.
  [[nodiscard]] int segment_size() const {
    if (stage_ != nullptr) {
      return staged_taps;
    }
    return large_ ? 8 : segment_taps;
  }

  /// Starts a tile of these blocks.
  void begin(Index first, Index end) {
    first_row_ = blocks_.row(first);
    for (Index block = first; block < end; ++block) {
      offsets_[block - first] = blocks_.row(block) - first_row_;
    }
  }

  void open(const Tap<C>* taps, int count) {
    if (stage_ == nullptr) {
      find_addresses(taps, count, [](const MatrixView<Scalar>& view, Index column, int, int, int) {
        return view.data + column * view.column_stride;
      });
    } else {
      bool staged = false;
      find_addresses(taps, count,
                     [&staged, parked = parked_columns_, stage = stage_](
                         const MatrixView<Scalar>& view, Index column, int i, int part, int o) {
                       const auto row =
                           static_cast<Index>(static_cast<std::size_t>(column) % block_size);
                       staged |= column >= parked;
                       return column < parked ? view.data + column + row * (view.row_stride - 1)
                                              : (*stage)[i][part][o].items;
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
      for (Index column = 0; column < parked_columns_; column += block_size) {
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
        : offset_(sink.offsets_[block]), addresses_(sink.addresses_.items), prefetch_(sink.large_) {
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
            W::Word::template prefetch<block_size>(to, block_size);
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
  /// find(view from the tile's first row, column, tap, part, output) gives a column's address.
  /// Where both parts get the same values, the first is always in use.
  template <class Find>
  ZERNIX_ALWAYS_INLINE void find_addresses(const Tap<C>* taps, int count, const Find& find) {
    for (int o = 0; o < outputs; ++o) {
      MatrixView<Scalar> view = views_[o];
      view.data = &view(first_row_, 0);
      for (int i = 0; i < count; ++i) {
        ZERNIX_UNROLL
        for (int part = 0; part < 2; ++part) {
          const Index column = column_of(taps[i], part);
          addresses_[i][part][o] = column < 0 ? nullptr : find(view, column, i, part, o);
        }
      }
    }
  }

  ZERNIX_ALWAYS_INLINE static Index column_of(const Tap<C>& tap, int part) {
    if constexpr (Wanted::parts == 1) {
      return part == 0 ? greater(tap.columns[0], tap.columns[1])
                       : lesser(tap.columns[0], tap.columns[1]);
    } else {
      return tap.columns[part];
    }
  }

  ZERNIX_NOINLINE void copy_staged(const Tap<C>* taps, int count) const {
    for (int o = 0; o < outputs; ++o) {
      const MatrixView<Scalar> view = views_[o];
      for (int i = 0; i < count; ++i) {
        for (int part = 0; part < 2; ++part) {
          if (const Index column = column_of(taps[i], part); column >= parked_columns_) {
            copy_column((*stage_)[i][part][o].items, blocks_.size(), &view(first_row_, column),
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

  const Views& views_;
  const RowBlocks<block_size>& blocks_;
  Stage* stage_;
  bool large_;
  bool any_staged_ = false;
  Index parked_columns_;
  Index first_row_ = 0;
  Array<Index, most_blocks> offsets_;  // of the tile's blocks from its first row
  Array<Addresses, segment_taps> addresses_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
