// fit, its pieces, orthonormalize and Fitter. Data are a list of one matrix of values, or of two of
// slopes.
#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>
#include <zernix/orthonormalize.hpp>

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

/// Those of zernix.FitResult, in order.
auto fields_of(FitResult<double> result) {
  return std::tuple(Result{std::move(result.coefficients)}, result.residual_rms, result.rank,
                    result.condition, result.determined, result.points_used, result.points_outside,
                    result.points_not_finite);
}

/// Those of zernix.FitSummary.
template <class Triangle>
using Summary = std::tuple<Triangle, double, double, bool, double, Index, Index, Index>;

Summary<Result<Eigen::MatrixXd>> fields_of(const FitSummary<double>& summary) {
  return {Result{summary.triangle}, summary.value_weight,     summary.slope_weight,
          summary.float_precision,  summary.data_unit,        summary.points_used,
          summary.points_outside,   summary.points_not_finite};
}

FitSummary<double> from_fields(const Summary<InMatrix>& fields) {
  const auto& [triangle, of_values, of_slopes, in_float, unit, used, outside, not_finite] = fields;
  return {{used, outside, not_finite}, view(triangle), of_values, of_slopes, in_float, unit};
}

template <class Plan>
auto fit_of(const Plan& plan, const Points& points, const Data& data, const Weights& weights,
            bool keep_outside) {
  return fields_of(with_points<Plan>(points, [&](const auto& at) {
    return with_data<Plan>(views(data), [&](const auto& given) {
      return weights ? fit(plan, at, given, view(*weights), {keep_outside})
                     : fit(plan, at, given, FitOptions{keep_outside});
    });
  }));
}

template <class Plan>
auto summary_of(const Plan& plan, const Points& points, const Data& data, const Weights& weights,
                bool keep_outside) {
  PartialFit piece(plan, {keep_outside});
  with_points<Plan>(points, [&](const auto& at) {
    with_data<Plan>(views(data), [&](const auto& given) {
      return weights ? piece.add(at, given, view(*weights)) : piece.add(at, given);
    });
  });
  return fields_of(piece.summary());
}

/// Python keeps the summary, so that it can be shared and pickled.
template <class Plan>
void bind_fits_of(nb::module_& module) {
  using Fitting = detail::Fitting<double, Dispatch>;
  using Given = const Summary<InMatrix>&;
  const nb::arg any;
  module.def("fit", fit_of<Plan>, any, any, any, nb::arg().none(), any, WithoutLock());
  module.def("summary_of", summary_of<Plan>, any, any, any, nb::arg().none(), any, WithoutLock());
  module.def(
      "merged",
      [](const Plan& plan, Given own, Given other) {
        FitSummary<double> total = from_fields(own);
        Fitting(plan).merge(total, from_fields(other));
        return fields_of(total);
      },
      WithoutLock());
  module.def(
      "result_of",
      [](const Plan& plan, Given own) { return fields_of(Fitting(plan).result(from_fields(own))); },
      WithoutLock());
}

auto orthonormalizer_of(const Disc& basis, const Points& points, const Weights& weights,
                        bool keep_outside) {
  return Result<Eigen::MatrixXd>{with_points<Disc>(points, [&](const auto& at) {
    return weights ? orthonormalize(basis, at, view(*weights), {keep_outside})
                   : orthonormalize(basis, at, FitOptions{keep_outside});
  })};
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
  bind_fits_of<Disc>(module);
  bind_fits_of<Torus>(module);
  module.def("orthonormalize", orthonormalizer_of, any, any, nb::arg().none(), any, WithoutLock());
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
