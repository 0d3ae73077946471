// The three plans with their verbs, and Series.
#include <variant>

#include <zernix/series.hpp>

#include "arguments.hpp"

namespace binding {
namespace {

Algorithm algorithm_of(const std::string& name) {
  return choice<Algorithm>("the algorithm", name, {"automatic", "scan", "per_mode"});
}

/// Calls body.operator()<D...>() for the derivative at this place: the order itself on the radius,
/// and otherwise as in synthesize_up_to<1>().
template <class Plan, class Body>
void with_derivative(int place, const Body& body) {
  constexpr int count = std::same_as<Plan, Line> ? 5 : std::same_as<Plan, Disc> ? 3 : 4;
  if (place < 0 || place >= count) {
    detail::fail("there is no derivative at place ", place);
  }
  detail::repeat<count>([&]<int Place>(detail::Constant<Place> /*place*/) {
    if (place != Place) {
      return;
    }
    if constexpr (std::same_as<Plan, Line>) {
      body.template operator()<Place>();
    } else if constexpr (std::same_as<Plan, Disc>) {
      body.template operator()<Place == 1, Place == 2>();
    } else {
      body.template operator()<Place == 1, Place == 2, Place == 3>();
    }
  });
}

template <class Plan>
struct Verbs {
  template <class Body>
  static void each(const Points& points, int derivative, const Body& body) {
    points.visit<Plan>([&](const auto& at) {
      with_derivative<Plan>(derivative, [&]<int... D>() { body.template operator()<D...>(at); });
    });
  }

  static void matrix(const Plan& plan, const Points& points, int derivative, const OutMatrix& out) {
    each(points, derivative,
         [&]<int... D>(const auto& at) { plan.template matrix<D...>(at, view(out)); });
  }

  static void synthesize(const Plan& plan, const InVector& coefficients, const Points& points,
                         int derivative, const OutMatrix& out) {
    each(points, derivative, [&]<int... D>(const auto& at) {
      plan.template synthesize<D...>(view(coefficients), at, view(out));
    });
  }

  static void adjoint(const Plan& plan, const InMatrix& values, const Points& points,
                      int derivative, const OutMatrix& out) {
    each(points, derivative, [&]<int... D>(const auto& at) {
      plan.template adjoint<D...>(view(values), at, view(out));
    });
  }

  static void synthesize_up_to(const Plan& plan, const InVector& coefficients, const Points& points,
                               int order, const std::vector<OutMatrix>& outs) {
    std::vector<decltype(view(outs[0]))> views;
    views.reserve(outs.size());
    for (const OutMatrix& out : outs) {
      views.push_back(view(out));
    }
    points.visit<Plan>([&](const auto& at) {
      if (order == 1) {
        plan.template synthesize_up_to<1>(view(coefficients), at, views);
      } else {
        plan.template synthesize_up_to<2>(view(coefficients), at, views);
      }
    });
  }

  static nb::class_<Plan> bind(nb::module_& module, const char* name) {
    nb::class_<Plan> type(module, name);
    type.def("matrix", matrix, WithoutLock())
        .def("synthesize", synthesize, WithoutLock())
        .def("adjoint", adjoint, WithoutLock());
    if constexpr (!std::same_as<Plan, Line>) {
      type.def("synthesize_up_to", synthesize_up_to, WithoutLock());
    }
    return type;
  }
};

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
nb::object at_arrays(nb::handle series, int order, const nb::args& coordinates) {
  PyObject* const values = or_sleep_at_exit([&] {
    return PyObject_CallMethod(series.ptr(), "_at_arrays", "iO", order, coordinates.ptr());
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
            return value.is_valid() ? value : at_arrays(self.h, 0, coordinates)[0];
          },
          "The value at the coordinates, which broadcast.")
      .def(
          "up_to",
          [](Self self, int order, const nb::args& coordinates) -> nb::object {
            const nb::object values = order == 1 ? self.p->at<1>(coordinates) : nb::object();
            return values.is_valid() ? values : at_arrays(self.h, order, coordinates);
          },
          "The value and all derivatives up to the order, as synthesize_up_to gives them.");
}

}  // namespace

void bind_plans(nb::module_& module) {
  using Name = const std::string&;
  Verbs<Line>::bind(module, "Radial")
      .def(
          "__init__",
          [](Line* self, const ModeTable& modes, Name algorithm) {
            new (self) Line(list_of<Mode>(modes), {algorithm_of(algorithm)});
          },
          WithoutLock());
  Verbs<Disc>::bind(module, "Basis")
      .def(
          "__init__",
          [](Disc* self, const ModeTable& modes, Name norm, double obscuration, Name algorithm) {
            new (self) Disc(list_of<Mode>(modes), choice<Norm>("the norm", norm, {"peak", "rms"}),
                            {obscuration, algorithm_of(algorithm)});
          },
          WithoutLock());
  Verbs<Torus>::bind(module, "FourierZernike")
      .def(
          "__init__",
          [](Torus* self, const ModeTable& modes, int field_periods, Name algorithm) {
            new (self)
                Torus(list_of<ToroidalMode>(modes), field_periods, {algorithm_of(algorithm)});
          },
          WithoutLock());
  bind_series(module);
}

}  // namespace binding
