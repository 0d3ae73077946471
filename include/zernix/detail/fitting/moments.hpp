// The Gram matrix on the disc and the annulus, in O(modes) per point.
//
// A product of two polynomials of degree n has degree 2n, so the points' moments up to degree 2n
// fix the Gram matrix. With orthonormal modes, those moments are the coefficients of a density that
// acts on such products just as the points do.
#pragma once

#include <zernix/detail/fitting/gram_route.hpp>
#include <zernix/detail/fitting/ring_gram.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Runner, class S>
class MomentGram final : public GramMaker<typename Runner::template Lanes<S>> {
  using W = typename Runner::template Lanes<S>;

 public:
  /// The modes must not be a thin selection from a high degree, and the points' own matrix must
  /// cost more than the set-up and the density at the quadrature's nodes.
  static bool pays(const Model<S>& model, const Samples<S>& samples) {
    const auto size = static_cast<double>(model.recipe.size);
    const auto points = static_cast<double>(point_count(samples) * model.components);
    const double degree = model.tables.schedule.degree;
    const double nodes = (degree + 1) * (4 * degree + 1);
    return nodes < 4 * size * size && points > greater(size, 600.0) &&
           points * size * size > 4 * nodes * nodes;
  }

  MomentGram(const Model<S>& model, const Samples<S>& samples)
      : model_(model),
        lines_(lines_for(model.tables, samples)),
        recipe_(doubled_recipe()),
        engine_(Constant<2>{}, recipe_, 1),
        doubled_({recipe_, &engine_.tables(), 1}) {}

  [[nodiscard]] const Lines* lines() const override { return lines_; }
  [[nodiscard]] Index sum_count() const override { return recipe_.size; }

  void add_sums(const Chunk<W>& chunk, S* moments) const override {
    doubled_.add_adjoint(0, chunk.weights(), chunk.points(), moments);
  }

  void fill(const MatrixView<S>& gram, S* moments) const override {
    RingGram<W>(model_).add_to(gram, doubled_, moments);
  }

 private:
  Recipe doubled_recipe() {
    const int degree = model_.tables.schedule.degree;
    Mode* const modes = arena_.reserve<Mode>(Index{2 * degree + 1} * (degree + 1));
    Index count = 0;
    for (int n = 0; n <= 2 * degree; ++n) {
      for (int m = -n; m <= n; m += 2) {
        modes[count++] = {n, m};
      }
    }
    const bool automatic = model_.recipe.algorithm == Algorithm::automatic;
    return {.size = count,
            .modes = modes,
            .algorithm = automatic ? Algorithm::automatic : Algorithm::scan,
            .norm = Norm::rms,
            .obscuration = model_.recipe.obscuration};
  }

  Arena arena_;
  const Model<S>& model_;
  const Lines* lines_;
  Recipe recipe_;  // all modes to twice the degree
  HostEngine<S, Runner> engine_;
  ModelOf<Runner, S, Measured::values> doubled_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
