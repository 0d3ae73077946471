// Seeded choices. The standard's distributions differ between libraries, and its engines do not.
#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include <Eigen/Core>

namespace properties {

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  int below(int count) { return static_cast<int>(engine_() % static_cast<unsigned>(count)); }
  bool one_in(int count) { return below(count) == 0; }

  template <class Choice>
  Choice one_of(std::initializer_list<Choice> choices) {
    return choices.begin()[below(static_cast<int>(choices.size()))];
  }

  /// Ones that float can hold.
  Eigen::VectorXd numbers(Eigen::Index count, double low, double high) {
    Eigen::VectorXd all(count);
    for (double& x : all) {
      x = std::ldexp(std::ceil(std::ldexp(low + (high - low) * below(1 << 20) / 0x1p20, 20)), -20);
    }
    return all;
  }

  /// Drawn with repeats, so that a long list needs few values of the reference.
  std::vector<Eigen::Index> places(Eigen::Index count, Eigen::Index among) {
    std::vector<Eigen::Index> all(static_cast<std::size_t>(count));
    std::ranges::generate(all, [&] { return below(static_cast<int>(among)); });
    return all;
  }

 private:
  std::mt19937 engine_;
};

}  // namespace properties
