// The Gram matrix of modes under a density that is a polynomial of twice their degree.
//
// A small quadrature of rings and spokes integrates that exactly. A mode is f(rho) times a
// harmonic, so the sums over the spokes are the density's Fourier coefficients, and an entry is a
// sum over the rings alone: of two such f times two of those. The slopes along rho and across it
// are alike.
#pragma once

#include <zernix/detail/dense/product.hpp>
#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/fitting/model.hpp>
#include <zernix/detail/recurrence/gauss.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class RingGram {
  using S = typename W::Scalar;
  using V = Vectors<W>;
  using Matrix = MatrixView<S>;
  using Unit = Complex<Single<S>>;

 public:
  explicit RingGram(const Model<S>& model)
      : model_(model),
        degree_(model.tables.schedule.degree),
        rings_(degree_ + 1),
        spokes_(4 * Index{degree_} + 1),
        rho_(arena_.matrix<S>(rings_, 1).data),
        weights_(arena_.matrix<S>(rings_, 1).data),
        theta_(arena_.reserve<S>(spokes_)),
        units_(arena_.reserve<Unit>(spokes_)) {
    find_gauss_rings(rings_, spokes_, model.recipe.obscuration, rho_, weights_);
    find_spokes(2 * degree_, theta_);
    for (Index j = 0; j < spokes_; ++j) {
      units_[j] = unit_at<Single<S>>(1, {theta_[j]});
    }
  }

  /// Adds to the upper half of `gram`. The density is the sum of `doubled` with these coefficients.
  void add_to(const Matrix& gram, const Model<S>& doubled, const S* coefficients) {
    const Matrix spectrum = arena_.matrix<S>(rings_, spokes_ + 1);
    Product<W>::run({spectrum, weighted_density(doubled, coefficients), harmonics().readable()});
    const Matrix factors = radial_factors();
    for (int part = 0; part < model_.components; ++part) {
      add_entries(gram, factors.block(0, part * gram.rows, rings_, gram.rows), part, spectrum);
    }
  }

 private:
  /// Rings x spokes.
  MatrixView<const S> weighted_density(const Model<S>& doubled, const S* coefficients) {
    const Index count = rings_ * spokes_;
    const Matrix nodes = arena_.matrix<S>(count, 3);
    S* const x = &nodes(0, 0);
    S* const y = &nodes(0, 1);
    S* const density = &nodes(0, 2);
    for (Index j = 0; j < spokes_; ++j) {
      for (Index i = 0; i < rings_; ++i) {
        x[i + rings_ * j] = rho_[i] * units_[j].real.v;
        y[i + rings_ * j] = rho_[i] * units_[j].imaginary.v;
      }
    }
    doubled.synthesize(0, coefficients, {{{x, y, x}}, count}, density);
    for (Index j = 0; j < spokes_; ++j) {
      V::multiply(density + rings_ * j, density + rings_ * j, weights_, rings_);
    }
    return {density, rings_, spokes_, 1, rings_};
  }

  /// By spoke, cos(m theta) in column 2 m and the sine in 2 m + 1. The spokes are evenly spaced
  /// about the middle one, at zero, so m times one's angle is that of the spoke m times as far
  /// round.
  Matrix harmonics() {
    const Matrix table = arena_.matrix<S>(spokes_, spokes_ + 1);
    const Index middle = spokes_ / 2;
    for (Index j = 0; j < spokes_; ++j) {
      const Index from_middle = (j - middle + spokes_) % spokes_;
      Index same = middle;
      for (Index m = 0; m <= middle; ++m) {
        table(j, 2 * m) = units_[same].real.v;
        table(j, 2 * m + 1) = units_[same].imaginary.v;
        same += from_middle;
        same -= same >= spokes_ ? spokes_ : 0;
      }
    }
    return table;
  }

  /// A mode has cos(m theta), or the sine if m < 0; its slope across rho (part 1) has the other.
  /// This is the signed m of that.
  [[nodiscard]] int harmonic(Index mode, int part) const {
    const int m = model_.recipe.modes[mode].m;
    return part == 0 ? m : -m;
  }

  /// Each mode's f at the rings; for slopes, those along rho and then those across it. They come
  /// from the matrix on a ray so near the x axis that no harmonic has a zero before it.
  Matrix radial_factors() {
    const Index size = model_.recipe.size;
    const S theta = degree_ > 0 ? S(theta_[spokes_ / 2 + 1] / 4) : S(0.0);
    const Unit unit = unit_at<Single<S>>(1, {theta});
    const Matrix ray = arena_.matrix<S>(rings_, 2);
    V::add(&ray(0, 0), unit.real.v, rho_, rings_);
    V::add(&ray(0, 1), unit.imaginary.v, rho_, rings_);
    const Matrix factors = arena_.matrix<S>(rings_, model_.components * size);
    for (int component = 0; component < model_.components; ++component) {
      model_.matrix(component, {{{&ray(0, 0), &ray(0, 1), ray.data}}, rings_},
                    factors.block(0, component * size, rings_, size));
    }
    for (Index j = 0; j < size; ++j) {
      for (Index i = 0; i < rings_ && model_.components == 2; ++i) {
        const S by_x = factors(i, j);
        const S by_y = factors(i, size + j);
        factors(i, j) = unit.real.v * by_x + unit.imaginary.v * by_y;
        factors(i, size + j) = unit.real.v * by_y - unit.imaginary.v * by_x;
      }
      const Unit turn = unit_at<Single<S>>(absolute(harmonic(j, 0)), {theta});
      for (int part = 0; part < model_.components; ++part) {
        const S& divisor = harmonic(j, part) < 0 ? turn.imaginary.v : turn.real.v;
        V::scale(&factors(0, part * size + j), S(1 / divisor), rings_);
      }
    }
    return factors;
  }

  /// The product of two harmonics is half of one at the sum of their |m|, and half of one at the
  /// gap:
  ///     2 cos a cos b = cos(a + b) + cos(a - b)
  ///     2 sin a sin b = -cos(a + b) + cos(a - b)
  ///     2 sin a cos b = sin(a + b) + sin(a - b)
  struct Halves {
    Index sum_column;  // of the spectrum
    Index gap_column;
    double by_sum;
    double by_gap;

    Halves(int first, int second) {
      const bool both_sines = first < 0 && second < 0;
      const bool one_sine = (first < 0) != (second < 0);
      const bool cosine_is_higher = one_sine && first + second > 0;
      sum_column = 2 * (absolute(first) + absolute(second)) + (one_sine ? 1 : 0);
      gap_column = 2 * absolute(absolute(first) - absolute(second)) + (one_sine ? 1 : 0);
      by_sum = both_sines ? -0.5 : 0.5;
      by_gap = cosine_is_higher ? -0.5 : 0.5;
    }
  };

  void add_entries(const Matrix& gram, const Matrix& factors, int part, const Matrix& spectrum) {
    const Matrix pairs = arena_.matrix<S>(rings_, 2 * degree_ + 1);  // by the other harmonic
    const Index padded = divide_up(rings_, W::width) * W::width;
    for (Index b = 0; b < gram.columns; ++b) {
      for (int other = -degree_; other <= degree_; ++other) {
        const Halves halves(harmonic(b, part), other);
        const W by_sum = W::broadcast({S(halves.by_sum)});
        const W by_gap = W::broadcast({S(halves.by_gap)});
        for (Index i = 0; i < padded; i += W::width) {
          const W both = mul_add(by_sum, W::load(&spectrum(i, halves.sum_column)),
                                 by_gap * W::load(&spectrum(i, halves.gap_column)));
          (both * W::load(&factors(i, b))).store(&pairs(i, degree_ + other));
        }
      }
      for (Index a = 0; a <= b; ++a) {
        const S* const own = &factors(0, a);
        const S* const other = &pairs(0, degree_ + harmonic(a, part));
        W sum = number<W>(0);
        for (Index i = 0; i < padded; i += W::width) {
          sum = mul_add(W::load(own + i), W::load(other + i), sum);
        }
        gram(a, b) += sum.sum().v;
      }
    }
  }

  Arena arena_;
  const Model<S>& model_;
  int degree_;
  Index rings_;
  Index spokes_;
  S* rho_;
  S* weights_;  // of the rings
  S* theta_;
  Unit* units_;  // exp(i theta)
};

}  // namespace zernix::detail::inline ZERNIX_ISA
