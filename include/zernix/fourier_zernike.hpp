// The Fourier-Zernike basis of a torus.
#pragma once

#include <initializer_list>

#include <zernix/detail/plans/plan.hpp>
#include <zernix/points.hpp>
#include <zernix/tensor_grid.hpp>
#include <zernix/toroidal_modes.hpp>

namespace zernix {
namespace detail::inline ZERNIX_ISA {

template <class C>
Schedule<C> toroidal_schedule(const std::vector<ToroidalMode>& modes, int field_periods,
                              Algorithm algorithm) {
  if (field_periods < 1 || field_periods > max_degree) {
    fail<std::out_of_range>("field_periods is ", field_periods, " but must be between 1 and ",
                            max_degree);
  }
  std::vector<Entry> entries;
  entries.reserve(modes.size());
  for (const ToroidalMode& mode : modes) {
    if (mode.n < -max_degree || mode.n > max_degree) {
      fail<std::out_of_range>("toroidal mode number ", mode.n, " must be at most ", max_degree,
                              " in magnitude");
    }
    entries.push_back(make_entry({mode.l, mode.m}, mode.n, static_cast<Index>(entries.size())));
  }
  Schedule<C> schedule = disc_schedule<C>(std::move(entries), algorithm);
  schedule.domain.field_periods = field_periods;
  return schedule;
}

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// A plan for a list of ToroidalMode, unnormalised as in ZERNIPAX and DESC. Its verbs take
/// toroidal_points() or a toroidal_grid(), and derivative orders along (rho, theta, zeta).
/// The constructor throws a std::logic_error for a mode that does not exist.
template <Precision T, PlanBackend Backend = Cpu>
class FourierZernike : public detail::Plan<T, Backend, 3, ToroidalMode> {
  static_assert(detail::EngineOf<T, Backend>::type::on_host,
                "zernix: FourierZernike is not offered on this back end");

 public:
  explicit FourierZernike(std::vector<ToroidalMode> modes, int field_periods = 1,
                          Options options = {})
      : FourierZernike::Plan(std::move(modes), options.algorithm, options.threads,
                             [&](const std::vector<ToroidalMode>& list) {
                               return detail::toroidal_schedule<detail::CoefficientOf<T>>(
                                   list, field_periods, options.algorithm);
                             }),
        field_periods_(field_periods) {}

  explicit FourierZernike(std::initializer_list<ToroidalMode> modes, int field_periods = 1,
                          Options options = {})
      : FourierZernike(std::vector<ToroidalMode>(modes), field_periods, options) {}

  template <detail::RangeOf<ToroidalMode> Modes>
  explicit FourierZernike(const Modes& modes, int field_periods = 1, Options options = {})
      : FourierZernike(detail::to_list<ToroidalMode>(modes), field_periods, options) {}

  [[nodiscard]] int field_periods() const { return field_periods_; }

 private:
  int field_periods_;
};

}  // namespace ZERNIX_ISA
}  // namespace zernix
