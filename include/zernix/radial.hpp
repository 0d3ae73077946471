// The radial polynomials R_n^|m|(rho).
#pragma once

#include <initializer_list>
#include <limits>

#include <zernix/detail/kernels/one_mode.hpp>
#include <zernix/detail/plans/plan.hpp>

namespace zernix {
namespace detail {

/// The precision for an argument: integers become double, and multiprecision expressions numbers.
template <class Rho>
struct PrecisionFor : std::conditional<std::integral<Rho>, double, Rho> {};
template <class Rho>
  requires requires { typename Rho::result_type; }
struct PrecisionFor<Rho> : std::type_identity<typename Rho::result_type> {};

template <class T, class Rho>
using ChosenPrecision = std::conditional_t<std::is_void_v<T>, typename PrecisionFor<Rho>::type, T>;

template <class S>
inline constexpr S not_a_number = std::numeric_limits<S>::quiet_NaN();

}  // namespace detail

inline namespace ZERNIX_ISA {

/// Derivative D of R_n^|m| at rho, with no plan and no allocation. It computes in the type of rho
/// (double for an integer), or in T if that is given: radial<0, Compensated<double>>(n, m, rho).
/// A mode that does not exist throws a std::logic_error; in CUDA device code it gives NaN.
template <int D = 0, class T = void, class Rho>
  requires Precision<detail::ChosenPrecision<T, Rho>>
ZERNIX_HOST_DEVICE ScalarOf<detail::ChosenPrecision<T, Rho>> radial(int n, int m, const Rho& rho) {
  using Lane = detail::OneLane<detail::ChosenPrecision<T, Rho>>;
  using Scalar = typename Lane::Scalar;
#if defined(__CUDA_ARCH__)
  if (!is_valid({n, m})) {
    return detail::not_a_number<Scalar>;
  }
#else
  detail::check_mode({n, m});
#endif
  const int order = detail::absolute(m);
  return detail::evaluate_one_mode<D, Lane>(order, (n - order) / 2, static_cast<Scalar>(rho));
}

/// A plan for the radial polynomials of a list of modes: any order, either sign of m, repeats
/// allowed. Its verbs (matrix, synthesize, adjoint) take values of rho and one derivative order.
/// The constructor throws a std::logic_error for a mode that does not exist.
template <Precision T, PlanBackend Backend = Cpu>
class Radial : public detail::Plan<T, Backend, 1, Mode> {
 public:
  explicit Radial(std::vector<Mode> modes, Options options = {})
      : Radial::Plan(std::move(modes), options.algorithm, options.threads,
                     [&](const std::vector<Mode>& list) {
                       return detail::disc_schedule<detail::CoefficientOf<T>>(
                           detail::make_entries(list), options.algorithm);
                     }) {}

  explicit Radial(std::initializer_list<Mode> modes, Options options = {})
      : Radial(std::vector<Mode>(modes), options) {}

  template <detail::RangeOf<Mode> Modes>
  explicit Radial(const Modes& modes, Options options = {})
      : Radial(detail::to_list<Mode>(modes), options) {}
};

}  // namespace ZERNIX_ISA
}  // namespace zernix
