// Sums on a tensor grid, one axis at a time, in O(samples + modes) memory.
//
// The radial stage sums each chain into a spectrum: for each ring, one number per pair of a
// poloidal and a toroidal harmonic. Each angular stage is a product with the harmonics at the
// angles.
#pragma once

#include <zernix/detail/algebra/product.hpp>
#include <zernix/detail/backends/threads.hpp>
#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/recurrence/rotor.hpp>
#include <zernix/detail/samplings/adaptors.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
MatrixView<S> new_spectrum(Index rings, Index slots, Arena& arena) {
  return arena.matrix<S>(divide_up(rings, ring_multiple<S>) * ring_multiple<S>, slots)
      .block(0, 0, rings, slots);
}

/// One angle of a grid, with the distinct harmonics that a plan has along it. Harmonic 2 |k| is
/// cos(k x), and 2 |k| + 1 is sin(|k| x), with x = periods * angle.
template <class Runner, class S>
class AngularAxis {
  using W = typename Runner::template Lanes<S>;
  static constexpr Index batch = 96;  // angles at a time

 public:
  /// `places` has an entry for each of `count` harmonics: non-zero where it is used. Those become
  /// their places among the distinct ones.
  AngularAxis(const Source<S>& angles, int periods, int order, Index* places, Index count,
              Arena& arena)
      : angles_(angles), periods_(periods), order_(order), harmonics_(arena.reserve<int>(count)) {
    for (Index harmonic = 0; harmonic < count; ++harmonic) {
      if (places[harmonic] != 0) {
        places[harmonic] = size_;
        harmonics_[size_++] = static_cast<int>(harmonic);
      }
    }
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index angles() const { return angles_.size; }

  /// Adds spectrum * transpose(table) to `values`, for each of `layers` pairs of matrices that lie
  /// one after another; or, Backwards, values * table to the spectrum. Threads divide the angles,
  /// or else the harmonics, so that each sum is taken in one order.
  template <bool Backwards, class Spectrum, class Values>
  void apply(const Spectrum& spectrum, const Values& values, Index layers, Threads threads) const {
    const Index work = values.rows * layers * (Backwards ? angles() : size_) / 8;
    threads.over_range(Backwards ? size_ : angles(), 6, work, [&](Index first, Index end) {
      const Index from = Backwards ? first : 0;
      const Index count = Backwards ? end - first : size_;
      Arena arena;
      const MatrixView<S> room = arena.matrix<S>(batch, count);
      const Index last_angle = Backwards ? angles() : end;
      for (Index angle = Backwards ? 0 : first; angle < last_angle; angle += batch) {
        const MatrixView<S> table = room.block(0, 0, lesser(batch, last_angle - angle), count);
        tabulate(angle, from, table);
        for (Index layer = 0; layer < layers; ++layer) {
          const auto terms = spectrum.block(0, layer * size_ + from, values.rows, count);
          const auto samples = values.block(0, layer * angles() + angle, values.rows, table.rows);
          if constexpr (Backwards) {
            Runner::run(ProductJob<S>{terms, samples, table.readable()});
          } else {
            Runner::run(ProductJob<S>{samples, terms, table.transposed().readable()});
          }
        }
      }
    });
  }

 private:
  void tabulate(Index first_angle, Index first_harmonic, const MatrixView<S>& table) const {
    for (Index row = 0; row < table.rows; row += W::width) {
      Array<S, W::width> spare;
      const Index count = lesser<Index>(table.rows - row, W::width);
      Rotor<W> rotor;
      rotor.load(W::load(view_run(angles_, first_angle + row, count, W::width, spare.items)),
                 periods_);
      int k = 0;
      for (Index j = 0; j < table.columns; ++j) {
        const int harmonic = harmonics_[first_harmonic + j];
        rotor.seek(k, harmonic / 2);
        k = harmonic / 2;
        const W factor = frequency_power<W>(k, order_) * frequency_power<W>(periods_, order_);
        (rotor.value.turned(order_, harmonic % 2) * factor).store(&table(row, j));
      }
    }
  }

  Source<S> angles_;
  int periods_;
  int order_;
  int* harmonics_;
  Index size_ = 0;
};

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
    Index* const slots = arena_.reserve<Index>(engine.schedule().column_count);
    each_mode([&](Index column, int poloidal, int toroidal) {
      slots[column] = used_[0].places[poloidal] + poloidal_.size() * used_[1].places[toroidal];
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
    poloidal_.template apply<false>(rings_.spectrum.readable(), sections, toroidal_.size(),
                                    threads());
    if (!polar_) {
      toroidal_.template apply<false>(flattened(sections.data, 1, toroidal_.size()).readable(),
                                      flattened(out.data, out.row_stride, toroidal_.angles()), 1,
                                      threads());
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
      toroidal_.template apply<true>(flattened(own.data, 1, toroidal_.size()),
                                     flattened(values.data, values.stride, toroidal_.angles()), 1,
                                     threads());
      sections = own.readable();
    }
    poloidal_.template apply<true>(rings_.spectrum, sections, toroidal_.size(), threads());
    engine_.run(RingAdjointJob<S, RadialOrder>{rings_, result});
  }

 private:
  struct Used {
    Index* places;
    Index count;
  };

  /// Calls body(column, poloidal harmonic, toroidal harmonic).
  template <class Body>
  void each_mode(const Body& body) const {
    const auto& schedule = engine_.schedule();
    for (Index c = 0; c < schedule.chain_count; ++c) {
      const Chain& chain = schedule.chains[c];
      for (Index i = 2 * chain.first_tap; i < 2 * chain.end_tap; ++i) {
        if (const auto& tap = schedule.taps[i / 2]; tap.columns[i % 2] >= 0) {
          body(tap.columns[i % 2], 2 * chain.m + static_cast<int>(i % 2),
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
    each_mode([&](Index /*column*/, int poloidal, int toroidal) {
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
