// The Gram matrix on a whole toroidal grid: entry by entry, the product of those of its three axes.
#pragma once

#include <zernix/detail/dense/product.hpp>
#include <zernix/detail/fitting/gram_route.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Runner, class S>
class GridGram final : public GramMaker<typename Runner::template Lanes<S>> {
  using W = typename Runner::template Lanes<S>;
  static constexpr Index batch = 192;  // coordinates at a time, so that memory stays O(modes^2)

 public:
  static bool pays(const Model<S>& model, const Samples<S>& samples) {
    return samples.grid[0] > 0 && !samples.weighted && point_count(samples) > model.recipe.size &&
           model.recipe.size > 0 && usable_count(samples) == point_count(samples);
  }

  GridGram(const Model<S>& model, const Samples<S>& samples) : model_(model), samples_(samples) {}

  [[nodiscard]] Index sum_count() const override { return 0; }
  void add_sums(const Chunk<W>& /*chunk*/, S* /*sums*/) const override {}

  void fill(const MatrixView<S>& gram, S* /*sums*/) const override {
    Index period = 1;
    for (int axis = 0; axis < 3; period *= samples_.grid[axis++]) {
      Arena arena;
      const MatrixView<S> own = axis == 0 ? gram : arena.matrix<S>(gram.rows, gram.rows);
      const MatrixView<S> room = arena.matrix<S>(lesser(batch, samples_.grid[axis]), gram.rows);
      for (Index first = 0; first < samples_.grid[axis]; first += batch) {
        const auto factors =
            room.block(0, 0, lesser(batch, samples_.grid[axis] - first), gram.rows);
        find_factors(axis, period, first, factors);
        Product<W>::run({own, factors.transposed().readable(), factors.readable(), true});
      }
      for (Index j = 0; axis > 0 && j < gram.rows; ++j) {
        Vectors<W>::multiply(&gram(0, j), &gram(0, j), &own(0, j), j + 1);
      }
    }
  }

 private:
  /// Each mode's factor at the coordinates of one axis from `first`. They change every `period`
  /// points.
  void find_factors(int axis, Index period, Index first, const MatrixView<S>& factors) const {
    const Recipe& recipe = model_.recipe;
    Arena arena;
    S* const values = arena.matrix<S>(factors.rows, 1).data;
    for (Index i = 0; i < factors.rows; ++i) {
      values[i] = read_one(samples_.coordinates[axis], (first + i) * period);
    }
    if (axis == 0) {
      using Job = MatrixJob<S, Request<Coordinates::radial, Only<0>>>;
      const Tables<S> radial{model_.tables.schedule};  // the other tables are the torus's
      Runner::run(
          Evaluation<S, Job>{radial, 1, {{{source_of<S>(values, factors.rows)}}, {{factors}}}});
    }
    for (Index j = 0; axis > 0 && j < recipe.size; ++j) {
      const int k = axis == 1 ? recipe.toroidal_modes[j].m : recipe.toroidal_modes[j].n;
      const long long frequency = absolute(k) * (axis == 1 ? 1LL : recipe.field_periods);
      for (Index i = 0; i < factors.rows; i += W::width) {
        unit_at<W>(frequency, W::load(values + i)).turned(0, k < 0 ? 1 : 0).store(&factors(i, j));
      }
    }
  }

  const Model<S>& model_;
  const Samples<S>& samples_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
