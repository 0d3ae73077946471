// The verbs on a stack of frames that share their points. Arrays are dense, with a frame after
// another.
#pragma once

#include <algorithm>

#include "setting.hpp"

namespace binding::compiled {

/// Coordinates, or an array for each derivative.
using Inputs = std::span<const double* const>;
using Outputs = std::span<double* const>;

template <class Plan>
class Frames {
 public:
  Frames(const Plan& plan, const Setting& setting, std::span<const Orders> orders,
         Inputs coordinates, Index points, Index frames)
      : plan_(plan),
        setting_(setting),
        orders_(orders),
        coordinates_(coordinates),
        modes_(plan.size()),
        points_(points),
        frames_(frames) {}

  void sums(const double* coefficients, Outputs outs) const {
    if (is_sparse({&coefficients, 1}, modes_)) {
      sparse_sums(coefficients, outs);
      return;
    }
    const Where at = where(0, points_);
    for (Index frame = 0; frame < frames_; ++frame) {
      sums_at(plan_, orders_, vector(coefficients + frame * modes_, modes_), at,
              values_of<OutView>(outs, frame));
    }
  }

  void adjoint(Inputs values, double* out) const {
    if (is_sparse(values, points_)) {
      sparse_adjoint(values, out);
      return;
    }
    const Where at = where(0, points_);
    for (Index frame = 0; frame < frames_; ++frame) {
      adjoint_at(plan_, orders_, values_of<InView>(values, frame), at,
                 OutView(out + frame * modes_, modes_, 1, {modes_, 1}));
    }
  }

  void matrices(Outputs outs) const {
    std::vector<OutView> views;
    views.reserve(outs.size());
    for (double* const out : outs) {
      views.push_back(OutView(out, points_, modes_, {points_, 1}));
    }
    matrices_at(plan_, orders_, where(0, points_), views);
  }

 private:
  static VectorView vector(const double* data, Index size) {
    return {data, size, Eigen::InnerStride<>(1)};
  }

  /// A grid, or some of the scattered points.
  [[nodiscard]] Where where(Index first, Index count) const {
    std::vector<VectorView> axes;
    axes.reserve(3);
    for (const double* const coordinate : coordinates_) {
      axes.push_back(vector(coordinate + first, count));
    }
    for (const Eigen::VectorXd& axis : setting_.axes) {
      axes.push_back(vector(axis.data(), axis.size()));
    }
    return {setting_.kind, std::move(axes), setting_.pixels ? &*setting_.pixels : nullptr};
  }

  /// One frame of each array, in the shape that the library gives to values.
  template <class View, class Arrays>
  [[nodiscard]] std::vector<View> values_of(Arrays arrays, Index frame) const {
    const Index rows = setting_.pixels                     ? setting_.pixels->rows()
                       : setting_.kind == Kind::polar_grid ? setting_.axes[0].size()
                                                           : points_;
    const Index columns = points_ / rows;
    const Strides strides = setting_.pixels ? Strides(1, columns) : Strides(rows, 1);
    std::vector<View> views;
    views.reserve(arrays.size());
    for (auto* const array : arrays) {
      views.emplace_back(array + frame * points_, rows, columns, strides);
    }
    return views;
  }

  // A Jacobian's frames are mostly zeros. They are served from the matrix, a few points at a time.

  /// The matrix costs about as much as 24 frames, and an entry 8 times what it does in a kernel.
  [[nodiscard]] bool is_sparse(Inputs arrays, Index length) const {
    Index budget = (frames_ - 24) * length * std::ssize(arrays) / 8;
    if (budget <= 0 || coordinates_.empty()) {
      return false;
    }
    for (const double* const array : arrays) {
      budget -= std::count_if(array, array + frames_ * length, [](double x) { return x != 0; });
    }
    return budget > 0;
  }

  /// Calls body(derivative, first, matrix), where the matrix has the rows from `first` on.
  template <class Body>
  void for_each_block(const Body& body) const {
    const Index count = std::ssize(orders_);
    const Index most = std::clamp<Index>((1 << 17) / (count * modes_), 32, 512) / 32 * 32;
    Eigen::VectorXd storage(count * std::min(most, points_) * modes_);
    for (Index first = 0; first < points_; first += most) {
      const Index rows = std::min(most, points_ - first);
      std::vector<OutView> blocks;
      blocks.reserve(orders_.size());
      for (Index place = 0; place < count; ++place) {
        blocks.push_back(OutView(&storage[place * rows * modes_], rows, modes_, {rows, 1}));
      }
      matrices_at(plan_, orders_, where(first, rows), blocks);
      for (std::size_t place = 0; place < blocks.size(); ++place) {
        body(place, first, Eigen::Map<const Eigen::MatrixXd>(blocks[place].data(), rows, modes_));
      }
    }
  }

  void sparse_sums(const double* coefficients, Outputs outs) const {
    std::vector<Index> used;
    for (Index i = 0; i < frames_ * modes_; ++i) {
      if (coefficients[i] != 0) {
        used.push_back(i);
      }
    }
    for_each_block([&](std::size_t derivative, Index first, const auto& block) {
      auto out = Eigen::Map<Eigen::MatrixXd>(outs[derivative], points_, frames_)
                     .middleRows(first, block.rows());
      auto next = used.begin();
      for (Index frame = 0; frame < frames_; ++frame) {
        out.col(frame) = 0 * block.col(0);  // NaN at a bad coordinate, as from the kernels
        for (; next != used.end() && *next / modes_ == frame; ++next) {
          out.col(frame) += coefficients[*next] * block.col(*next % modes_);
        }
      }
    });
  }

  void sparse_adjoint(Inputs values, double* out) const {
    Eigen::Map<Eigen::MatrixXd> results(out, modes_, frames_);
    results.setZero();
    for_each_block([&](std::size_t derivative, Index first, const auto& block) {
      for (Index frame = 0; frame < frames_; ++frame) {
        const double* const own = values[derivative] + frame * points_ + first;
        for (Index row = 0; row < block.rows(); ++row) {
          if (own[row] != 0) {
            results.col(frame) += own[row] * block.row(row).transpose();
          }
        }
      }
    });
  }

  const Plan& plan_;
  const Setting& setting_;
  std::span<const Orders> orders_;
  Inputs coordinates_;
  Index modes_;
  Index points_;
  Index frames_;
};

}  // namespace binding::compiled
