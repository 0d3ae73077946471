// The Gram matrix of any points, as the product of their matrix with itself.
#pragma once

#include <zernix/detail/fitting/gram_route.hpp>
#include <zernix/detail/fitting/reflections.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class DirectGram final : public GramMaker<W> {
  using S = typename W::Scalar;
  static constexpr Index batch = 256;  // points at a time

 public:
  /// It takes half the operations of reflections, but a second pass.
  static bool pays(const Model<S>& model, const Samples<S>& samples) {
    const Index size = model.recipe.size;
    const Index points = point_count(samples);
    return size >= 16 && points > greater(2 * size / model.components, 32'000 / size);
  }

  DirectGram(const Model<S>& model, const Samples<S>& samples)
      : model_(model), size_(model.recipe.size), weighted_(samples.weighted) {}

  [[nodiscard]] Index sum_count() const override { return size_ * size_; }

  void add_sums(const Chunk<W>& chunk, S* sums) const override {
    Arena arena;
    const MatrixView<S> room = arena.matrix<S>(lesser(batch, chunk.size()), size_);
    const S* const roots = weighted_ ? chunk.roots_of_weights() : nullptr;
    for (Index first = 0; first < chunk.size(); first += batch) {
      const MatrixView<S> rows = room.block(0, 0, lesser(batch, chunk.size() - first), size_);
      for (int component = 0; component < model_.components; ++component) {
        write_rows<W, S>(model_, component, chunk.points().part(first, rows.rows),
                         weighted_ ? roots + first : nullptr, rows);
        Product<W>::run({square(sums), rows.transposed().readable(), rows.readable(), true});
      }
    }
  }

  void fill(const MatrixView<S>& gram, S* sums) const override {
    copy_matrix(square(sums).readable(), gram);
  }

 private:
  [[nodiscard]] MatrixView<S> square(S* sums) const { return {sums, size_, size_, 1, size_}; }

  const Model<S>& model_;
  Index size_;
  bool weighted_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
