// The series of the chords of a disc, in O(modes) for each, through Koornwinder's basis:
//     C_(n-k)^(k+1)(x) h^k P_k(y / h),    h^2 = 1 - x^2,
// with Gegenbauer's C and Legendre's P. One recurrence in x for each k gives a line's series in the
// P_k, which then becomes Chebyshev's. Odd terms leave one h to the y of the kernel, so no root is
// taken. The recurrences run in double, since h^k may be too small for float.
#pragma once

#include <zernix/detail/chords/band.hpp>
#include <zernix/detail/chords/group.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// D are lanes of double. chords/pass.hpp lists what a method has.
template <class W, class D>
class KoornwinderMethod {
  using S = typename W::Scalar;
  static constexpr int vectors = 4;
  using Block = Array<D, vectors>;

 public:
  static constexpr int usual_terms = koornwinder_adjoint_terms;
  static constexpr int adjoint_terms = koornwinder_adjoint_terms;

  KoornwinderMethod(const ChordJob<S>& job, int output, int /*room*/)
      : tables_(made_ready(job.tables.schedule, *job.tables.koornwinder)),
        degrees_(job, tables_, output),
        surface_(degrees_, tables_, room_.items, room_for(job)),
        moments_(degrees_, tables_, room_.items + koornwinder_capacity - room_for(job),
                 room_for(job)) {}

  [[nodiscard]] int outputs() const { return 1; }
  [[nodiscard]] int pairs() const { return pairs_for(degrees_.degree()); }

  /// The polynomials hold for any h^2 but zero, which a line that touches the rim has.
  [[nodiscard]] static Chord chord_at(double x) {
    const double length = half_chord_squared(x);
    return {0, length == 0 ? 0x1p-60 : length};
  }

  ZERNIX_NOINLINE void find(const LineGroup<S>& group, S* terms) {
    const Index strip = surface_.strip();
    for (int first = 0; first <= degrees_.degree(); first = surface_.end()) {
      if (surface_.first() != first) {
        surface_.load(first);
      }
      each_k(group, surface_,
             [&](Index line, int k, const Block& x, const Block& power) ZERNIX_ALWAYS_INLINE {
               const double* const own = surface_.of(k);
               Block sum = filled(0);
               ascend(k, x, power, [&](int j, const Block& values) ZERNIX_ALWAYS_INLINE {
                 unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE {
                   sum[u] = mul_add(D::constant(own[j * strip]), values[u], sum[u]);
                 });
               });
               store(sum, terms + k * group.stride + line, group.stride - line);
             });
    }
    const int found = greater(degrees_.degree() + 1, 0);
    Vectors<W>::clear(terms + found * group.stride, (2 * pairs() - found) * group.stride);
    change_polynomials(terms, group.stride, true);
  }

  ZERNIX_NOINLINE void absorb(const LineGroup<S>& group, S* terms) {
    change_polynomials(terms, group.stride, false);
    const Index strip = moments_.strip();
    for (int first = 0; first <= degrees_.degree(); first = moments_.end()) {
      if (moments_.first() != first) {
        finish();
        moments_.clear(first);
      }
      each_k(group, moments_,
             [&](Index line, int k, const Block& x, const Block& power) ZERNIX_ALWAYS_INLINE {
               double* const own = moments_.of(k);
               Block start = load(terms + k * group.stride + line, group.stride - line);
               unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE { start[u] = start[u] * power[u]; });
               ascend(k, x, start, [&](int j, const Block& values) ZERNIX_ALWAYS_INLINE {
                 own[j * strip] += ((values[0] + values[1]) + (values[2] + values[3])).sum().v;
               });
             });
    }
  }

  void finish() const {
    if (moments_.first() >= 0) {
      moments_.unload();
    }
  }

 private:
  static Index room_for(const ChordJob<S>& job) {
    return koornwinder_capacity / (job.verb == ChordVerb::residual ? 2 : 1);
  }

  ZERNIX_ALWAYS_INLINE static Block filled(int value) {
    Block block;
    unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE { block[u] = number<D>(value); });
    return block;
  }

  /// Calls body(line, k, x, h^k) for each block of lines and each k of the band. An odd k has the
  /// power before it. One that could never grow back into view is zero, and so is never subnormal.
  template <class Body>
  ZERNIX_ALWAYS_INLINE static void each_k(const LineGroup<S>& group, const Band<D, S>& band,
                                          const Body& body) {
    for (Index line = 0; line < group.stride; line += vectors * D::width) {
      Block x;
      Block square;
      Block power = filled(1);
      unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE {
        x[u] = D::load(&group.places[line + u * D::width]);
        square[u] = (number<D>(1) - x[u]) * (number<D>(1) + x[u]);
        square[u] =
            select(magnitude(square[u]) < D::constant(0x1p-60), D::constant(0x1p-60), square[u]);
      });
      for (int k = 0; k < band.end(); ++k) {
        if (k >= band.first()) {
          body(line, k, x, power);
        }
        if (k % 2 == 1) {
          unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE {
            const D next = power[u] * square[u];
            power[u] = select(magnitude(next) < D::constant(0x1p-600), number<D>(0), next);
          });
        }
      }
    }
  }

  /// Calls take(j, start * p_j) for each j that k has: see kernels/koornwinder_tables.hpp.
  template <class Take>
  ZERNIX_ALWAYS_INLINE void ascend(int k, const Block& x, const Block& start,
                                   const Take& take) const {
    const double* const steps = tables_.steps + 2 * k * tables_.stride;
    const int last = degrees_.degree() - k;
    Block older = filled(0);
    Block newer;  // a copy of the whole would go through memory, in halves
    unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE { newer[u] = start[u]; });
    take(0, newer);
    for (int j = 0; j < last; ++j) {
      unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE {
        const D next = mul_add(D::constant(steps[j]) * x[u], newer[u], -older[u]);
        older[u] = newer[u];
        newer[u] = next;
      });
      take(j + 1, newer);
    }
  }

  /// From Legendre's series to Chebyshev's, or else the transpose, in place. With
  /// g_i = (2 i)! / (2^i i!)^2, P_k is the sum of g_i g_(k-i) T_|k-2i| over i = 0, ..., k.
  ZERNIX_NOINLINE void change_polynomials(S* terms, Index stride, bool to_chebyshev) const {
    static constexpr auto g = [] {
      Array<double, most_chord_terms> values{{1}};
      for (int i = 1; i < most_chord_terms; ++i) {
        values[i] = values[i - 1] * (2 * i - 1) / (2 * i);
      }
      return values;
    }();
    const int degree = degrees_.degree();
    for (int row = 0; row <= degree; ++row) {
      const int own = to_chebyshev ? row : degree - row;
      const int count = (degree - row) / 2 + 1;
      const Index step = (to_chebyshev ? 2 : -2) * stride;
      const auto change = [&]<int U>(Constant<U> /*vectors*/, S* at) ZERNIX_ALWAYS_INLINE {
        Array<W, U> sums;
        unroll<U>([&](int u) ZERNIX_ALWAYS_INLINE { sums[u] = number<W>(0); });
        for (int i = count; i-- > 0;) {
          const int k = to_chebyshev ? own + 2 * i : own;
          const W weight = W::constant(static_cast<S>(g[i] * g[k - i] * (k == 2 * i ? 1 : 2)));
          unroll<U>([&](int u) ZERNIX_ALWAYS_INLINE {
            sums[u] = mul_add(weight, W::load(at + i * step + u * W::width), sums[u]);
          });
        }
        unroll<U>([&](int u) ZERNIX_ALWAYS_INLINE { sums[u].store(at + u * W::width); });
      };
      Index line = 0;
      for (; line + 4 * W::width <= stride; line += 4 * W::width) {
        change(Constant<4>{}, terms + own * stride + line);
      }
      for (; line < stride; line += W::width) {
        change(Constant<1>{}, terms + own * stride + line);
      }
    }
  }

  /// As much of a block as there is room for.
  ZERNIX_ALWAYS_INLINE static void store(const Block& block, S* to, Index room) {
    unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE {
      if (u * D::width >= room) {
        return;
      }
      if constexpr (std::same_as<S, double>) {
        block[u].store(to + u * D::width);
      } else {
        Array<double, D::width> numbers;
        block[u].store(numbers.items);
        for (int i = 0; i < D::width; ++i) {
          to[u * D::width + i] = static_cast<S>(numbers[i]);
        }
      }
    });
  }

  ZERNIX_ALWAYS_INLINE static Block load(const S* from, Index room) {
    Block block = filled(0);
    unroll<vectors>([&](int u) ZERNIX_ALWAYS_INLINE {
      if (u * D::width >= room) {
        return;
      }
      if constexpr (std::same_as<S, double>) {
        block[u] = D::load(from + u * D::width);
      } else {
        Array<double, D::width> numbers;
        for (int i = 0; i < D::width; ++i) {
          numbers[i] = double{from[u * D::width + i]};
        }
        block[u] = D::load(numbers.items);
      }
    });
    return block;
  }

  const KoornwinderTables& tables_;
  Degrees<S> degrees_;
  alignas(64) Array<double, koornwinder_capacity> room_;
  Band<D, S> surface_;
  Band<D, S> moments_;  // a residual has both at once
};

}  // namespace zernix::detail::inline ZERNIX_ISA
