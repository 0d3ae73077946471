// Lists of modes, orderings, and points.
#include "arguments.hpp"

namespace binding {
namespace {

template <class ModeType>
auto table_of(const std::vector<ModeType>& modes) {
  constexpr int width = sizeof(ModeType) / sizeof(int);
  Eigen::Matrix<int, Eigen::Dynamic, width, Eigen::RowMajor> table(std::ssize(modes), width);
  for (Index i = 0; const ModeType& mode : modes) {
    if constexpr (width == 2) {
      table.row(i++) << mode.n, mode.m;
    } else {
      table.row(i++) << mode.l, mode.m, mode.n;
    }
  }
  return Result{std::move(table)};
}

Ordering ordering_of(const std::string& name) {
  return choice<Ordering>("the ordering", name, {"ansi", "noll", "fringe", "fringe37"});
}

auto mask_of(const PixelGrid& grid) {
  using Mask = Eigen::Matrix<bool, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return Result<Mask>{Mask::NullaryExpr(grid.rows(), grid.columns(), [&](Index row, Index column) {
    return grid.contains(row, column);
  })};
}

using Places = nb::ndarray<const std::int64_t, nb::ndim<1>, nb::device::cpu>;

/// value(i) for each entry.
template <class Value>
auto each_of(const Places& places, const Value& value) {
  using Vector = Eigen::VectorX<decltype(value(0))>;
  return Result<Vector>{Vector::NullaryExpr(static_cast<Index>(places.size()), value)};
}

void bind_points(nb::module_& module) {
  using Place = std::optional<double>;
  nb::class_<PixelGrid>(module, "PixelGrid")
      .def(
          "__init__",
          [](PixelGrid* self, Index rows, Index columns, Place centre_row, Place centre_column,
             Place radius, double fill, bool y_up, bool keep_outside, double obscuration) {
            new (self) PixelGrid(
                rows, columns,
                {centre_row, centre_column, radius, fill, y_up, keep_outside, obscuration});
          },
          nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg(),
          nb::arg(), nb::arg(), nb::arg())
      .def("circle",
           [](const PixelGrid& grid) {
             return std::array{grid.centre_row(), grid.centre_column(), grid.radius()};
           })
      .def("obscuration", &PixelGrid::obscuration)
      .def("mask", mask_of, WithoutLock())
      .def("x", [](const PixelGrid& grid, Index column) { return grid.x<double>(column); })
      .def("y", [](const PixelGrid& grid, Index row) { return grid.y<double>(row); })
      .def("contains", &PixelGrid::contains)
      .def("x",
           [](const PixelGrid& grid, const Places& columns) {
             return each_of(columns, [&](Index i) { return grid.x<double>(columns(i)); });
           })
      .def("y",
           [](const PixelGrid& grid, const Places& rows) {
             return each_of(rows, [&](Index i) { return grid.y<double>(rows(i)); });
           })
      .def("contains", [](const PixelGrid& grid, const Places& rows, const Places& columns) {
        detail::check_size("columns", static_cast<Index>(columns.size()),
                           static_cast<Index>(rows.size()), "one per row");
        return each_of(rows, [&](Index i) { return grid.contains(rows(i), columns(i)); });
      });
  nb::class_<Points>(module, "Points")
      .def(nb::init<const std::string&, std::vector<InVector>, bool>())
      .def(nb::init<const PixelGrid&>());
  module.attr("kinds") = std::vector<std::string>(kind_names.begin(), kind_names.end());
}

}  // namespace

void bind_lists(nb::module_& module) {
  using Name = const std::string&;
  module.def(
      "modes_up_to", [](int degree) { return table_of(modes_up_to(degree)); }, WithoutLock());
  module.def(
      "radial_modes_up_to", [](int degree) { return table_of(radial_modes_up_to(degree)); },
      WithoutLock());
  module.def(
      "first_modes",
      [](Name ordering, std::int64_t count) {
        return table_of(first_modes(ordering_of(ordering), count));
      },
      WithoutLock());
  module.def(
      "spectral_modes",
      [](int l, int m, int n, Name indexing, Name symmetry) {
        return table_of(
            spectral_modes({l, m, n, choice<Indexing>("the indexing", indexing, {"ansi", "fringe"}),
                            choice<Symmetry>("the symmetry", symmetry,
                                             {"none", "cos", "sin", "even", "cos_theta"})}));
      },
      WithoutLock());
  module.def("first_index", [](Name ordering) { return first_index(ordering_of(ordering)); });
  module.def("to_mode", [](Name ordering, std::int64_t index) {
    const Mode mode = to_mode(ordering_of(ordering), index);
    return std::tuple(mode.n, mode.m);
  });
  module.def("to_mode", [](Name name, const Places& indices) {
    const Ordering ordering = ordering_of(name);
    std::vector<Mode> modes(indices.size());
    for (std::size_t i = 0; i < modes.size(); ++i) {
      modes[i] = to_mode(ordering, indices(i));
    }
    return table_of(modes);
  });
  module.def("to_index", [](Name name, const ModeTable& table) {
    const Ordering ordering = ordering_of(name);
    Eigen::VectorX<std::int64_t> indices(static_cast<Index>(table.shape(0)));
    for (Index i = 0; const Mode mode : list_of<Mode>(table)) {
      indices[i++] = to_index(ordering, mode);
    }
    return Result{std::move(indices)};
  });
  module.def("classical_name", [](int n, int m) { return classical_name({n, m}); });
  bind_points(module);
}

}  // namespace binding
