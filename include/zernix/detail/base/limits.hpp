// The sizes past which a call is refused at once. docs/evaluating.md lists them.
#pragma once

#include <zernix/detail/base/errors.hpp>

namespace zernix::detail {

struct Limit {
  const char* of;
  long long most;
};

inline constexpr Limit list_limit{"the number of modes in a list", 1 << 28};
inline constexpr Limit step_limit{"the number of recurrence steps in a plan", 1 << 28};
inline constexpr Limit annular_limit{"the highest degree times the highest |m| of an annular basis",
                                     1'000'000'000};
inline constexpr Limit quadrature_limit{"the degree of a quadrature", 20'000};
inline constexpr Limit resampling_limit{"the degree of a shift, or of a derivative on an annulus,",
                                        2'000};
inline constexpr Limit monomial_limit{"the degree of an XY polynomial", 1'000};
inline constexpr Limit covariance_limit{"the number of modes in a covariance", 50'000};
inline constexpr Limit fit_limit{"the number of modes in a fit", 20'000};
inline constexpr Limit column_limit{"the number of columns of a PixelGrid", 1 << 28};
inline constexpr Limit grid_limit{"the number of points in a grid",
                                  sizeof(Index) < 8 ? (1LL << 31) - 1 : 1LL << 40};

// Of diffraction; docs/diffraction.md has these.
inline constexpr double widest_angle = 1000;        // lambda / D
inline constexpr double largest_wavefront = 30;     // waves RMS
inline constexpr double widest_log_amplitude = 50;  // from its mean
inline constexpr double largest_log_gain = 300;     // that mean
inline constexpr Limit pupil_degree_limit{"the degree of a diffracting surface", 300};
inline constexpr Limit pupil_term_limit{
    "the annulus is too thin for this degree: the number of terms that resolve it", 3'000};
inline constexpr Limit pupil_node_limit{
    "the wavefront is too steep (its unit is waves, not nanometres): the number of nodes along a "
    "line",
    8'000};

inline namespace ZERNIX_ISA {

/// The size is a double, so that a product of sizes cannot overflow.
inline void check_limit(const Limit& limit, double size) {
  if (size > static_cast<double>(limit.most)) {
    fail<std::out_of_range>(limit.of, " is ", size, " but must be at most ", limit.most);
  }
}

inline void check_limit(const Limit& limit, std::integral auto... factors) {
  check_limit(limit, (static_cast<double>(factors) * ...));
}

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
