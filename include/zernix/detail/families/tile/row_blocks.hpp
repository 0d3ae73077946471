// How a matrix is cut up for writing, to suit the caches.
#pragma once

#include <cstdint>

#include <zernix/detail/base/views.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Write prefetches cost a little while the result fits in cache, and save a fifth beyond it.
template <class S>
bool is_beyond_cache(const MatrixView<S>& view, int outputs) {
  constexpr Index bytes = Index{1} << 20;
  return view.rows * view.columns * outputs > bytes / Index{sizeof(S)};
}

/// Covers rows `first` to `end` with blocks of Size. A point's bits do not depend on its row, so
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

 private:
  Index first_;
  Index last_;
  Index origin_;
  Index count_;
  int size_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
