// The three plans with their verbs, and Series.
#include <variant>

#include <zernix/series.hpp>

#include "stacks.hpp"
#include "verbs.hpp"

namespace binding {
namespace {

Algorithm algorithm_of(const std::string& name) {
  return choice<Algorithm>("the algorithm", name, {"automatic", "scan", "per_mode"});
}

template <class Plan>
nb::class_<Plan> bind_verbs(nb::module_& module, const char* name) {
  using List = const std::vector<Orders>&;
  using Outs = const std::vector<OutMatrix>&;
  const auto matrices = [](const Plan& plan, const Points& points, List orders, Outs outs) {
    matrices_at(plan, orders, points.for_a<Plan>(), views(outs));
  };
  const auto sums = [](const Plan& plan, const InVector& coefficients, const Points& points,
                       List orders, Outs outs) {
    sums_at(plan, orders, view(coefficients), points.for_a<Plan>(), views(outs));
  };
  const auto adjoint = [](const Plan& plan, const std::vector<InMatrix>& values,
                          const Points& points, List orders, const OutMatrix& out) {
    adjoint_at(plan, orders, views(values), points.for_a<Plan>(), view(out));
  };
  const auto sums_each = [](const Plan& plan, const Points& points, Orders orders,
                            const std::vector<InStack>& stacks, const OutStack& out) {
    const Where& where = points.for_a<Plan>();
    for_each_frame(stacks, out, plan.threads(), [&](const auto& given, const OutView& result) {
      const VectorView terms(given[0].data(), given[0].rows(),
                             Eigen::InnerStride<>(given[0].rowStride()));
      sums_at(plan, {&orders, 1}, terms, where, {&result, 1});
    });
  };
  const auto adjoint_each = [](const Plan& plan, const Points& points, Orders orders,
                               const std::vector<InStack>& stacks, const OutStack& out) {
    const Where& where = points.for_a<Plan>();
    for_each_frame(stacks, out, plan.threads(), [&](const auto& given, const OutView& result) {
      adjoint_at(plan, {&orders, 1}, given, where, result);
    });
  };
  return nb::class_<Plan>(module, name)
      .def("threads", &Plan::threads)
      .def("sums_each", sums_each)
      .def("adjoint_each", adjoint_each)
      .def("matrices", matrices, WithoutLock())
      .def("sums", sums, WithoutLock())
      .def("adjoint", adjoint, WithoutLock());
}

/// It answers for Python's own numbers, with the lock held, and leaves all else to its subclass.
struct AnySeries {
  std::variant<Series<double, 1>, Series<double, 2>, Series<double, 3>> series;

  template <int Order>
  [[nodiscard]] nb::object at(const nb::args& coordinates) const {
    std::array<double, 3> place{};
    if (coordinates.size() != series.index() + 1) {
      return {};
    }
    for (std::size_t i = 0; i < coordinates.size(); ++i) {
      const nb::handle number = coordinates[i];
      if (!(PyFloat_Check(number.ptr()) || PyLong_Check(number.ptr())) ||
          !nb::try_cast(number, place[i])) {
        return {};
      }
    }
    const auto evaluate = [&]<int Dimensions>(const Series<double, Dimensions>& own) {
      return [&]<std::size_t... I>(std::index_sequence<I...>) -> nb::object {
        if constexpr (Order == 0) {
          return nb::float_(own(place[I]...));
        } else {
          return std::apply([](auto... values) { return nb::make_tuple(values...); },
                            own.template up_to<1>(place[I]...));
        }
      }(std::make_index_sequence<static_cast<std::size_t>(Dimensions)>{});
    };
    return std::visit(evaluate, series);
  }
};

/// The subclass's answer. Python code may hand the lock to another thread at any line.
nb::object at_arrays(nb::handle series, nb::handle order, const nb::args& coordinates) {
  PyObject* const values = or_sleep_at_exit([&] {
    return PyObject_CallMethod(series.ptr(), "_at_arrays", "OO", order.ptr(), coordinates.ptr());
  });
  if (values == nullptr) {
    throw nb::python_error();
  }
  return nb::steal(values);
}

template <class Plan>
void build_series(AnySeries* self, const Plan& plan, const InVector& coefficients) {
  new (self) AnySeries{Series(plan, view(coefficients))};
}

void bind_series(nb::module_& module) {
  using Self = nb::pointer_and_handle<AnySeries>;
  nb::class_<AnySeries>(module, "Series")
      .def("__init__", build_series<Line>, WithoutLock())
      .def("__init__", build_series<Disc>, WithoutLock())
      .def("__init__", build_series<Torus>, WithoutLock())
      .def(
          "__call__",
          [](Self self, const nb::args& coordinates) -> nb::object {
            const nb::object value = self.p->at<0>(coordinates);
            return value.is_valid() ? value : at_arrays(self.h, nb::int_(0), coordinates)[0];
          },
          nb::sig("def __call__(self, *coordinates: ArrayLike) -> float | Array"),
          "The value at the coordinates, which broadcast.")
      .def(
          "up_to",
          [](Self self, nb::handle order, const nb::args& coordinates) -> nb::object {
            int whole = 0;
            const nb::object values = nb::try_cast(order, whole) && whole == 1
                                          ? self.p->at<1>(coordinates)
                                          : nb::object();
            return values.is_valid() ? values : at_arrays(self.h, order, coordinates);
          },
          nb::arg("order").none(), nb::arg("coordinates"),
          nb::sig("def up_to(self, order: int, *coordinates: ArrayLike) -> tuple"),
          "The value and all derivatives up to the order, as synthesize_up_to gives them.");
}

}  // namespace

void bind_plans(nb::module_& module) {
  using Name = const std::string&;
  bind_verbs<Line>(module, "Radial")
      .def(
          "__init__",
          [](Line* self, const ModeTable& modes, Name algorithm, int threads) {
            new (self) Line(list_of<Mode>(modes), {algorithm_of(algorithm), threads});
          },
          WithoutLock());
  bind_verbs<Disc>(module, "Basis")
      .def(
          "__init__",
          [](Disc* self, const ModeTable& modes, Name norm, double obscuration, Name algorithm,
             int threads) {
            new (self) Disc(list_of<Mode>(modes), choice<Norm>("the norm", norm, {"peak", "rms"}),
                            {obscuration, algorithm_of(algorithm), threads});
          },
          WithoutLock());
  bind_verbs<Torus>(module, "FourierZernike")
      .def(
          "__init__",
          [](Torus* self, const ModeTable& modes, int field_periods, Name algorithm, int threads) {
            new (self) Torus(list_of<ToroidalMode>(modes), field_periods,
                             {algorithm_of(algorithm), threads});
          },
          WithoutLock());
  bind_series(module);
  module.attr("highest_order") = highest_order;
}

}  // namespace binding
