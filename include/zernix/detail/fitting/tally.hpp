// What becomes of the samples of a fit.
#pragma once

#include <zernix/detail/base/errors.hpp>
#include <zernix/detail/numbers/finite.hpp>
#include <zernix/point_counts.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

inline void add_counts(PointCounts& total, const PointCounts& more) {
  total.points_used += more.points_used;
  total.points_outside += more.points_outside;
  total.points_not_finite += more.points_not_finite;
}

/// What reading some samples found.
template <class S>
struct Tally : PointCounts {
  S weight{};
  S data_size{};  // the largest norm of a chunk's data

  void add(const Tally& other) {
    add_counts(*this, other);
    weight += other.weight;
    data_size = greater(data_size, other.data_size);
  }

  /// Whether a sample that is not outside can be used. It is counted if it is not finite.
  bool admits(const S& its_weight, bool rest_is_finite) {
    if (is_finite(its_weight) && its_weight == 0) {
      return false;
    }
    if (!rest_is_finite || !is_finite(its_weight)) {
      ++points_not_finite;
      return false;
    }
    if (its_weight < 0) {
      fail("a weight is ", static_cast<double>(its_weight), " but weights must not be negative");
    }
    return true;
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
