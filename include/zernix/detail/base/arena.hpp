// Heap memory for tables and scratch. What lives in it is reached through plain pointers and views,
// which can pass between files built with different flags, and are quick to compile.
#pragma once

#include <cstddef>
#include <limits>
#include <new>

#include <zernix/detail/base/views.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Owns any number of arrays, each starting on a cache line, until it is destroyed.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;

  ZERNIX_NOINLINE ~Arena() {
    while (Header* const header = last_) {
      last_ = header->previous;
      if (header->destroy != nullptr) {
        header->destroy(items_of(header), header->count);
      }
      ::operator delete(header, std::align_val_t{cache_line});
    }
  }

  /// An array that the caller will fill. Built-in numbers are left as they are found.
  template <class T>
  T* reserve(Index count) {
    T* const items = static_cast<T*>(allocate(count, sizeof(T)));
    if constexpr (!std::is_trivially_default_constructible_v<T>) {
      last_->destroy = [](void* first, Index built) {
        while (built > 0) {
          static_cast<T*>(first)[--built].~T();
        }
      };
      for (; last_->count < count; ++last_->count) {
        new (items + last_->count) T;
      }
    }
    return items;
  }

  template <class T>
  T* filled(Index count, const T& value) {
    T* const items = reserve<T>(count);
    for (Index i = 0; i < count; ++i) {
      items[i] = value;
    }
    return items;
  }

  template <class T>
  T* copy_of(const T* items, Index count) {
    T* const copy = reserve<T>(count);
    copy_run(items, 1, count, copy, 1);
    return copy;
  }

  /// One object, which is never destroyed.
  template <class T, class... Arguments>
  T* make(Arguments&&... arguments) {
    static_assert(std::is_trivially_destructible_v<T>);
    return new (allocate(1, sizeof(T))) T(static_cast<Arguments&&>(arguments)...);
  }

  /// A column-major matrix of zeros. Every column starts on a cache line and is padded with zeros
  /// to a whole one; the number of lines is odd, so that columns do not compete in the cache.
  template <class S>
  MatrixView<S> matrix(Index rows, Index columns) {
    constexpr Index line = greater<Index>(cache_line / sizeof(S), 1);
    const Index stride = (divide_up(rows, line) | 1) * line;
    return {filled(stride * columns, S(0.0)), rows, columns, 1, stride};
  }

  /// The same with a copy of another's entries.
  template <class S>
  MatrixView<S> copy_of(const MatrixView<S>& other) {
    const MatrixView<S> copy = matrix<S>(other.rows, other.columns);
    copy_matrix(other.readable(), copy);
    return copy;
  }

 private:
  static constexpr std::size_t cache_line = 64;

  /// It has the cache line before its array.
  struct Header {
    Header* previous;
    void (*destroy)(void* first, Index built);
    Index count;
  };

  static void* items_of(Header* header) {
    return reinterpret_cast<std::byte*>(header) + cache_line;
  }

  ZERNIX_NOINLINE void* allocate(Index count, std::size_t size) {
    constexpr std::size_t most = std::numeric_limits<Index>::max() - cache_line;
    if (static_cast<std::size_t>(count) > most / size) {
      throw std::bad_alloc();
    }
    const std::size_t bytes = static_cast<std::size_t>(count) * size;
    void* const memory = ::operator new(cache_line + bytes, std::align_val_t{cache_line});
    last_ = new (memory) Header{last_, nullptr, 0};
    return items_of(last_);
  }

  Header* last_ = nullptr;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
