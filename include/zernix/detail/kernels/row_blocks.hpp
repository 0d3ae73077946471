// How a matrix is cut up for writing, to suit the caches.
#pragma once

#include <cstdint>

#include <zernix/detail/kernels/views.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Write prefetches cost a little while the result fits in cache, and save a fifth beyond it.
template <class S>
bool is_beyond_cache(const MatrixView<S>& view, int outputs) {
#if defined(__AVX512F__)
  constexpr Index bytes = Index{1} << 20;  // their last-level caches are slow
#else
  constexpr Index bytes = Index{8} << 20;
#endif
  return view.rows * view.columns * outputs > bytes / Index{sizeof(S)};
}

/// How many taps, of `parts` columns each, to write side by side. Each pause in a chain costs a
/// little, but few streams suit the memory's prefetchers, and columns a multiple of 2 KB apart
/// compete for the eight ways of the same sets.
template <class S>
int taps_at_once(const MatrixView<S>& view, int outputs, int parts) {
  if (view.row_stride == 1 && view.column_stride * Index{sizeof(S)} % 2048 == 0) {
    return 8 / parts;
  }
  return view.row_stride == 1 && is_beyond_cache(view, outputs) ? 8 : 64;
}

/// Covers rows `first` to `end` with blocks of Size. A point's bits do not depend on its place, so
/// blocks may overlap: the last is moved back to be whole, and the second so that it and all later
/// ones start on a cache line. Only fewer rows than Size leave a ragged block.
template <int Size>
class RowBlocks {
 public:
  template <class S>
  RowBlocks(const MatrixView<S>& view, Index first, Index end)
      : first_(first), last_(greater(first, end - Size)), origin_(first) {
    count_ = end > first ? divide_up(end - first, Size) : 0;
    if (view.row_stride == 1 && count_ > 1) {
      const auto strides = static_cast<std::uintptr_t>(view.column_stride | Size) * sizeof(S) | 64;
      const std::uintptr_t alignment = strides & (~strides + 1);  // the lowest bit
      const auto address = reinterpret_cast<std::uintptr_t>(&view(first, 0));
      const Index aligned = first - static_cast<Index>(address % alignment / sizeof(S));
      constexpr Index worth_one_more = 4;
      if (count_ >= worth_one_more || divide_up(end - aligned, Size) == count_) {
        origin_ = aligned;
        count_ = divide_up(end - aligned, Size);
      }
    }
    size_ = static_cast<int>(lesser<Index>(end - first, Size));
  }

  [[nodiscard]] Index count() const { return count_; }

  /// The rows of each block.
  [[nodiscard]] int size() const { return size_; }

  [[nodiscard]] Index row(Index block) const {
    return lesser(greater(origin_ + block * Size, first_), last_);
  }

  /// The end of the blocks from this one on that follow each other exactly.
  [[nodiscard]] Index end_of_run(Index block) const {
    return block == 0 ? 1 : greater(block + 1, count_ - 1);
  }

 private:
  Index first_;
  Index last_;
  Index origin_;
  Index count_;
  int size_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
