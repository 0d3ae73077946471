// Polynomials of one degree, between their values at Chebyshev's nodes and their series.
#pragma once

#include <zernix/detail/chords/chebyshev.hpp>
#include <zernix/detail/chords/job.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class ChebyshevNodes {
  using S = typename W::Scalar;
  using Kernel = Chebyshev<W>;
  using Places = typename Kernel::Places;

 public:
  using Series = Array<S, most_chord_terms>;

  /// Sums of some values times each polynomial.
  class Moments {
   public:
    explicit Moments(int terms) : terms_(terms) {
      for (int k = 0; k <= terms; ++k) {
        sums_[k] = number<W>(0);
      }
    }

    void add(const S* values, Index count, const Places& at) {
      Kernel::add_moments(values, count, at, terms_, sums_.items);
    }

    /// Each over the sum of its polynomial's squares at the nodes.
    void scale_into(S* series) const {
      const S share = 2 / static_cast<S>(terms_);
      for (int k = 0; k < terms_; ++k) {
        series[k] = sums_[k].sum().v * (k == 0 ? share / 2 : share);
      }
    }

   private:
    int terms_;
    Array<W, most_chord_terms + 1> sums_;
  };

  explicit ChebyshevNodes(int count) : count_(count) {
    constexpr double quarter_turn = 1.5707963267948966;
    for (int j = 0; j < divide_up(count, Kernel::block_size) * Kernel::block_size; ++j) {
      const double angle = j < count ? quarter_turn * (2 * j + 1 - count) / count : 0;
      nodes_[j] = static_cast<S>(std::sin(angle));
    }
  }

  [[nodiscard]] int count() const { return count_; }

  /// They rise, and mirror each other about zero.
  [[nodiscard]] const S* data() const { return nodes_.items; }

  /// Turns values into their series; the polynomials are orthogonal over the nodes. One value is
  /// set aside first, so that a constant stays exact.
  ZERNIX_NOINLINE void find_series(S* values) const {
    const S level = values[count_ / 2];
    for (int j = 0; j < count_; ++j) {
      values[j] -= level;
    }
    Moments moments(count_);
    moments.add(values, count_, {data(), 0, 1});
    moments.scale_into(values);
    values[0] += level;
  }

  void find_values(const S* series, S* values) const {
    Kernel::sum(series, count_, {data(), 0, 1}, count_, values);
  }

 private:
  int count_;
  Series nodes_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
