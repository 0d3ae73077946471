// Where a device thread finds its point. Each kind has `size`, and locate(index, place), which is
// false for a point that is outside and gets `fill`.
#pragma once

#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S, int Inputs>
struct ListedPlaces {
  Array<const S*, Inputs> axes;
  Index size;

  static constexpr S fill = 0;

  ZERNIX_INLINE bool locate(Index index, Array<Single<S>, Inputs>& place) const {
    unroll<Inputs>([&](int axis) ZERNIX_ALWAYS_INLINE { place[axis] = {axes[axis][index]}; });
    return true;
  }
};

/// The pixels of a PixelGrid, in column-major order.
template <class S>
struct PixelPlaces {
  Index rows;
  Index size;
  Array<double, 2> centre;  // column and row
  Array<double, 2> radius;  // the second is negative if y rises towards row 0
  double rim;               // of rho^2; vast to keep all pixels
  double hole;              // the largest rho^2 in the obscuration; negative for none
  S fill;

  // The same in S, the centres in two words.
  Array<Array<S, 2>, 2> centre_words{{{{S(centre[0]), S(centre[0] - double{S(centre[0])})}},
                                      {{S(centre[1]), S(centre[1] - double{S(centre[1])})}}}};
  Array<S, 2> own_radius{{S(radius[0]), S(radius[1])}};
  S own_rim = S(rim);
  S own_hole = S(hole);

  /// In float, only the pixels on the very edges pay for double, so as to agree with the host
  /// there.
  ZERNIX_INLINE bool locate(Index index, Array<Single<S>, 2>& place) const {
    const Array<Index, 2> pixel{{index / rows, index % rows}};
    unroll<2>([&](int axis) ZERNIX_ALWAYS_INLINE {
      place[axis] = {(static_cast<S>(pixel[axis]) - centre_words[axis][0] - centre_words[axis][1]) /
                     own_radius[axis]};
    });
    const S square = place[0].v * place[0].v + place[1].v * place[1].v;
    const S excess = greater(square - own_rim, own_hole - square);
    if (std::same_as<S, double> || magnitude(Single<S>{excess}).v > S(1e-5)) {
      return square <= own_rim && square > own_hole;
    }
    const double x = (static_cast<double>(pixel[0]) - centre[0]) / radius[0];
    const double y = (static_cast<double>(pixel[1]) - centre[1]) / radius[1];
    const double exact = x * x + y * y;
    return exact <= rim && exact > hole;
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
