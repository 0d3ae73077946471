// What a Fitter keeps of an ill-conditioned problem: the Householder reflections that took its
// matrix to the triangle, a batch of points at a time. They are points x modes numbers.
#pragma once

#include <zernix/detail/fitter/kept_points.hpp>
#include <zernix/detail/fitting/reflections.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class KeptReflections {
  using S = typename W::Scalar;
  static constexpr Index batch = KeptPoints<W>::batch;

 public:
  /// Finds the triangle afresh, which must be zeros, and turns the points' weights into their
  /// roots.
  void keep(const Model<S>& model, const KeptPoints<W>& points, const MatrixView<S>& triangle,
            Arena& arena) {
    const Index size = triangle.columns;
    Reflections<W>* next = batches_ =
        arena.reserve<Reflections<W>>(divide_up(points.size(), batch) * model.components);
    for (Index first = 0; first < points.size(); first += batch) {
      const PlainPoints<S> some = points.batch_at(first);
      S* const roots = points.weights_at(first);
      for (Index i = 0; roots != nullptr && i < some.size; ++i) {
        roots[i] = root_of(roots[i]);
      }
      for (int component = 0; component < model.components; ++component, ++next) {
        S* const taus = arena.reserve<S>(size);
        *next = {arena.matrix<S>(some.size, size), taus};
        write_rows<W, S>(model, component, some, roots, next->vectors);
        Householder<W>::absorb(triangle, next->vectors, taus);
      }
    }
  }

  [[nodiscard]] bool is_in_use() const { return batches_ != nullptr; }

  /// Takes a frame to the right-hand side for the triangle, in x, which must be zeros.
  ZERNIX_NOINLINE void reflect(const Model<S>& model, const KeptPoints<W>& points,
                               const Array<Source<S>, 2>& frame, S* x) const {
    alignas(64) Array<S, batch> values;
    const Reflections<W>* next = batches_;
    for (Index first = 0; first < points.size(); first += batch) {
      for (int component = 0; component < model.components; ++component, ++next) {
        points.gather(frame[component], first, values.items);
        points.weigh(first, values.items);
        next->apply(x, values.items);
      }
    }
  }

 private:
  Reflections<W>* batches_ = nullptr;  // by batch and component
};

}  // namespace zernix::detail::inline ZERNIX_ISA
