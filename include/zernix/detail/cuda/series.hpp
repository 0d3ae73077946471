// A series with its tables on the device.
#pragma once

#include <zernix/detail/cuda/buffer.hpp>
#include <zernix/detail/series/state.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S, int Dimensions, class Runtime>
class UploadedSeries {
 public:
  explicit UploadedSeries(const SeriesState<S, Dimensions>& host) : prepared_(host.prepared()) {
    Runtime::require_device();
    if constexpr (Dimensions == 3) {
      prepared_.coefficients =
          tables_.copy(prepared_.coefficients, prepared_.torus.schedule.column_count);
      prepared_.torus = tables_.copy(prepared_.torus);
    } else {
      prepared_.coefficients =
          tables_.copy(prepared_.coefficients, prepared_.schedule.column_count);
      prepared_.schedule = tables_.copy(prepared_.schedule);
      NewtonSeries<S>& newton = prepared_.newton;
      newton.terms = tables_.copy(newton.terms, newton.knot_count + newton.orders);
      newton.knots = tables_.copy(newton.knots, newton.knot_count);
      newton.lengths = tables_.copy(newton.lengths, newton.orders);
    }
  }

  [[nodiscard]] const PreparedSeries<S, Dimensions>& prepared() const { return prepared_; }

 private:
  DeviceTables<Runtime> tables_;
  PreparedSeries<S, Dimensions> prepared_;
};

/// Results is an array of S.
template <class Results, class Derivatives, class S, int Dimensions, class... X>
ZERNIX_INLINE Results evaluate_on_device(const PreparedSeries<S, Dimensions>& series,
                                         const X&... coordinates) {
  const auto values =
      evaluate_series<Single<S>, Derivatives>(series, {{{static_cast<S>(coordinates)}...}});
  Results results{};
  unroll<Derivatives::count>(
      [&](int o) ZERNIX_ALWAYS_INLINE { results[static_cast<unsigned>(o)] = values[o].v; });
  return results;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
