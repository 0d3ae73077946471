// Modes of the Fourier-Zernike basis, listed as ZERNIPAX and DESC list them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <zernix/modes.hpp>

namespace zernix {

/// R_l^|m|(rho) F(m, theta) F(n, field_periods zeta), where F(k, x) is cos(k x) for k >= 0 and
/// sin(|k| x) for k < 0. Modes compare as spectral_modes() orders them: by n, then l, then m.
struct ToroidalMode {
  int l = 0;
  int m = 0;
  int n = 0;

  friend constexpr bool operator==(const ToroidalMode&, const ToroidalMode&) = default;

  friend constexpr std::strong_ordering operator<=>(const ToroidalMode& a, const ToroidalMode& b) {
    return a.n != b.n ? a.n <=> b.n : Mode{a.l, a.m} <=> Mode{b.l, b.m};
  }

  friend std::ostream& operator<<(std::ostream& out, const ToroidalMode& mode) {
    return out << '(' + std::to_string(mode.l) + ", " + std::to_string(mode.m) + ", " +
                      std::to_string(mode.n) + ')';
  }
};

/// The shape that L and M cut from the pyramid of modes.
enum class Indexing : std::uint8_t {
  ansi,    ///< A triangle of degree M when L = M.
  fringe,  ///< A diamond, l + |m| <= 2M, when L = 2M.
};

enum class Symmetry : std::uint8_t {
  none,
  cos,        ///< Even under (theta, zeta) -> (-theta, -zeta): m and n both negative, or neither.
  sin,        ///< Odd under it.
  even,       ///< Even l only.
  cos_theta,  ///< m >= 0 only.
};

struct Resolution {
  int L = -1;  ///< Radial; -1 means M for ANSI indexing and 2M for Fringe.
  int M = 0;   ///< Poloidal.
  int N = 0;   ///< Toroidal.
  Indexing indexing = Indexing::ansi;
  Symmetry symmetry = Symmetry::none;
};

namespace detail::inline ZERNIX_ISA {

/// Up to its natural L a shape is thinned to l - |m| <= L; past it, it is lengthened to degree L.
inline bool in_section(const Resolution& resolution, int l, int order) {
  const bool fringe = resolution.indexing == Indexing::fringe;
  const int reach = fringe ? l + order : l;
  const int natural = fringe ? 2 * resolution.M : resolution.M;
  return reach <= greater(resolution.L, natural) && l - order <= resolution.L;
}

inline bool has_symmetry(Symmetry symmetry, const ToroidalMode& mode) {
  switch (symmetry) {
    case Symmetry::cos:
      return (mode.m < 0) == (mode.n < 0);
    case Symmetry::sin:
      return (mode.m < 0) != (mode.n < 0);
    case Symmetry::even:
      return mode.l % 2 == 0;
    case Symmetry::cos_theta:
      return mode.m >= 0;
    default:
      return true;
  }
}

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// The modes of ZERNIPAX's FourierZernikeBasis, in its order. Throws std::out_of_range for a
/// negative resolution, or one that reaches past max_degree.
inline std::vector<ToroidalMode> spectral_modes(Resolution resolution) {
  const int factor = resolution.indexing == Indexing::fringe ? 2 : 1;
  if (resolution.L < -1 || resolution.L > max_degree || resolution.M < 0 ||
      resolution.M > max_degree / factor || resolution.N < 0 || resolution.N > max_degree) {
    detail::fail<std::out_of_range>("resolution L = ", resolution.L, ", M = ", resolution.M,
                                    ", N = ", resolution.N,
                                    " must not be negative or reach past degree ", max_degree);
  }
  resolution.L = resolution.L < 0 ? factor * resolution.M : resolution.L;
  std::vector<ToroidalMode> modes;
  for (int n = -resolution.N; n <= resolution.N; ++n) {
    for (int l = 0; l <= std::max(resolution.L, factor * resolution.M); ++l) {
      const int widest = std::min(l, resolution.M - (l + resolution.M) % 2);
      for (int m = -widest; m <= widest; m += 2) {
        if (detail::in_section(resolution, l, detail::absolute(m)) &&
            detail::has_symmetry(resolution.symmetry, {l, m, n})) {
          modes.push_back({l, m, n});
        }
      }
    }
  }
  return modes;
}

}  // namespace ZERNIX_ISA
}  // namespace zernix

template <>
struct std::hash<zernix::ToroidalMode> {
  std::size_t operator()(const zernix::ToroidalMode& mode) const noexcept {
    return std::hash<zernix::Mode>{}({mode.l, mode.m}) * (2 * zernix::max_degree + 1) +
           static_cast<std::size_t>(mode.n);
  }
};
