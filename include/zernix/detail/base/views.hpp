// How kernels see the caller's data. The types do not depend on the container, so one compiled
// kernel serves all of them.
#pragma once

#include <cstring>

#include <zernix/detail/base/callback.hpp>

namespace zernix::detail {

/// Numbers to read: strided memory, or else a function that produces a run of them.
template <class S>
struct Source {
  Index size;
  const S* data;
  Index stride;
  Callback<void(Index first, Index count, S* to)> produce{};
  const Source* by_rows = nullptr;  // of a matrix that is stored so: its entries in that order
};

/// Numbers to write: strided memory, or else a function that takes a run of them.
template <class S>
struct Target {
  S* data;
  Index stride;
  Callback<void(Index first, Index count, const S* from)> consume{};
};

template <class S>
struct MatrixView {
  S* data;
  Index rows;
  Index columns;
  Index row_stride;
  Index column_stride;

  ZERNIX_INLINE S& operator()(Index row, Index column) const {
    return data[row * row_stride + column * column_stride];
  }

  [[nodiscard]] ZERNIX_INLINE MatrixView block(Index row, Index column, Index height,
                                               Index width) const {
    return {data + row * row_stride + column * column_stride, height, width, row_stride,
            column_stride};
  }

  [[nodiscard]] ZERNIX_INLINE MatrixView transposed() const {
    return {data, columns, rows, column_stride, row_stride};
  }

  [[nodiscard]] ZERNIX_INLINE MatrixView<const S> readable() const {
    return {data, rows, columns, row_stride, column_stride};
  }
};

inline namespace ZERNIX_ISA {

template <class S>
Source<S> source_of(const S* data, Index size, Index stride = 1) {
  return {size, data, stride};
}

/// produce(first, count, to) must outlive the result.
template <class S, class Produce>
Source<S> source_from(const Produce& produce, Index size) {
  return {size, nullptr, 0, produce};
}

template <class S>
Target<S> target_of(S* data, Index stride = 1) {
  return {data, stride};
}

/// consume(first, count, from) must outlive the result.
template <class S, class Consume>
Target<S> target_from(const Consume& consume) {
  return {nullptr, 0, consume};
}

template <class S>
bool is_contiguous(const Source<S>& source) {
  return !source.produce && source.stride == 1;
}

template <class S>
bool is_contiguous(const Target<S>& target) {
  return !target.consume && target.stride == 1;
}

template <class S>
ZERNIX_NOINLINE void copy_run(const S* from, Index from_stride, Index count, S* to,
                              Index to_stride) {
  if constexpr (std::is_arithmetic_v<S>) {
    if (from_stride == 1 && to_stride == 1 && count > 4) {
      std::memcpy(to, from, static_cast<std::size_t>(count) * sizeof(S));
      return;
    }
  }
  for (Index i = 0; i < count; ++i) {
    to[i * to_stride] = from[i * from_stride];
  }
}

template <class S>
void copy_matrix(const MatrixView<const S>& from, const MatrixView<S>& to) {
  for (Index column = 0; column < from.columns && from.rows > 0; ++column) {
    copy_run(&from(0, column), from.row_stride, from.rows, &to(0, column), to.row_stride);
  }
}

template <class S>
void read_run(const Source<S>& source, Index first, Index count, S* to) {
  if (source.produce) {
    source.produce(first, count, to);
  } else {
    copy_run(source.data + first * source.stride, source.stride, count, to, 1);
  }
}

/// The run, followed by copies of its last number up to `padded`.
template <class S>
ZERNIX_NOINLINE void read_padded(const Source<S>& source, Index first, Index count, Index padded,
                                 S* to) {
  read_run(source, first, count, to);
  for (Index i = count; i < padded; ++i) {
    to[i] = to[count - 1];
  }
}

/// The same where it lies if that serves, else in `spare`.
template <class S>
ZERNIX_ALWAYS_INLINE inline const S* view_run(const Source<S>& source, Index first, Index count,
                                              Index padded, S* spare) {
  if (is_contiguous(source) && padded == count) {
    return source.data + first;
  }
  read_padded(source, first, count, padded, spare);
  return spare;
}

template <class S>
ZERNIX_ALWAYS_INLINE inline S read_one(const Source<S>& source, Index index) {
  if (!source.produce) [[likely]] {
    return source.data[index * source.stride];
  }
  S value{};
  source.produce(index, 1, &value);
  return value;
}

template <class S>
void write_run(const Target<S>& target, Index first, Index count, const S* from) {
  if (target.consume) {
    target.consume(first, count, from);
  } else {
    copy_run(from, 1, count, target.data + first * target.stride, target.stride);
  }
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
