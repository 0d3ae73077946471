// Runs a DiffractionJob, by Gauss's rule on columns.
//
// A column's nodes share their x, so each column is first summed for every v. One matrix product
// with the columns' cosines and sines of pi u x then gives the image. The four mirror images of a
// node share those sines too: the parts of the pupil that are even or odd in x and in y each meet a
// real kernel.
#pragma once

#include <zernix/detail/diffraction/survey.hpp>
#include <zernix/detail/kernels/threads.hpp>
#include <zernix/detail/numbers/trigonometry.hpp>
#include <zernix/detail/recurrence/gauss.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Runner>
class RegionTransform {
  using W = typename Runner::template Lanes<double>;
  using Z = Complex<W>;
  using Matrix = MatrixView<double>;
  static constexpr Index batch = 32;  // columns at a time

 public:
  RegionTransform(const DiffractionJob& job, const Region& region, Index columns, Index heights)
      : job_(job),
        region_(region),
        across_(gauss_rule(columns)),
        up_(gauss_rule(whole_lanes(heights + heights % 2))),
        u_(padded(job.u)),
        v_(padded(job.v)),
        factors_(arena_.matrix<double>(up_.nodes.size, 8 * batch)),
        waves_(arena_.matrix<double>(job.u.size, 2 * batch)),
        sums_(arena_.matrix<double>(job.v.size, 4 * batch)) {}

  void add_to(const FieldParts& parts) {
    for (Index first = 0; first < across_.nodes.size; first += batch) {
      const Index count = lesser(batch, across_.nodes.size - first);
      Arena arena;
      const double* const values =
          region_.sample(job_, {across_.nodes.data + first, count}, up_.nodes, arena);
      Array<Region::Column, batch> columns;
      for (Index l = 0; l < count; ++l) {
        columns[l] = region_.column(across_.nodes.data[first + l]);
        fold(values + 4 * l * up_.nodes.size, columns[l].share * across_.weights[first + l], l);
        tabulate_waves(columns[l].x, l);
      }
      const StepCount work = StepCount{count} * (4 * up_.nodes.size + job_.u.size);
      Threads{job_.threads}.over_range(job_.v.size, W::width, work, [&](Index top, Index end) {
        for (Index l = 0; l < count; ++l) {
          for (Index i = top; i < end; i += W::width) {
            sum_column(columns[l], l, i);
          }
        }
        for (int part = 0; part < 2; ++part) {
          Runner::run(ProductJob<double>{
              parts[part].block(top, 0, end - top, job_.u.size),
              sums_.block(top, 2 * batch * part, end - top, 2 * count).readable(),
              waves_.block(0, 0, job_.u.size, 2 * count).transposed().readable()});
        }
      });
    }
  }

 private:
  struct Rule {
    Fractions nodes;
    const double* weights;
  };

  static Index whole_lanes(Index count) { return divide_up(count, W::width) * W::width; }

  /// Plain double is enough here, so the roots can fill the lanes.
  Rule gauss_rule(Index count) {
    double* const nodes = arena_.reserve<double>(count + W::width);
    double* const weights = arena_.reserve<double>(count + W::width);
    const LegendreRoots<W> roots(count);
    for (Index first = 0; 2 * first < count; first += W::width) {
      for (Index i = first; i < first + W::width; ++i) {
        nodes[i] = rough_legendre_root(lesser(i, count - 1), count);
      }
      W x = W::load(nodes + first);
      for (int iteration = 0; iteration < 4; ++iteration) {
        roots.refine(x);
      }
      (number<W>(1) / roots.refine(x)).store(weights + first);
      (W::constant(0.5) * (number<W>(1) + x)).store(nodes + first);
    }
    for (Index i = 0; 2 * i + 1 < count; ++i) {
      nodes[count - 1 - i] = 1 - nodes[i];
      weights[count - 1 - i] = weights[i];
    }
    return {{nodes, count}, weights};
  }

  const double* padded(const Angles& angles) {
    double* const copy = arena_.filled(whole_lanes(angles.size), 0.0);
    copy_run(angles.data, 1, angles.size, copy, 1);
    return copy;
  }

  /// exp(i factor x); the limits keep that product within the range of unit_in_lanes().
  ZERNIX_ALWAYS_INLINE static Z unit(double factor, const W& x) {
    return unit_in_lanes(in_order(W::constant(factor) * x), number<W>(0));
  }

  ZERNIX_NOINLINE Z pupil_at(const double* values) const {
    const W value = W::load(values);
    return job_.pupil == Pupil::phase ? unit(2 * std::numbers::pi, value - nearest_integer(value))
                                      : Z{value, number<W>(0)};
  }

  /// Writes what multiplies each node's cos(pi v y) and sin(pi v y) in the four sums of column l:
  /// the real parts that go with cos(pi u x) and sin(pi u x), then the imaginary parts.
  void fold(const double* values, double share, Index l) const {
    const auto sum = [](const Z& a, const Z& b) {
      return Z{a.real + b.real, a.imaginary + b.imaginary};
    };
    const auto odd = [](const Z& a, const Z& b) {  // -i (a - b)
      return Z{a.imaginary - b.imaginary, b.real - a.real};
    };
    const Index size = up_.nodes.size;
    for (Index k = 0; k < size; k += W::width) {
      Array<Z, 4> at;
      for (int quadrant = 0; quadrant < 4; ++quadrant) {
        at[quadrant] = pupil_at(values + quadrant * size + k);
      }
      const W weight = W::constant(share) * W::load(up_.weights + k);
      for (int odd_in_x = 0; odd_in_x < 2; ++odd_in_x) {
        const Z above = odd_in_x == 0 ? sum(at[0], at[1]) : odd(at[0], at[1]);
        const Z below = odd_in_x == 0 ? sum(at[2], at[3]) : odd(at[2], at[3]);
        for (int sine = 0; sine < 2; ++sine) {
          const Z part = sine == 0 ? sum(above, below) : odd(above, below);
          (weight * part.real).store(&factors_(k, 8 * l + 2 * odd_in_x + sine));
          (weight * part.imaginary).store(&factors_(k, 8 * l + 4 + 2 * odd_in_x + sine));
        }
      }
    }
  }

  ZERNIX_NOINLINE void tabulate_waves(double x, Index l) const {
    for (Index j = 0; j < job_.u.size; j += W::width) {
      const Z wave = unit(std::numbers::pi * x, W::load(u_ + j));
      wave.real.store(&waves_(j, 2 * l));
      wave.imaginary.store(&waves_(j, 2 * l + 1));
    }
  }

  /// For the values of v from the i-th. Nodes pair up about the middle, and so share a sine.
  ZERNIX_NOINLINE void sum_column(const Region::Column column, Index l, Index i) const {
    const Matrix factors = factors_.block(0, 8 * l, up_.nodes.size, 8);
    const W v = W::load(v_ + i) * W::constant(std::numbers::pi);
    Array<W, 4> sums;
    unroll<4>([&](int s) ZERNIX_ALWAYS_INLINE { sums[s] = number<W>(0); });
    const auto add = [&](Index k, const Z& wave) ZERNIX_ALWAYS_INLINE {
      unroll<4>([&](int s) ZERNIX_ALWAYS_INLINE {
        sums[s] = mul_add(wave.real, W::constant(factors(k, 2 * s)),
                          mul_add(wave.imaginary, W::constant(factors(k, 2 * s + 1)), sums[s]));
      });
    };
    const Z middle = unit(column.bottom + column.height / 2, v);
    for (Index k = 0; 2 * k < factors.rows; ++k) {
      const Z offset = unit(column.height * (up_.nodes.data[k] - 0.5), v);
      add(k, middle * offset);
      add(factors.rows - 1 - k, middle * Z{offset.real, -offset.imaginary});
    }
    unroll<4>([&](int s) ZERNIX_ALWAYS_INLINE {
      sums[s].store(&sums_(i, 2 * batch * (s / 2) + 2 * l + s % 2));
    });
  }

  Arena arena_;
  const DiffractionJob& job_;
  const Region& region_;
  Rule across_;
  Rule up_;
  const double* u_;
  const double* v_;
  Matrix factors_;
  Matrix waves_;
  Matrix sums_;  // the real parts of a batch, then its imaginary parts
};

template <class Runner>
void perform(const DiffractionJob& job) {
  const Array<Region, 2> regions{{{job.obscuration, false}, {job.obscuration, true}}};
  const int count = job.obscuration > 0 ? 2 : 1;
  Array<Array<double, 2>, 2> sizes{};
  for (int r = 0; r < count; ++r) {
    const Survey<Runner> survey(job, regions[r]);
    sizes[r] = {{survey.columns, survey.heights}};
    check_limit(pupil_node_limit, greater(survey.columns, survey.heights));
  }
  const FieldParts parts = job.make_result();
  for (int r = 0; r < count; ++r) {
    RegionTransform<Runner>(job, regions[r], static_cast<Index>(sizes[r][0]),
                            static_cast<Index>(sizes[r][1]))
        .add_to(parts);
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
