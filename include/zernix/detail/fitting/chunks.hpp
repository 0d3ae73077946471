// The usable samples, a chunk at a time, so that memory does not grow with their number.
#pragma once

#include <zernix/detail/dense/vectors.hpp>
#include <zernix/detail/fitting/line_reader.hpp>
#include <zernix/detail/fitting/model.hpp>
#include <zernix/detail/fitting/point_reader.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// What reading some samples found.
template <class S>
struct Reading {
  Tally<S> tally;
  S data_size{};  // the largest norm of a chunk's data
};

/// The usable samples of one range: of the pixels on some lines, or else of the points.
template <class W>
class Chunk {
  using S = typename W::Scalar;
  using V = Vectors<W>;

 public:
  Chunk(const Samples<S>& samples, Index capacity, const Lines* lines, double obscuration,
        Arena& arena)
      : samples_(samples),
        lines_(samples, lines, obscuration, capacity, arena),
        points_(samples, lines != nullptr ? 0 : capacity, arena) {
    const MatrixView<S> table = arena.matrix<S>(capacity, lines != nullptr ? 4 : 7);
    spare_ = &table(0, 0);
    columns_ = {{}, &table(0, 1), {{&table(0, 2), &table(0, 3)}}};
    if (lines == nullptr) {
      columns_.axes = {{&table(0, 4), &table(0, 5), &table(0, 6)}};
    }
    V::fill(weights(), S(1.0), capacity);
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] S* weights() const { return columns_.weights; }
  [[nodiscard]] S* data(int component) const { return columns_.data[component]; }

  [[nodiscard]] PlainPoints<S> points() const {
    const auto& [x, y, z] = columns_.axes.items;
    return {{{x, y, z}}, size_, lines_.is_in_use() ? &lines_.kept() : nullptr};
  }

  /// One more column, for the caller.
  [[nodiscard]] S* spare() const { return spare_; }

  /// They take the spare column.
  [[nodiscard]] const S* roots_of_weights() const {
    for (Index i = 0; i < size_; ++i) {
      spare_[i] = root_of(weights()[i]);
    }
    return spare_;
  }

  /// Where each sample stood in the caller's data, except on lines.
  [[nodiscard]] const Index* indices() const { return points_.indices(); }

  /// Throws for a negative weight.
  ZERNIX_NOINLINE void read(Index first, Index count, Reading<S>& reading) {
    Tally<S>& tally = reading.tally;
    if (!lines_.is_in_use()) {
      size_ = points_.read(first, count, columns_, tally);
    } else if constexpr (FloatOrDouble<S>) {
      size_ = lines_.read(first, count, columns_, tally);
    }
    divide(weights(), samples_.weight_unit);
    const S weight = V::sum(weights(), size_);
    if (samples_.components == 2) {
      tally.slope_weight += 2 * weight;
    } else {
      tally.value_weight += weight;
    }
    tally.float_precision |= samples_.float_coordinates && size_ > 0;
    for (int component = 0; component < given_components(samples_); ++component) {
      divide(data(component), samples_.data_unit);
      reading.data_size = greater(reading.data_size, V::norm(data(component), size_));
    }
  }

 private:
  void divide(S* numbers, const S& unit) const {
    for (Index i = 0; unit != 0 && i < size_; ++i) {
      numbers[i] /= in_order(unit);
    }
  }

  const Samples<S>& samples_;
  LineReader<W> lines_;
  PointReader<W> points_;
  SampleColumns<S> columns_{};
  S* spare_ = nullptr;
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
      : size_(lines != nullptr ? lines->size : point_count(samples)),
        outside_(point_count(samples) - size_),
        capacity_(greater<Index>(lesser(capacity, size_), 1)),
        count_(divide_up(size_, capacity_)),
        parts_(Threads{threads}.count(count_, capacity * work)),
        states_(arena_.reserve<State>(parts_)) {
    for (int part = 0; part < parts_; ++part) {
      states_[part] = {arena_.make<Chunk<W>>(samples, capacity_, lines, obscuration, arena_),
                       arena_.reserve<Reading<S>>(1)};
    }
  }

  [[nodiscard]] int parts() const { return parts_; }

  /// Calls use(part, chunk) on every non-empty chunk. It may overwrite only the spare column.
  template <class Use>
  Reading<S> each(const Use& use) {
    Threads::each(parts_, [&](int part) {
      const State& state = states_[part];
      if (!holds_all_) {
        *state.reading = {};
      }
      for (Index c = part; c < count_; c += parts_) {
        if (!holds_all_) {
          state.chunk->read(c * capacity_, lesser(capacity_, size_ - c * capacity_),
                            *state.reading);
        }
        if (state.chunk->size() > 0) {
          use(part, *state.chunk);
        }
      }
    });
    holds_all_ = count_ <= parts_;
    Reading<S> total;
    total.tally.points_outside = outside_;
    for (int part = 0; part < parts_; ++part) {
      add_totals(total.tally, states_[part].reading->tally);
      total.data_size = greater(total.data_size, states_[part].reading->data_size);
    }
    return total;
  }

 private:
  /// Each is an allocation of its own, so that threads write to no cache line in common.
  struct State {
    Chunk<W>* chunk;
    Reading<S>* reading;
  };

  Arena arena_;
  Index size_;
  Index outside_;  // and so never read
  Index capacity_;
  Index count_;
  int parts_;
  State* states_;
  bool holds_all_ = false;  // each part has read its only chunk
};

/// A reader for a quick pass, on one thread.
template <class W, class S>
ChunkReader<W> plain_reader(const Samples<S>& samples, const Lines* lines = nullptr) {
  return {samples, 4096, 1, 1, lines};
}

template <class S>
Index usable_count(const Samples<S>& samples) {
  return plain_reader<Widest<S>>(samples).each([](int, const auto&) {}).tally.points_used;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
