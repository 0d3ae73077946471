// The rank and the condition number of a triangle.
#pragma once

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/dense/triangle.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class Conditioning {
  using S = typename W::Scalar;
  using V = Vectors<W>;
  using T = Triangles<W>;
  using Matrix = MatrixView<S>;

 public:
  /// The largest singular value over the smallest, or zero if that reaches `limit`. The largest
  /// entry of R must be near 1. Only largest eigenvalues are taken, which squaring does not spoil.
  static S condition(const Matrix& r, const S& limit, const S& tolerance) {
    for (Index j = 0; j < r.columns; ++j) {
      if (size_of(r(j, j)) * limit <= 1) {
        return S(0.0);
      }
    }
    const S square =
        largest_eigenvalue(r, false, tolerance) * largest_eigenvalue(r, true, tolerance);
    return is_finite(square) && square < limit * limit ? root_of(square) : S(0.0);
  }

  /// How many columns a pivoted Gram-Schmidt process takes before the rest fall to 1 / limit of the
  /// first. It overwrites R.
  static Index rank(const Matrix& r, const S& limit) {
    const Index size = r.columns;
    S first(0.0);
    for (Index taken = 0; taken < size; ++taken) {
      S* pivot = r.data;
      S most(0.0);
      for (Index j = 0; j < size; ++j) {
        if (const S square = V::dot(&r(0, j), &r(0, j), size); square > most) {
          most = square;
          pivot = &r(0, j);
        }
      }
      first = greater(first, most);
      if (most * limit * limit <= first) {
        return taken;
      }
      for (Index j = 0; j < size; ++j) {
        if (&r(0, j) != pivot) {
          V::add(&r(0, j), S(-V::dot(pivot, &r(0, j), size) / most), pivot, size);
        }
      }
      V::clear(pivot, size);
    }
    return size;
  }

 private:
  /// Of transpose(R) R or its inverse, by Lanczos's method. The largest Ritz value rises to it even
  /// as the vectors lose their orthogonality, so only the last two are kept.
  static S largest_eigenvalue(const Matrix& r, bool of_inverse, const S& tolerance) {
    const Index size = r.columns;
    const Index most_steps = 4 * size + 40;
    Arena arena;
    S* const diagonal = arena.reserve<S>(most_steps);
    S* const couplings = arena.reserve<S>(most_steps);
    const Matrix vectors = arena.matrix<S>(size, 3);
    V::fill_probe(&vectors(0, 0), size);
    S length = V::norm(&vectors(0, 0), size);
    S estimate(0.0);
    S rise(0.0);
    for (Index k = 0; k < most_steps; ++k) {
      S* const current = &vectors(0, k % 3);
      S* const next = &vectors(0, (k + 1) % 3);
      V::scale(current, S(1 / length), size);
      copy_run<S>(current, 1, size, next, 1);
      if (of_inverse) {
        T::solve_both(r, next, size);
      } else {
        T::multiply(r, next, size);
        T::multiply_transposed(r, next, size);
      }
      V::add(next, S(-length), &vectors(0, (k + 2) % 3), size);
      diagonal[k] = V::dot(next, current, size);
      V::add(next, S(-diagonal[k]), current, size);
      couplings[k] = length = V::norm(next, size);
      if (!is_finite(length)) {
        return length;
      }
      const bool exhausted = length <= tolerance * diagonal[0];
      if (exhausted || (k % 4 == 3 && k > 4)) {
        const S last = estimate;
        estimate = largest_root(diagonal, couplings, k + 1, S(last + rise));
        rise = estimate - last;
        if (exhausted || rise <= tolerance * estimate) {
          break;
        }
      }
    }
    return estimate;
  }

  /// The largest eigenvalue of a tridiagonal matrix. Laguerre's method descends to it from above,
  /// with the derivatives of the logarithm of the characteristic polynomial, pivot by pivot. It
  /// starts from the guess if the pivots show that to be above.
  static S largest_root(const S* diagonal, const S* couplings, Index size, const S& guess) {
    const S epsilon = std::numeric_limits<S>::epsilon();
    const S degree(static_cast<double>(size));
    const S bound = V::largest(diagonal, size) + 2 * V::largest(couplings, size - 1);
    S x = lesser(guess, bound);
    for (int iteration = 0; iteration < 100; ++iteration) {
      S inverse(0.0);  // of the last pivot, and its two derivatives over it
      S slope(0.0);
      S curvature(0.0);
      S first(0.0);
      S second(0.0);
      for (Index i = 0; i < size; ++i) {
        const S carry = i == 0 ? S(0.0) : S(couplings[i - 1] * inverse * couplings[i - 1]);
        const S pivot = x - diagonal[i] - carry;
        if (pivot <= epsilon * x) {
          return iteration == 0 && x < bound ? largest_root(diagonal, couplings, size, bound) : x;
        }
        inverse = 1 / pivot;
        curvature = carry * (curvature - 2 * slope * slope) * inverse;
        slope = (1 + carry * slope) * inverse;
        first += slope;
        second += slope * slope - curvature;
      }
      const S spread = greater<S>((degree - 1) * (degree * second - first * first), S(0.0));
      const S step = degree / (first + root_of(spread));
      x -= step;
      if (step <= S(1e-13) * x) {
        break;
      }
    }
    return x;
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
