// Samples, read a chunk at a time with the unusable ones left out.
#pragma once

#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/fitting/line_reader.hpp>
#include <zernix/detail/fitting/model.hpp>
#include <zernix/detail/image/rim.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The usable samples of one range. Polar coordinates become Cartesian. On lines, see LineReader.
template <class W>
class Chunk {
  using S = typename W::Scalar;
  enum Column : int {
    first_axis = 0,
    weight = 3,
    first_channel = 4,
    spare_column = 6,
    columns = 7
  };

 public:
  Chunk(const Samples<S>& samples, Index capacity, const Lines* lines, double obscuration,
        Arena& arena)
      : samples_(samples),
        lines_(samples, lines, obscuration, capacity, arena),
        first_column_(lines != nullptr ? weight : first_axis),
        table_(arena.matrix<S>(capacity, columns - first_column_)),
        indices_(arena.reserve<Index>(lines != nullptr ? 0 : capacity)) {
    Vectors<W>::fill(weights(), S(1.0), capacity);
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] PlainPoints<S> points() const {
    return lines_.is_in_use() ? PlainPoints<S>{{}, size_, &lines_.kept()}
                              : PlainPoints<S>{{{column(0), column(1), column(2)}}, size_};
  }
  [[nodiscard]] S* weights() const { return column(weight); }
  [[nodiscard]] S* data(int channel) const { return column(first_channel + channel); }

  /// One more column, for the caller.
  [[nodiscard]] S* spare() const { return column(spare_column); }

  /// They take the spare column.
  [[nodiscard]] const S* roots_of_weights() const {
    for (Index i = 0; i < size_; ++i) {
      spare()[i] = root_of(weights()[i]);
    }
    return spare();
  }

  /// Where each sample stood in the caller's data, except on lines.
  [[nodiscard]] const Index* indices() const { return indices_; }

  /// Throws for a negative weight.
  ZERNIX_NOINLINE void read(Index first, Index count, Tally<S>& tally) {
    if (!lines_.is_in_use()) {
      read_points(first, count, tally);
    } else if constexpr (FloatOrDouble<S>) {
      size_ = lines_.read(first, count, {weights(), {{data(0), data(1)}}}, tally);
    }
    divide(weights(), samples_.weight_unit);
    tally.weight += Vectors<W>::sum(weights(), size_);
    for (int channel = 0; channel < samples_.channels; ++channel) {
      divide(data(channel), samples_.data_unit);
      tally.data_size = greater(tally.data_size, Vectors<W>::norm(data(channel), size_));
    }
  }

 private:
  [[nodiscard]] S* column(int j) const { return &table_(0, j - first_column_); }

  void divide(S* numbers, const S& unit) const {
    for (Index i = 0; unit != 0 && i < size_; ++i) {
      numbers[i] /= in_order(unit);
    }
  }

  void read_points(Index first, Index count, Tally<S>& tally) {
    Array<const S*, spare_column> from{};
    for (int j = 0; j < spare_column; ++j) {
      const Source<S>* const source = source_for(j);
      from[j] = source == nullptr ? column(j) : view_run(*source, first, count, count, column(j));
    }
    admit(from, first, count, tally);
    for (int j = 0; j < spare_column; ++j) {
      if (source_for(j) != nullptr && (size_ < count || from[j] != column(j))) {
        S* const to = column(j);
        const S* const given = from[j];
        const Index* const indices = indices_;
        for (Index i = 0, size = size_; i < size; ++i) {
          to[i] = given[indices[i] - first];
        }
      }
    }
    for (Index i = 0; samples_.kind == Coordinates::polar && i < size_; i += W::width) {
      const W rho = W::load(column(0) + i);
      const Complex<W> unit = unit_at<W>(1, W::load(column(1) + i));
      (rho * unit.real).store(column(0) + i);
      (rho * unit.imaginary).store(column(1) + i);
    }
    tally.points_used += size_;
  }

  [[nodiscard]] const Source<S>* source_for(int j) const {
    if (j < weight) {
      return j < dimensions_of(samples_.kind) ? &samples_.coordinates[j] : nullptr;
    }
    if (j == weight) {
      return samples_.weighted ? &samples_.weights : nullptr;
    }
    return j - first_channel < samples_.channels ? &samples_.data[j - first_channel] : nullptr;
  }

  /// Lists the usable samples. Columns that were not given hold zeros, or ones for weights.
  void admit(const Array<const S*, spare_column> from, Index first, Index count, Tally<S>& tally) {
    const S rim = rim_squared<S>(samples_.float_coordinates);
    const S y_share(samples_.kind == Coordinates::cartesian ? 1.0 : 0.0);
    const bool weighted = samples_.weighted;
    const S* const extra = from[samples_.kind == Coordinates::toroidal ? 2 : first_channel + 1];
    Index* next = indices_;
    for (Index i = 0; i < count; ++i) {
      const S rho_squared = from[0][i] * from[0][i] + (y_share * from[1][i]) * from[1][i];
      const S all = rho_squared + from[1][i] + from[first_channel][i] + extra[i];
      const bool ordinary = is_finite(all) && rho_squared <= rim &&
                            (!weighted || (is_finite(from[weight][i]) && from[weight][i] > 0));
      if (ordinary || examine(from, i, rho_squared, rim, tally)) {
        *next++ = first + i;
      }
    }
    size_ = next - indices_;
  }

  /// Whether a sample is usable after all. If not, it is counted.
  bool examine(const Array<const S*, spare_column>& from, Index i, const S& rho_squared,
               const S& rim, Tally<S>& tally) const {
    const bool placed = is_finite(from[0][i]) && is_finite(from[1][i]) && is_finite(from[2][i]);
    if (placed && !samples_.keep_outside && (!is_finite(rho_squared) || rho_squared > rim)) {
      ++tally.points_outside;
      return false;
    }
    return tally.admits(from[weight][i], placed && is_finite(from[first_channel][i]) &&
                                             is_finite(from[first_channel + 1][i]));
  }

  const Samples<S>& samples_;
  LineReader<W> lines_;
  int first_column_;
  MatrixView<S> table_;
  Index* indices_;
  Index size_ = 0;
};

/// Shares chunks among threads. They take them in turn, so each sees all of the aperture.
template <class W>
class ChunkReader {
  using S = typename W::Scalar;

 public:
  /// `work` is what a sample costs, in steps. `lines` is null, or one of the samples' own.
  ChunkReader(const Samples<S>& samples, Index capacity, int threads, StepCount work,
              const Lines* lines = nullptr, double obscuration = 0)
      : size_(lines != nullptr ? lines->size : samples.coordinates[0].size),
        outside_(samples.coordinates[0].size - size_),
        capacity_(greater<Index>(lesser(capacity, size_), 1)),
        count_(divide_up(size_, capacity_)),
        parts_(Threads{threads}.count(count_, capacity * work)),
        states_(arena_.reserve<State>(parts_)) {
    static_assert(std::is_trivially_destructible_v<Chunk<W>>);
    for (int part = 0; part < parts_; ++part) {
      states_[part] = {new (arena_.reserve<std::byte>(sizeof(Chunk<W>)))
                           Chunk<W>(samples, capacity_, lines, obscuration, arena_),
                       arena_.reserve<Tally<S>>(1)};
    }
  }

  [[nodiscard]] int parts() const { return parts_; }

  /// Calls use(part, chunk) on every non-empty chunk. It may overwrite only the spare column.
  template <class Use>
  Tally<S> each(const Use& use) {
    Threads::each(parts_, [&](int part) {
      const State& state = states_[part];
      if (count_ > parts_ || !read_) {  // or each part still holds its only chunk
        *state.tally = {};
      }
      for (Index c = part; c < count_; c += parts_) {
        if (count_ > parts_ || !read_) {
          state.chunk->read(c * capacity_, lesser(capacity_, size_ - c * capacity_), *state.tally);
        }
        if (state.chunk->size() > 0) {
          use(part, *state.chunk);
        }
      }
    });
    read_ = true;
    Tally<S> total;
    total.points_outside = outside_;
    for (int part = 0; part < parts_; ++part) {
      total.add(*states_[part].tally);
    }
    return total;
  }

 private:
  /// Each is an allocation of its own, so that threads write to no cache line in common.
  struct State {
    Chunk<W>* chunk;
    Tally<S>* tally;
  };

  Arena arena_;
  Index size_;
  Index outside_;  // and so never read
  Index capacity_;
  Index count_;
  int parts_;
  State* states_;
  bool read_ = false;
};

template <class S>
Index usable_count(const Samples<S>& samples) {
  return ChunkReader<Widest<S>>(samples, 4096, 1, 1).each([](int, const auto&) {}).points_used;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
