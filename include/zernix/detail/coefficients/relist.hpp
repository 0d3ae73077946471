// Coefficients from one list of modes, or one norm, to another.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include <zernix/detail/samplings/adaptors.hpp>
#include <zernix/detail/schedule/build.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The scalar type of results computed from V's elements: their own, or double for integers.
template <class V>
using ScalarFor = std::conditional_t<std::integral<ElementOf<V>>, double, ElementOf<V>>;

template <class V>
concept Coefficients = InputOf<V, ScalarFor<V>>;

/// Whether its value is zero. NaN is not, under any flags.
template <class S>
bool is_zero(const S& x) {
  const typename NumberTraits<S>::Real value = NumberTraits<S>::value(x);
  return is_finite(value) && value == 0;
}

/// A vector that is indexed by zernix's Index, whatever Eigen's is.
template <class S>
class Terms {
 public:
  explicit Terms(Vector<S> vector) : vector_(std::move(vector)) {}

  /// Zeros.
  explicit Terms(Index size) : vector_(sized<Vector<S>>(size, 1)) {
    std::fill_n(vector_.data(), size, to_scalar<S>(0));
  }

  /// A copy of a caller's coefficients, of which there must be one per mode.
  template <class V, class ModeType>
  Terms(const V& coefficients, std::span<const ModeType> modes)
      : vector_(checked_copy<S>(coefficients, modes.size())) {}

  [[nodiscard]] Index size() const { return vector_.size(); }
  void swap(Terms& other) noexcept { vector_.swap(other.vector_); }
  S* data() { return vector_.data(); }
  S& operator[](Index i) { return vector_.data()[i]; }
  const S& operator[](Index i) const { return vector_.data()[i]; }
  [[nodiscard]] const Vector<S>& vector() const& { return vector_; }
  [[nodiscard]] Vector<S> vector() && { return std::move(vector_); }

 private:
  Vector<S> vector_;
};

/// Finds a mode's first index in a list, by open addressing.
template <class ModeType>
class ModeIndex {
 public:
  /// Throws for a mode that does not exist.
  explicit ModeIndex(std::span<const ModeType> modes) : modes_(modes.data()) {
    while (std::size_t{1} << bits_ < 2 * modes.size()) {
      ++bits_;
    }
    table_ = arena_.filled<Index>(Index{1} << bits_, no_column);
    for (auto i = static_cast<Index>(modes.size()); i-- > 0;) {
      check_mode(modes_[i]);
      entry(modes_[i]) = i;
    }
  }

  /// no_column if it is not there.
  Index operator()(const ModeType& mode) const { return entry(mode); }

 private:
  [[nodiscard]] Index& entry(const ModeType& mode) const {
    std::uint64_t index =
        (std::hash<ModeType>{}(mode)*std::uint64_t{0x9E3779B97F4A7C15}) >> (64 - bits_);
    while (table_[index] != no_column && modes_[table_[index]] != mode) {
      index = (index + 1) % (std::uint64_t{1} << bits_);
    }
    return table_[index];
  }

  Arena arena_;
  const ModeType* modes_;
  int bits_ = 1;
  Index* table_;
};

template <class ModeType>
[[noreturn]] void fail_for_missing(const ModeType& mode, double coefficient) {
  constexpr const char* advice =
      " but is not in the list of modes for the result: add it, as modes_up_to() or "
      "spectral_modes() "
      "would, or pass Dropped::discard";
  if constexpr (std::same_as<ModeType, Mode>) {
    fail("mode (", mode.n, ", ", mode.m, ") has coefficient ", coefficient, advice);
  } else {
    fail("mode (", mode.l, ", ", mode.m, ", ", mode.n, ") has coefficient ", coefficient, advice);
  }
}

/// Repeats in `from` add up, and go to a mode's first index in `to`. A coefficient may be lost if
/// it is zero, if `dropped` says so, or if is_noise(i).
template <class S, class ModeType, class IsNoise>
Terms<S> relist(const Terms<S>& terms, std::span<const ModeType> from, std::span<const ModeType> to,
                Dropped dropped, const IsNoise& is_noise) {
  for (const ModeType& mode : from) {
    check_mode(mode);
  }
  const ModeIndex<ModeType> index_of(to);
  Terms<S> result(static_cast<Index>(to.size()));
  for (Index i = 0; i < terms.size(); ++i) {
    const ModeType& mode = from.data()[i];
    if (const Index index = index_of(mode); index != no_column) {
      result[index] = S(result[index] + terms[i]);
    } else if (dropped == Dropped::refuse && !is_zero(terms[i]) && !is_noise(i)) {
      fail_for_missing(mode, static_cast<double>(NumberTraits<S>::value(terms[i])));
    }
  }
  return result;
}

template <class S, class ModeType>
Terms<S> relist(const Terms<S>& terms, std::span<const ModeType> from, std::span<const ModeType> to,
                Dropped dropped) {
  return relist(terms, from, to, dropped, [](Index /*i*/) { return false; });
}

/// Changes coefficients of `modes` from one norm to the other, `times` times over.
template <class S>
Terms<S> renormalized(Terms<S> terms, std::span<const Mode> modes, Norm from, Norm to,
                      double obscuration, int times = 1) {
  using Real = typename NumberTraits<S>::Real;
  const auto apply = [&](Index i, const Real& scale) {  // of the unit-RMS mode over the peak one
    for (int time = 0; time < times; ++time) {
      terms[i] = S(terms[i] * S(to == Norm::rms ? Real(1 / scale) : scale));
    }
  };
  if (from != to && obscuration > 0) {
    Arena arena;
    const Schedule<Real> schedule =
        ScheduleBuilder<Real>::template build<2>({.size = terms.size(),
                                                  .modes = modes.data(),
                                                  .norm = Norm::rms,
                                                  .obscuration = obscuration},
                                                 arena);
    for (Index i = 0; i < 2 * schedule.tap_count; ++i) {
      if (const Tap<Real>& tap = schedule.taps[i / 2]; tap.columns[i % 2] >= 0) {
        apply(tap.columns[i % 2], tap.scale);
      }
    }
  }
  for (Index i = 0; from != to && obscuration == 0 && i < terms.size(); ++i) {
    apply(i, disc_rms_scale<Real>(modes.data()[i]));
  }
  return terms;
}

template <class ModeType>
std::optional<Index> index_in(std::span<const ModeType> modes, const ModeType& mode) {
  const auto found = std::find(modes.begin(), modes.end(), mode);
  return found == modes.end() ? std::nullopt : std::optional<Index>(found - modes.begin());
}

}  // namespace zernix::detail::inline ZERNIX_ISA
