// Which derivatives a call asks for, and in which coordinates.
#pragma once

#include <cstdint>

#include <zernix/detail/base/config.hpp>

namespace zernix::detail {

enum class Coordinates : std::uint8_t { radial, polar, cartesian, toroidal };

ZERNIX_INLINE constexpr int dimensions_of(Coordinates kind) {
  if (kind == Coordinates::radial) {
    return 1;
  }
  return kind == Coordinates::toroidal ? 3 : 2;
}

/// One mixed derivative.
template <int First = 0, int Second = 0, int Third = 0>
struct Only {
  static_assert(First >= 0 && Second >= 0 && Third >= 0,
                "zernix: a derivative order must not be negative");
  static constexpr int count = 1;
  static constexpr bool varies = false;  // with the orders of a Domain

  ZERNIX_INLINE static constexpr int first(int /*output*/) { return First; }
  ZERNIX_INLINE static constexpr int second(int /*output*/) { return Second; }
  ZERNIX_INLINE static constexpr int third(int /*output*/) { return Third; }
};

/// Every derivative of total order up to Order, by total order and then with the earlier
/// coordinates first: (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), ...
template <int Dimensions, int Order>
struct UpTo {
  static_assert(Order >= 0, "zernix: a derivative order must not be negative");
  static constexpr int count =
      (Order + 1) * (Dimensions > 1 ? Order + 2 : 2) * (Dimensions > 2 ? Order + 3 : 3) / 6;
  static constexpr bool varies = false;

  ZERNIX_INLINE static constexpr int first(int output) { return along(0, output); }
  ZERNIX_INLINE static constexpr int second(int output) { return along(1, output); }
  ZERNIX_INLINE static constexpr int third(int output) { return along(2, output); }

 private:
  ZERNIX_INLINE static constexpr int along(int axis, int output) {
    for (int total = 0;; ++total) {
      for (int later = 0; later <= (Dimensions > 1 ? total : 0); ++later) {
        for (int last = 0; last <= (Dimensions > 2 ? later : 0); ++last) {
          if (output-- == 0) {
            return Array<int, 3>{{total - later, later - last, last}}[axis];
          }
        }
      }
    }
  }
};

/// Those of UpTo<2, Order>, each differentiated Third times more along the third coordinate.
template <int Order, int Third>
struct Layer : UpTo<2, Order> {
  ZERNIX_INLINE static constexpr int third(int /*output*/) { return Third; }
};

/// These derivatives, each taken further by theta and zeta, to the orders of the Domain. The inner
/// loop does not depend on those, so one kernel serves them all.
template <class Derivatives>
struct Turned : Derivatives {
  static constexpr bool varies = true;
};

/// The one derivative by x and y that the Domain names, of total order up to Order.
template <int Order>
struct AnyMixed : Only<Order> {
  static constexpr bool varies = true;
};

/// What a kernel of the CPU is compiled for, to give these derivatives at polar or toroidal points.
template <class Derivatives>
struct AngularKernel
    : std::conditional<Derivatives::count == 1, Turned<Only<Derivatives::first(0)>>, Derivatives> {
};
template <int Order, int Third>
  requires(Order > 0)
struct AngularKernel<Layer<Order, Third>> : std::type_identity<Turned<UpTo<2, Order>>> {};

/// The same at any points.
template <Coordinates Kind, class Derivatives>
using KernelFor = std::conditional_t<Kind == Coordinates::polar || Kind == Coordinates::toroidal,
                                     typename AngularKernel<Derivatives>::type, Derivatives>;

/// The outputs of a call. Output o combines derivatives lowest(o) to highest(o) of the recurrence.
template <Coordinates Kind, class Derivatives>
struct Request : Derivatives {
  using Orders = Derivatives;
  static constexpr Coordinates kind = Kind;
  static constexpr int inputs = dimensions_of(Kind);
  static constexpr int parts = Kind == Coordinates::radial ? 1 : 2;  // cosine and sine

  ZERNIX_INLINE static constexpr int lowest(int output) {
    return Kind == Coordinates::cartesian ? 0 : Derivatives::first(output);
  }

  ZERNIX_INLINE static constexpr int highest(int output) {
    return Derivatives::first(output) +
           (Kind == Coordinates::cartesian ? Derivatives::second(output) : 0);
  }

  static constexpr int order = [] {
    int most = 0;
    for (int output = 0; output < Derivatives::count; ++output) {
      const int second = Kind == Coordinates::cartesian ? Derivatives::second(output) : 0;
      most = greater(most, Derivatives::first(output) + second);
    }
    return most;
  }();
};

}  // namespace zernix::detail
