// What a Fitter keeps of scattered points: the usable ones, and where each is in a frame.
#pragma once

#include <zernix/detail/fitting/chunks.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class KeptPoints {
  using S = typename W::Scalar;
  using V = Vectors<W>;

 public:
  static constexpr Index batch = std::floating_point<S> ? 768 : 16;  // points at a time

  /// `count` of them are usable.
  void keep(const Samples<S>& samples, Index count, Arena& arena) {
    const MatrixView<S> kept = arena.matrix<S>(count, samples.weighted ? 3 : 2);  // x, y, weight
    weights_ = samples.weighted ? &kept(0, 2) : nullptr;
    indices_ = arena.reserve<Index>(count);
    Index done = 0;
    plain_reader<W>(samples).each([&](int /*part*/, const Chunk<W>& chunk) {
      const Index size = lesser(chunk.size(), count - done);
      for (int j = 0; j < kept.columns; ++j) {
        copy_run<S>(j < 2 ? chunk.points().axes[j] : chunk.weights(), 1, size, &kept(done, j), 1);
      }
      copy_run(chunk.indices(), 1, size, indices_ + done, 1);
      done += size;
    });
    points_ = {{{kept.data, &kept(0, 1), kept.data}}, done};
    run_lengths_ = arena.reserve<int>(done);
    for (Index i = done; i-- > 0;) {
      const bool goes_on = i + 1 < done && indices_[i + 1] == indices_[i] + 1;
      run_lengths_[i] = goes_on ? lesser<int>(run_lengths_[i + 1] + 1, batch) : 1;
    }
  }

  [[nodiscard]] Index size() const { return points_.size; }

  /// Those from `first`.
  [[nodiscard]] PlainPoints<S> batch_at(Index first) const {
    return points_.part(first, lesser(batch, points_.size - first));
  }

  /// Null for all ones.
  [[nodiscard]] S* weights_at(Index first) const {
    return weights_ != nullptr ? weights_ + first : nullptr;
  }

  /// A frame's data at the batch from `first`.
  void gather(const Source<S>& frame, Index first, S* to) const {
    for (Index i = 0, count = batch_at(first).size; i < count;) {
      const Index length = lesser<Index>(run_lengths_[first + i], count - i);
      read_run(frame, indices_[first + i], length, to + i);
      i += length;
    }
  }

  void weigh(Index first, S* values) const {
    if (weights_ != nullptr) {
      V::multiply(values, values, weights_ + first, batch_at(first).size);
    }
  }

  /// Adds transpose(matrix) * weights * (frame - matrix * x) to `sum`. A null x is zero.
  ZERNIX_NOINLINE void add_residual(const Model<S>& model, int component, const Source<S>& frame,
                                    const S* x, S* sum) const {
    for (Index first = 0; first < points_.size; first += batch) {
      const PlainPoints<S> points = batch_at(first);
      alignas(64) Array<S, batch> values;
      gather(frame, first, values.items);
      if (x != nullptr) {
        Array<S, batch> fitted;
        model.synthesize(component, x, points, fitted.items);
        V::subtract(values.items, values.items, fitted.items, points.size);
      }
      weigh(first, values.items);
      model.add_adjoint(component, values.items, points, sum);
    }
  }

 private:
  PlainPoints<S> points_{};
  S* weights_ = nullptr;
  Index* indices_ = nullptr;    // of the points in a frame
  int* run_lengths_ = nullptr;  // how many from each point on are neighbours there
};

}  // namespace zernix::detail::inline ZERNIX_ISA
