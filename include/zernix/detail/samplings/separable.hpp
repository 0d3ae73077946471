// Sums on a tensor grid, one axis at a time, in O(samples + modes) memory.
//
// The radial stage sums each chain into a spectrum: for each ring, one number per pair of a
// poloidal and a toroidal harmonic. A stage for each angle follows.
#pragma once

#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/samplings/adaptors.hpp>
#include <zernix/detail/samplings/angular_axis.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
MatrixView<S> new_spectrum(Index rings, Index slots, Arena& arena) {
  return arena.matrix<S>(divide_up(rings, ring_multiple<S>) * ring_multiple<S>, slots)
      .block(0, 0, rings, slots);
}

/// One derivative of an engine's modes on a grid whose points are numbered with rho running
/// fastest.
template <class Engine, int RadialOrder>
class Separable {
  using S = typename Engine::Precision;
  using Axis = AngularAxis<typename Engine::Runner, S>;

 public:
  /// `zeta` is null for a polar grid.
  Separable(const Engine& engine, const Source<S>& rho, const Source<S>& theta,
            const Source<S>* zeta, int poloidal_order, int toroidal_order)
      : engine_(engine),
        used_(find_used()),
        poloidal_(theta, 1, poloidal_order, used_[0].places, used_[0].count, arena_),
        toroidal_(zeta != nullptr ? *zeta : Source<S>{}, engine.schedule().domain.field_periods,
                  toroidal_order, used_[1].places, used_[1].count, arena_),
        polar_(zeta == nullptr) {
    auto* const slots = arena_.reserve<Array<Index, 2>>(engine.schedule().tap_count);
    each_mode([&](Index tap, int poloidal, int toroidal) {
      slots[tap][poloidal % 2] =
          used_[0].places[poloidal] + poloidal_.size() * used_[1].places[toroidal];
    });
    rings_ = {rho, slots, new_spectrum<S>(rho.size, poloidal_.size() * toroidal_.size(), arena_)};
  }

  /// `out` is rho x theta, or one column for the torus.
  void synthesize(const Source<S>& coefficients, const MatrixView<S>& out) {
    engine_.run(RingSumJob<S, RadialOrder>{rings_, coefficients});
    for (Index column = 0; column < out.columns; ++column) {
      for (Index row = 0; row < out.rows; ++row) {
        out(row, column) = S(0.0);
      }
    }
    const MatrixView<S> sections = polar_ ? out : new_sections();
    poloidal_.synthesize(rings_.spectrum.readable(), sections, toroidal_.size(), threads());
    if (!polar_) {
      toroidal_.synthesize(flattened(sections.data, 1, toroidal_.size()).readable(),
                           flattened(out.data, out.row_stride, toroidal_.angles()), 1, threads());
    }
  }

  void adjoint(Source<S> values, const Target<S>& result) {
    if (values.produce != nullptr) {
      S* const copy = arena_.reserve<S>(values.size);
      read_run(values, 0, values.size, copy);
      values = source_of<S>(copy, values.size);
    }
    const Index rhos = rings_.rho.size;
    MatrixView<const S> sections{values.data, rhos, poloidal_.angles(), values.stride,
                                 values.stride * rhos};
    if (!polar_) {
      const MatrixView<S> own = new_sections();
      toroidal_.adjoint(flattened(own.data, 1, toroidal_.size()),
                        flattened(values.data, values.stride, toroidal_.angles()), 1, threads());
      sections = own.readable();
    }
    poloidal_.adjoint(rings_.spectrum, sections, toroidal_.size(), threads());
    engine_.run(RingAdjointJob<S, RadialOrder>{rings_, result});
  }

 private:
  struct Used {
    Index* places;
    Index count;
  };

  /// Calls body(tap, poloidal harmonic, toroidal harmonic).
  template <class Body>
  void each_mode(const Body& body) const {
    const auto& schedule = engine_.schedule();
    for (Index c = 0; c < schedule.chain_count; ++c) {
      const Chain& chain = schedule.chains[c];
      for (Index i = 2 * chain.first_tap; i < 2 * chain.end_tap; ++i) {
        if (const auto& tap = schedule.taps[i / 2]; tap.columns[i % 2] >= 0) {
          body(i / 2, 2 * chain.m + static_cast<int>(i % 2),
               2 * harmonics_per_window * chain.window + tap.harmonic);
        }
      }
    }
  }

  Array<Used, 2> find_used() {
    const auto& schedule = engine_.schedule();
    const Index windows =
        schedule.chain_count == 0 ? 0 : schedule.chains[schedule.chain_count - 1].window + 1;
    Array<Used, 2> used{
        {{nullptr, 2 * Index{schedule.degree} + 2}, {nullptr, 2 * windows * harmonics_per_window}}};
    for (Used& axis : used.items) {
      axis.places = arena_.filled<Index>(axis.count, 0);
    }
    each_mode([&](Index /*tap*/, int poloidal, int toroidal) {
      used[0].places[poloidal] = used[1].places[toroidal] = 1;
    });
    return used;
  }

  /// rho x theta for each toroidal harmonic in turn, with no gaps.
  MatrixView<S> new_sections() {
    const Index rhos = rings_.rho.size;
    const Index columns = poloidal_.angles() * toroidal_.size();
    return {arena_.filled(rhos * columns, S(0.0)), rhos, columns, 1, rhos};
  }

  /// A column for each whole section.
  template <class Number>
  MatrixView<Number> flattened(Number* data, Index stride, Index columns) const {
    const Index rows = rings_.rho.size * poloidal_.angles();
    return {data, rows, columns, stride, stride * rows};
  }

  [[nodiscard]] Threads threads() const { return Threads{engine_.threads()}; }

  const Engine& engine_;
  Arena arena_;
  Array<Used, 2> used_;
  Axis poloidal_;
  Axis toroidal_;
  bool polar_;
  Rings<S> rings_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
