// Moving coefficients between mode lists and norms.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <sstream>
#include <unordered_map>

#include <zernix/detail/plans/adaptors.hpp>
#include <zernix/detail/plans/aperture.hpp>
#include <zernix/toroidal_modes.hpp>

namespace zernix {

/// What to do with a non-zero coefficient whose mode is not in the new list.
enum class Dropped : std::uint8_t {
  refuse,   ///< Throw std::invalid_argument, naming the mode.
  discard,  ///< Leave it out.
};

namespace detail::inline ZERNIX_ISA {

/// The scalar type of results computed from V's elements: their own, or double for integers.
template <class V>
using ScalarFor = std::conditional_t<std::integral<ElementOf<V>>, double, ElementOf<V>>;

template <class V>
concept Coefficients = InputOf<V, ScalarFor<V>>;

template <class ModeType>
void check_modes(std::span<const ModeType> modes) {
  for (const ModeType& mode : modes) {
    if constexpr (std::same_as<ModeType, Mode>) {
      check_mode(mode);
    } else {
      check_mode({mode.l, mode.m});
    }
  }
}

/// Each mode's first place in the list.
template <class ModeType>
std::unordered_map<ModeType, Index> places_of(std::span<const ModeType> modes) {
  check_modes(modes);
  std::unordered_map<ModeType, Index> places;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    places.emplace(modes[i], static_cast<Index>(i));
  }
  return places;
}

/// Repeats in `from` add up, and go to a mode's first place in `to`. may_drop(i) allows the loss
/// of coefficient i.
template <class S, class ModeType, class MayDrop>
Vector<S> relist(const Vector<S>& coefficients, std::span<const ModeType> from,
                 std::span<const ModeType> to, const MayDrop& may_drop) {
  check_modes(from);
  const auto places = places_of(to);
  Vector<S> result = Vector<S>::Constant(static_cast<Index>(to.size()), to_scalar<S>(0));
  for (Index i = 0; i < coefficients.size(); ++i) {
    const ModeType& mode = from[static_cast<std::size_t>(i)];
    if (const auto place = places.find(mode); place != places.end()) {
      result[place->second] = S(result[place->second] + coefficients[i]);
    } else if (!may_drop(i)) {
      std::ostringstream name;
      name << mode;
      fail("mode ", name.str(), " has coefficient ",
           static_cast<double>(NumberTraits<S>::value(coefficients[i])),
           " but is not in the list of modes for the result: add it, or convert with "
           "Dropped::discard");
    }
  }
  return result;
}

template <class S, class ModeType>
Vector<S> relist(const Vector<S>& coefficients, std::span<const ModeType> from,
                 std::span<const ModeType> to, Dropped dropped) {
  return relist(coefficients, from, to, [&](Index i) {
    return dropped == Dropped::discard || NumberTraits<S>::value(coefficients[i]) == 0;
  });
}

/// The RMS of each mode over its aperture.
template <class Real>
std::vector<Real> rms_of_modes(std::span<const Mode> modes, Norm norm, double obscuration) {
  std::vector<Real> sizes(modes.size(), Real(1));
  if (norm == Norm::peak && obscuration > 0) {
    const auto schedule =
        aperture_schedule<Real>({modes.begin(), modes.end()}, Norm::rms,
                                {.obscuration = obscuration, .algorithm = Algorithm::scan});
    for (const Tap<Real>& tap : schedule.taps) {
      for (const Index column : tap.columns.items) {
        if (column >= 0) {
          sizes[static_cast<std::size_t>(column)] /= tap.scale;
        }
      }
    }
  } else if (norm == Norm::peak) {
    std::transform(modes.begin(), modes.end(), sizes.begin(),
                   [](Mode mode) { return Real(1 / disc_rms_scale<Real>(mode)); });
  }
  return sizes;
}

/// Coefficients of `modes` in norm `from`, changed to norm `to`.
template <class S>
Vector<S> renormalized(Vector<S> coefficients, std::span<const Mode> modes, Norm from, Norm to,
                       double obscuration) {
  if (from != to) {
    using Real = typename NumberTraits<S>::Real;
    const std::vector<Real> sizes = rms_of_modes<Real>(modes, Norm::peak, obscuration);
    for (Index i = 0; i < coefficients.size(); ++i) {
      const Real& size = sizes[static_cast<std::size_t>(i)];
      coefficients[i] = S(coefficients[i] * S(to == Norm::rms ? size : Real(1 / size)));
    }
  }
  return coefficients;
}

template <class ModeType>
std::optional<Index> place_in(std::span<const ModeType> modes, const ModeType& mode) {
  const auto found = std::find(modes.begin(), modes.end(), mode);
  return found == modes.end() ? std::nullopt : std::optional<Index>(found - modes.begin());
}

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// The coefficients of the same surface on the disc, for another list of modes and norm. Modes that
/// are new get zero; repeats in `from` add up, and go to a mode's first place in `to`. For annular
/// polynomials, use the overload on two bases in <zernix/transforms.hpp>.
template <detail::Coefficients V>
auto convert(const V& coefficients, std::span<const Mode> from, Norm from_norm,
             std::span<const Mode> to, Norm to_norm, Dropped dropped = Dropped::refuse) {
  using S = detail::ScalarFor<V>;
  return detail::renormalized(
      detail::relist(detail::checked_copy<S>(coefficients, from.size()), from, to, dropped), to,
      from_norm, to_norm, 0);
}

/// The same for the torus: a change of resolution, indexing or symmetry.
template <detail::Coefficients V>
auto convert(const V& coefficients, std::span<const ToroidalMode> from,
             std::span<const ToroidalMode> to, Dropped dropped = Dropped::refuse) {
  using S = detail::ScalarFor<V>;
  return detail::relist(detail::checked_copy<S>(coefficients, from.size()), from, to, dropped);
}

/// The first place of a mode in a list, if it is there.
inline std::optional<Index> find_mode(std::span<const Mode> modes, Mode mode) {
  return detail::place_in(modes, mode);
}

inline std::optional<Index> find_mode(std::span<const ToroidalMode> modes, ToroidalMode mode) {
  return detail::place_in(modes, mode);
}

}  // namespace ZERNIX_ISA
}  // namespace zernix
