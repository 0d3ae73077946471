/// @file
/// The Fourier-Zernike basis of a torus.
#pragma once

#include <initializer_list>

#include <zernix/plan.hpp>
#include <zernix/points.hpp>
#include <zernix/tensor_grid.hpp>
#include <zernix/toroidal_modes.hpp>

namespace zernix {
inline namespace ZERNIX_ABI {

/// A plan for a list of ToroidalMode, unnormalised as in ZERNIPAX and DESC. Its verbs, which
/// BasicPlan declares, take toroidal_points() or a toroidal_grid(), and derivative orders along
/// (rho, theta, zeta).
template <Precision T, PlanBackend Backend = Cpu>
class FourierZernike : public BasicPlan<T, Backend, 3> {
  using Verbs = BasicPlan<T, Backend, 3>;

 public:
  /// Throws a std::logic_error for a mode that does not exist, or field periods below 1.
  ZERNIX_FRONT explicit FourierZernike(std::vector<ToroidalMode> modes, int field_periods = 1,
                                       Options options = {})
      : Verbs(std::move(modes), {.algorithm = options.algorithm, .field_periods = field_periods},
              options.threads) {}

  /// The same from a braced list.
  ZERNIX_FRONT explicit FourierZernike(std::initializer_list<ToroidalMode> modes,
                                       int field_periods = 1, Options options = {})
      : FourierZernike(std::vector<ToroidalMode>(modes), field_periods, options) {}

  /// The same from any range of modes.
  template <detail::RangeOf<ToroidalMode> Modes>
  ZERNIX_FRONT explicit FourierZernike(const Modes& modes, int field_periods = 1,
                                       Options options = {})
      : FourierZernike(detail::to_list<ToroidalMode>(modes), field_periods, options) {}

  /// How often the field repeats in one turn of zeta.
  [[nodiscard]] int field_periods() const { return this->state_->recipe.field_periods; }

  using Verbs::adjoint;           // (values, points): transpose(matrix) * values
  using Verbs::adjoint_up_to;     // the same, summed over all derivatives up to an order
  using Verbs::matrix;            // (points): points x modes
  using Verbs::matrix_up_to;      // the same, with all derivatives up to an order
  using Verbs::synthesize;        // (coefficients, points): matrix * coefficients
  using Verbs::synthesize_up_to;  // the same, with all derivatives up to an order
};

}  // namespace ZERNIX_ABI
}  // namespace zernix
