// The fast route to a fit's triangle: Cholesky's factor of the Gram matrix.
//
// Two things can spoil the result, and a second pass checks both. The maker's sums may cancel, so a
// probe that owes nothing to the data must get the same sum of squares from the points as from the
// Gram matrix. And the normal equations square the condition number, so one step of refinement, on
// the true residual, must show that it has converged. That mends only the solution. A merge moves
// away from it, and meets what is wrong in the matrix, so a piece's probe must agree more closely.
#pragma once

#include <zernix/detail/dense/triangle.hpp>
#include <zernix/detail/fitting/chunks.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// One way to a Gram matrix. Each also has a static pays(model, samples).
template <class W>
class GramMaker {
  using S = typename W::Scalar;

 public:
  GramMaker() = default;
  GramMaker(const GramMaker&) = delete;
  GramMaker& operator=(const GramMaker&) = delete;
  virtual ~GramMaker() = default;

  /// The lines on which it takes an image, or null.
  [[nodiscard]] virtual const Lines* lines() const { return nullptr; }

  /// How many sums it needs from a first pass over the points.
  [[nodiscard]] virtual Index sum_count() const = 0;
  virtual void add_sums(const Chunk<W>& chunk, S* sums) const = 0;

  /// Sets the upper half of a matrix of zeros.
  virtual void fill(const MatrixView<S>& gram, S* sums) const = 0;
};

template <class W>
class GramRoute {
  using S = typename W::Scalar;
  using V = Vectors<W>;
  using T = Triangles<W>;

 public:
  GramRoute(const Model<S>& model, const Samples<S>& samples, const GramMaker<W>& maker,
            int threads)
      : model_(model),
        size_(model.recipe.size),
        given_components_(given_components(samples)),
        slack_((samples.is_piece ? 4.0 : 64.0) * (2 * model.tables.schedule.degree + 1)),
        maker_(maker),
        reader_(samples, maker.lines() != nullptr ? 16384 : 4800, threads,
                size_ + maker.sum_count(), maker.lines(), model.recipe.obscuration) {}

  /// Fills a triangle of zeros. Returns false, leaving it spoiled, if the checks fail.
  bool run(const MatrixView<S>& triangle, Reading<S>& reading) {
    const Index own = maker_.sum_count();
    S* const makers = total(own + size_, reading, [&](const Chunk<W>& chunk, S* sum) {
      maker_.add_sums(chunk, sum);
      for (int component = 0; component < given_components_; ++component) {
        add_weighted(chunk, component, chunk.data(component), sum + own);
      }
    });
    const S* const sums = makers + own;
    const S weight = reading.tally.value_weight + reading.tally.slope_weight;
    if (!V::is_moderate(weight) || (reading.data_size != 0 && !V::is_moderate(reading.data_size))) {
      return false;
    }
    const MatrixView<S> r = triangle.block(0, 0, size_, size_);
    maker_.fill(r, makers);
    S* const probe = arena_.reserve<S>(size_);
    if (!factorize(r, probe)) {
      return false;
    }
    S* const solution = &triangle(0, size_);
    copy_run<S>(sums, 1, size_, solution, 1);
    T::solve_both(r, solution, size_);
    const S* const residual = residual_sums(solution, probe, reading);

    T::multiply(r, probe, size_);
    const S expected = V::dot(probe, probe, size_);
    S* const correction = probe;
    copy_run<S>(residual, 1, size_, correction, 1);
    T::solve_both(r, correction, size_);
    const S gain = V::dot(correction, residual, size_);
    const S misfit = size_of(S(residual[size_ + 1] - expected));
    if (!is_finite(S(misfit + gain)) || misfit > slack_ * epsilon_ * expected ||
        gain > epsilon_ * (V::dot(solution, sums, size_) + residual[size_])) {
      return false;
    }
    V::add(solution, one_, correction, size_);
    T::multiply(r, solution, size_);
    solution[size_] = root_of(greater<S>(residual[size_] - gain, S(0.0)));
    for (Index j = 0; j < size_; ++j) {
      r(j, j) = model_.hides(j) ? S(0.0) : r(j, j);
    }
    return true;
  }

 private:
  /// `size` sums over all chunks, to which add(chunk, sums) adds.
  template <class Add>
  S* total(Index size, Reading<S>& reading, const Add& add) {
    const MatrixView<S> sums = arena_.matrix<S>(size, reader_.parts());
    reading = reader_.each([&](int part, const Chunk<W>& chunk) { add(chunk, &sums(0, part)); });
    for (Index part = 1; part < reader_.parts(); ++part) {
      V::add(sums.data, one_, &sums(0, part), size);
    }
    return sums.data;
  }

  /// Adds transpose(matrix) * weights * values to `sum`, and returns their weighted sum of squares.
  S add_weighted(const Chunk<W>& chunk, int component, const S* values, S* sum) const {
    const S squares = V::weigh(chunk.spare(), chunk.weights(), values, chunk.size());
    model_.add_adjoint(component, chunk.spare(), chunk.points(), sum);
    return squares;
  }

  /// transpose(matrix) * weights * residual; then the weighted sums of squares of the residual,
  /// and of the probe's values.
  const S* residual_sums(const S* solution, const S* probe, Reading<S>& reading) {
    return total(size_ + 2, reading, [&](const Chunk<W>& chunk, S* sum) {
      S* const values = chunk.spare();
      for (int component = 0; component < model_.components; ++component) {
        model_.synthesize(component, probe, chunk.points(), values);
        sum[size_ + 1] += V::weigh(values, chunk.weights(), values, chunk.size());
        if (component < given_components_) {
          model_.synthesize(component, solution, chunk.points(), values);
          V::subtract(values, chunk.data(component), values, chunk.size());
          sum[size_] += add_weighted(chunk, component, values, sum);
        }
      }
    });
  }

  /// Factorises the Gram matrix if it is well conditioned, and makes a probe in which every mode
  /// has about the same share. A hidden mode gets a stand-in on the diagonal.
  bool factorize(const MatrixView<S>& gram, S* probe) {
    S largest(0.0);
    for (Index j = 0; j < size_; ++j) {
      largest = greater(largest, gram(j, j));
    }
    V::fill_probe(probe, size_);
    for (Index j = 0; j < size_; ++j) {
      gram(j, j) = model_.hides(j) ? largest : gram(j, j);
      if (!is_finite(gram(j, j)) || gram(j, j) <= epsilon_ * largest) {
        return false;
      }
      probe[j] = model_.hides(j) ? S(0.0) : S(probe[j] / root_of(gram(j, j)));
    }
    if (!T::cholesky(gram)) {
      return false;
    }
    S* const x = arena_.reserve<S>(size_);  // inverse iteration, towards the least eigenvalue
    V::fill_probe(x, size_);
    for (int iteration = 0; iteration < 3; ++iteration) {
      V::scale(x, S(largest / V::norm(x, size_)), size_);
      T::solve_both(gram, x, size_);
    }
    const S condition = V::norm(x, size_);
    return is_finite(condition) && 64 * root_of(epsilon_) * condition < 1;
  }

  Arena arena_;
  const Model<S>& model_;
  const S one_{1.0};
  const S epsilon_ = std::numeric_limits<S>::epsilon();
  Index size_;
  int given_components_;
  S slack_;  // of the probe, in epsilons
  const GramMaker<W>& maker_;
  ChunkReader<W> reader_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
