#include <map>

#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/special_functions/bessel.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>

#include "support/integrals.hpp"

namespace reference {
namespace {

using Eigen::Index;
using Eigen::VectorXd;

using Surfaces = std::array<VectorXd, 3>;  // W, A and F

template <class Real>
struct Ring {
  Real rho;
  Real weight;
  std::array<std::map<int, Real>, 3> spectra{};  // the factors of cos(m theta) and sin(-m theta)
};

template <class Real>
std::vector<Ring<Real>> rings_of(Disc disc, const Surfaces& surfaces, int panels) {
  using Gauss = boost::math::quadrature::gauss<Real, 30>;
  const Real inner = disc.obscuration;
  const Real half = (1 - inner) / (2 * panels);
  std::vector<Ring<Real>> rings;
  VectorXd rounded(30 * panels);
  for (int panel = 0; panel < panels; ++panel) {
    for (std::size_t k = 0; k < 30; ++k) {
      const Real rho =
          inner + half * (2 * panel + 1 + (k % 2 == 0 ? 1 : -1) * Gauss::abscissa()[k / 2]);
      rounded[std::ssize(rings)] = static_cast<double>(rho);
      rings.push_back({rho, 2 * rho * half * Gauss::weights()[k / 2] / (1 - inner * inner)});
    }
  }
  const std::vector<zernix::Mode> modes = disc.modes;
  for (zernix::Mode& mode : disc.modes) {
    mode.m = std::abs(mode.m);
  }
  const Table values = polar(disc, rounded, 0 * rounded);
  disc.first = 1;  // the slopes make up for rounding rho
  const Table slopes = polar(disc, rounded, 0 * rounded);
  for (Index i = 0; Ring<Real> & ring : rings) {
    for (std::size_t s = 0; s < surfaces.size(); ++s) {
      for (Index j = 0; j < surfaces[s].size(); ++j) {
        ring.spectra[s][modes[static_cast<std::size_t>(j)].m] +=
            surfaces[s][j] * (Real(values.high(i, j)) + values.low(i, j) +
                              (ring.rho - rounded[i]) * slopes.high(i, j));
      }
    }
    ++i;
  }
  return rings;
}

template <class Real>
Eigen::MatrixXcd integrate(const Disc& disc, const Surfaces& surfaces, const VectorXd& u,
                           const VectorXd& v, const Effort& effort) {
  using std::cos;
  using std::exp;
  using std::sin;
  const Real& pi = boost::math::constants::pi<Real>();
  std::vector<std::array<Real, 2>> circle;
  circle.reserve(static_cast<std::size_t>(effort.spokes));
  for (int s = 0; s < effort.spokes; ++s) {
    circle.push_back({cos(2 * pi * s / effort.spokes), sin(2 * pi * s / effort.spokes)});
  }
  std::vector<std::array<Real, 2>> sums(static_cast<std::size_t>(u.size() * v.size()));
  for (const Ring<Real>& ring : rings_of<Real>(disc, surfaces, effort.panels)) {
    for (std::size_t s = 0; s < circle.size(); ++s) {
      const auto surface = [&](std::size_t which) {
        Real sum = 0;
        for (const auto& [m, factor] : ring.spectra[which]) {
          sum += factor * circle[s * static_cast<std::size_t>(std::abs(m)) % circle.size()][m < 0];
        }
        return sum;
      };
      const Real w = surface(0);
      const Real weight = (effort.of_surface ? w : 1) * (surfaces[2].size() > 0 ? surface(2) : 1) *
                          exp(surface(1)) * ring.weight / effort.spokes;
      for (Index entry = 0; auto& [real, imaginary] : sums) {
        const Real tilt = u[entry / v.size()] * circle[s][0] + v[entry % v.size()] * circle[s][1];
        const Real phase = pi * ((effort.of_surface ? 0 : 2) * w - ring.rho * tilt);
        real += weight * cos(phase);
        imaginary += weight * sin(phase);
        ++entry;
      }
    }
  }
  Eigen::MatrixXcd result(v.size(), u.size());
  for (Index entry = 0; const auto& [real, imaginary] : sums) {
    result(entry++) = {static_cast<double>(real), static_cast<double>(imaginary)};
  }
  return result;
}

}  // namespace

std::complex<double> bessel_form(zernix::Mode mode, double u, double v) {
  const int m = std::abs(mode.m);
  const long double k = boost::math::constants::pi<long double>() * std::hypot(1.0L * u, 1.0L * v);
  if (k == 0) {
    return mode.n == 0 ? 1 : 0;
  }
  const long double angle = m * std::atan2(1.0L * v, 1.0L * u);
  const long double size = 2 * boost::math::cyl_bessel_j(mode.n + 1, k) / k *
                           (mode.m < 0 ? std::sin(angle) : std::cos(angle));
  // (-i)^m (-1)^((n - m) / 2) is (-i)^n.
  const std::array<std::complex<double>, 4> turns{{{1, 0}, {0, -1}, {-1, 0}, {0, 1}}};
  return static_cast<double>(size) * turns[static_cast<std::size_t>(mode.n % 4)];
}

Eigen::MatrixXcd amplitude(const Disc& disc, const VectorXd& coefficients, const VectorXd& u,
                           const VectorXd& v, const Effort& effort, const VectorXd& log_amplitude,
                           const VectorXd& factor) {
  const Surfaces surfaces{coefficients, log_amplitude, factor};
  return effort.multiprecision
             ? integrate<boost::multiprecision::cpp_bin_float_quad>(disc, surfaces, u, v, effort)
             : integrate<long double>(disc, surfaces, u, v, effort);
}

}  // namespace reference
