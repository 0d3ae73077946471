// What the package's Python hands to the library: arrays of doubles with any strides, and points.
#pragma once

#include <algorithm>
#include <array>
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
template <class Enum, class Names = std::initializer_list<const char*>>
Enum choice(const char* what, const std::string& name, const Names& names) {
  if (const auto found = std::find(names.begin(), names.end(), name); found != names.end()) {
    return static_cast<Enum>(found - names.begin());
  }
  std::string all;
  for (const char* known : names) {
    all += (all.empty() ? "'" : ", '") + std::string(known) + "'";
  }
  throw std::invalid_argument("zernix: " + (what + (" is '" + name)) + "' but must be one of " +
                              all);
}

inline Dropped dropped_of(const std::string& name) {
  return choice<Dropped>("dropped", name, {"refuse", "discard"});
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

/// Those of Kind, in its order: the library's function or class for such points, or "rho".
inline constexpr std::array kind_names{"rho",          "cartesian_points", "polar_points",
                                       "polar_grid",   "PixelGrid",        "toroidal_points",
                                       "toroidal_grid"};

/// It keeps alive what `where` borrows.
struct Points {
  Points(const std::string& kind, std::vector<InVector> given, bool widened)
      : axes(std::move(given)),
        where{choice<Kind>("the kind of points", kind, kind_names), views(axes)},
        from_floats(widened) {}
  explicit Points(const PixelGrid& grid) : pixels(grid), where{Kind::pixel_grid, {}, &*pixels} {}
  Points(const Points&) = delete;
  Points& operator=(const Points&) = delete;
  ~Points() = default;

  template <class Plan>
  [[nodiscard]] const Where& for_a() const {
    if (where.dimensions() != dimensions<Plan>) {
      const std::string kind = kind_names.at(static_cast<std::size_t>(where.kind));
      throw nb::type_error(
          ("zernix: this plan does not take " + (pixels ? "a " + kind : kind)).c_str());
    }
    return where;
  }

  std::vector<InVector> axes;
  std::optional<PixelGrid> pixels;
  Where where;
  bool from_floats = false;  ///< Whether an axis was widened from float.
};

void bind_algebra(nb::module_& module);
void bind_coefficients(nb::module_& module);
void bind_fits(nb::module_& module);
void bind_lists(nb::module_& module);
void bind_plans(nb::module_& module);

}  // namespace binding
