// The coefficients of a derivative by x and y.
#pragma once

#include <zernix/detail/coefficients/resample.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// A surface on the disc, with R(1) = 1, that can be differentiated. For each |m| it has a row: the
/// cosine's and the sine's coefficient at k = 0, 1, ...
///
/// With Z = R_n^|m| exp(i m theta), (d/dx +- i d/dy) Z_n^m is the sum of 2 p Z_{p-1}^{m+-1} over
/// p = n, n - 2, ... down to |m|. So one running sum down each m feeds its two neighbours.
template <class S>
class DiscSurface {
 public:
  /// Zeros, with room for the modes of a schedule, and for all that `order` derivatives reach.
  template <class C>
  DiscSurface(const Schedule<C>& schedule, int order)
      : rows_(schedule.chain_count > 0 ? schedule.chains[schedule.chain_count - 1].m + 1 + order
                                       : 0),
        starts_(static_cast<std::size_t>(rows_) + 2),
        terms_(lay_out(schedule, order)) {}

  [[nodiscard]] const Terms<S>& terms() const { return terms_; }
  [[nodiscard]] Index index_of(int m, int k, int part) const { return start(m) + 2 * k + part; }
  S& operator[](Index i) { return terms_[i]; }

  /// That of each term. The sines of m = 0, which are zeros, stand as cosines.
  [[nodiscard]] std::vector<Mode> modes() const {
    std::vector<Mode> all;
    for (int m = 0; m < rows_; ++m) {
      for (int k = 0; k < length(m); ++k) {
        all.insert(all.end(), {{m + 2 * k, m}, {m + 2 * k, -m}});
      }
    }
    return all;
  }

  void differentiate(bool by_y) {
    Terms<S> sums(terms_.size());
    sums.swap(terms_);
    for (int m = 0; m < rows_; ++m) {
      for (Index i = start(m + 1) - 1; i - 2 >= start(m); --i) {
        sums[i - 2] += sums[i];
      }
    }
    const S zero = to_scalar<S>(0);
    for (int m = 0; m < rows_; ++m) {
      const int upper = length(m + 1);
      const int lower = m > 0 ? length(m - 1) - 1 : 0;
      for (int k = 0; k < lesser(length(m), greater(upper, lower)); ++k) {
        const auto above = [&](int part) {
          return k < upper ? sums[index_of(m + 1, k, part)] : zero;
        };
        const auto below = [&](int part) {
          return k < lower ? sums[index_of(m - 1, k + 1, part)] : zero;
        };
        // m = 0 stands for both its signs.
        const S cosine_below = m == 1 ? S(below(0) + below(0)) : below(0);
        const S n = to_scalar<S>(m + 2 * k + 1);
        terms_[index_of(m, k, 0)] =
            n * (by_y ? S(above(1) - below(1)) : S(above(0) + cosine_below));
        if (m > 0) {
          terms_[index_of(m, k, 1)] =
              n * (by_y ? S(cosine_below - above(0)) : S(above(1) + below(1)));
        }
      }
    }
  }

 private:
  [[nodiscard]] Index start(int m) const { return starts_.data()[m]; }
  [[nodiscard]] int length(int m) const { return static_cast<int>((start(m + 1) - start(m)) / 2); }

  /// Returns the number of terms.
  template <class C>
  Index lay_out(const Schedule<C>& schedule, int order) {
    Index* const ends = starts_.data() + 1;  // at first, the lengths
    for (Index c = 0; c < schedule.chain_count; ++c) {
      const Chain& chain = schedule.chains[c];
      for (int m = greater(chain.m - order, 0); m <= chain.m + order; ++m) {
        ends[m] = greater<Index>(ends[m], schedule.length_of(chain) + 1 - greater(m - chain.m, 0));
      }
    }
    long long count = 0;
    for (int m = 0; m <= rows_; ++m) {
      count += ends[m];
      ends[m] = static_cast<Index>(2 * count);
    }
    check_limit(list_limit, count);
    return ends[rows_];
  }

  int rows_;
  std::vector<Index> starts_;
  Terms<S> terms_;
};

/// Whether a mode has room for a monomial that this derivative does not wipe out. Its powers of y
/// are odd if it is a sine, and else even; and those of x and y add up to n, n - 2, and so on.
inline bool survives_derivative(Mode mode, int by_x, int by_y) {
  const int y_power = by_y + (by_y + (mode.m < 0 ? 1 : 0)) % 2;
  return mode.n - y_power >= by_x;
}

template <int Dx, int Dy, class T, class B, class S = ScalarOf<T>>
Vector<S> differentiated(const Surface<T, B>& whole, Dropped dropped) {
  const auto survives = [](Mode mode) { return survives_derivative(mode, Dx, Dy); };
  const auto find_sensitivity = [&] {
    return whole.part(survives).sensitivity_of_derivative(Dx + Dy);
  };
  if (whole.basis.obscuration() > 0) {
    return resampled<Dx, Dy>(whole.part(survives), dropped, S(1), S(0), S(0), find_sensitivity);
  }
  DiscSurface<S> surface(whole.schedule(), Dx + Dy);
  whole.each_mode([&](int m, int k, int part, Index column, const S& scale) {
    if (survives({m + 2 * k, part == 0 ? m : -m})) {
      surface[surface.index_of(m, k, part)] += whole.terms[column] * scale;
    }
  });
  for (int order = 0; order < Dx + Dy; ++order) {
    surface.differentiate(order >= Dx);
  }

  Terms<S> result(whole.terms.size());
  Terms<S> left = surface.terms();  // so a repeated mode gets its term once
  whole.each_mode([&](int m, int k, int part, Index column, const S& scale) {
    S& term = left[surface.index_of(m, k, part)];
    result[column] = term / scale;
    term = to_scalar<S>(0);
  });
  if (dropped == Dropped::refuse &&
      !std::all_of(left.data(), left.data() + left.size(), is_zero<S>)) {
    require_room_in<S>(whole.basis,
                       {surface.terms(), surface.modes(), Norm::peak, whole.schedule().degree},
                       find_sensitivity);
  }
  return std::move(result).vector();
}

}  // namespace zernix::detail::inline ZERNIX_ISA
