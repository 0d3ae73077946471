/// @file
/// Zernike polynomials on a disc or an annulus.
#pragma once

#include <initializer_list>

#include <zernix/detail/grids/pixels.hpp>
#include <zernix/orderings.hpp>
#include <zernix/pixel_grid.hpp>
#include <zernix/plan.hpp>
#include <zernix/points.hpp>
#include <zernix/tensor_grid.hpp>

namespace zernix {
inline namespace ZERNIX_ABI {

/// A plan for R_n^|m|(rho) cos(m theta) (m >= 0) and R_n^|m|(rho) sin(|m| theta) (m < 0). With an
/// obscuration, R is the annular polynomial. Its verbs, which BasicPlan declares, take
/// polar_points(), cartesian_points(), a polar_grid() or a PixelGrid, and two derivative orders
/// along those coordinates.
template <Precision T, PlanBackend Backend = Cpu>
class Basis : public BasicPlan<T, Backend, 2> {
  using Verbs = BasicPlan<T, Backend, 2>;

 public:
  /// Throws a std::logic_error for a mode that does not exist or a bad option.
  ZERNIX_FRONT Basis(std::vector<Mode> modes, Norm norm, BasisOptions options = {})
      : Verbs(std::move(modes),
              {.algorithm = options.algorithm, .norm = norm, .obscuration = options.obscuration},
              options.threads) {}

  /// The same from a braced list.
  ZERNIX_FRONT Basis(std::initializer_list<Mode> modes, Norm norm, BasisOptions options = {})
      : Basis(std::vector<Mode>(modes), norm, options) {}

  /// The same from any range of modes.
  template <detail::RangeOf<Mode> Modes>
  ZERNIX_FRONT Basis(const Modes& modes, Norm norm, BasisOptions options = {})
      : Basis(detail::to_list<Mode>(modes), norm, options) {}

  /// The scale of the polynomials.
  [[nodiscard]] Norm norm() const { return this->state_->recipe.norm; }

  /// The inner radius of the aperture; 0 for the disc.
  [[nodiscard]] double obscuration() const { return this->state_->recipe.obscuration; }

  using Verbs::adjoint;           // (values, points): transpose(matrix) * values
  using Verbs::adjoint_up_to;     // the same, summed over all derivatives up to an order
  using Verbs::matrix;            // (points): points x modes
  using Verbs::matrix_up_to;      // the same, with all derivatives up to an order
  using Verbs::synthesize;        // (coefficients, points): matrix * coefficients
  using Verbs::synthesize_up_to;  // the same, with all derivatives up to an order
};

}  // namespace ZERNIX_ABI
}  // namespace zernix
