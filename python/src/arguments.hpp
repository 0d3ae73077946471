// What the package's Python hands to the library: arrays of doubles with any strides, and points.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "lock.hpp"
#include "result.hpp"
#include "where.hpp"

namespace binding {

namespace nb = nanobind;

using InVector = nb::ndarray<const double, nb::ndim<1>, nb::device::cpu>;
using InMatrix = nb::ndarray<const double, nb::ndim<2>, nb::device::cpu>;
using OutMatrix = nb::ndarray<double, nb::ndim<2>, nb::device::cpu>;
using ModeTable = nb::ndarray<const int, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

inline VectorView view(const InVector& array) {
  return {array.data(), static_cast<Index>(array.shape(0)), Eigen::InnerStride<>(array.stride(0))};
}

template <class Number>
auto view(const nb::ndarray<Number, nb::ndim<2>, nb::device::cpu>& array) {
  return std::conditional_t<std::is_const_v<Number>, InView, OutView>(
      array.data(), static_cast<Index>(array.shape(0)), static_cast<Index>(array.shape(1)),
      Strides(array.stride(1), array.stride(0)));
}

template <class Array>
auto views(const std::vector<Array>& arrays) {
  std::vector<decltype(view(arrays[0]))> all;
  all.reserve(arrays.size());
  for (const Array& array : arrays) {
    all.push_back(view(array));
  }
  return all;
}

/// The enumerator at the place of this name.
template <class Enum>
Enum choice(const char* what, const std::string& name, std::initializer_list<const char*> names) {
  std::string all;
  for (int place = 0; const char* known : names) {
    if (name == known) {
      return static_cast<Enum>(place);
    }
    all += (place++ == 0 ? "'" : ", '") + std::string(known) + "'";
  }
  throw std::invalid_argument("zernix: " + (what + (" is '" + name)) + "' but must be one of " +
                              all);
}

/// Each row is a Mode or a ToroidalMode.
template <class ModeType>
std::vector<ModeType> list_of(const ModeTable& table) {
  constexpr std::size_t width = sizeof(ModeType) / sizeof(int);
  if (table.shape(1) != width) {
    detail::fail("a mode has ", table.shape(1), " numbers but must have ", width);
  }
  std::vector<ModeType> modes(table.shape(0));
  for (std::size_t i = 0; i < modes.size(); ++i) {
    if constexpr (width == 2) {
      modes[i] = {table(i, 0), table(i, 1)};
    } else {
      modes[i] = {table(i, 0), table(i, 1), table(i, 2)};
    }
  }
  return modes;
}

/// `kind` is the name of the library's function or class for them, or "rho".
struct Points {
  std::string kind;
  std::vector<InVector> axes;
  std::optional<PixelGrid> pixels;
  bool from_floats = false;  ///< Whether an axis was widened from float.

  template <class Plan>
  [[nodiscard]] Where for_a() const {
    Where where{choice<Kind>("the kind of points", kind,
                             {"rho", "cartesian_points", "polar_points", "polar_grid",
                              "a PixelGrid", "toroidal_points", "toroidal_grid"}),
                views(axes), pixels ? &*pixels : nullptr};
    if (where.dimensions() != dimensions<Plan>) {
      throw nb::type_error(("zernix: this plan does not take " + kind).c_str());
    }
    return where;
  }
};

void bind_coefficients(nb::module_& module);
void bind_fits(nb::module_& module);
void bind_lists(nb::module_& module);
void bind_plans(nb::module_& module);

}  // namespace binding
