// Up a column every mode is a polynomial in b. So its sum with any numbers at the Gauss nodes is
// also one with other numbers at only degree + 1 nodes: those that the transpose of interpolation
// gives. The basis's adjoint then has a fraction of the points.
#pragma once

#include <zernix/detail/diffraction/nodes.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class Condenser {
 public:
  /// Lagrange's polynomials on Chebyshev's nodes, in barycentric form.
  ZERNIX_NOINLINE Condenser(Fractions heights, int degree)
      : shares_(arena_.matrix<double>(heights.size, degree + 1)),
        nodes_(arena_.reserve<double>(degree + 1)) {
    double* const totals = arena_.filled(heights.size, 0.0);
    for (int c = 0; c <= degree; ++c) {
      const double angle = std::numbers::pi * (c + 0.5) / (degree + 1);
      const double weight = (c % 2 == 0 ? 1 : -1) * std::sin(angle);
      nodes_[c] = (1 + std::cos(angle)) / 2;
      for (Index k = 0; k < heights.size; ++k) {
        const double gap = heights.data[k] - nodes_[c];
        shares_(k, c) = weight / (gap != 0 ? gap : 1e-100);
        totals[k] += shares_(k, c);
      }
    }
    for (int c = 0; c <= degree; ++c) {
      for (Index k = 0; k < heights.size; ++k) {
        shares_(k, c) /= totals[k];
      }
    }
  }

  /// Hands on the two numbers at each of the batch's points.
  ZERNIX_NOINLINE void pass(const ColumnBatch& batch, const DiffractionGradientJob& job) const {
    const Index count = shares_.columns;
    const Index size = 4 * batch.columns.size * count;
    Arena arena;
    double* const to = arena.reserve<double>(4 * size);
    const Threads threads{job.forward.threads};
    threads.over_range(batch.columns.size, W::width, shares_.rows * count, [&](Index l, Index end) {
      for (; l < end; l += W::width) {
        for (Index c = 0; c < count; ++c) {
          condense(batch, l, c, to + 4 * l * count + c * W::width, size);
        }
      }
    });
    job.take(batch.columns.points<W>({nodes_, count}, to + 2 * size), to, to + size);
  }

 private:
  void condense(const ColumnBatch& batch, Index l, Index c, double* to, Index size) const {
    Array<Complex<W>, 4> sums;
    unroll<4>([&](int q) ZERNIX_ALWAYS_INLINE { sums[q] = {number<W>(0), number<W>(0)}; });
    for (Index k = 0; k < shares_.rows; ++k) {
      const W share = W::constant(shares_(k, c));
      unroll<4>([&](int q) ZERNIX_ALWAYS_INLINE {
        sums[q] = mul_add(batch.at<W>(l, q, k), share, sums[q]);
      });
    }
    unroll<4>([&](int q) ZERNIX_ALWAYS_INLINE {
      sums[q].real.store(to + q * shares_.columns * W::width);
      sums[q].imaginary.store(to + q * shares_.columns * W::width + size);
    });
  }

  Arena arena_;
  MatrixView<double> shares_;  // of each Gauss node in each of its own
  double* nodes_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
