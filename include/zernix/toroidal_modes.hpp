/// @file
/// Modes of the Fourier-Zernike basis, listed as ZERNIPAX and DESC list them.
#pragma once

#include <cstdint>
#include <vector>

#include <zernix/detail/modes/spectral.hpp>
#include <zernix/modes.hpp>

namespace zernix {

/// R_l^|m|(rho) F(m, theta) F(n, field_periods zeta), where F(k, x) is cos(k x) for k >= 0 and
/// sin(|k| x) for k < 0. Modes compare as spectral_modes() orders them: by n, then l, then m.
/// It can be a key of ordered and unordered containers.
struct ToroidalMode {
  int l = 0;  ///< The radial degree.
  int m = 0;  ///< The poloidal mode number.
  int n = 0;  ///< The toroidal mode number.

  /// Whether l, m and n all agree.
  friend constexpr bool operator==(const ToroidalMode&, const ToroidalMode&) = default;

  /// By n, then l, then m.
  friend constexpr std::strong_ordering operator<=>(const ToroidalMode& a, const ToroidalMode& b) {
    return a.n != b.n ? a.n <=> b.n : Mode{a.l, a.m} <=> Mode{b.l, b.m};
  }

  /// Writes "(l, m, n)".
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

/// Which modes a field of some symmetry has.
enum class Symmetry : std::uint8_t {
  none,       ///< All.
  cos,        ///< Even under (theta, zeta) -> (-theta, -zeta): m and n both negative, or neither.
  sin,        ///< Odd under it.
  even,       ///< Even l only.
  cos_theta,  ///< m >= 0 only.
};

/// What spectral_modes() takes.
struct Resolution {
  int L = -1;                          ///< Radial; -1 means M for ANSI indexing and 2M for Fringe.
  int M = 0;                           ///< Poloidal.
  int N = 0;                           ///< Toroidal.
  Indexing indexing = Indexing::ansi;  ///< The shape of a cross-section's modes.
  Symmetry symmetry = Symmetry::none;  ///< Which of them are kept.
};

inline namespace ZERNIX_ISA {

/// The modes of ZERNIPAX's FourierZernikeBasis, in its order. Throws std::out_of_range for a
/// negative resolution, or one that reaches past max_degree or has more than 2^28 modes.
inline std::vector<ToroidalMode> spectral_modes(Resolution resolution) {
  return detail::spectral_list<ToroidalMode>(resolution, resolution.indexing == Indexing::fringe);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix

/// @cond
template <>
struct std::hash<zernix::ToroidalMode> {
  // Distinct for distinct modes, where std::size_t has 64 bits.
  std::size_t operator()(const zernix::ToroidalMode& mode) const noexcept {
    return std::hash<zernix::Mode>{}({mode.l, mode.m}) * (2 * zernix::max_degree + 1) +
           static_cast<std::size_t>(mode.n);
  }
};
/// @endcond
