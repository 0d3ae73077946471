// The shapes that a resolution cuts from the pyramid of modes.
#pragma once

#include <zernix/modes.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Up to its natural L a shape is thinned to l - |m| <= L; past it, it is lengthened to degree L.
struct Section {
  int radial;    // L
  int poloidal;  // M
  bool fringe;

  [[nodiscard]] int degree() const { return greater(radial, fringe ? 2 * poloidal : poloidal); }

  /// The least and the highest |m| at degree l. There is none if they cross.
  [[nodiscard]] Array<int, 2> orders_at(int l) const {
    const int least = greater(l - radial, 0);
    const int most = lesser(lesser(l, poloidal), fringe ? degree() - l : l);
    return {{least + (l + least) % 2, most - (l + most) % 2}};
  }

  [[nodiscard]] long long size() const {
    long long count = 0;
    for (int l = 0; l <= degree(); ++l) {
      const auto [least, most] = orders_at(l).items;
      count += least > most ? 0 : most - least + (least == 0 ? 1 : 2);
    }
    return count;
  }

  /// Calls body(l, m), by l and then by m.
  template <class Body>
  void each(const Body& body) const {
    for (int l = 0; l <= degree(); ++l) {
      const auto [least, most] = orders_at(l).items;
      for (int m = -most; m <= most && least <= most;
           m = m == -least && least > 0 ? least : m + 2) {
        body(l, m);
      }
    }
  }
};

/// For a Symmetry and a ToroidalMode.
template <class Kind, class AnyMode>
bool has_symmetry(Kind symmetry, const AnyMode& mode) {
  switch (symmetry) {
    case Kind::cos:
      return (mode.m < 0) == (mode.n < 0);
    case Kind::sin:
      return (mode.m < 0) != (mode.n < 0);
    case Kind::even:
      return mode.l % 2 == 0;
    case Kind::cos_theta:
      return mode.m >= 0;
    default:
      return true;
  }
}

/// For a ToroidalMode and a Resolution.
template <class AnyMode, class Wanted>
std::vector<AnyMode> spectral_list(const Wanted& resolution, bool fringe) {
  const int factor = fringe ? 2 : 1;
  if (resolution.L < -1 || resolution.L > max_degree || resolution.M < 0 ||
      resolution.M > max_degree / factor || resolution.N < 0 || resolution.N > max_degree) {
    fail<std::out_of_range>("resolution L = ", resolution.L, ", M = ", resolution.M,
                            ", N = ", resolution.N, " must not be negative or reach past degree ",
                            max_degree);
  }
  const Section section{resolution.L < 0 ? factor * resolution.M : resolution.L, resolution.M,
                        fringe};
  const bool halved = resolution.symmetry != decltype(resolution.symmetry)::none;
  check_limit(list_limit, section.size() * (2 * resolution.N + 1) / (halved ? 2 : 1));
  std::vector<AnyMode> modes;
  for (int n = -resolution.N; n <= resolution.N; ++n) {
    section.each([&](int l, int m) {
      if (const AnyMode mode{l, m, n}; has_symmetry(resolution.symmetry, mode)) {
        modes.push_back(mode);
      }
    });
  }
  return modes;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
