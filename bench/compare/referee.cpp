// What the race needs of C++: the exact values, Boost.Math, and zernix as a C++ program runs it.
#include <boost/version.hpp>
#include <nanobind/eigen/dense.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>

#include <zernix/fit.hpp>
#include <zernix/radial.hpp>

#include "baselines.hpp"
#include "support/reference.hpp"

NB_MODULE(referee, module) {
  using namespace zernix;
  using Eigen::MatrixXd;
  using Numbers = const Eigen::Ref<const Eigen::VectorXd>&;
  module.attr("versions") = "compiler " __VERSION__ ", Boost " BOOST_LIB_VERSION;

  module.def("exact_radial", [](int degree, Numbers rho) {
    const reference::Table table = reference::radial(radial_modes_up_to(degree), rho);
    return std::pair(table.high, table.low);
  });
  module.def("boost_radial", [](int degree, Numbers rho) {
    const std::vector<Mode> modes = radial_modes_up_to(degree);
    return MatrixXd(MatrixXd::NullaryExpr(rho.size(), std::ssize(modes), [&](Index i, Index j) {
      return baseline::boost_radial(modes[static_cast<std::size_t>(j)], rho[i]);
    }));
  });

  using Line = Radial<double>;
  nanobind::class_<Line>(module, "Radial")
      .def("__init__", [](Line* self, int degree) { new (self) Line(radial_modes_up_to(degree)); })
      .def("matrix", [](const Line& plan, Numbers rho) { return plan.matrix(rho); });

  using Disc = Basis<double>;
  nanobind::class_<Disc>(module, "Basis")
      .def("__init__",
           [](Disc* self, int degree) { new (self) Disc(modes_up_to(degree), Norm::rms); })
      .def("synthesize", [](const Disc& basis, Numbers c, Numbers x,
                            Numbers y) { return basis.synthesize(c, cartesian_points(x, y)); })
      .def("image", [](const Disc& basis, Numbers c,
                       Index side) { return basis.synthesize(c, PixelGrid(side, side)); })
      .def("fit", [](const Disc& basis, Numbers x, Numbers y, Numbers values) {
        return fit(basis, cartesian_points(x, y), values).coefficients;
      });

  using Torus = FourierZernike<double>;
  nanobind::class_<Torus>(module, "FourierZernike")
      .def("__init__",
           [](Torus* self, int order, int periods) {
             new (self) Torus(spectral_modes({.M = order, .N = order, .symmetry = Symmetry::cos}),
                              periods);
           })
      .def("by_rho",
           [](const Torus& torus, Numbers c, Numbers rho, Numbers theta, Numbers zeta) {
             return torus.synthesize<1, 0, 0>(c, toroidal_points(rho, theta, zeta));
           })
      .def("with_gradient",
           [](const Torus& torus, Numbers c, Numbers rho, Numbers theta, Numbers zeta) {
             return torus.synthesize_up_to<1>(c, toroidal_points(rho, theta, zeta));
           });
}
