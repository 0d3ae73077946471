// The sums up the columns, one column to a lane, and their transpose.
//
// The four mirror images of a node are first folded into the parts of the pupil that are even or
// odd in x and in y, each of which then meets a real kernel. The kernels come in pairs, one even in
// y and one odd: cos(pi v y) and sin(pi v y), which add to one row of sums, or the Chebyshev
// polynomials T_2j and T_2j+1, which have a row each.
#pragma once

#include <zernix/detail/diffraction/nodes.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

struct ColumnKernels {
  const double* v;  // none for the polynomials
  Index rows;

  [[nodiscard]] Index pairs() const { return v != nullptr ? rows : rows / 2; }
  [[nodiscard]] Index row(Index pair, int odd) const {
    return v != nullptr ? pair : 2 * pair + odd;
  }
};

/// For the lanes from column l. Column r of `sums` has the real parts of a row, first those that go
/// with cos(pi u x) and then those with the sine. The imaginary parts follow all the real ones.
template <class W>
class ColumnSums {
  using Z = Complex<W>;
  using Folded = Array<Z, 4>;         // 1 is added where it is odd in x, and 2 where it is in y
  static constexpr Index block = 32;  // nodes at a time

 public:
  ColumnSums(const ColumnBatch& batch, const ColumnKernels& kernels, const MatrixView<double>& sums,
             Index l)
      : batch_(batch), kernels_(kernels), sums_(sums), l_(l) {}

  ZERNIX_NOINLINE void add() {
    for (Index first = 0; first < batch_.up.nodes.size; first += block) {
      const Index count = start(first);
      for (Index k = 0; k < count; ++k) {
        fold(first + k, folded_[k]);
      }
      for (Index pair = 0; pair < kernels_.pairs(); ++pair) {
        Folded total;
        clear(total);
        each_node(first, count, pair, [&](Index k, int q, const W& kernel) ZERNIX_ALWAYS_INLINE {
          total[q] = mul_add(folded_[k][q], kernel, total[q]);
        });
        unroll<4>([&](int q) ZERNIX_ALWAYS_INLINE {
          (W::load(sum(pair, q, 0)) + total[q].real).store(sum(pair, q, 0));
          (W::load(sum(pair, q, 1)) + total[q].imaginary).store(sum(pair, q, 1));
        });
      }
    }
  }

  /// From a function's derivatives by the sums to those by W and by A, which take the place of the
  /// pupil's two parts.
  ZERNIX_NOINLINE void transpose() {
    for (Index first = 0; first < batch_.up.nodes.size; first += block) {
      const Index count = start(first);
      for (Index k = 0; k < count; ++k) {
        clear(folded_[k]);
      }
      for (Index pair = 0; pair < kernels_.pairs(); ++pair) {
        Folded given;
        unroll<4>([&](int q) ZERNIX_ALWAYS_INLINE {
          given[q] = {W::load(sum(pair, q, 0)), W::load(sum(pair, q, 1))};
        });
        each_node(first, count, pair, [&](Index k, int q, const W& kernel) ZERNIX_ALWAYS_INLINE {
          folded_[k][q] = mul_add(given[q], kernel, folded_[k][q]);
        });
      }
      for (Index k = 0; k < count; ++k) {
        unfold(first + k, folded_[k]);
      }
    }
  }

 private:
  ZERNIX_ALWAYS_INLINE static void clear(Folded& parts) {
    unroll<4>([&](int q) ZERNIX_ALWAYS_INLINE { parts[q] = {number<W>(0), number<W>(0)}; });
  }

  [[nodiscard]] ZERNIX_ALWAYS_INLINE double* sum(Index pair, int q, int part) const {
    return &sums_(q % 2 * batch_.columns.size + l_,
                  part * kernels_.rows + kernels_.row(pair, q / 2));
  }

  [[nodiscard]] ZERNIX_ALWAYS_INLINE W weight(Index k) const {
    return W::load(batch_.columns.share + l_) * W::load(batch_.weights + l_) *
           W::constant(batch_.up.weights[k]);
  }

  /// Calls body(a, b) for the mirror images in x, and then for those in y.
  template <class Body>
  ZERNIX_ALWAYS_INLINE static void each_mirror(Folded& parts, const Body& body) {
    body(parts[0], parts[1]);
    body(parts[2], parts[3]);
    body(parts[0], parts[2]);
    body(parts[1], parts[3]);
  }

  ZERNIX_ALWAYS_INLINE void fold(Index k, Folded& parts) const {
    const W share = weight(k);
    unroll<4>([&](int q) ZERNIX_ALWAYS_INLINE {
      const Z pupil = batch_.at<W>(l_, q, k);
      parts[q] = {share * pupil.real, share * pupil.imaginary};
    });
    each_mirror(parts, [](Z& a, Z& b) ZERNIX_ALWAYS_INLINE {
      const Z even{a.real + b.real, a.imaginary + b.imaginary};
      b = {a.imaginary - b.imaginary, b.real - a.real};  // -i (a - b)
      a = even;
    });
  }

  ZERNIX_ALWAYS_INLINE void unfold(Index k, Folded parts) const {
    each_mirror(parts, [](Z& even, Z& odd) ZERNIX_ALWAYS_INLINE {
      const Z a{even.real - odd.imaginary, even.imaginary + odd.real};  // even + i odd
      odd = {even.real + odd.imaginary, even.imaginary - odd.real};
      even = a;
    });
    const W share = weight(k);
    unroll<4>([&](int q) ZERNIX_ALWAYS_INLINE {
      const Z pupil = batch_.at<W>(l_, q, k);
      const Z product = parts[q] * Z{share * pupil.real, -share * pupil.imaginary};
      const Index index = batch_.index<W>(l_, q, k);
      (W::constant(2 * std::numbers::pi) * product.imaginary).store(batch_.real + index);
      product.real.store(batch_.imaginary + index);
    });
  }

  /// Gives the size of the block.
  Index start(Index first) {
    const Index count = lesser(block, batch_.up.nodes.size - first);
    for (Index k = 0; k < count && kernels_.v == nullptr; ++k) {
      const W y = batch_.columns.y<W>(l_, batch_.up.nodes.data[first + k]);
      values_[k] = {{number<W>(1), y}};
      twice_y_[k] = y + y;
    }
    return count;
  }

  /// Calls body(k, q, its kernel's value) for the parts of the block's nodes. The pairs come in
  /// order.
  template <class Body>
  ZERNIX_ALWAYS_INLINE void each_node(Index first, Index count, Index pair, const Body& body) {
    const bool polynomials = kernels_.v == nullptr;
    if (!polynomials) {
      tabulate_waves(first, count, pair);
    }
    for (Index k = 0; k < count; ++k) {
      const W even = values_[k][0];
      const W odd = values_[k][1];
      unroll<4>([&](int q) ZERNIX_ALWAYS_INLINE { body(k, q, q < 2 ? even : odd); });
      if (polynomials) {
        const W twice_y = twice_y_[k];
        const W next = mul_add(twice_y, odd, -even);
        values_[k][0] = next;
        values_[k][1] = mul_add(twice_y, next, -odd);
      }
    }
  }

  /// Nodes pair up about the middle, and so share a sine.
  ZERNIX_NOINLINE void tabulate_waves(Index first, Index count, Index pair) {
    const W turns = W::constant(kernels_.v[pair] / 2);
    const Z middle = unit_of_turns(turns * batch_.columns.y<W>(l_, 0.5));
    const W span = turns * W::load(batch_.columns.height + l_);
    const double* const nodes = batch_.up.nodes.data + first;
    for (Index k = 0; k < count; k += 2) {
      const Z offset = unit_of_turns(span * W::constant(nodes[k] - 0.5));
      const Z shared{middle.real * offset.real, middle.imaginary * offset.real};
      values_[k][0] = mul_add(-middle.imaginary, offset.imaginary, shared.real);
      values_[k][1] = mul_add(middle.real, offset.imaginary, shared.imaginary);
      values_[k + 1][0] = mul_add(middle.imaginary, offset.imaginary, shared.real);
      values_[k + 1][1] = mul_add(-middle.real, offset.imaginary, shared.imaginary);
    }
  }

  Array<Folded, block> folded_;
  Array<Array<W, 2>, block> values_;  // of the even kernel and the odd
  Array<W, block> twice_y_;
  const ColumnBatch& batch_;
  ColumnKernels kernels_;
  MatrixView<double> sums_;
  Index l_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
