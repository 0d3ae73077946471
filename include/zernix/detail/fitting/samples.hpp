// The caller's points, data and weights, and what becomes of them.
#pragma once

#include <zernix/detail/base/errors.hpp>
#include <zernix/detail/coordinates/orders.hpp>
#include <zernix/detail/image/lines.hpp>
#include <zernix/detail/numbers/finite.hpp>
#include <zernix/point_counts.hpp>

namespace zernix::detail {

template <class S>
struct Samples {
  Array<Source<S>, 3> coordinates{};
  Coordinates kind{};
  bool float_coordinates = false;
  bool keep_outside = false;
  int components = 1;  // of a datum: 1 for a value, 2 for slopes
  bool has_data = false;
  bool is_piece = false;  // of a fit that may be merged
  Array<Source<S>, 2> data{};
  bool weighted = false;
  Source<S> weights{};
  S weight_unit{};          // if it is not zero, the weights are divided by it
  S data_unit{};            // and likewise the data
  Array<Index, 3> grid{};   // the lengths of the axes of a tensor grid, else zeros
  Array<Lines, 2> image{};  // the pixels that are not outside, by columns and by rows; else empty
};

/// The totals of some samples, under their names in FitSummary.
template <class S>
struct Tally : PointCounts {
  S value_weight{};
  S slope_weight{};
  bool float_precision = false;
};

inline namespace ZERNIX_ISA {

template <class S>
Index point_count(const Samples<S>& samples) {
  return samples.coordinates[0].size;
}

/// How many components have data.
template <class S>
int given_components(const Samples<S>& samples) {
  return samples.has_data ? samples.components : 0;
}

/// Each is a Tally or a FitSummary.
template <class Total, class More>
void add_totals(Total& total, const More& more) {
  total.points_used += more.points_used;
  total.points_outside += more.points_outside;
  total.points_not_finite += more.points_not_finite;
  total.value_weight += more.value_weight;
  total.slope_weight += more.slope_weight;
  total.float_precision |= more.float_precision;
}

/// The one rule for whether a sample that is not outside can be used. It is counted if it is not
/// finite.
template <class S>
bool is_usable(const S& weight, bool rest_is_finite, PointCounts& counts) {
  if (is_finite(weight) && weight == 0) {
    return false;
  }
  if (!rest_is_finite || !is_finite(weight)) {
    ++counts.points_not_finite;
    return false;
  }
  if (weight < 0) {
    fail("a weight is ", static_cast<double>(weight), " but weights must not be negative");
  }
  return true;
}

/// Where some samples lie side by side. What was not given is zeros, or ones for the weights.
template <class S>
struct SampleColumns {
  Array<S*, 3> axes;
  S* weights;
  Array<S*, 2> data;
};

}  // namespace ZERNIX_ISA

}  // namespace zernix::detail
