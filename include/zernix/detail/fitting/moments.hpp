// The fast route to a fit's triangle, in O(modes) per point instead of O(modes^2).
//
// A product of two polynomials of degree n has degree 2n, so the points' moments up to degree 2n
// fix the Gram matrix. With orthonormal modes, those moments are the coefficients of a density that
// acts on such products just as the points do, and a small exact quadrature integrates against it.
// The normal equations square the condition number, so the route is taken only where one step of
// iterative refinement, on the true residual, shows that it has converged.
#pragma once

#include <optional>

#include <Eigen/Cholesky>

#include <zernix/detail/fitting/triangle.hpp>
#include <zernix/quadrature.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S, class B>
class MomentRoute {
 public:
  MomentRoute(const Basis<S, B>& basis, const Samples<S>& samples, int threads)
      : basis_(basis),
        samples_(samples),
        threads_(threads),
        degree_(2 * degree_of(basis.modes())) {}

  /// Whether it beats reflections: the points must outnumber the quadrature's nodes, and the modes
  /// must not be a thin selection from a high degree.
  [[nodiscard]] bool pays() const {
    const Index nodes = (degree_ / 2 + 1) * (2 * Index{degree_} + 1);
    return degree_ <= max_degree && samples_.channels > 0 && samples_.size() > 2 * nodes &&
           nodes < 4 * basis_.size() * basis_.size();
  }

  /// Nothing, if the problem is too ill conditioned for this route.
  std::optional<Matrix<S>> triangle(Tally<S>& tally) const {
    using std::sqrt;
    const Index size = basis_.size();
    const S epsilon = std::numeric_limits<S>::epsilon();
    const Basis<S, B> doubled(modes_up_to(degree_), Norm::rms,
                              {.obscuration = basis_.obscuration()});
    const Vector<S> sums =
        total(size + doubled.size(), tally, [&](Vector<S>& sum, const Chunk<S>& chunk) {
          sum.tail(doubled.size()) += doubled.adjoint(chunk.weights(), chunk.points());
          for_each_channel(slopes(), [&](int channel, auto dx, auto dy) {
            const Vector<S> weighted = chunk.weights().cwiseProduct(chunk.data(channel));
            sum.head(size) += basis_.template adjoint<dx.value, dy.value>(weighted, chunk.points());
          });
        });

    Matrix<S> gram = gram_matrix(doubled, sums.tail(doubled.size()));
    Vector<S> visible = Vector<S>::Zero(size);
    visible(visible_columns(basis_.modes(), slopes())).setOnes();
    gram.diagonal() += (1 - visible.array()).matrix() * tally.weight;  // a stand-in for piston
    const Eigen::LLT<Matrix<S>> cholesky(gram);
    if (cholesky.info() != Eigen::Success || !(cholesky.rcond() > 8 * sqrt(epsilon))) {
      return std::nullopt;
    }

    const Vector<S> solution = cholesky.solve(Vector<S>(sums.head(size)));
    const Vector<S> residual = residual_sums(solution, tally);
    const Vector<S> correction = cholesky.solve(Vector<S>(residual.head(size)));
    const S gain = correction.dot(residual.head(size));
    if (!(gain <= epsilon * (solution.dot(sums.head(size)) + residual[size]))) {
      return std::nullopt;
    }
    Matrix<S> result = Matrix<S>::Zero(size + 1, size + 1);
    result.topLeftCorner(size, size) = visible.asDiagonal() * Matrix<S>(cholesky.matrixU());
    result.col(size).head(size) = result.topLeftCorner(size, size) * (solution + correction);
    result(size, size) = sqrt(greater<S>(residual[size] - gain, S(0)));
    return result;
  }

 private:
  [[nodiscard]] bool slopes() const { return samples_.channels == 2; }

  template <class Use>
  Vector<S> total(Index size, Tally<S>& tally, const Use& use) const {
    constexpr Index chunk_size = 4800;
    Vector<S> sum = Vector<S>::Zero(size);
    for (const Vector<S>& part : reduce_chunks(samples_, chunk_size, threads_, sum, tally, use)) {
      sum += part;
    }
    return sum;
  }

  /// transpose(matrix) * weights * residual, then the weighted sum of squares.
  Vector<S> residual_sums(const Vector<S>& solution, Tally<S>& tally) const {
    return total(solution.size() + 1, tally, [&](Vector<S>& sum, const Chunk<S>& chunk) {
      for_each_channel(slopes(), [&](int channel, auto dx, auto dy) {
        const Vector<S> residual =
            chunk.data(channel) -
            basis_.template synthesize<dx.value, dy.value>(solution, chunk.points());
        const Vector<S> weighted = chunk.weights().cwiseProduct(residual);
        sum.head(solution.size()) +=
            basis_.template adjoint<dx.value, dy.value>(weighted, chunk.points());
        sum[solution.size()] += weighted.dot(residual);
      });
    });
  }

  /// A ring of nodes at a time, so that memory stays O(modes^2).
  [[nodiscard]] Matrix<S> gram_matrix(const Basis<S, B>& doubled, const Vector<S>& moments) const {
    const Quadrature<S> quadrature(degree_, basis_.obscuration());
    const Matrix<S> weights = quadrature.weights();
    const auto nodes = cartesian_nodes(quadrature);
    Matrix<S> gram = Matrix<S>::Zero(basis_.size(), basis_.size());
    for (Index ring = 0; ring < weights.rows(); ++ring) {
      const auto points = cartesian_points(nodes.first.row(ring), nodes.second.row(ring));
      const Vector<S> density = weights(ring, 0) * doubled.synthesize(moments, points);
      for_each_channel(slopes(), [&](int /*channel*/, auto dx, auto dy) {
        const Matrix<S> values = basis_.template matrix<dx.value, dy.value>(points);
        gram.noalias() += values.transpose() * Matrix<S>(density.asDiagonal() * values);
      });
    }
    return gram;
  }

  const Basis<S, B>& basis_;
  const Samples<S>& samples_;
  int threads_;
  int degree_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
