// The caller's points, data and weights, read a chunk at a time with the unusable ones left out.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include <zernix/detail/backends/threads.hpp>
#include <zernix/fit_data.hpp>
#include <zernix/pixel_grid.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Fits of float data are solved in double.
template <class T>
using FitScalar = std::conditional_t<std::same_as<ScalarOf<T>, float>, double, ScalarOf<T>>;

/// Stands for data or weights that were not given.
struct Absent {};

template <class S>
struct Samples {
  Array<Source<S>, 2> coordinates;
  bool polar = false;
  S epsilon{};  // of the coordinates as the caller held them
  bool keep_outside = false;
  int channels = 0;  // 1 for values, 2 for slopes
  Array<Source<S>, 2> data{};
  std::optional<Source<S>> weights{};

  [[nodiscard]] Index size() const { return coordinates[0].size; }

  /// The epsilon for judging rank: the fit's own, unless the coordinates were rounded to float.
  [[nodiscard]] S rank_epsilon(const S& own) const {
    return epsilon > S(std::numeric_limits<double>::epsilon()) ? greater(own, epsilon) : own;
  }
};

/// Calls body(channels, sources), having checked that there is a datum per point.
template <class S, class V, class Body>
void with_data(const V& data, Extent points, const Body& body) {
  const auto input = [&]<class X>(const char* name, const X& x) {
    check_per_point(name, extent_of(x), points);
    return Input<S, X>(x);
  };
  if constexpr (std::same_as<V, Absent>) {
    body(0, Array<Source<S>, 2>{});
  } else if constexpr (requires { data.components; }) {
    body(2, Array<Source<S>, 2>{{input("the x slope", std::get<0>(data.components)).source(),
                                 input("the y slope", std::get<1>(data.components)).source()}});
  } else {
    body(1, Array<Source<S>, 2>{{input("values", data).source(), {}}});
  }
}

/// Calls body(samples).
template <class S, class P, class V, class Weights, class Body>
void with_samples(const P& points, const V& data, const Weights& weights, bool keep_outside,
                  const Body& body) {
  const Extent shape = Sampling<P>::extent(points);
  const S epsilon = Sampling<P>::holds_floats
                        ? S(std::numeric_limits<float>::epsilon())
                        : greater<S>(std::numeric_limits<S>::epsilon(),
                                     S(std::numeric_limits<double>::epsilon()));
  Sampling<P>::template with_sources<S>(points, [&](const Array<Source<S>, 2>& coordinates) {
    with_data<S>(data, shape, [&](int channels, const Array<Source<S>, 2>& sources) {
      Samples<S> samples{coordinates, Sampling<P>::kind == Coordinates::polar,
                         epsilon,     keep_outside,
                         channels,    sources};
      if constexpr (std::same_as<Weights, Absent>) {
        body(samples);
      } else {
        check_per_point("weights", extent_of(weights), shape);
        const Input<S, Weights> input(weights);
        samples.weights = input.source();
        body(samples);
      }
    });
  });
}

inline void add_counts(PointCounts& total, const PointCounts& more) {
  total.points_used += more.points_used;
  total.points_outside += more.points_outside;
  total.points_not_finite += more.points_not_finite;
}

/// What reading some samples found.
template <class S>
struct Tally : PointCounts {
  S weight{};
  S lowest_weight{};

  void add(const Tally& other) {
    add_counts(*this, other);
    weight += other.weight;
    lowest_weight = lesser(lowest_weight, other.lowest_weight);
  }

  void check() const {
    if (lowest_weight < 0) {
      fail("a weight is ", static_cast<double>(lowest_weight), " but weights must not be negative");
    }
  }
};

/// The usable samples of one stretch, in Cartesian coordinates.
template <class S>
class Chunk {
 public:
  explicit Chunk(Index capacity) : columns_(Matrix<S>::Zero(capacity, 5)), indices_(capacity) {}

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] auto points() const { return cartesian_points(column(0), column(1)); }
  [[nodiscard]] auto weights() const { return column(2); }
  [[nodiscard]] auto data(int channel) const { return column(3 + channel); }

  /// Where each sample stood in the caller's data.
  [[nodiscard]] auto indices() const { return indices_.head(size_); }

  /// Reads from `first` until the capacity or the end.
  Tally<S> read(const Samples<S>& samples, Index first) {
    const Index count = lesser(columns_.rows(), samples.size() - first);
    for (int i = 0; i < 2; ++i) {
      read_run(samples.coordinates[i], first, count, &columns_(0, i));
      if (i < samples.channels) {
        read_run(samples.data[i], first, count, &columns_(0, 3 + i));
      }
    }
    if (samples.weights) {
      read_run(*samples.weights, first, count, &columns_(0, 2));
    } else {
      columns_.col(2).setOnes();
    }
    Tally<S> tally;
    size_ = 0;
    for (Index i = 0; i < count; ++i) {
      if (admit(samples, i, tally)) {
        indices_[size_] = first + i;
        for (Index j = 0; j < 5; ++j) {
          columns_(size_, j) = columns_(i, j);
        }
        ++size_;
      }
    }
    if (samples.polar) {
      const Vector<S> rho = column(0);
      columns_.col(0).head(size_) = rho.array() * column(1).array().cos();
      columns_.col(1).head(size_) = rho.array() * column(1).array().sin();
    }
    tally.points_used = size_;
    tally.weight = weights().sum();
    return tally;
  }

 private:
  [[nodiscard]] Eigen::Map<const Vector<S>> column(Index j) const {
    return {&columns_(0, j), size_};
  }

  bool admit(const Samples<S>& samples, Index i, Tally<S>& tally) const {
    using std::isfinite;
    const S& u = columns_(i, 0);
    const S& v = columns_(i, 1);
    const S& weight = columns_(i, 2);
    const bool placed = isfinite(u) && isfinite(v);
    if (placed && !samples.keep_outside &&
        !within_rim<S>(samples.polar ? S(u * u) : S(u * u + v * v), samples.epsilon)) {
      ++tally.points_outside;
      return false;
    }
    if (weight == 0) {
      return false;
    }
    if (!placed || !isfinite(weight) || !isfinite(columns_(i, 3)) || !isfinite(columns_(i, 4))) {
      ++tally.points_not_finite;
      return false;
    }
    tally.lowest_weight = lesser(tally.lowest_weight, weight);
    return weight > 0;
  }

  Matrix<S> columns_;  // x, y, weight, and two of data
  Vector<Index> indices_;
  Index size_ = 0;
};

/// Calls use(state, chunk) on every non-empty chunk, and returns each thread's state. Threads take
/// chunks in turn, so each sees all of the aperture.
template <class S, class State, class Use>
std::vector<State> reduce_chunks(const Samples<S>& samples, Index capacity, int threads,
                                 const State& start, Tally<S>& total, const Use& use) {
  const Index chunks = divide_up(samples.size(), capacity);
  const int parts = thread_count(threads, chunks, capacity * start.size());
  std::vector<State> states(static_cast<std::size_t>(parts), start);
  std::vector<Tally<S>> tallies(states.size());
  in_parallel_rethrowing(parts, [&](int part) {
    Chunk<S> chunk(lesser(capacity, greater<Index>(samples.size(), 1)));
    for (Index c = part; c < chunks; c += parts) {
      tallies[static_cast<std::size_t>(part)].add(chunk.read(samples, c * capacity));
      if (chunk.size() > 0) {
        use(states[static_cast<std::size_t>(part)], chunk);
      }
    }
  });
  total = {};
  for (const Tally<S>& tally : tallies) {
    total.add(tally);
  }
  total.check();
  return states;
}

/// Calls body(channel, Constant<Dx>, Constant<Dy>) for each quantity that is measured at a point.
template <class Body>
void for_each_channel(bool slopes, const Body& body) {
  if (slopes) {
    body(0, Constant<1>{}, Constant<0>{});
    body(1, Constant<0>{}, Constant<1>{});
  } else {
    body(0, Constant<0>{}, Constant<0>{});
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
