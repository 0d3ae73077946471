// A grid of numbers, perhaps with x in its first row and y in its first column.
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {
namespace {

/// What a grid's first row looks like, past the corner.
struct Edge {
  bool ordered = false;  // it only rises, or only falls
  bool apart = false;    // and the rows below do not continue it
  bool counts = false;   // it numbers the columns, as spreadsheets and data frames do

  template <class Cells>
  explicit Edge(const Cells& cells) {
    const Index n = cells.cols() - 1;
    if (std::min(cells.rows(), cells.cols()) < 4) {
      return;
    }
    const auto row = [&](Index i) -> Eigen::ArrayXd { return cells.row(i).tail(n).transpose(); };
    const auto steps = [&](Index i) -> Eigen::ArrayXd {
      return row(i).tail(n - 1) - row(i).head(n - 1);
    };
    ordered = (steps(0) > 0).all() || (steps(0) < 0).all();
    counts = cells(0, 1) >= 0 && cells(0, 1) <= 2 && (steps(0) == 1).all() &&
             !(steps(cells.rows() / 2) == 1).all();
    const Eigen::ArrayX<bool> known = (row(1) + row(2)).isFinite();
    const double jump = known.select((row(0) - row(1)).abs(), 0).sum();
    const double next = known.select((row(1) - row(2)).abs(), 0).sum();
    apart = ordered && n > 5 && (2 * known.count() < n || jump > 4 * next);
  }
};

Measurement with_axes(const MatrixXd& cells) {
  const Index rows = cells.rows() - 1;
  const Index columns = cells.cols() - 1;
  Measurement list{.form = "grid with x in its first row and y in its first column",
                   .values = cells.bottomRightCorner(rows, columns).reshaped(),
                   .x = cells.row(0).tail(columns).replicate(rows, 1).reshaped(),
                   .y = cells.col(0).tail(rows).replicate(columns, 1)};
  list.values = (list.x + list.y).array().isFinite().select(list.values, missing);
  return list;
}

/// Without the empty rows and columns at its end, which closing separators make.
MatrixXd without_tail(const MatrixXd& cells) {
  Index rows = cells.rows();
  Index columns = cells.cols();
  while (rows > 1 && cells.row(rows - 1).array().isNaN().all()) {
    --rows;
  }
  while (columns > 1 && cells.col(columns - 1).array().isNaN().all()) {
    --columns;
  }
  return cells.topLeftCorner(rows, columns);
}

bool has_axes(const Table& table, const MatrixXd& cells) {
  const Edge top(cells);
  const Edge left(cells.transpose());
  if (top.counts && left.counts) {
    refuse(
        "the first row and column count up in ones, and may be labels: give --form axes to take "
        "them as x and y, with --flip-y if the first row is the top, or --form grid if they are "
        "data");
  }
  if (top.ordered && left.ordered && (std::isnan(cells(0, 0)) || (top.apart && left.apart))) {
    return true;
  }
  if (table.odd_corner.empty() && (top.counts || left.counts || top.apart || left.apart)) {
    refuse("the first ", top.counts || top.apart ? "row" : "column",
           " stands apart, and may be labels: save the grid without them, or give --form grid if "
           "they are data");
  }
  return false;
}

}  // namespace

Measurement read_grid(Table& table, Form form) {
  if (std::min(table.cells.rows(), table.cells.cols()) < 2) {
    refuse("the numbers form a single row or column, not a grid");
  }
  if (form != Form::grid) {
    const MatrixXd cells = without_tail(table.cells);
    if (form == Form::axes || has_axes(table, cells)) {
      return with_axes(cells);
    }
  }
  if (!table.odd_corner.empty()) {
    refuse(table.odd_corner);
  }
  if (std::max(table.cells.rows(), table.cells.cols()) > max_side) {
    refuse("the grid has more rows or columns than the limit of ", max_side);
  }
  return {.form = "grid", .values = std::move(table.cells)};
}

}  // namespace zernix_fit
