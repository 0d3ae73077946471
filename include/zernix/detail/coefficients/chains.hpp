// The transform that works on each m by itself: a change of the pupil's radius or obscuration.
#pragma once

#include <zernix/detail/coefficients/resample.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// For each signed m, every mode up to some degree, laid out by m and then by n.
class ChainLayout {
 public:
  explicit ChainLayout(int reach)
      : reach_(reach), tops_(2 * static_cast<std::size_t>(reach) + 1, -1), starts_(tops_.size()) {}

  /// The least that holds these modes.
  static ChainLayout closure_of(std::span<const Mode> modes) {
    int reach = 0;
    for (const Mode mode : modes) {
      reach = greater(reach, absolute(mode.m));
    }
    ChainLayout layout(reach);
    for (const Mode mode : modes) {
      layout.include(mode);
    }
    layout.finish();
    return layout;
  }

  void include(Mode mode) { tops_.data()[mode.m + reach_] = greater(top(mode.m), mode.n); }

  void finish() {
    long long count = 0;
    for (int m = -reach_; m <= reach_; ++m) {
      starts_.data()[m + reach_] = static_cast<Index>(count);
      count += top(m) < absolute(m) ? 0 : (top(m) - absolute(m)) / 2 + 1;
    }
    check_limit(list_limit, count);
    size_ = static_cast<Index>(count);
  }

  [[nodiscard]] int reach() const { return reach_; }
  [[nodiscard]] Index size() const { return size_; }

  /// The highest degree of this m; below |m| if it has none.
  [[nodiscard]] int top(int m) const {
    return absolute(m) > reach_ ? -1 : tops_.data()[m + reach_];
  }

  [[nodiscard]] Index index_of(Mode mode) const {
    return starts_.data()[mode.m + reach_] + (mode.n - absolute(mode.m)) / 2;
  }

  [[nodiscard]] std::vector<Mode> modes() const {
    std::vector<Mode> all;
    all.reserve(static_cast<std::size_t>(size_));
    for (int m = -reach_; m <= reach_; ++m) {
      for (int n = absolute(m); n <= top(m); n += 2) {
        all.push_back({n, m});
      }
    }
    return all;
  }

 private:
  int reach_;
  std::vector<int> tops_;
  std::vector<Index> starts_;
  Index size_ = 0;
};

/// W(ratio x, ratio y) in `to`. Each m keeps to itself, so only the radial stage of a quadrature
/// is needed.
template <class T, class B, class U, class C, class S = ScalarOf<T>>
Vector<S> rescaled(const Surface<T, B>& from, const Basis<U, C>& to, Dropped dropped,
                   const S& ratio) {
  const int degree = degree_of(from.basis);
  check_limit(quadrature_limit, degree);
  const ChainLayout layout = ChainLayout::closure_of(from.modes);
  const std::vector<Mode> modes = layout.modes();
  using Engine = typename EngineOf<S, HostBackend<T, B>>::type;
  Recipe recipe = Inside::state(from.basis)->recipe;
  recipe.algorithm = Algorithm::scan;
  const Engine given(Constant<2>{}, recipe, to.threads());
  const Engine wanted(
      Constant<2>{},
      {layout.size(), modes.data(), nullptr, Algorithm::scan, Norm::rms, to.obscuration()},
      to.threads());

  Arena arena;
  const Index count = degree / 2 + 1;
  const MatrixView<S> axes = arena.matrix<S>(count, 3);  // rho, weights, and rho in the old pupil
  find_gauss_rings(count, 1, to.obscuration(), &axes(0, 0), &axes(0, 1));
  for (Index i = 0; i < count; ++i) {
    axes(i, 2) = axes(i, 0) * ratio;
  }
  Index* const slot_of_m = arena.reserve<Index>(2 * Index{layout.reach()} + 1) + layout.reach();
  Index slots = 0;
  for (int m = -layout.reach(); m <= layout.reach(); ++m) {
    slot_of_m[m] = layout.top(m) < 0 ? no_column : slots++;
  }
  const MatrixView<S> spectrum = new_spectrum<S>(count, slots, arena);
  const auto rings = [&](Index axis, const auto& schedule) {
    const auto* const tap_slots =
        slots_by_tap(schedule, arena, [&](const Chain& chain, const auto& /*tap*/, int part) {
          return slot_of_m[part == 0 ? chain.m : -chain.m];
        });
    return Rings<S>{source_of<S>(&axes(0, axis), count), tap_slots, spectrum};
  };
  given.run(RingSumJob<S, 0>{rings(2, given.schedule()),
                             source_of(from.terms.vector().data(), from.terms.size())});
  for (Index slot = 0; slot < slots; ++slot) {
    const S angular(slot == slot_of_m[0] ? 1.0 : 0.5);  // the mean square of the cosine
    for (Index i = 0; i < spectrum.column_stride; ++i) {
      spectrum(i, slot) = i < count ? S(spectrum(i, slot) * axes(i, 1) * angular) : S(0.0);
    }
  }
  Terms<S> terms(layout.size());
  wanted.run(RingAdjointJob<S, 0>{rings(0, wanted.schedule()), target_of(terms.data())});
  ChainLayout reached(layout.reach());
  for (Index j = 0; j < from.terms.size(); ++j) {
    if (from.has_term(j)) {
      reached.include(from.mode(j));
    }
  }
  clear_above(terms, modes, [&](int m) { return reached.top(m); });
  return listed_in<S>(to, {terms, modes, Norm::rms, degree}, dropped,
                      [&] { return from.sensitivity(); });
}

}  // namespace zernix::detail::inline ZERNIX_ISA
