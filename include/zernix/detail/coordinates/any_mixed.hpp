// A derivative by x and y that is named at run time. The monomials of Leibniz's rule do not depend
// on m, so a point gathers them once: into a complex factor for each pair of a derivative of z^m
// and one of Q.
#pragma once

#include <zernix/detail/coordinates/cartesian.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W, int Order>
struct Point<W, Request<Coordinates::cartesian, AnyMixed<Order>>, Coordinates::cartesian>
    : Point<W, Request<Coordinates::cartesian, Only<Order>>> {
  using Plane = Point<W, Request<Coordinates::cartesian, Only<Order>>>;

  int total_order;
  Array<Complex<W>, (Order + 1) * (Order + 2) / 2> factors;  // see index_of()

  ZERNIX_NOINLINE void load(const Array<typename W::Word, 2>& coordinates,
                            const Domain<typename W::Real>& domain) {
    Plane::load(coordinates, domain);
    const int by_x = domain.orders[0];
    const int by_y = domain.orders[1];
    total_order = by_x + by_y;
    const AxisTerms along_x = terms_of(this->z.real, by_x);
    const AxisTerms along_y = terms_of(this->z.imaginary, by_y);
    for (Complex<W>& factor : factors.items) {
      factor = {number<W>(0), number<W>(0)};
    }
    for (int i = 0; i < along_x.count; ++i) {
      for (int j = 0; j < along_y.count; ++j) {
        const AxisTerm& x = along_x.terms[i];
        const AxisTerm& y = along_y.terms[j];
        Complex<W>& factor = factors[index_of(x.by_z + y.by_z, x.by_t + y.by_t)];
        W& part = y.by_z % 2 == 0 ? factor.real : factor.imaginary;  // z changes by i along y
        part = mul_add(y.by_z % 4 < 2 ? x.monomial : -x.monomial, y.monomial, part);
      }
    }
  }

  ZERNIX_NOINLINE void find_weights(
      Weights<W, Request<Coordinates::cartesian, AnyMixed<Order>>>& weights, int m) const {
    const auto of_power = derivatives_of_power<Order>(this->z, this->power, m);
    unroll<Order + 1>([&](int by_t) ZERNIX_ALWAYS_INLINE {
      Complex<W> weight{number<W>(0), number<W>(0)};
      for (int by_z = 0; by_z + by_t <= total_order; ++by_z) {
        weight = mul_add(factors[index_of(by_z, by_t)], of_power[by_z], weight);
      }
      weights.table[0][0][by_t] = weight.real;
      weights.table[0][1][by_t] = weight.imaginary;
    });
  }

 private:
  struct AxisTerm {
    W monomial;
    int by_z;
    int by_t;
  };

  struct AxisTerms {
    Array<AxisTerm, (Order + 2) * (Order + 2) / 4> terms;
    int count;
  };

  ZERNIX_ALWAYS_INLINE static constexpr int index_of(int by_z, int by_t) {
    return (by_z + by_t) * (by_z + by_t + 1) / 2 + by_z;
  }

  /// axis_factor(), by its three arguments.
  static constexpr auto axis_factors = [] {
    Array<Array<Array<double, Order / 2 + 1>, Order + 1>, Order + 1> table{};
    for (int order = 0; order <= Order; ++order) {
      for (int by_z = 0; by_z <= order; ++by_z) {
        for (int pairs = 0; pairs <= Order / 2; ++pairs) {
          table[order][by_z][pairs] = axis_factor(order, by_z, pairs);
        }
      }
    }
    return table;
  }();

  /// Those of a derivative along one axis.
  static AxisTerms terms_of(const W& x, int order) {
    AxisTerms found;
    found.count = 0;
    W power = number<W>(1);
    for (int exponent = 0; exponent <= order; ++exponent, power = power * x) {
      for (int pairs = 0; exponent + 2 * pairs <= order; ++pairs) {
        const int by_z = order - exponent - 2 * pairs;
        const W factor =
            W::constant(from_double<typename W::Coefficient>(axis_factors[order][by_z][pairs]));
        found.terms[found.count++] = {factor * power, by_z, exponent + pairs};
      }
    }
    return found;
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
