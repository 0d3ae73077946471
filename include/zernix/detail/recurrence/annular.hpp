// Recurrence coefficients of the annular polynomials.
//
// For each m they are rho^m times the orthogonal polynomials in t on [eps^2, 1] under the weight
// t^m. The monic ones obey p_{k+1} = (t - q_k - e_k) p_k - q_{k-1} e_k p_{k-1}, and multiplying the
// weight by t is one step of the differential qd algorithm, which never subtracts. So m = 0 starts
// from Legendre's coefficients, and each higher m follows with a few ulp of a wide precision.
#pragma once

#include <vector>

#include <zernix/detail/recurrence/step.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class C>
class AnnularRecurrence {
  using N = Wide<C>;

 public:
  /// Serves every (m, k) with m + k <= reach.
  AnnularRecurrence(double obscuration, int reach)
      : start_(to_wide<C>(obscuration) * to_wide<C>(obscuration)),
        q_(static_cast<std::size_t>(reach) + 2),
        e_(q_.size()) {
    const N centre = (one_ + start_) / to_wide<C>(2);
    const N half = (one_ - start_) / to_wide<C>(2);
    q_[0] = centre;
    e_[0] = to_wide<C>(0);
    for (std::size_t k = 1; k < q_.size(); ++k) {
      e_[k] = half * half * to_wide<C>(k * k) / (to_wide<C>(4 * k * k - 1) * q_[k - 1]);
      q_[k] = centre - e_[k];
    }
  }

  /// eps^2.
  [[nodiscard]] const N& start() const { return start_; }

  /// Calls emit(step) for `length` steps of this m, scaled so that R(1) = 1, and gives the mean of
  /// R^2 over the annulus for k = 0 to length. Calls must come in order of m.
  template <class Emit>
  std::vector<N> run(int m, int length, const Emit& emit) {
    for (; m_ < m; ++m_) {
      multiply_weight();
    }
    std::vector<N> mean_squares{moment_};
    N outer = one_;  // p_k / p_{k-1} at t = 1
    N inner = one_;  // and at t = eps^2
    for (std::size_t k = 0; k < static_cast<std::size_t>(length); ++k) {
      const N beta = k == 0 ? to_wide<C>(0) : q_[k - 1] * e_[k];
      const N outer_carry = beta / outer;
      const N inner_carry = beta / inner;
      outer = one_ - q_[k] - e_[k] - outer_carry;
      inner = start_ - q_[k] - e_[k] - inner_carry;
      emit(Step<N>{one_ / outer, outer_carry / outer, inner_carry / outer, inner / outer});
      mean_squares.push_back(mean_squares.back() * q_[k] * e_[k + 1] / (outer * outer));
    }
    return mean_squares;
  }

 private:
  void multiply_weight() {
    moment_ = moment_ * q_[0];
    N d = q_[0];
    for (std::size_t k = 0; k + 1 < q_.size(); ++k) {
      q_[k] = d + e_[k + 1];
      const N growth = q_[k + 1] / q_[k];
      e_[k + 1] = e_[k + 1] * growth;
      d = d * growth;
    }
    q_.pop_back();
    e_.pop_back();
  }

  N one_ = to_wide<C>(1);
  N start_;
  N moment_ = one_;  // the mean of t^m
  int m_ = 0;
  std::vector<N> q_;
  std::vector<N> e_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
