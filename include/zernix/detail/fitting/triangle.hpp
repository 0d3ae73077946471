// The triangular factor that stands for the rows of a least-squares problem.
#pragma once

#include <limits>

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include <zernix/basis.hpp>
#include <zernix/detail/fitting/samples.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// R of the QR factorisation of a matrix with at least as many rows as columns.
template <class S>
Matrix<S> triangle_of(const Matrix<S>& rows) {
  const Eigen::HouseholderQR<Matrix<S>> qr(rows);
  return qr.matrixQR().topRows(rows.cols()).template triangularView<Eigen::Upper>();
}

template <class S>
Matrix<S> merged(const Matrix<S>& a, const Matrix<S>& b) {
  if (a.isZero(0)) {
    return b;
  }
  Matrix<S> both(a.rows() + b.rows(), a.cols());
  both << a, b;
  return triangle_of(both);
}

/// Writes the weighted rows [matrix, data] of a chunk, channel after channel.
template <class S, class B>
void write_rows(const Basis<S, B>& basis, const Chunk<S>& chunk, bool slopes, Matrix<S>& rows,
                Index first) {
  const Vector<S> roots = chunk.weights().cwiseSqrt();
  for_each_channel(slopes, [&](int channel, auto dx, auto dy) {
    auto block = rows.middleRows(first + channel * chunk.size(), chunk.size());
    basis.template matrix<dx.value, dy.value>(chunk.points(), block.leftCols(basis.size()));
    block.col(basis.size()) = chunk.data(channel);
    block.array().colwise() *= roots.array();
  });
}

/// The triangle by Householder reflections, a chunk of rows at a time: stable at any condition.
template <class S, class B>
Matrix<S> reflect_rows(const Basis<S, B>& basis, const Samples<S>& samples, int threads,
                       Tally<S>& tally) {
  const Index width = basis.size() + 1;
  const bool slopes = samples.channels == 2;
  const Matrix<S> empty = Matrix<S>::Zero(width, width);
  const auto parts = reduce_chunks(samples, greater<Index>(8 * width, 2048), threads, empty, tally,
                                   [&](Matrix<S>& triangle, const Chunk<S>& chunk) {
                                     Matrix<S> rows(width + (slopes ? 2 : 1) * chunk.size(), width);
                                     rows.topRows(width) = triangle;
                                     write_rows(basis, chunk, slopes, rows, width);
                                     triangle = triangle_of(rows);
                                   });
  Matrix<S> triangle = empty;
  for (const Matrix<S>& part : parts) {
    triangle = merged(triangle, part);
  }
  return triangle;
}

template <class S>
struct Conditioning {
  Index rank;
  S condition;
};

template <class S>
Matrix<S> inverse_of(const Matrix<S>& triangle) {
  return triangle.template triangularView<Eigen::Upper>().solve(
      Matrix<S>::Identity(triangle.rows(), triangle.rows()));
}

/// The rank and the condition number of a triangle made from coordinates accurate to `epsilon`.
/// Only largest eigenvalues are taken, which squaring does not spoil.
template <class S>
Conditioning<S> conditioning_of(const Matrix<S>& given, const S& epsilon) {
  const Index size = given.rows();
  const S infinity = std::numeric_limits<S>::infinity();
  if (size == 0) {
    return {0, S(1)};
  }
  if (!given.allFinite() || given.isZero(0)) {
    return {0, infinity};
  }
  const auto norm = [](const Matrix<S>& a) {
    using std::sqrt;
    const Matrix<S> gram = a.transpose() * a;
    return S(sqrt(Eigen::SelfAdjointEigenSolver<Matrix<S>>(gram, Eigen::EigenvaluesOnly)
                      .eigenvalues()
                      .maxCoeff()));
  };
  const Matrix<S> triangle = given / given.cwiseAbs().maxCoeff();
  const Matrix<S> inverse = inverse_of(triangle);
  const S tolerance =
      16 * greater<S>(epsilon, S(greater<Index>(size, 16)) * std::numeric_limits<S>::epsilon());
  if ((inverse.array().abs() * tolerance < 1).all()) {
    if (const S condition = norm(triangle) * norm(inverse); condition * tolerance < 1) {
      return {size, condition};
    }
  }
  Eigen::ColPivHouseholderQR<Matrix<S>> pivoted(triangle);
  return {lesser(pivoted.setThreshold(tolerance).rank(), size - 1), infinity};
}

/// The columns that the data can determine: all, but for piston when there are only slopes.
inline Vector<Index> visible_columns(const std::vector<Mode>& modes, bool only_slopes) {
  Vector<Index> columns(modes.size());
  Index count = 0;
  for (std::size_t j = 0; j < modes.size(); ++j) {
    if (!only_slopes || modes[j].n > 0) {
      columns[count++] = static_cast<Index>(j);
    }
  }
  return columns.head(count);
}

template <class S>
void require_full_rank(const Conditioning<S>& conditioning, Index modes, Index points) {
  if (conditioning.rank < modes) {
    fail<std::domain_error>("the ", points, " usable points give rank ", conditioning.rank,
                            " but must determine all ", modes, " modes");
  }
}

/// The caller's basis as a fit runs it: on one thread, in the scalar of the fit.
template <class T, class B>
Basis<FitScalar<T>, B> working_basis(const Basis<T, B>& basis) {
  static_assert(EngineOf<T, B>::type::on_host, "zernix: fitting is not offered on this back end");
  return {basis.modes(), basis.norm(), {.obscuration = basis.obscuration()}};
}

}  // namespace zernix::detail::inline ZERNIX_ISA
