// What a Fitter keeps of a well-conditioned problem: the inverse of its Gram matrix.
//
// If the samples and their weights have both mirror symmetries, as a centred pupil does, modes of
// different parity are orthogonal. The inverse then falls into four blocks, with a quarter of the
// numbers.
#pragma once

#include <zernix/detail/dense/gram_inverse.hpp>
#include <zernix/detail/fitter/parities.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class KeptInverse {
  using S = typename W::Scalar;
  using V = Vectors<W>;
  using Matrix = MatrixView<S>;

  // Fewer modes gain nothing from blocks, and more would not fit the stack.
  static constexpr Index fewest = 64;
  static constexpr Index most = std::floating_point<S> ? 2048 : 1;

 public:
  void keep(const Model<S>& model, const Matrix& r, Arena& arena) {
    in_blocks_ = r.columns >= fewest && r.columns <= most;
    for (int parity = 0; parity < 4 && in_blocks_; ++parity) {
      blocks_[parity].modes = modes_of_parity(model, parity, arena);
      in_blocks_ = is_apart(model, r, blocks_[parity]);
    }
    for (int parity = 0; parity < 4 && in_blocks_; ++parity) {
      in_blocks_ = invert(r, blocks_[parity], arena);
    }
    if (!in_blocks_) {
      whole_.keep(r, arena);
    }
  }

  /// As GramInverse::add_product().
  ZERNIX_NOINLINE void add_product(const S* x, S* y) const {
    if (!in_blocks_) {
      whole_.add_product(x, y);
      return;
    }
    alignas(64) Array<S, most> given;
    alignas(64) Array<S, most> found;
    for (const Block& block : blocks_.items) {
      V::clear(given.items, GramInverse<W>::padded(block.modes.size));
      V::clear(found.items, GramInverse<W>::padded(block.modes.size));
      for (Index i = 0; i < block.modes.size; ++i) {
        given[i] = x[block.modes.items[i]];
      }
      block.inverse.add_product(given.items, found.items);
      for (Index i = 0; i < block.modes.size; ++i) {
        y[block.modes.items[i]] += found[i];
      }
    }
  }

 private:
  struct Block {
    ModeNumbers modes;
    GramInverse<W> inverse;
  };

  /// Whether a sum of the block's modes is orthogonal to all others, within the rounding that the
  /// Gram matrix has in any case.
  static bool is_apart(const Model<S>& model, const Matrix& r, const Block& block) {
    Arena arena;
    S* const probe = arena.reserve<S>(block.modes.size);
    S* const x = arena.filled(r.columns, S(0.0));
    const auto length_of = [&](Index j) { return V::norm(&r(0, j), j + 1); };
    V::fill_probe(probe, block.modes.size);
    for (Index i = 0; i < block.modes.size; ++i) {
      x[block.modes.items[i]] = probe[i] / length_of(block.modes.items[i]);
    }
    Triangles<W>::multiply(r, x, r.columns);
    Triangles<W>::multiply_transposed(r, x, r.columns);
    for (Index i = 0; i < block.modes.size; ++i) {
      x[block.modes.items[i]] = S(0.0);
    }
    for (Index j = 0; j < r.columns; ++j) {
      x[j] /= length_of(j);
    }
    const S ulps(2.0 * (model.tables.schedule.degree + 1));
    return V::largest(x, r.columns) <=
           ulps * std::numeric_limits<S>::epsilon() * V::norm(probe, block.modes.size);
  }

  static bool invert(const Matrix& r, Block& block, Arena& arena) {
    Arena scratch;
    const OwnColumns<W> own(r, block.modes, scratch);
    if (own.is_regular) {
      block.inverse.keep(own.triangle, arena);
    }
    return own.is_regular;
  }

  bool in_blocks_ = false;
  GramInverse<W> whole_;
  Array<Block, 4> blocks_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
