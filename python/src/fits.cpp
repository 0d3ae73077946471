// fit and Fitter. Data are a list of one matrix of values, or of two of slopes.
#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "stacks.hpp"

namespace binding {

/// Points in doubles that were floats. Fits give them the rim and the rank of float coordinates.
template <class P>
struct FromFloats : P {};

}  // namespace binding

template <class P>
struct zernix::detail::Sampling<binding::FromFloats<P>> : Sampling<P> {
  static constexpr bool holds_floats = true;
};

namespace binding {
namespace {

using Data = std::vector<InMatrix>;
using Weights = std::optional<InMatrix>;

template <class Plan, class Body>
auto with_points(const Points& points, const Body& body) {
  return points.for_a<Plan>().template visit<Plan>([&]<class P>(const P& at) {
    if constexpr (std::same_as<P, PixelGrid>) {
      return body(at);
    } else {
      return points.from_floats ? body(FromFloats<P>{at}) : body(at);
    }
  });
}

template <class Plan, class Body>
auto with_data(const std::vector<InView>& data, const Body& body) {
  if (data.size() == 2) {
    if constexpr (std::same_as<Plan, Disc>) {
      return body(slopes(data[0], data[1]));
    } else {
      throw nb::type_error("zernix: slopes cannot be fitted on the torus");
    }
  }
  return body(data.at(0));
}

/// The fields of zernix.FitResult, in order.
template <class Plan>
auto fit_of(const Plan& plan, const Points& points, const Data& data, const Weights& weights,
            bool keep_outside) {
  FitResult<double> result = with_points<Plan>(points, [&](const auto& at) {
    return with_data<Plan>(views(data), [&](const auto& given) {
      return weights ? fit(plan, at, given, view(*weights), {keep_outside})
                     : fit(plan, at, given, FitOptions{keep_outside});
    });
  });
  return std::tuple(Result{std::move(result.coefficients)}, result.residual_rms, result.rank,
                    result.condition, result.determined, result.points_used, result.points_outside,
                    result.points_not_finite);
}

void build_fitter(Fitter<double>* self, const Disc& basis, const Points& points,
                  const Weights& weights, bool of_slopes, bool keep_outside) {
  const FitterOptions options{of_slopes, keep_outside};
  new (self) Fitter<double>(with_points<Disc>(points, [&](const auto& at) {
    return weights ? Fitter(basis, at, view(*weights), options) : Fitter(basis, at, options);
  }));
}

}  // namespace

void bind_fits(nb::module_& module) {
  const nb::arg any;
  module.def("fit", fit_of<Disc>, any, any, any, nb::arg().none(), any, WithoutLock());
  module.def("fit", fit_of<Torus>, any, any, any, nb::arg().none(), any, WithoutLock());
  nb::class_<Fitter<double>>(module, "Fitter")
      .def("__init__", build_fitter, any, any, nb::arg().none(), any, any, WithoutLock())
      .def("points_used", &Fitter<double>::points_used)
      .def("condition", &Fitter<double>::condition)
      .def(
          "fit",
          [](const Fitter<double>& fitter, const Data& data, const OutMatrix& out) {
            with_data<Disc>(views(data), [&](const auto& given) { fitter.fit(given, view(out)); });
          },
          WithoutLock())
      .def("fit_each", [](const Fitter<double>& fitter, int threads,
                          const std::vector<InStack>& stacks, const OutStack& out) {
        const auto is_narrow = [](const auto& it) { return it.dtype() == nb::dtype<float>(); };
        const bool in_floats = is_narrow(out) && std::ranges::all_of(stacks, is_narrow);
        for_each_frame(stacks, out, threads, [&](const auto& data, OutView result) {
          with_data<Disc>(data, [&](const auto& given) {
            detail::Inside::state(fitter)->solve(given, detail::view_of<double>(result), in_floats);
          });
        });
      });
}

}  // namespace binding
