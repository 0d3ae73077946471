// The rules of quadrature on a region, and the pupil at its nodes, a batch of columns at a time.
#pragma once

#include <zernix/detail/diffraction/region.hpp>
#include <zernix/detail/kernels/threads.hpp>
#include <zernix/detail/numbers/trigonometry.hpp>
#include <zernix/detail/recurrence/gauss.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

struct LineRule {
  Fractions nodes;
  const double* weights;
};

/// For a quarter of a period, whose mirror images are the rest.
inline LineRule midpoint_rule(Index count, Arena& arena) {
  double* const nodes = arena.reserve<double>(count);
  for (Index i = 0; i < count; ++i) {
    nodes[i] = (static_cast<double>(i) + 0.5) / static_cast<double>(count);
  }
  return {{nodes, count}, arena.filled(count, 1 / static_cast<double>(count))};
}

/// `count` is even, and each even node is followed by its mirror image about 1 / 2. Plain double is
/// enough here, so the roots can fill the lanes.
template <class W>
ZERNIX_NOINLINE LineRule gauss_rule(Index count, Arena& arena) {
  double* const nodes = arena.reserve<double>(2 * count);
  double* const weights = nodes + count;
  const LegendreRoots<W> roots(count);
  for (Index first = 0; 2 * first < count; first += W::width) {
    Array<Array<double, W::width>, 2> found;
    for (int i = 0; i < W::width; ++i) {
      found[0][i] = rough_legendre_root(lesser(first + i, count - 1), count);
    }
    W x = W::load(found[0].items);
    for (int iteration = 0; iteration < 4; ++iteration) {
      roots.refine(x);
    }
    (number<W>(1) / roots.refine(x)).store(found[1].items);
    (W::constant(0.5) * (number<W>(1) + x)).store(found[0].items);
    for (Index i = 0, k = 2 * first; i < W::width && k < count; ++i, k += 2) {
      nodes[k] = found[0].items[i];
      nodes[k + 1] = 1 - nodes[k];
      weights[k] = weights[k + 1] = found[1].items[i];
    }
  }
  return {{nodes, count}, weights};
}

/// Whole lanes of columns, and a complex number at each of their points.
struct ColumnBatch {
  Columns columns;
  const double* weights;  // of the columns
  LineRule up;
  double* real;
  double* imaginary;

  /// For the lanes from column l, as in Columns::points().
  template <class W>
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Index index(Index l, int quadrant, Index k) const {
    return 4 * l * up.nodes.size + (quadrant * up.nodes.size + k) * W::width;
  }

  template <class W>
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Complex<W> at(Index l, int quadrant, Index k) const {
    return {W::load(real + index<W>(l, quadrant, k)),
            W::load(imaginary + index<W>(l, quadrant, k))};
  }
};

template <class W>
class RegionNodes {
 public:
  /// It has at least so many nodes each way.
  RegionNodes(const Region& region, Index columns, Index heights, Arena& arena)
      : region_(region),
        across_(region.is_periodic ? midpoint_rule(whole_lanes(columns), arena)
                                   : gauss_rule<W>(whole_lanes(columns), arena)),
        up_(gauss_rule<W>(heights + heights % 2, arena)),
        batch_(whole_lanes(divide_up(columns, divide_up(columns, widest_batch)))) {}

  [[nodiscard]] Fractions heights() const { return up_.nodes; }
  [[nodiscard]] Index batches() const { return divide_up(across_.nodes.size, batch_); }
  [[nodiscard]] Index batch_columns() const { return batch_; }
  [[nodiscard]] Index room_for_batch() const { return 8 * batch_ * up_.nodes.size; }

  /// The batch lives in `room`. The scratch is as large.
  ZERNIX_NOINLINE ColumnBatch pupil(const DiffractionJob& job, Index index, double* room,
                                    double* scratch, Arena& arena) const {
    const Index first = index * batch_;
    const Columns some = region_.columns(
        {across_.nodes.data + first, lesser(batch_, across_.nodes.size - first)}, arena);
    const PupilPoints points = some.points<W>(up_.nodes, scratch);
    double* const real = room;
    double* const imaginary = real + points.size;
    job.surface(points, real);
    if (job.log_amplitude) {
      job.log_amplitude(points, imaginary);
    }
    Threads{job.threads}.over_range(points.size, W::width, 4, [&](Index start, Index end) {
      join(job, real + start, imaginary + start, end - start);
    });
    return {some, across_.weights + first, up_, real, imaginary};
  }

 private:
  static constexpr Index widest_batch = 64;

  static Index whole_lanes(Index count) {
    constexpr Index unit = W::width > 1 ? W::width : 2;  // and whole pairs
    return divide_up(count, unit) * unit;
  }

  /// From W and A to the two parts of the pupil.
  ZERNIX_NOINLINE static void join(const DiffractionJob& job, double* real, double* imaginary,
                                   Index size) {
    const bool uniform = !job.log_amplitude;
    for (Index i = 0; i < size && !uniform; ++i) {
      imaginary[i] = std::exp(imaginary[i]);
    }
    for (Index i = 0; i < size; i += W::width) {
      if (job.pupil == Pupil::surface) {
        number<W>(0).store(imaginary + i);
      } else {
        const Complex<W> unit = unit_of_turns(W::load(real + i));
        const W beam = uniform ? number<W>(1) : W::load(imaginary + i);
        (beam * unit.real).store(real + i);
        (beam * unit.imaginary).store(imaginary + i);
      }
    }
  }

  Region region_;
  LineRule across_;
  LineRule up_;
  Index batch_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
