// Recurrence coefficients of the annular polynomials.
//
// For each m they are rho^m times the orthogonal polynomials in t on [eps^2, 1] under the weight
// t^m. The monic ones obey p_{k+1} = (t - q_k - e_k) p_k - q_{k-1} e_k p_{k-1}, and multiplying the
// weight by t is one step of the differential qd algorithm, which never subtracts. So m = 0 starts
// from Legendre's coefficients, and each higher m follows with a few ulp of a wide precision.
#pragma once

#include <zernix/detail/recurrence/step.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class C>
class AnnularRecurrence {
  using N = Wide<C>;

 public:
  static constexpr int storage_for(int reach) { return 2 * (reach + 2); }

  /// Serves every (m, k) with m + k <= reach, working in storage_for(reach) numbers.
  AnnularRecurrence(double obscuration, int reach, N* storage)
      : start_(times(to_wide<C>(obscuration), to_wide<C>(obscuration))),
        size_(reach + 2),
        q_(storage),
        e_(storage + size_) {
    const N centre = over(plus(one_, start_), to_wide<C>(2));
    const N half = over(plus(one_, -start_), to_wide<C>(2));
    q_[0] = centre;
    e_[0] = to_wide<C>(0);
    for (Index k = 1; k < size_; ++k) {
      e_[k] = over(times(times(half, half), to_wide<C>(k * k)),
                   times(to_wide<C>(4 * k * k - 1), q_[k - 1]));
      q_[k] = plus(centre, -e_[k]);
    }
  }

  /// eps^2.
  [[nodiscard]] const N& start() const { return start_; }

  /// Gives `length` steps of this m, scaled so that R(1) = 1, and, unless that is null, the mean of
  /// R^2 over the annulus for k = 0 to length. Calls must come in order of m.
  void run(int m, int length, Step<C>* steps, N* mean_squares) {
    for (; m_ < m; ++m_) {
      multiply_weight();
    }
    if (mean_squares != nullptr) {
      mean_squares[0] = moment_;
    }
    N outer = one_;  // p_k / p_{k-1} at t = 1
    N inner = one_;  // and at t = eps^2
    for (int k = 0; k < length; ++k) {
      const N beta = k == 0 ? to_wide<C>(0) : times(q_[k - 1], e_[k]);
      const N outer_carry = over(beta, outer);
      const N inner_carry = over(beta, inner);
      const N alpha = plus(q_[k], e_[k]);
      outer = plus(plus(one_, -alpha), -outer_carry);
      inner = plus(plus(start_, -alpha), -inner_carry);
      const auto scaled = [&](const N& x) { return to_coefficient<C>(over(x, outer)); };
      steps[k] = {scaled(one_), scaled(outer_carry), scaled(inner_carry), scaled(inner)};
      if (mean_squares != nullptr) {
        mean_squares[k + 1] =
            over(times(times(mean_squares[k], q_[k]), e_[k + 1]), times(outer, outer));
      }
    }
  }

 private:
  void multiply_weight() {
    moment_ = times(moment_, q_[0]);
    N d = q_[0];
    --size_;
    for (Index k = 0; k < size_; ++k) {
      q_[k] = plus(d, e_[k + 1]);
      const N growth = over(q_[k + 1], q_[k]);
      e_[k + 1] = times(e_[k + 1], growth);
      d = times(d, growth);
    }
  }

  N one_ = to_wide<C>(1);
  N start_;
  N moment_ = one_;  // the mean of t^m
  int m_ = 0;
  Index size_;
  N* q_;
  N* e_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
