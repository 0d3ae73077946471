// A block of a job's toroidal points, in lanes.
#pragma once

#include <zernix/detail/base/views.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// `count` points from `first`, and then copies of the last.
template <class W, int Count, class S>
ZERNIX_ALWAYS_INLINE inline Array<Array<typename W::Word, 3>, Count> read_places(
    const Array<Source<S>, 3>& points, Index first, Index count) {
  Array<S, Count * W::width> spare;
  Array<Array<typename W::Word, 3>, Count> places;
  for (int axis = 0; axis < 3; ++axis) {
    const S* const from = view_run(points[axis], first, count, Count * W::width, spare.items);
    for (int u = 0; u < Count; ++u) {
      places[u][axis] = W::Word::load(from + u * W::width);
    }
  }
  return places;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
