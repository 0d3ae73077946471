// A block of a job's points, in lanes.
#pragma once

#include <zernix/detail/base/views.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// `count` points from `first`, and then copies of the last.
template <class W, int Count, class S, int Inputs>
ZERNIX_ALWAYS_INLINE inline Array<Array<typename W::Word, Inputs>, Count> read_places(
    const Array<Source<S>, Inputs>& points, Index first, Index count) {
  Array<S, Count * W::width> spare;
  Array<Array<typename W::Word, Inputs>, Count> places;
  ZERNIX_UNROLL
  for (int axis = 0; axis < Inputs; ++axis) {
    const S* const from = view_run(points[axis], first, count, Count * W::width, spare.items);
    ZERNIX_UNROLL
    for (int u = 0; u < Count; ++u) {
      places[u][axis] = W::Word::load(from + u * W::width);
    }
  }
  return places;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
