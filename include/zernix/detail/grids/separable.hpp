// Sums on a tensor grid, one axis at a time, in O(samples + modes) memory.
//
// The radial stage sums each chain into a spectrum: for each ring, one number per pair of a
// poloidal and a toroidal harmonic. A stage for each angle follows. Where a spectrum, or what
// lies between those two stages, would be much larger than the samples, as on a cross-section, the
// grid is taken a block at a time.
#pragma once

#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/grids/angular_axis.hpp>
#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/numbers/simd.hpp>
#include <zernix/detail/samplings/adaptors.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
MatrixView<S> new_spectrum(Index rings, Index slots, Arena& arena) {
  return arena.matrix<S>(divide_up(rings, ring_multiple<S>) * ring_multiple<S>, slots)
      .block(0, 0, rings, slots);
}

/// Calls body(chain, tap, part) for each mode.
template <class C, class Body>
void for_each_mode(const Schedule<C>& schedule, const Body& body) {
  for (Index c = 0; c < schedule.chain_count; ++c) {
    const Chain& chain = schedule.chains[c];
    for (Index i = 2 * chain.first_tap; i < 2 * chain.end_tap; ++i) {
      if (const Tap<C>& tap = schedule.taps[i / 2]; tap.columns[i % 2] >= 0) {
        body(chain, tap, static_cast<int>(i % 2));
      }
    }
  }
}

/// Rings::slots, from slot(chain, tap, part).
template <class C, class Slot>
const Array<Index, 2>* slots_by_tap(const Schedule<C>& schedule, Arena& arena, const Slot& slot) {
  auto* const slots = arena.reserve<Array<Index, 2>>(schedule.tap_count);
  for_each_mode(schedule, [&](const Chain& chain, const Tap<C>& tap, int part) {
    slots[&tap - schedule.taps][part] = slot(chain, tap, part);
  });
  return slots;
}

/// The source itself if it lies in memory, else a copy.
template <class S>
Source<S> in_memory(const Source<S>& source, Arena& arena) {
  if (!source.produce) {
    return source;
  }
  S* const copy = arena.reserve<S>(source.size);
  read_run(source, 0, source.size, copy);
  return source_of<S>(copy, source.size);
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
        rho_(in_memory(rho, arena_)),
        poloidal_(in_memory(theta, arena_), 1, poloidal_order, used_[0].indices, used_[0].count,
                  arena_),
        toroidal_(zeta != nullptr ? *zeta : Source<S>{}, engine.schedule().domain.field_periods,
                  toroidal_order, used_[1].indices, used_[1].count, arena_),
        polar_(zeta == nullptr) {
    slots_ =
        slots_by_tap(engine.schedule(), arena_, [&](const Chain& chain, const auto& tap, int part) {
          const Array<int, 2> harmonics = harmonics_of(chain, tap, part);
          return used_[0].indices[harmonics[0]] + poloidal_.size() * used_[1].indices[harmonics[1]];
        });
    const Index thetas = poloidal_.angles();
    const Index room =
        greater<Index>(2 * rho.size * thetas * (polar_ ? 1 : toroidal_.angles()), 1 << 16);
    const Index slots = poloidal_.size() * toroidal_.size();
    const Index multiples = greater<Index>(room / greater<Index>(slots, 1) / ring_multiple<S>, 1);
    const Index rings =
        rho.size * slots <= room ? rho.size : lesser(multiples * ring_multiple<S>, rho.size);
    spectrum_ = new_spectrum<S>(rings, slots, arena_);
    if (!polar_) {
      spokes_ =
          lesser(thetas, greater<Index>(room / greater<Index>(rings * toroidal_.size(), 1), 1));
      sections_ = arena_.reserve<S>(rings * spokes_ * toroidal_.size());
      if (rings < rho.size || spokes_ < thetas) {
        stage_ = arena_.reserve<S>(rings * spokes_ * toroidal_.angles());
      }
    }
  }

  /// `out` is rho x theta, or one column for the torus.
  void synthesize(const Source<S>& coefficients, const MatrixView<S>& out) {
    each_band([&](const Rings<S>& rings, Index first_ring) {
      engine_.run(RingSumJob<S, RadialOrder>{rings, coefficients});
      const MatrixView<const S> spectrum = rings.spectrum.readable();
      if (polar_) {
        poloidal_.synthesize(
            spectrum, cleared(out.block(first_ring, 0, spectrum.rows, out.columns)), 1, threads());
        return;
      }
      each_block(first_ring, spectrum.rows, [&](const Block& block, const Axis& poloidal) {
        poloidal.synthesize(spectrum, cleared(block.by_spoke(sections_, toroidal_.size())),
                            toroidal_.size(), threads());
        toroidal_.synthesize(block.by_section(sections_, 1, toroidal_.size()).readable(),
                             cleared(samples_of(block, out.data, out.row_stride)), 1, threads());
        each_staged(block, out.data, out.row_stride, [](const auto& staged, const auto& own) {
          copy_matrix(staged.readable(), own);
        });
      });
    });
  }

  void adjoint(const Source<S>& given, const Target<S>& result) {
    const Source<S> values = in_memory(given, arena_);
    each_band([&](const Rings<S>& rings, Index first_ring) {
      const Index count = rings.rho.size;
      if (polar_) {
        poloidal_.adjoint(rings.spectrum,
                          {values.data + first_ring * values.stride, count, poloidal_.angles(),
                           values.stride, values.stride * rho_.size},
                          1, threads());
      } else {
        each_block(first_ring, count, [&](const Block& block, const Axis& poloidal) {
          each_staged(block, values.data, values.stride,
                      [](const auto& staged, const auto& own) { copy_matrix(own, staged); });
          toroidal_.adjoint(cleared(block.by_section(sections_, 1, toroidal_.size())),
                            samples_of(block, values.data, values.stride), 1, threads());
          poloidal.adjoint(rings.spectrum, block.by_spoke(sections_, toroidal_.size()).readable(),
                           toroidal_.size(), threads());
        });
      }
      engine_.run(RingAdjointJob<S, RadialOrder>{rings, result});
    });
  }

 private:
  struct Used {
    Index* indices;
    Index count;
  };

  /// Some rings and spokes of a torus, at every zeta.
  struct Block {
    Index first_ring;
    Index rings;
    Index first_spoke;
    Index spokes;

    /// Its sections, side by side with no gaps.
    [[nodiscard]] MatrixView<S> by_spoke(S* data, Index sections) const {
      return {data, rings, spokes * sections, 1, rings};
    }

    /// The same with a column for each whole section.
    template <class Number>
    [[nodiscard]] MatrixView<Number> by_section(Number* data, Index stride, Index sections) const {
      return {data, rings * spokes, sections, stride, stride * rings * spokes};
    }
  };

  /// A mode's poloidal and toroidal harmonic, as AngularAxis numbers them.
  static Array<int, 2> harmonics_of(const Chain& chain, const auto& tap, int part) {
    const int n = harmonics_per_window * chain.window + tap.harmonic % harmonics_per_window;
    return {{2 * chain.m + part, 2 * n + tap.harmonic / harmonics_per_window}};
  }

  Array<Used, 2> find_used() {
    const auto& schedule = engine_.schedule();
    const Index windows =
        schedule.chain_count == 0 ? 0 : schedule.chains[schedule.chain_count - 1].window + 1;
    Array<Used, 2> used{
        {{nullptr, 2 * Index{schedule.degree} + 2}, {nullptr, 2 * windows * harmonics_per_window}}};
    for (Used& axis : used.items) {
      axis.indices = arena_.filled<Index>(axis.count, 0);
    }
    for_each_mode(schedule, [&](const Chain& chain, const auto& tap, int part) {
      const Array<int, 2> harmonics = harmonics_of(chain, tap, part);
      used[0].indices[harmonics[0]] = used[1].indices[harmonics[1]] = 1;
    });
    return used;
  }

  /// Calls body(rings, the first of them) for bands of rings, each with a spectrum of zeros.
  template <class Body>
  void each_band(const Body& body) const {
    for (Index first = 0; first < rho_.size; first += spectrum_.rows) {
      if (first > 0) {
        cleared(spectrum_);
      }
      const Index count = lesser(spectrum_.rows, rho_.size - first);
      body(Rings<S>{source_of(rho_.data + first * rho_.stride, count, rho_.stride), slots_,
                    spectrum_.block(0, 0, count, spectrum_.columns)},
           first);
    }
  }

  /// Calls body(block, its poloidal axis) for the blocks of a band.
  template <class Body>
  void each_block(Index first_ring, Index rings, const Body& body) const {
    for (Index first = 0; first < poloidal_.angles(); first += spokes_) {
      const Index count = lesser(spokes_, poloidal_.angles() - first);
      body(Block{first_ring, rings, first, count}, poloidal_.part(first, count));
    }
  }

  /// A block's samples by section: on the stage if there is one, else in their own place.
  template <class Number>
  [[nodiscard]] MatrixView<Number> samples_of(const Block& block, Number* samples,
                                              Index stride) const {
    return stage_ != nullptr ? block.template by_section<Number>(stage_, 1, toroidal_.angles())
                             : block.by_section(samples, stride, toroidal_.angles());
  }

  /// If there is a stage, calls body(a section of the block there, its place among the samples).
  template <class Number, class Body>
  void each_staged(const Block& block, Number* samples, Index stride, const Body& body) const {
    const Index thetas = poloidal_.angles();
    const MatrixView<Number> all{samples, rho_.size, thetas * toroidal_.angles(), stride,
                                 stride * rho_.size};
    for (Index c = 0; stage_ != nullptr && c < toroidal_.angles(); ++c) {
      body(block.by_spoke(stage_ + c * block.rings * block.spokes, 1),
           all.block(block.first_ring, block.first_spoke + c * thetas, block.rings, block.spokes));
    }
  }

  static MatrixView<S> cleared(const MatrixView<S>& matrix) {
    for (Index column = 0; column < matrix.columns; ++column) {
      if (matrix.row_stride == 1) {
        Vectors<Widest<S>>::clear(&matrix(0, column), matrix.rows);
        continue;
      }
      for (Index row = 0; row < matrix.rows; ++row) {
        matrix(row, column) = S(0.0);
      }
    }
    return matrix;
  }

  [[nodiscard]] Threads threads() const { return Threads{engine_.threads()}; }

  const Engine& engine_;
  Arena arena_;
  Array<Used, 2> used_;
  Source<S> rho_;
  Axis poloidal_;
  Axis toroidal_;
  bool polar_;
  const Array<Index, 2>* slots_;
  MatrixView<S> spectrum_;  // of a whole band
  Index spokes_ = 0;        // in a whole block
  S* sections_ = nullptr;   // of a block, one for each toroidal harmonic
  S* stage_ = nullptr;      // for a block's samples, unless it is the whole grid
};

}  // namespace zernix::detail::inline ZERNIX_ISA
