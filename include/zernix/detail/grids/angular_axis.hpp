// An angular stage of a sum on a tensor grid: a product with the harmonics at the angles.
#pragma once

#include <zernix/detail/base/arena.hpp>
#include <zernix/detail/dense/product.hpp>
#include <zernix/detail/kernels/threads.hpp>
#include <zernix/detail/recurrence/rotor.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// One angle of a grid, with the distinct harmonics that a plan has along it. Harmonic 2 |k| is
/// cos(k x), and 2 |k| + 1 is sin(|k| x), with x = periods * angle.
///
/// Angles that mirror each other about zero, as a quadrature's do, are folded, which halves the
/// work: the even harmonics meet the upper half of them, and the odd ones the lower half.
template <class Runner, class S>
class AngularAxis {
  using W = typename Runner::template Lanes<S>;
  static constexpr Index batch = 192;  // angles at a time

 public:
  /// `indices` has an entry for each of `count` harmonics: non-zero where it is used. Those become
  /// their indices among the distinct ones, of which the cosines come first.
  AngularAxis(const Source<S>& angles, int periods, int order, Index* indices, Index count,
              Arena& arena)
      : angles_(angles), periods_(periods), order_(order), harmonics_(arena.reserve<int>(count)) {
    for (Index sine = 0; sine < 2; ++sine) {
      cosines_ = size_;
      for (Index harmonic = sine; harmonic < count; harmonic += 2) {
        if (indices[harmonic] != 0) {
          indices[harmonic] = size_;
          harmonics_[size_++] = static_cast<int>(harmonic);
        }
      }
    }
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index angles() const { return angles_.size; }

  /// The same at some of its angles, which must be in memory.
  [[nodiscard]] AngularAxis part(Index first, Index count) const {
    AngularAxis some = *this;
    some.angles_ = source_of(angles_.data + first * angles_.stride, count, angles_.stride);
    return some;
  }

  /// Sets `values`, which must be zero, to spectrum * transpose(table), for each of `layers` pairs
  /// of matrices that lie one after another.
  void synthesize(const MatrixView<const S>& spectrum, const MatrixView<S>& values, Index layers,
                  Threads threads) const {
    const bool folded = folds();
    for (int sines = 0; sines < (folded ? 2 : 1); ++sines) {
      multiply<false>(spectrum, values, layers, folded ? half(sines) : whole(), threads);
    }
    if (folded) {
      join_halves(values, layers, S(-1.0));
    }
  }

  /// Adds values * table to the spectrum, likewise.
  void adjoint(const MatrixView<S>& spectrum, MatrixView<const S> values, Index layers,
               Threads threads) const {
    Arena arena;
    const bool folded = folds();
    if (folded) {
      const MatrixView<S> copy = arena.matrix<S>(values.rows, layers * angles());
      copy_matrix<S>(values, copy);
      join_halves(copy, layers, S(1.0));
      values = copy.readable();
    }
    for (int sines = 0; sines < (folded ? 2 : 1); ++sines) {
      multiply<true>(spectrum, values, layers, folded ? half(sines) : whole(), threads);
    }
  }

 private:
  struct Range {
    Index first;
    Index count;
  };

  /// Of the table.
  struct Block {
    Range angles;
    Range harmonics;
  };

  [[nodiscard]] Block whole() const { return Block{Range{0, angles()}, Range{0, size_}}; }

  /// That of the cosines, or of the sines. Each derivative swaps which of them are even.
  [[nodiscard]] Block half(int sines) const {
    const Index lower = angles() / 2;
    const bool even = (sines + order_) % 2 == 0;
    return Block{Range{even ? lower : 0, even ? angles() - lower : lower},
                 Range{sines == 0 ? 0 : cosines_, sines == 0 ? cosines_ : size_ - cosines_}};
  }

  [[nodiscard]] bool folds() const {
    if constexpr (std::floating_point<S>) {
      constexpr Index worth_it = 48;
      bool mirrored = size_ >= worth_it;
      for (Index j = 0; mirrored && 2 * j < angles(); ++j) {
        mirrored = read_one(angles_, j) + read_one(angles_, angles() - 1 - j) == 0;
      }
      return mirrored;
    } else {
      return false;
    }
  }

  /// From the even and odd parts to the values with a sign of -1, and its transpose with 1.
  void join_halves(const MatrixView<S>& values, Index layers, const S& sign) const {
    for (Index layer = 0; layer < layers; ++layer) {
      for (Index j = 0; j < angles() / 2; ++j) {
        for (Index i = 0; i < values.rows; ++i) {
          S& lower = values(i, layer * angles() + j);
          S& upper = values(i, (layer + 1) * angles() - 1 - j);
          const S joined = lower - sign * upper;
          upper = upper + sign * lower;
          lower = joined;
        }
      }
    }
  }

  /// Threads divide the angles, or else the harmonics, so that each sum is taken in one order.
  template <bool Backwards, class Spectrum, class Values>
  void multiply(const Spectrum& spectrum, const Values& values, Index layers, const Block& all,
                Threads threads) const {
    const StepCount work =
        StepCount{values.rows} * layers * (Backwards ? all.angles.count : all.harmonics.count) / 8;
    threads.over_range(
        Backwards ? all.harmonics.count : all.angles.count, 6, work, [&](Index first, Index end) {
          const Index from = all.harmonics.first + (Backwards ? first : 0);
          const Index count = Backwards ? end - first : all.harmonics.count;
          const Index first_angle = all.angles.first + (Backwards ? 0 : first);
          const Index angle_count = Backwards ? all.angles.count : end - first;
          Arena arena;
          const MatrixView<S> room = arena.matrix<S>(lesser(batch, angle_count), count);
          for (Index done = 0; done < angle_count; done += batch) {
            const Index angle = first_angle + done;
            const MatrixView<S> table = room.block(0, 0, lesser(batch, angle_count - done), count);
            tabulate(angle, from, table);
            for (Index layer = 0; layer < layers; ++layer) {
              const auto terms = spectrum.block(0, layer * size_ + from, values.rows, count);
              const auto samples =
                  values.block(0, layer * angles() + angle, values.rows, table.rows);
              if constexpr (Backwards) {
                Runner::run(ProductJob<S>{terms, samples, table.readable()});
              } else {
                Runner::run(ProductJob<S>{samples, terms, table.transposed().readable()});
              }
            }
          }
        });
  }

  void tabulate(Index first_angle, Index first_harmonic, const MatrixView<S>& table) const {
    for (Index row = 0; row < table.rows; row += W::width) {
      Array<S, W::width> spare;
      const Index count = lesser<Index>(table.rows - row, W::width);
      const W angle = W::load(view_run(angles_, first_angle + row, count, W::width, spare.items));
      Rotor<W> rotor;
      int k = 0;
      for (Index j = 0; j < table.columns; ++j) {
        const int harmonic = harmonics_[first_harmonic + j];
        if (j == 0 || first_harmonic + j == cosines_) {
          rotor.load(angle, periods_);
          k = 0;
        }
        rotor.seek(k, harmonic / 2);
        k = harmonic / 2;
        rotor.harmonic(k, order_, harmonic % 2).store(&table(row, j));
      }
    }
  }

  Source<S> angles_;
  int periods_;
  int order_;
  int* harmonics_;
  Index size_ = 0;
  Index cosines_ = 0;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
