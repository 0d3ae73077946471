// The Gram matrix on the disc and the annulus, in O(modes) per point.
//
// A product of two polynomials of degree n has degree 2n, so the points' moments up to degree 2n
// fix the Gram matrix. With orthonormal modes, those moments are the coefficients of a density that
// acts on such products just as the points do, and a small exact quadrature integrates against it.
// A mode is f(rho) times a harmonic, so an entry is a sum over the rings alone: of two such f times
// two of the density's Fourier coefficients. The slopes along rho and across it are alike.
#pragma once

#include <zernix/detail/fitting/gram_route.hpp>
#include <zernix/detail/recurrence/gauss.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Runner, class S>
class MomentGram final : public GramMaker<typename Runner::template Lanes<S>> {
  using W = typename Runner::template Lanes<S>;
  using V = Vectors<W>;
  using Matrix = MatrixView<S>;

 public:
  /// The modes must not be a thin selection from a high degree, and the points' own matrix must
  /// cost more than the set-up and the density at the quadrature's nodes.
  static bool pays(const Model<S>& model, const Samples<S>& samples) {
    const auto size = static_cast<double>(model.recipe.size);
    const auto points = static_cast<double>(samples.coordinates[0].size * model.channel_count);
    const double degree = model.tables.schedule.degree;
    const double nodes = (degree + 1) * (4 * degree + 1);
    return nodes < 4 * size * size && points > greater(size, 600.0) &&
           points * size * size > 4 * nodes * nodes;
  }

  MomentGram(const Model<S>& model, const Samples<S>& samples)
      : model_(model),
        lines_(lines_for(model.tables.schedule, samples)),
        degree_(model.tables.schedule.degree),
        doubled_(Constant<2>{}, doubled_recipe(), 1),
        values_(Channel<S>::template of<Runner, Coordinates::cartesian>(doubled_.tables())) {}

  [[nodiscard]] const Lines* lines() const override { return lines_; }
  [[nodiscard]] Index sum_count() const override { return doubled_.schedule().column_count; }

  void add_sums(const Chunk<W>& chunk, S* moments) const override {
    values_.add_adjoint(chunk.weights(), chunk.points(), moments);
  }

  void fill(const Matrix& gram, S* moments) const override {
    const Index rings = degree_ + 1;
    const Index spokes = 4 * Index{degree_} + 1;
    Arena arena;
    const Matrix axes = arena.matrix<S>(spokes, 3);  // rho, weights, theta
    find_gauss_rings(rings, spokes, model_.recipe.obscuration, &axes(0, 0), &axes(0, 1));
    find_spokes(2 * degree_, &axes(0, 2));
    const Matrix spectrum = spectrum_of(moments, axes, arena);
    const S quarter_spacing = degree_ > 0 ? S(axes(2 * degree_ + 1, 2) / 4) : S(0.0);
    const Matrix factors = radial_factors(&axes(0, 0), quarter_spacing, arena);
    for (int part = 0; part < model_.channel_count; ++part) {
      add_entries(gram, factors.block(0, part * gram.rows, rings, gram.rows), part, spectrum);
    }
  }

 private:
  /// A mode's cosine of m theta, or its sine if m < 0. Its slope across rho has the other.
  [[nodiscard]] int harmonic(Index mode, int part) const {
    const int m = model_.recipe.modes[mode].m;
    return part == 0 ? m : -m;
  }

  /// By ring, the weighted sum of the density times cos(m theta) in column 2m, and sin in 2m + 1.
  Matrix spectrum_of(const S* moments, const Matrix& axes, Arena& arena) const {
    const Index rings = degree_ + 1;
    const Index spokes = axes.rows;
    const Matrix table = arena.matrix<S>(spokes, spokes + 1);
    const Matrix nodes = arena.matrix<S>(rings * spokes, 3);  // x, y, density
    for (Index j = 0; j < spokes; ++j) {
      const auto unit = unit_at<Single<S>>(1, {axes(j, 2)});
      for (Index i = 0; i < rings; ++i) {
        nodes(i + rings * j, 0) = axes(i, 0) * unit.real.v;
        nodes(i + rings * j, 1) = axes(i, 0) * unit.imaginary.v;
      }
      table(j, 0) = S(1.0);
      if (spokes > 1) {
        table(j, 2) = unit.real.v;
        table(j, 3) = unit.imaginary.v;
      }
    }
    for (Index m = 2; 2 * m < spokes; ++m) {  // m times a spoke's angle is another's
      for (Index j = 0, same = (m + 1) * (spokes / 2) % spokes; j < spokes; ++j) {
        table(spokes - 1 - j, 2 * m) = table(same, 2);
        table(spokes - 1 - j, 2 * m + 1) = table(same, 3);
        same += same < m ? spokes - m : -m;
      }
    }
    values_.synthesize(moments, {{{&nodes(0, 0), &nodes(0, 1), nodes.data}}, nodes.rows},
                       &nodes(0, 2));
    for (Index j = 0; j < spokes; ++j) {
      V::multiply(&nodes(rings * j, 2), &nodes(rings * j, 2), &axes(0, 1), rings);
    }
    const Matrix spectrum = arena.matrix<S>(rings, table.columns);
    Product<W>::run({spectrum, {&nodes(0, 2), rings, spokes, 1, rings}, table.readable()});
    return spectrum;
  }

  /// Each mode's f at the rings; for slopes, those along rho and then those across it. They come
  /// from the matrix on a spoke so near the x axis that no harmonic has a zero before it.
  Matrix radial_factors(const S* rho, const S& theta, Arena& arena) const {
    const Index rings = degree_ + 1;
    const Index size = model_.recipe.size;
    const auto unit = unit_at<Single<S>>(1, {theta});
    const Matrix at = arena.matrix<S>(rings, 2);
    V::add(&at(0, 0), unit.real.v, rho, rings);
    V::add(&at(0, 1), unit.imaginary.v, rho, rings);
    const Matrix factors = arena.matrix<S>(rings, model_.channel_count * size);
    for (int channel = 0; channel < model_.channel_count; ++channel) {
      model_.channels[channel].matrix({{{&at(0, 0), &at(0, 1), at.data}}, rings},
                                      factors.block(0, channel * size, rings, size));
    }
    for (Index j = 0; j < size; ++j) {
      for (Index i = 0; i < rings && model_.channel_count == 2; ++i) {
        const S by_x = factors(i, j);
        const S by_y = factors(i, size + j);
        factors(i, j) = unit.real.v * by_x + unit.imaginary.v * by_y;
        factors(i, size + j) = unit.real.v * by_y - unit.imaginary.v * by_x;
      }
      const auto turn = unit_at<Single<S>>(absolute(harmonic(j, 0)), {theta});
      for (int part = 0; part < model_.channel_count; ++part) {
        const S& divisor = harmonic(j, part) < 0 ? turn.imaginary.v : turn.real.v;
        V::scale(&factors(0, part * size + j), S(1 / divisor), rings);
      }
    }
    return factors;
  }

  void add_entries(const Matrix& gram, const Matrix& factors, int part,
                   const Matrix& spectrum) const {
    Arena arena;
    const Matrix pairs = arena.matrix<S>(factors.rows, 2 * degree_ + 1);  // by the other harmonic
    const Index padded = divide_up(factors.rows, W::width) * W::width;
    for (Index b = 0; b < gram.columns; ++b) {
      const int own = harmonic(b, part);
      for (int other = -degree_; other <= degree_; ++other) {
        // cos cos and sin sin have cosines of the sum and the difference; cos sin has sines.
        const Index sine = (own < 0) != (other < 0) ? 1 : 0;
        const int sum = absolute(own) + absolute(other);
        const int difference = -(own + other);  // the sine's m less the cosine's, if they differ
        const int gap = absolute(absolute(own) - absolute(other));
        const W by_sum = W::broadcast({S(own < 0 && other < 0 ? -0.5 : 0.5)});
        const W by_gap = W::broadcast({S(sine == 1 && difference < 0 ? -0.5 : 0.5)});
        for (Index i = 0; i < padded; i += W::width) {
          const W both = mul_add(by_sum, W::load(&spectrum(i, 2 * sum + sine)),
                                 by_gap * W::load(&spectrum(i, 2 * gap + sine)));
          (both * W::load(&factors(i, b))).store(&pairs(i, degree_ + other));
        }
      }
      for (Index a = 0; a <= b; ++a) {
        gram(a, b) += V::dot(&factors(0, a), &pairs(0, degree_ + harmonic(a, part)), padded);
      }
    }
  }

  Recipe doubled_recipe() {
    Mode* const modes = arena_.reserve<Mode>(Index{2 * degree_ + 1} * (degree_ + 1));
    Index count = 0;
    for (int n = 0; n <= 2 * degree_; ++n) {
      for (int m = -n; m <= n; m += 2) {
        modes[count++] = {n, m};
      }
    }
    const bool automatic = model_.recipe.algorithm == Algorithm::automatic;
    return {.size = count,
            .modes = modes,
            .algorithm = automatic ? Algorithm::automatic : Algorithm::scan,
            .norm = Norm::rms,
            .obscuration = model_.recipe.obscuration};
  }

  Arena arena_;
  const Model<S>& model_;
  const Lines* lines_;
  int degree_;
  HostEngine<S, Runner> doubled_;
  Channel<S> values_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
