// The methods that zernix is measured against.
#pragma once

#include <cmath>
#include <vector>

#include <boost/math/special_functions/jacobi.hpp>
#include <boost/multiprecision/cpp_int.hpp>

#include <zernix/modes.hpp>
#include <zernix/polynomial.hpp>

namespace baseline {

/// Horner's rule in double, on the exact coefficients of derivative `order`, each rounded once.
class Direct {
 public:
  Direct(zernix::Mode mode, int order) {
    const auto exact = zernix::radial_coefficients<boost::multiprecision::cpp_int>(mode.n, mode.m);
    for (int p = mode.n; p >= order; --p) {
      boost::multiprecision::cpp_int c = exact[static_cast<std::size_t>(p)];
      for (int i = 0; i < order; ++i) {
        c *= p - i;
      }
      coefficients_.push_back(static_cast<double>(c));
    }
  }

  double operator()(double rho) const {
    double sum = 0;
    for (const double c : coefficients_) {
      sum = sum * rho + c;
    }
    return sum;
  }

 private:
  std::vector<double> coefficients_;
};

/// The Jacobi polynomial P_k^(alpha, beta)(x), by the recurrence as the paper writes it.
inline double plain_jacobi(int k, double alpha, double beta, double x) {
  double previous = 1;
  double value = alpha + 1 + (alpha + beta + 2) * (x - 1) / 2;
  for (int j = 2; j <= k; ++j) {
    const double c = 2 * j + alpha + beta;
    const double next = (c - 1) * (c * (c - 2) * x + (alpha - beta) * (c - 2 * j)) * value -
                        2 * (j + alpha - 1) * (j + beta - 1) * c * previous;
    previous = value;
    value = next / (2 * j * (c - j) * (c - 2));
  }
  return k == 0 ? 1 : value;
}

/// The paper's method: R = (-1)^k rho^m P_k^(m, 0)(1 - 2 rho^2), with P's derivatives as Jacobi
/// polynomials. Term j is c rho^(m + 2j - order) times derivative j of P.
inline double paper(zernix::Mode mode, double rho, int order) {
  const int m = std::abs(mode.m);
  const int k = (mode.n - m) / 2;
  std::vector<double> c(static_cast<std::size_t>(order) + 1, 0.0);
  c[0] = k % 2 == 0 ? 1 : -1;
  for (int done = 0; done < order; ++done) {
    for (int j = order; j >= 0; --j) {
      const auto i = static_cast<std::size_t>(j);
      c[i] = c[i] * (m + 2 * j - done) - (j > 0 ? 4 * c[i - 1] : 0);
    }
  }
  double sum = 0;
  double rising = 1;
  for (int j = 0; j <= std::min(order, k); ++j) {
    if (const double factor = c[static_cast<std::size_t>(j)]; factor != 0) {
      sum += factor * std::pow(rho, m + 2 * j - order) * rising *
             plain_jacobi(k - j, m + j, j, 1 - 2 * rho * rho);
    }
    rising *= (m + k + 1 + j) / 2.0;
  }
  return sum;
}

inline double boost_radial(zernix::Mode mode, double rho) {
  const int m = std::abs(mode.m);
  return std::pow(rho, m) * boost::math::jacobi(static_cast<unsigned>((mode.n - m) / 2), 0.0,
                                                static_cast<double>(m), 2 * rho * rho - 1);
}

/// All radial modes at one point, m by m, by the plain recurrence over a table.
class ScalarScan {
 public:
  explicit ScalarScan(int degree) : degree_(degree) {
    for (int m = 0; m <= degree; ++m) {
      for (int n = m + 2; n <= degree; n += 2) {
        const double k = (n - m) / 2.0;
        const double q = k * (k + m) * (n - 2);
        steps_.push_back(k == 1 ? Step{m + 2.0, -(m + 1.0), 0}
                                : Step{n * (n - 1.0) * (n - 2) / q,
                                       -(n - 1.0) * (n * (n - 2) + m * m) / (2 * q),
                                       n * (k - 1) * (k + m - 1) / q});
      }
    }
  }

  void operator()(double rho, double* out) const {
    const Step* step = steps_.data();
    const double t = rho * rho;
    double power = 1;
    for (int m = 0; m <= degree_; ++m) {
      double previous = 0;
      double value = power;
      *out++ = value;
      for (int n = m + 2; n <= degree_; n += 2, ++step) {
        const double next = (step->a * t + step->b) * value - step->c * previous;
        previous = value;
        *out++ = value = next;
      }
      power *= rho;
    }
  }

 private:
  struct Step {
    double a;
    double b;
    double c;
  };

  int degree_;
  std::vector<Step> steps_;
};

}  // namespace baseline
