/// @file
/// The radial polynomials R_n^|m|(rho).
#pragma once

#include <initializer_list>

#include <zernix/detail/kernels/one_mode.hpp>
#include <zernix/plan.hpp>

namespace zernix {
inline namespace ZERNIX_ISA {

/// Derivative D of R_n^|m| at rho, with no plan and no allocation. It computes in the type of rho
/// (double for an integer), or in T if that is given: `radial<0, Compensated<double>>(n, m, rho)`.
/// A mode that does not exist throws a std::logic_error; in CUDA device code it gives NaN.
template <int D = 0, class T = void, class Rho>
  requires Precision<detail::ChosenPrecision<T, Rho>>
ZERNIX_HOST_DEVICE ScalarOf<detail::ChosenPrecision<T, Rho>> radial(int n, int m, const Rho& rho) {
  using Lane = detail::OneLane<detail::ChosenPrecision<T, Rho>>;
  return detail::evaluate_one_mode<D, Lane>({n, m}, static_cast<typename Lane::Scalar>(rho));
}

}  // namespace ZERNIX_ISA

inline namespace ZERNIX_ABI {

/// A plan for the radial polynomials of a list of modes: any order, either sign of m, repeats
/// allowed. Its verbs, which BasicPlan declares, take values of rho and one derivative order.
template <Precision T, PlanBackend Backend = Cpu>
class Radial : public BasicPlan<T, Backend, 1> {
  using Verbs = BasicPlan<T, Backend, 1>;

 public:
  /// Throws a std::logic_error for a mode that does not exist.
  ZERNIX_FRONT explicit Radial(std::vector<Mode> modes, Options options = {})
      : Verbs(std::move(modes), {.algorithm = options.algorithm}, options.threads) {}

  /// The same from a braced list.
  ZERNIX_FRONT explicit Radial(std::initializer_list<Mode> modes, Options options = {})
      : Radial(std::vector<Mode>(modes), options) {}

  /// The same from any range of modes.
  template <detail::RangeOf<Mode> Modes>
  ZERNIX_FRONT explicit Radial(const Modes& modes, Options options = {})
      : Radial(detail::to_list<Mode>(modes), options) {}

  using Verbs::adjoint;           // (values, rho): transpose(matrix) * values
  using Verbs::adjoint_up_to;     // the same, summed over all derivatives up to an order
  using Verbs::matrix;            // (rho): points x modes
  using Verbs::matrix_up_to;      // the same, with all derivatives up to an order
  using Verbs::synthesize;        // (coefficients, rho): matrix * coefficients
  using Verbs::synthesize_up_to;  // the same, with all derivatives up to an order
};

}  // namespace ZERNIX_ABI
}  // namespace zernix
