// Times a job against its yardsticks, turn and turn about, so that a noisy machine slows them
// alike.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstring>
#include <functional>
#include <random>
#include <vector>

#include <Eigen/Core>
#include <benchmark/benchmark.h>

namespace bench {

using Job = std::function<void()>;

inline double seconds_of(const Job& job) {
  const auto start = std::chrono::steady_clock::now();
  job();
  benchmark::ClobberMemory();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// The time of one call in a steady run of them. Some processors take a few milliseconds to give
/// vector code its full rate after another kind of work.
inline double steady_seconds(const Job& job) {
  double settling = seconds_of(job);
  if (settling > 5e-3) {
    return settling;
  }
  while (settling < 4e-3) {
    settling += seconds_of(job);
  }
  double total = 0;
  int calls = 0;
  for (; total < 2e-3; ++calls) {
    total += seconds_of(job);
  }
  return total / calls;
}

/// The median time of each job. The benchmark's own time is that of the first.
inline std::vector<double> race(benchmark::State& state, const std::vector<Job>& jobs) {
  std::vector<std::vector<double>> times(jobs.size());
  for ([[maybe_unused]] auto iteration : state) {
    for (std::size_t j = 0; j < jobs.size(); ++j) {
      times[j].push_back(steady_seconds(jobs[j]));
    }
    state.SetIterationTime(times[0].back());
  }
  std::vector<double> medians;
  for (std::vector<double>& all : times) {
    std::sort(all.begin(), all.end());
    medians.push_back(all[all.size() / 2]);
  }
  return medians;
}

/// Reports ns per value, and the ratio to the store floor: the faster of memset and a vector fill.
template <class T>
void against_floor(benchmark::State& state, T* output, Eigen::Index size, const Job& job) {
  const Job clear = [&] { std::memset(output, 0, static_cast<std::size_t>(size) * sizeof(T)); };
  const Job fill = [&] { Eigen::VectorX<T>::Map(output, size).setConstant(T(1.5)); };
  clear();
  const auto times = race(state, {job, clear, fill});
  state.counters["ns_per_value"] = times[0] * 1e9 / static_cast<double>(size);
  state.counters["over_floor"] = times[0] / std::min(times[1], times[2]);
}

template <int Turns = 15>
void timed(benchmark::internal::Benchmark* benchmark) {
  benchmark->UseManualTime()->Unit(benchmark::kMicrosecond)->Iterations(Turns);
}

inline Eigen::VectorXd random_vector(Eigen::Index size, unsigned seed) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> uniform;
  return Eigen::VectorXd::NullaryExpr(size, [&] { return uniform(generator); });
}

/// Points in the unit disc: at random, or in the order of a square image's rows.
struct DiscPoints {
  Eigen::VectorXd x;
  Eigen::VectorXd y;

  DiscPoints(Eigen::Index size, bool in_rows) : x(size), y(size) {
    const Eigen::ArrayXd rho = random_vector(size, 1).array().sqrt();
    const Eigen::ArrayXd theta = random_vector(size, 2).array() * 6.283185307179586;
    x = rho * theta.cos();
    y = rho * theta.sin();
    const double pitch = std::sqrt(3.1 / static_cast<double>(size));
    const auto reach = static_cast<int>(1 / pitch);
    Eigen::Index i = 0;
    for (int row = -reach; in_rows && row <= reach; ++row) {
      for (int column = -reach; column <= reach && i < size; ++column) {
        if (std::hypot(row * pitch, column * pitch) <= 1) {
          x[i] = column * pitch;
          y[i++] = row * pitch;
        }
      }
    }
  }
};

}  // namespace bench
