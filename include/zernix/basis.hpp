// Zernike polynomials on a disc or an annulus.
#pragma once

#include <initializer_list>

#include <zernix/detail/plans/aperture.hpp>
#include <zernix/detail/plans/plan.hpp>
#include <zernix/orderings.hpp>
#include <zernix/pixel_grid.hpp>
#include <zernix/points.hpp>
#include <zernix/tensor_grid.hpp>

namespace zernix::inline ZERNIX_ISA {

/// A plan for R_n^|m|(rho) cos(m theta) (m >= 0) and R_n^|m|(rho) sin(|m| theta) (m < 0). Its verbs
/// take polar_points(), cartesian_points(), a polar_grid() or a PixelGrid, and two derivative
/// orders along those coordinates. With an obscuration, R is the annular polynomial.
/// The constructor throws a std::logic_error for a mode that does not exist or a bad option.
template <Precision T, PlanBackend Backend = Cpu>
class Basis : public detail::Plan<T, Backend, 2, Mode> {
 public:
  Basis(std::vector<Mode> modes, Norm norm, BasisOptions options = {})
      : Basis::Plan(std::move(modes), options.algorithm, options.threads,
                    [&](const std::vector<Mode>& list) {
                      return detail::aperture_schedule<detail::CoefficientOf<T>>(list, norm,
                                                                                 options);
                    }),
        norm_(norm),
        obscuration_(options.obscuration) {}

  Basis(std::initializer_list<Mode> modes, Norm norm, BasisOptions options = {})
      : Basis(std::vector<Mode>(modes), norm, options) {}

  template <detail::RangeOf<Mode> Modes>
  Basis(const Modes& modes, Norm norm, BasisOptions options = {})
      : Basis(detail::to_list<Mode>(modes), norm, options) {}

  [[nodiscard]] Norm norm() const { return norm_; }
  [[nodiscard]] double obscuration() const { return obscuration_; }

 private:
  Norm norm_;
  double obscuration_;
};

}  // namespace zernix::inline ZERNIX_ISA
