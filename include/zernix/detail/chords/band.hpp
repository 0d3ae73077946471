// A surface's coefficients in Koornwinder's basis, for as many k as fit the stack.
//
// The change from Zernike's basis keeps the degree n. Mode (n, n - 2 s) has Q_k(s) times the share
// that mode (n, n) has of polynomial (n, k); cosines reach the even k, and sines the odd. Q_k is
// Hahn's polynomial on s = 0, ..., n with equal weights, and Q_k(0) = 1. It obeys
//     F(s) = F(s - 1) + k (k + 1) Q_k(s),    Q_k(s + 1) = Q_k(s) + F(s) / ((s + 1) (s - n)),
// which is stable as far as the middle. So the change needs no table of n^3 numbers.
#pragma once

#include <zernix/detail/chords/degrees.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// D are lanes of double.
template <class D, class S>
class Band {
  using Pair = typename Degrees<S>::Pair;

 public:
  Band(const Degrees<S>& degrees, const KoornwinderTables& tables, double* room, Index capacity)
      : degrees_(degrees),
        tables_(tables),
        room_(room),
        capacity_(capacity),
        strip_((degrees.degree() + 1) * whole_strip <= capacity ? whole_strip : D::width) {}

  /// A strip is a vector of even k and one of odd k, for each n from its first k on. Where that
  /// would not fit, which only a sum may ask, it has half of each.
  [[nodiscard]] int strip() const { return strip_; }

  [[nodiscard]] int first() const { return first_; }
  [[nodiscard]] int end() const { return end_; }

  /// The coefficient of (k, k). That of each higher n is strip() further on.
  [[nodiscard]] double* of(int k) const {
    double* start = room_;
    int before = first_;
    for (; before + strip_ <= k; before += strip_) {
      start += size_of_strip(before);
    }
    return start + (k - before) * strip_ + k % 2 * (strip_ / 2) + (k - before) / 2;
  }

  /// Holds the job's coefficients, from this k on.
  void load(int first) {
    move_to(first);
    degrees_.read(first_, [&](int n, const Pair* pairs) {
      each_strip(n, [&](int k, double* to) ZERNIX_ALWAYS_INLINE {
        D even = number<D>(0);
        D odd = even;
        each_mode(n, k, [&](int m, const D& of_cosine, const D& of_sine) ZERNIX_ALWAYS_INLINE {
          even = mul_add(D::constant(pairs[m].cosine), of_cosine, even);
          odd = mul_add(D::constant(pairs[m].sine), of_sine, odd);
        });
        if (strip_ == whole_strip) [[likely]] {
          even.store(to);
          odd.store(to + D::width);
        } else {
          Array<double, whole_strip> halves;
          even.store(halves.items);
          odd.store(halves.items + D::width / 2);
          D::load(halves.items).store(to);
        }
      });
    });
  }

  /// Holds zeros, from this k on.
  void clear(int first) { Vectors<D>::clear(room_, move_to(first)); }

  /// The transpose of load(): it adds to the job's result.
  void unload() const {
    degrees_.write(first_, [&](int n, Pair* pairs) {
      for (int m = n; m >= 0; m -= 2) {
        pairs[m] = {};
      }
      each_strip(n, [&](int k, const double* from) ZERNIX_ALWAYS_INLINE {
        const D even = D::load(from);
        const D odd = D::load(from + D::width);
        each_mode(n, k, [&](int m, const D& of_cosine, const D& of_sine) ZERNIX_ALWAYS_INLINE {
          const Array<double, 2> sums = sums_of(even * of_cosine, odd * of_sine);
          pairs[m].cosine += sums[0];
          pairs[m].sine += sums[1];
        });
      });
    });
  }

 private:
  static constexpr int whole_strip = 2 * D::width;

  [[nodiscard]] Index size_of_strip(int k) const {
    return Index{degrees_.degree() + 1 - k} * strip_;
  }

  /// Returns how much of the room that takes.
  Index move_to(int first) {
    Index size = 0;
    for (first_ = end_ = first;
         end_ <= degrees_.degree() && size + size_of_strip(end_) <= capacity_; end_ += strip_) {
      size += size_of_strip(end_);
    }
    end_ = lesser(end_, degrees_.degree() + 1);
    return size;
  }

  /// Calls body(its first k, its numbers) for each strip that degree n has.
  template <class Body>
  ZERNIX_ALWAYS_INLINE void each_strip(int n, const Body& body) const {
    double* start = room_;
    for (int k = first_; k < end_ && k <= n; k += strip_) {
      body(k, start + Index{n - k} * strip_);
      start += size_of_strip(k);
    }
  }

  /// Calls body(m, the shares of its cosine mode, those of its sine mode).
  template <class Body>
  ZERNIX_ALWAYS_INLINE void each_mode(int n, int k, const Body& body) const {
    static constexpr Array<double, 8> evens{{0, 2, 4, 6, 8, 10, 12, 14}};
    Array<D, 2> eigenvalue;
    Array<D, 2> share;
    Array<D, 2> flux;
    unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
      const D own = D::load(evens.items) + number<D>(k + part);
      eigenvalue[part] = mul_add(own, own, own);
      share[part] = D::load(tables_.shares + (2 * n + part) * tables_.stride + k / 2);
      flux[part] = number<D>(0);
    });
    body(n, share[0], share[1]);
    for (int s = 1; 2 * s <= n; ++s) {
      const D factor = D::constant(1.0 / (s * (s - 1 - n)));
      unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
        flux[part] = mul_add(eigenvalue[part], share[part], flux[part]);
        share[part] = mul_add(flux[part], factor, share[part]);
      });
      body(n - 2 * s, share[0], share[1]);
    }
  }

  const Degrees<S>& degrees_;
  const KoornwinderTables& tables_;
  double* room_;
  Index capacity_;
  int strip_;
  int first_ = -1;  // before it holds any
  int end_ = -1;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
