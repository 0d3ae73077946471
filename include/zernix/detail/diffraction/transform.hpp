// Runs the diffraction jobs, by quadrature on columns.
//
// A column's nodes share their x, so each column is summed first: against each v's plane wave, or
// against Chebyshev polynomials where that is less work. A product with the columns' cosines and
// sines of pi u x then gives the image, or else its moments in y, which a last product with Bessel
// functions turns into the image. The gradient is the transpose of each step.
#pragma once

#include <zernix/detail/diffraction/bessel.hpp>
#include <zernix/detail/diffraction/column_sums.hpp>
#include <zernix/detail/diffraction/condenser.hpp>
#include <zernix/detail/diffraction/survey.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Runner>
class PupilTransform {
  using W = typename Runner::template Lanes<double>;
  using Matrix = MatrixView<double>;
  static constexpr Index chunk = 256;          // angles at a time
  static constexpr Index most_kept = 1 << 22;  // numbers; past that the pupil is found again

 public:
  /// A gradient needs nodes for the degree of its basis, and meets the pupil twice.
  ZERNIX_NOINLINE PupilTransform(const DiffractionJob& job, int factor_degree, bool twice)
      : job_(job), threads_{job.threads} {
    double columns = 0;
    double nodes = 0;
    Index widest = 0;
    for (int r = 0; r < (job.obscuration > 0 ? 2 : 1); ++r) {
      const Region region(job.obscuration, r == 1);
      const Survey<Runner> survey(job, region, factor_degree);
      regions_[r] = arena_.make<RegionNodes<W>>(region, static_cast<Index>(survey.columns),
                                                static_cast<Index>(survey.heights), arena_);
      batch_count_ += regions_[r]->batches();
      batch_room_ = greater(batch_room_, regions_[r]->room_for_batch());
      widest = greater(widest, regions_[r]->batch_columns());
      columns += survey.columns;
      nodes += survey.columns * survey.heights;
    }
    moments_ = image_ = job.make_result();
    kernels_ = cheaper_kernels(columns, nodes);
    if (twice && batch_room_ <= most_kept / batch_count_) {
      kept_ = arena_.reserve<ColumnBatch>(batch_count_);
    }
    take_memory(widest);
  }

  ZERNIX_NOINLINE void forward() {
    for (Index index = 0; index < batch_count_; ++index) {
      const ColumnBatch batch = pupil(index);
      const Matrix sums = cleared_sums(batch);
      each_lanes(batch, sums, &ColumnSums<W>::add);
      each_u(batch.columns, [&](const Matrix& waves, const Matrix& moments) {
        multiply(moments, sums.transposed(), waves);
      });
    }
    each_v([&](const Matrix& series, const Matrix& image) {
      multiply(image, series, moments_.side_by_side());
    });
  }

  void gradient(const DiffractionGradientJob& job) {
    forward();
    job.differentiate(image_);
    clear_moments();
    each_v([&](const Matrix& series, const Matrix& image) {
      multiply(moments_.side_by_side(), series.transposed(), image);
    });
    for (Index r = 0, index = 0; index < batch_count_; ++r) {
      const RegionNodes<W>& region = *regions_.items[r];
      const Condenser<W> condenser(region.heights(), job.basis_degree);
      for (const Index end = index + region.batches(); index < end; ++index) {
        const ColumnBatch batch = kept_ != nullptr ? kept_[index] : pupil(index);
        const Matrix sums = cleared_sums(batch);
        each_u(batch.columns, [&](const Matrix& waves, const Matrix& moments) {
          multiply(sums, waves, moments.transposed());
        });
        each_lanes(batch, sums, &ColumnSums<W>::transpose);
        condenser.pass(batch, job);
      }
    }
  }

  /// Whether the kernels are polynomials.
  [[nodiscard]] bool has_moments() const { return kernels_.v == nullptr; }

 private:
  using Step = Callback<void(const Matrix& table, const Matrix& part)>;

  /// By the operations that a row of sums takes.
  [[nodiscard]] ColumnKernels cheaper_kernels(double columns, double nodes) const {
    const auto u = static_cast<double>(job_.u.size);
    const auto v = static_cast<double>(job_.v.size);
    const double for_wave = 28 * nodes + 4 * columns * u;
    const double for_polynomial = 7 * nodes + 4 * columns * u + v * (2 * u + 20);
    const Index terms = plane_wave_terms(job_.v.largest, job_.log_tolerance);
    return static_cast<double>(terms) * for_polynomial < v * for_wave
               ? ColumnKernels{nullptr, terms}
               : ColumnKernels{job_.v.data, job_.v.size};
  }

  /// In one piece, which an allocator keeps for the next call. Many go back to the system, and
  /// their page faults then take as long as the sums.
  void take_memory(Index columns) {
    const Index pupil = batch_room_ * (kept_ != nullptr ? batch_count_ : 1);
    const Index sums = stride_for(columns) * 2 * kernels_.rows;
    const Index waves = stride_for(columns) * lesser(chunk, job_.u.size);
    const Index moments = has_moments() ? 2 * kernels_.rows * job_.u.size : 0;
    const Index scratch = greater(sums + waves, batch_room_);  // first it holds the points
    pupil_ = arena_.reserve<double>(pupil + scratch + moments);
    sums_ = pupil_ + pupil;
    waves_ = sums_ + sums;
    if (moments > 0) {
      moments_ = {sums_ + scratch, kernels_.rows, job_.u.size};
      clear_moments();
    }
  }

  /// An odd number of cache lines, for two numbers from each column.
  static Index stride_for(Index columns) { return (divide_up<Index>(2 * columns, 8) | 1) * 8; }

  void clear_moments() const {
    if (has_moments()) {
      Vectors<W>::clear(moments_.data, 2 * moments_.rows * moments_.columns);
    }
  }

  [[nodiscard]] Matrix cleared_sums(const ColumnBatch& batch) const {
    const Index stride = stride_for(batch.columns.size);
    Vectors<W>::clear(sums_, stride * 2 * kernels_.rows);
    return {sums_, 2 * batch.columns.size, 2 * kernels_.rows, 1, stride};
  }

  ColumnBatch pupil(Index index) {
    const Index in_cap = regions_[0]->batches();
    const ColumnBatch batch = regions_[index < in_cap ? 0 : 1]->pupil(
        job_, index < in_cap ? index : index - in_cap,
        pupil_ + (kept_ != nullptr ? index * batch_room_ : 0), sums_, arena_);
    if (kept_ != nullptr) {
      kept_[index] = batch;
    }
    return batch;
  }

  /// c += a b.
  ZERNIX_NOINLINE void multiply(const Matrix& c, const Matrix& a, const Matrix& b) const {
    threads_.over_range(c.columns, 6, StepCount{a.rows} * a.columns / 8, [&](Index j, Index end) {
      Runner::run(ProductJob<double>{c.block(0, j, c.rows, end - j), a.readable(),
                                     b.block(0, j, b.rows, end - j).readable()});
    });
  }

  ZERNIX_NOINLINE void each_lanes(const ColumnBatch& batch, const Matrix& sums,
                                  void (ColumnSums<W>::*step)()) const {
    const StepCount work = StepCount{batch.up.nodes.size} * (4 * kernels_.pairs() + 4);
    threads_.over_range(batch.columns.size, W::width, work, [&](Index first, Index end) {
      for (Index l = first; l < end; l += W::width) {
        ColumnSums<W> lanes(batch, kernels_, sums, l);
        (lanes.*step)();
      }
    });
  }

  /// Calls step(the columns' cosines over their sines, the moments) for chunks of u.
  ZERNIX_NOINLINE void each_u(const Columns& columns, Step step) const {
    for (Index first = 0; first < job_.u.size; first += chunk) {
      const Index count = lesser(chunk, job_.u.size - first);
      const Matrix waves{waves_, 2 * columns.size, count, 1, stride_for(columns.size)};
      threads_.over_range(count, 1, 4 * columns.size, [&](Index start, Index end) {
        for (Index j = start; j < end; ++j) {
          const W turns = W::constant(job_.u.data[first + j] / 2);
          for (Index l = 0; l < columns.size; l += W::width) {
            const Complex<W> wave = unit_of_turns(turns * W::load(columns.x + l));
            wave.real.store(&waves(l, j));
            wave.imaginary.store(&waves(columns.size + l, j));
          }
        }
      });
      step(waves, moments_.stacked().block(0, first, 2 * moments_.rows, count));
    }
  }

  /// If there are moments, calls step(the waves' series, the image) for chunks of v.
  ZERNIX_NOINLINE void each_v(Step step) const {
    for (Index first = 0; first < job_.v.size && has_moments(); first += chunk) {
      const Index count = lesser(chunk, job_.v.size - first);
      Arena arena;
      step(plane_wave_series<W>(job_.v.data + first, count, kernels_.rows, arena),
           image_.side_by_side().block(first, 0, count, 2 * image_.columns));
    }
  }

  Arena arena_;
  const DiffractionJob& job_;
  Threads threads_;
  Array<const RegionNodes<W>*, 2> regions_{};
  Index batch_count_ = 0;
  Index batch_room_ = 0;
  ColumnBatch* kept_ = nullptr;
  double* pupil_ = nullptr;
  double* sums_ = nullptr;
  double* waves_ = nullptr;
  ColumnKernels kernels_{};
  FieldParts image_{};
  FieldParts moments_{};  // the image itself, if the kernels are waves
};

template <class Runner>
void perform(const DiffractionJob& job) {
  PupilTransform<Runner>(job, 0, false).forward();
}

template <class Runner>
void perform(const DiffractionGradientJob& job) {
  PupilTransform<Runner>(job.forward, job.basis_degree, true).gradient(job);
}

}  // namespace zernix::detail::inline ZERNIX_ISA
