// The inverse of transpose(R) R, for many right-hand sides in turn. A product with it reads half as
// many numbers as two solutions with R do, and no entry waits for another.
#pragma once

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/dense/triangle.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// It keeps a U for which the inverse is U + transpose(U): the panels' rows above the diagonal, and
/// half of the squares on it.
template <class W>
class GramInverse {
  using S = typename W::Scalar;
  using Matrix = MatrixView<S>;
  static constexpr int panel = W::width;

 public:
  /// The length of the vectors that add_product() takes.
  static Index padded(Index size) { return divide_up(size, panel) * panel; }

  void keep(const Matrix& r, Arena& arena) {
    const Index size = r.columns;
    half_ = arena.matrix<S>(padded(size), padded(size));
    Arena scratch;
    const Matrix lower = scratch.matrix<S>(size, size);  // the inverse of transpose(R)
    for (Index first = 0; first < size; first += unsplit_columns) {
      const Index width = lesser(unsplit_columns, size - first);
      const Index rest = size - first;
      const Matrix own = lower.block(first, first, rest, width);
      for (Index j = 0; j < width; ++j) {
        own(j, j) = S(1.0);
      }
      Triangles<W>::solve_transposed(r.block(first, first, rest, rest), own);
      Product<W>::run({half_.block(0, first, first + width, width),
                       lower.block(first, 0, rest, first + width).transposed().readable(),
                       own.readable()});
    }
    for (Index j = 0; j < size; ++j) {
      Vectors<W>::scale(&half_(j / panel * panel, j), S(0.5), panel);
    }
  }

  /// y += inverse * x. Both are padded, x with zeros.
  ZERNIX_NOINLINE void add_product(const S* x, S* y) const {
    const Matrix half = half_;
    for (Index first = 0; first < half.columns; first += panel) {
      Array<W, panel> factors;
      Array<W, panel> dots;
      unroll<panel>([&](int j) ZERNIX_ALWAYS_INLINE {
        factors[j] = W::broadcast({x[first + j]});
        dots[j] = number<W>(0);
      });
      for (Index i = 0; i <= first; i += panel) {
        const W own = W::load(x + i);
        W sum = W::load(y + i);
        unroll<panel>([&](int j) ZERNIX_ALWAYS_INLINE {
          const W entries = W::load(half.data + (first + j) * half.column_stride + i);
          sum = mul_add(entries, factors[j], sum);
          dots[j] = mul_add(entries, own, dots[j]);
        });
        sum.store(y + i);
      }
      unroll<panel>([&](int j) ZERNIX_ALWAYS_INLINE { y[first + j] += dots[j].sum().v; });
    }
  }

 private:
  Matrix half_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
