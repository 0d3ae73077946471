// Noll's covariance. For unit-RMS modes of one signed m, with s = (n + p) / 2 and d = |n - p| / 2,
// it is
//   K (D / r0)^(5/3) sqrt((n + 1) (p + 1)) (-1)^(s - |m|) A(s) B(d),
//   A(s) = G(s - 5/6) / G(s + 23/6),   B(d) = 1 / (G(17/6 + d) G(17/6 - d)),
// where G is the gamma function. G overflows early, so A and B are built up by their ratios.
#pragma once

#include <cmath>

#include <zernix/detail/coefficients/analysis.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class T, class B, class S = ScalarOf<T>>
Matrix<S> turbulent_covariance(const Basis<T, B>& basis, const S& d_over_r0) {
  using std::acos;
  using std::pow;
  using std::sqrt;
  using std::tgamma;
  using Real = std::conditional_t<std::floating_point<S>, long double, S>;
  if (basis.obscuration() != 0) {
    fail("the basis has obscuration ", basis.obscuration(),
         " but the Kolmogorov covariance is for the disc only");
  }
  if (!is_finite(d_over_r0) || d_over_r0 < 0) {
    fail("d_over_r0 is ", static_cast<double>(d_over_r0), " but must be finite, and not negative");
  }
  check_limit(covariance_limit, basis.size());
  const auto sixths = [](int count) { return Real(Real(count) / 6); };
  const auto gamma = [&](int count) { return Real(tgamma(sixths(count))); };
  const Real structure =
      pow(Real(Real(24) / 5 * tgamma(Real(Real(6) / 5))), sixths(5));  // half of 6.88
  const Real constant = gamma(28) * gamma(11) * gamma(11) * structure *
                        pow(Real(d_over_r0), sixths(10)) /
                        (pow(Real(2), sixths(16)) * acos(Real(-1)));
  const int degree = degree_of(basis);
  Arena arena;
  Real* const by_sum = arena.reserve<Real>(degree + 2);
  Real* const by_difference = arena.reserve<Real>(degree + 2);
  by_sum[1] = constant * gamma(1) / gamma(29);
  by_difference[0] = 1 / (gamma(17) * gamma(17));
  for (int i = 1; i <= degree; ++i) {
    by_sum[i + 1] = by_sum[i] * Real(6 * i - 5) / Real(6 * i + 23);
    by_difference[i] = by_difference[i - 1] * Real(17 - 6 * i) / Real(6 * i + 11);
  }

  const Mode* const modes = basis.modes().data();
  const ModeIndex<Mode> index_of(basis.modes());
  Real* const factors = arena.reserve<Real>(basis.size());  // zero for a repeat
  for (Index i = 0; i < basis.size(); ++i) {
    const int squared_norm =
        basis.norm() == Norm::rms ? 1 : (modes[i].n + 1) * (modes[i].m == 0 ? 1 : 2);
    factors[i] =
        sqrt(Real(Real(index_of(modes[i]) == i ? modes[i].n + 1 : 0) * Real(squared_norm)));
  }
  auto result = sized<Matrix<S>>(basis.size(), basis.size());
  const MatrixView<S> view = view_of<S>(result);
  for_each_entry(view.rows, 0, view.rows * view.rows, [&](Index i, Index j, Index /*index*/) {
    const Mode a = modes[i];
    const Mode b = modes[j];
    view(i, j) = S(0);
    if (a.m == b.m && a.n > 0 && b.n > 0) {
      const int s = (a.n + b.n) / 2;
      const Real size =
          factors[i] * factors[j] * by_sum[s] * by_difference[absolute(a.n - b.n) / 2];
      view(i, j) = static_cast<S>((s - a.m) % 2 == 0 ? size : Real(-size));
    }
  });
  return result;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
