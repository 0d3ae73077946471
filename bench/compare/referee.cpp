// What the race needs of C++: the exact values, Boost.Math, and zernix as a C++ program runs it.
#include <boost/version.hpp>
#include <nanobind/eigen/dense.h>
#include <nanobind/stl/pair.h>

#include <zernix/basis.hpp>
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

  nanobind::class_<Radial<double>>(module, "Radial")
      .def("__init__", [](Radial<double>* self,
                          int degree) { new (self) Radial<double>(radial_modes_up_to(degree)); })
      .def("matrix", [](const Radial<double>& plan, Numbers rho) { return plan.matrix(rho); });
  nanobind::class_<Basis<double>>(module, "Noll")
      .def("__init__",
           [](Basis<double>* self, int terms) {
             new (self) Basis<double>(first_modes(Ordering::noll, terms), Norm::rms);
           })
      .def("synthesize", [](const Basis<double>& basis, Numbers c, Numbers x, Numbers y) {
        return basis.synthesize(c, cartesian_points(x, y));
      });
}
