// How many Gauss nodes a region needs in each direction.
//
// If a function is at most M in the Bernstein ellipse of parameter exp(t), n nodes integrate it to
// about M exp(-2 n t). Here log M is the largest imaginary part of the phase. For the plane wave it
// has a closed form, and a wavefront with Chebyshev coefficients c_k adds at most 2 pi times the
// sum of |c_k| sinh(k t). Those are measured on a coarse grid, and the best t is found by trial.
#pragma once

#include <zernix/detail/base/limits.hpp>
#include <zernix/detail/dense/product.hpp>
#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/diffraction/region.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Runner>
class Survey {
 public:
  Survey(const DiffractionJob& job, const Region& region) : job_(job) {
    const double reach = region.analytic_reach() / 2;  // so that the terms left out are small
    const double across_terms = std::ceil((job.degree + 6) * greater(2.0, 1 / reach));
    check_limit(pupil_term_limit, across_terms);
    const Fractions a = extrema(static_cast<Index>(across_terms));
    const Fractions b = extrema(3 * job.degree / 2 + 2);
    const double* const values =
        job.pupil == Pupil::phase ? region.sample(job, a, b, arena_) : nullptr;

    const double plane =
        std::numbers::pi * region.radius * std::hypot(job.u.largest, job.v.largest);
    columns = fewest_nodes({values, 4 * b.size, a.size, 1, 4 * b.size}, reach, [&](double t) {
      const double imaginary_angle = region.angle / 2 * std::sinh(t);
      return plane * std::sinh(imaginary_angle) + 2 * imaginary_angle;  // the area's share too
    });
    heights = fewest_nodes({values, 4 * a.size, b.size, b.size, 1}, widest, [&](double t) {
      return std::numbers::pi * job.v.largest * region.tallest / 2 * std::sinh(t);
    });
  }

  double columns;
  double heights;

 private:
  static constexpr double widest = 2;

  /// Those of a Chebyshev polynomial, since a mode is largest at the ends.
  Fractions extrema(Index count) {
    double* const nodes = arena_.reserve<double>(count);
    for (Index i = 0; i < count; ++i) {
      nodes[i] = (1 + std::cos(turn(i, count))) / 2;
    }
    return {nodes, count};
  }

  static double turn(Index i, Index count) {
    return std::numbers::pi * static_cast<double>(i) / static_cast<double>(count - 1);
  }

  /// Each row of `lines` is W along one line, if W is a phase. If not, its degree just adds.
  template <class PlaneWave>
  double fewest_nodes(const MatrixView<const double>& lines, double reach,
                      const PlaneWave& plane_wave) {
    const auto terms = static_cast<double>(lines.columns);
    const double* const sizes = lines.data != nullptr ? largest_coefficients(lines) : nullptr;
    double fewest = 1e30;
    // A wider ellipse than this would only magnify the coefficients' rounding.
    for (double t = lesser(lesser(reach, widest), 40 / terms); t > 1e-5; t *= 0.85) {
      double exponent = job_.log_tolerance + plane_wave(t);
      const double step = std::exp(t);
      double power = step;
      for (Index k = 1; sizes != nullptr && k < lines.columns; ++k, power *= step) {
        exponent += std::numbers::pi * sizes[k] * (power - 1 / power);
      }
      if (exponent / (2 * t) > fewest) {
        break;
      }
      fewest = exponent / (2 * t);
    }
    return std::ceil(fewest + (sizes != nullptr ? 0 : terms / 2));
  }

  const double* largest_coefficients(const MatrixView<const double>& lines) {
    const Index terms = lines.columns;
    const Index period = 2 * (terms - 1);
    double* const cosines = arena_.reserve<double>(period);
    for (Index i = 0; i < period; ++i) {
      cosines[i] = 4 * std::cos(turn(i, terms)) / static_cast<double>(period);
    }
    const MatrixView<double> transform = arena_.matrix<double>(terms, terms);
    for (Index k = 0; k < terms; ++k) {
      for (Index i = 0, index = 0; i < terms; ++i, index += index + k < period ? k : k - period) {
        transform(i, k) = cosines[index] * (i == 0 || i == terms - 1 ? 0.5 : 1);
      }
    }
    const MatrixView<double> series = arena_.matrix<double>(lines.rows, terms);
    Runner::run(ProductJob<double>{series, lines, transform.readable()});
    double* const sizes = arena_.reserve<double>(terms);
    for (Index k = 0; k < terms; ++k) {
      sizes[k] = Vectors<Single<double>>::largest(&series(0, k), series.rows);
    }
    return sizes;
  }

  const DiffractionJob& job_;
  Arena arena_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
