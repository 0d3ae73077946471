// How many nodes a region needs in each direction.
//
// If a function is at most M in the Bernstein ellipse of parameter exp(t), n Gauss nodes integrate
// it to about M exp(-2 n t). If it is periodic, and at most M within t of the real axis, n even
// nodes to a quarter turn do so to about M exp(-4 n t). For the plane wave log M has a closed form.
// A wavefront with Chebyshev or Fourier coefficients c_k adds at most 2 pi times the sum of |c_k|
// sinh(k t), and a logarithmic amplitude the sum of |c_k| (cosh(k t) - 1). Those are measured on a
// coarse grid, and the best t is found by trial.
#pragma once

#include <zernix/detail/base/limits.hpp>
#include <zernix/detail/dense/product.hpp>
#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/diffraction/region.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

inline void check_beam(double distance) {
  if (!is_finite(distance) || distance > widest_log_amplitude) {
    fail<std::out_of_range>("log_amplitude strays at least ", distance,
                            " from its mean but must stay within ", widest_log_amplitude,
                            ": it is the natural logarithm of the amplitude");
  }
}

template <class Runner>
class Survey {
 public:
  /// The integrand may have a further factor: any polynomial of `factor_degree`.
  Survey(const DiffractionJob& job, const Region& region, int factor_degree) : job_(job) {
    const double reach = region.analytic_reach() / 2;  // so that the terms left out are small
    const auto terms_across = [&](int degree) {
      const double terms = std::ceil((degree + 6) * greater(2.0, 1 / reach));
      check_limit(pupil_term_limit, terms);
      return static_cast<Index>(terms);
    };
    const Fractions a = spread(terms_across(job.degree), region.is_periodic);
    const Fractions b = spread(3 * job.degree / 2 + 2, false);
    if (job.pupil == Pupil::phase) {
      auto* const room = arena_.reserve<double>(8 * a.size * b.size);
      sample(region.columns(a, arena_).points<Single<double>>(b, room));
    }

    const double plane =
        std::numbers::pi * region.radius * std::hypot(job.u.largest, job.v.largest);
    const auto across = [&](double imaginary_angle) {
      return plane * std::sinh(imaginary_angle) + 2 * imaginary_angle;  // the area's share too
    };
    if (region.is_periodic) {
      columns = fewest_nodes({b.size, 4 * a.size, 1, b.size, job.degree + 1, true}, factor_degree,
                             widest, across);
    } else {
      columns = fewest_nodes({4 * b.size, a.size, 1, 4 * b.size, a.size, false},
                             factor_degree > 0 ? terms_across(factor_degree) : 0, reach,
                             [&](double t) { return across(region.angle / 2 * std::sinh(t)); });
    }
    heights = fewest_nodes(
        {4 * a.size, b.size, b.size, 1, b.size, false}, factor_degree, widest, [&](double t) {
          return std::numbers::pi * job.v.largest * region.tallest / 2 * std::sinh(t);
        });
    check_limit(pupil_node_limit, greater(columns, heights));
  }

  double columns;
  double heights;

 private:
  static constexpr double widest = 2;

  /// The samples as a matrix with a row for each line, and the series that they have along it.
  struct Lines {
    Index count;
    Index length;
    Index stride;
    Index step;
    Index terms;
    bool periodic;
  };

  /// Evenly, or as the extrema of a Chebyshev polynomial, since a mode is largest at the ends.
  Fractions spread(Index count, bool evenly) {
    double* const nodes = arena_.reserve<double>(count);
    for (Index i = 0; i < count; ++i) {
      const double part = static_cast<double>(i) / static_cast<double>(count - 1);
      nodes[i] = evenly ? part : (1 + std::cos(std::numbers::pi * part)) / 2;
    }
    return {nodes, count};
  }

  void sample(const PupilPoints& points) {
    phase_ = arena_.reserve<double>(points.size);
    job_.surface(points, phase_);
    if (job_.log_amplitude) {
      beam_ = arena_.reserve<double>(points.size);
      job_.log_amplitude(points, beam_);
      check_beam(Vectors<Single<double>>::largest(beam_, points.size));
    }
  }

  /// A W that is no phase just adds its terms, as the factor does.
  ZERNIX_NOINLINE double fewest_nodes(const Lines& lines, Index factor_terms, double reach,
                                      Callback<double(double t)> plane_wave) {
    const double* const sizes = largest_coefficients(phase_, lines);
    const double* const beam_sizes = largest_coefficients(beam_, lines);
    double steepness = 1;  // a beam may light as little as 1 / steepness^2 of the aperture
    for (Index k = 1; beam_sizes != nullptr && k < lines.terms; ++k) {
      steepness += static_cast<double>(k) * beam_sizes[k];
    }
    const double log_tolerance = job_.log_tolerance + 2 * std::log(steepness);
    double fewest = 1e30;  // terms that the rule must integrate
    // A wider ellipse than this would only magnify the coefficients' rounding.
    for (double t = lesser(lesser(reach, widest), 40 / static_cast<double>(lines.terms)); t > 1e-5;
         t *= 0.85) {
      double exponent = log_tolerance + plane_wave(t);
      const double step = std::exp(t);
      double power = step;
      for (Index k = 1; sizes != nullptr && k < lines.terms; ++k, power *= step) {
        exponent += std::numbers::pi * sizes[k] * (power - 1 / power);
        exponent += beam_sizes != nullptr ? beam_sizes[k] * ((power + 1 / power) / 2 - 1) : 0;
      }
      if (exponent / t > fewest) {
        break;
      }
      fewest = exponent / t;
    }
    fewest += static_cast<double>(factor_terms + (sizes != nullptr ? 0 : lines.terms));
    return std::ceil(fewest / (lines.periodic ? 4 : 2));
  }

  const double* largest_coefficients(const double* samples, const Lines& lines) {
    if (samples == nullptr) {
      return nullptr;
    }
    const MatrixView<double> transform = transform_of(lines);
    const MatrixView<double> series = arena_.matrix<double>(lines.count, transform.columns);
    Runner::run(ProductJob<double>{series,
                                   {samples, lines.count, lines.length, lines.stride, lines.step},
                                   transform.readable()});
    double* const sizes = arena_.reserve<double>(lines.terms);
    for (Index k = 0; k < lines.terms; ++k) {
      double most = 0;
      for (Index line = 0; line < lines.count; ++line) {
        const double sine = lines.periodic ? series(line, lines.terms + k) : 0;
        most = greater(most, series(line, k) * series(line, k) + sine * sine);
      }
      sizes[k] = std::sqrt(most);
    }
    return sizes;
  }

  /// From a line's samples to its cosine terms. A periodic line goes round the four quadrants, and
  /// has sine terms after those.
  MatrixView<double> transform_of(const Lines& lines) {
    const Index last = lines.periodic ? lines.length / 4 - 1 : lines.length - 1;
    const Index period = (lines.periodic ? 4 : 2) * last;
    double* const cosines = arena_.reserve<double>(period);
    for (Index i = 0; 2 * i <= period; ++i) {
      cosines[i] = cosines[(period - i) % period] =
          std::cos(2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(period));
    }
    const MatrixView<double> transform =
        arena_.matrix<double>(lines.length, lines.periodic ? 2 * lines.terms : lines.terms);
    for (Index i = 0; i < lines.length; ++i) {
      const Index node = lines.periodic ? i / 4 : i;
      const Array<Index, 4> mirrored{{node, 2 * last - node, period - node, 2 * last + node}};
      const Index angle = mirrored.items[lines.periodic ? i % 4 : 0];
      const double weight =
          (node == 0 || node == last ? 1 : 2) / static_cast<double>(lines.periodic ? period : last);
      for (Index k = 0, index = 0; k < transform.columns; ++k) {
        index = k == lines.terms ? 3 * last : index;  // a sine lags by a quarter turn
        transform(i, k) = weight * cosines[index];
        index += index + angle < period ? angle : angle - period;
      }
    }
    return transform;
  }

  const DiffractionJob& job_;
  Arena arena_;
  double* phase_ = nullptr;
  double* beam_ = nullptr;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
