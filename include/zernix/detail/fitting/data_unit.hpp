// A datum times the root of its weight may lie outside the range of its type, though the
// coefficients do not. The last column of a triangle, which belongs to the data, then has a unit.
#pragma once

#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/fitting/jobs.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
struct DataUnit {
  using S = typename W::Scalar;
  using V = Vectors<W>;

  /// For numbers of this size, which may have overflowed or underflowed.
  static S for_size(const S& size) {
    const S most = 1 / V::smallest_safe();
    return is_finite(size) ? lesser(greater(size, V::smallest_safe()), most) : most;
  }

  /// The norm of the data's column, as it is stored.
  static S stored_norm(const MatrixView<S>& triangle) {
    return V::norm(&triangle(0, triangle.columns - 1), triangle.rows);
  }

  /// One in which both columns can be worked on.
  static S common(const Factor<S>& a, const Factor<S>& b) {
    const auto own = [](const Factor<S>& factor) {
      const S norm = stored_norm(factor.triangle);
      return norm == 0 ? norm : for_size(norm * factor.data_unit);
    };
    const S unit = greater(own(a), own(b));
    return unit == 0 || V::is_moderate(unit) ? S(1.0) : unit;
  }

  static void change(Factor<S>& factor, const S& unit) {
    const MatrixView<S>& triangle = factor.triangle;
    V::scale(&triangle(0, triangle.columns - 1), S(factor.data_unit / unit), triangle.rows);
    factor.data_unit = unit;
  }

  /// Changes to a unit of 1, if the column's norm is then a normal number.
  static void drop(Factor<S>& factor) {
    const S norm = stored_norm(factor.triangle) * factor.data_unit;
    if (is_finite(norm) && norm >= (std::numeric_limits<S>::min)()) {
      change(factor, S(1.0));
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
