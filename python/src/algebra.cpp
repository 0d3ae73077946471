// Monomials, turbulence and quadrature.
#include <zernix/algebra.hpp>
#include <zernix/quadrature.hpp>

#include "arguments.hpp"

namespace binding {

void bind_algebra(nb::module_& module) {
  using Rule = Quadrature<double>;
  const DefineWithoutLock define{module};
  define("to_monomials",
         [](const Disc& basis, const InVector& c) { return Result{to_monomials(basis, view(c))}; });
  define("from_monomials", [](const Disc& basis, const InMatrix& xy, const std::string& dropped) {
    return Result{from_monomials(basis, view(xy), dropped_of(dropped))};
  });
  define("kolmogorov_covariance", [](const Disc& basis, double d_over_r0) {
    return Result{kolmogorov_covariance(basis, d_over_r0)};
  });
  nb::class_<Rule>(module, "Quadrature")
      .def(nb::init<int, double>(), WithoutLock())
      .def("rho", [](const Rule& rule) { return Result{rule.rho()}; })
      .def("theta", [](const Rule& rule) { return Result{rule.theta()}; })
      .def("weights", [](const Rule& rule) { return Result{rule.weights()}; }, WithoutLock());
  define("analyze", [](const Disc& basis, const Rule& rule, const InMatrix& samples) {
    return Result{analyze(basis, rule, view(samples))};
  });
}

}  // namespace binding
