// The kernel of the chords: from a line's series to its pixels, and the transpose.
//
// With y along the line, the surface is E + y O, where both are polynomials in y^2. So one
// evaluation serves a pixel and its mirror image, and one series both halves of an annulus's chord.
// With u in [-1, 1] on the chord, E has the terms T_i(u), and O has V_i(u) = T_(2i+1)(t) / t, where
// u = T_2(t). Both obey f_(i+1) = 2 u f_i - f_(i-1), and V_1 = 2 u - 1.
#pragma once

#include <cstdint>

#include <zernix/detail/base/views.hpp>
#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Those of neighbouring lines lie side by side, in each of these arrays.
template <class S>
struct ChordSeries {
  S* terms;  // E's and O's in turn, `stride` apart
  Index stride;
  int pairs;       // at least 2
  const S* scale;  // 2 u = scale y^2 + offset
  const S* offset;

  [[nodiscard]] ChordSeries from(Index line) const {
    return {terms + line, stride, pairs, scale + line, offset + line};
  }
};

/// Neighbouring pixels, and their mirror images at -y.
template <class Number>
struct PixelRun {
  Number* pixels;
  Index count;
  Number* mirror;  // that of the first pixel; or null
  Index ahead;     // how far on a later run is likely to lie

  /// Along a line, a run may be its own mirror image. Then its first half stands for it.
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Index needed() const {
    return mirror == pixels + count - 1 ? (count + 1) / 2 : count;
  }
};

template <class W>
class Chebyshev {
  using S = typename W::Scalar;

 public:
  /// Draws a run of one line, at these y. Its mirror image runs backwards.
  ZERNIX_ALWAYS_INLINE static void draw_along(const ChordSeries<S> series, const S* places,
                                              const PixelRun<S> run) {
    cover<W::registers == 32 ? 4 : 3>(
        run.needed(), run.count, 0,
        [&]<class L, int U>(Shape<L, U>, Index i, Index /*fresh*/) ZERNIX_ALWAYS_INLINE {
          const auto y = [&](int u)
                             ZERNIX_ALWAYS_INLINE { return L::load(places + i + u * L::width); };
          const auto read = [](const S* from, int /*u*/)
                                ZERNIX_ALWAYS_INLINE { return L::constant(*from); };
          clenshaw<L, U>(series, y, read,
                         [&](int u, const L& even, const L& odd) ZERNIX_ALWAYS_INLINE {
                           const Index at = i + u * L::width;
                           put(mul_add(y(u), odd, even), run.pixels + at, run.ahead);
                           if (run.mirror != nullptr) {
                             put(reversed(mul_add(-y(u), odd, even)),
                                 run.mirror + 1 - at - L::width, run.ahead);
                           }
                         });
        });
  }

  /// Draws one pixel of each line, with the same bits.
  ZERNIX_ALWAYS_INLINE static void draw_across(const ChordSeries<S> series, S place,
                                               const PixelRun<S> run) {
    const auto behind =
        static_cast<Index>(reinterpret_cast<std::uintptr_t>(series.terms) / sizeof(S) % W::width);
    cover<2>(run.count, run.count, behind > 0 && run.count > 4 * W::width ? W::width - behind : 0,
             [&]<class L, int U>(Shape<L, U>, Index i, Index /*fresh*/) ZERNIX_ALWAYS_INLINE {
               const auto y = [&](int /*u*/) ZERNIX_ALWAYS_INLINE { return L::constant(place); };
               const auto read = [&](const S* from, int u) ZERNIX_ALWAYS_INLINE {
                 return L::load(from + i + u * L::width);
               };
               clenshaw<L, U>(series, y, read,
                              [&](int u, const L& even, const L& odd) ZERNIX_ALWAYS_INLINE {
                                const Index at = i + u * L::width;
                                put(mul_add(y(u), odd, even), run.pixels + at, run.ahead);
                                if (run.mirror != nullptr) {
                                  put(mul_add(-y(u), odd, even), run.mirror + at, -run.ahead);
                                }
                              });
             });
  }

  /// The same for all lines of the series in four rows, which share their loads as mirror images
  /// do.
  ZERNIX_NOINLINE static void draw_four_rows(const ChordSeries<S>& given, const Array<S, 4> places,
                                             S* pixels, Index stride) {
    const ChordSeries<S> series = given;
    for (Index i = 0; i < series.stride; i += W::width) {
      const auto y = [&](int u) ZERNIX_ALWAYS_INLINE { return W::constant(places[u]); };
      const auto read = [&](const S* from, int /*u*/)
                            ZERNIX_ALWAYS_INLINE { return W::load(from + i); };
      clenshaw<W, 4>(series, y, read, [&](int u, const W& even, const W& odd) ZERNIX_ALWAYS_INLINE {
        put(mul_add(y(u), odd, even), pixels + u * stride + i, 4 * stride);
      });
    }
  }

  /// The transpose of draw_along(). It adds term k to the vector at sums + k * width, where some
  /// lane of each will do.
  ZERNIX_ALWAYS_INLINE static void add_moments(const ChordSeries<S> series, const S* places,
                                               const PixelRun<const S> run, S* sums) {
    const Index mirrored =
        run.needed() < run.count || run.mirror == run.pixels ? run.count / 2 : run.count;
    cover<3>(run.needed(), run.count, 0,
             [&]<class L, int U>(Shape<L, U>, Index i, Index fresh) ZERNIX_ALWAYS_INLINE {
               const bool is_whole = i == fresh && i + U * L::width <= mirrored;
               Array<L, U> twice;
               Array<Array<L, U>, 2> older;  // the recurrence runs on the products with the data
               Array<Array<L, U>, 2> newer;
               unroll<U>([&](int u) ZERNIX_ALWAYS_INLINE {
                 const Index at = i + u * L::width;
                 const L y = L::load(places + at);
                 L near = get<L>(run.pixels + at, run.ahead);
                 L far = run.mirror ? reversed(get<L>(run.mirror + 1 - at - L::width, run.ahead))
                                    : number<L>(0);
                 if (!is_whole) {
                   near = between(near, fresh - at, run.needed() - at);
                   far = between(far, fresh - at, mirrored - at);
                 }
                 twice[u] = mul_add(y * y, L::constant(*series.scale), L::constant(*series.offset));
                 older[0][u] = near + far;
                 older[1][u] = (near - far) * y;
                 newer[0][u] = older[0][u] * (twice[u] * L::constant(S(0.5)));
                 newer[1][u] = older[1][u] * (twice[u] - number<L>(1));
               });
               S* to = sums;
               add_pair(older, to);
               add_pair(newer, to);
               const auto step = [&](auto& next, const auto& last) ZERNIX_ALWAYS_INLINE {
                 unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
                   unroll<U>([&](int u) ZERNIX_ALWAYS_INLINE {
                     next[part][u] = mul_add(twice[u], last[part][u], -next[part][u]);
                   });
                 });
                 add_pair(next, to);
               };
               for (int left = series.pairs - 2; left > 0; left -= 2) {
                 step(older, newer);
                 if (left == 1) {
                   break;
                 }
                 step(newer, older);
               }
             });
  }

 private:
  /// U vectors of lanes L.
  template <class L, int U>
  struct Shape {};

  /// Calls body(shape, first pixel, first that no earlier call had) until `count` are covered.
  /// Blocks overlap rather than pass the first `room`. A sum may ask them to start again at
  /// `aligned`.
  template <int Longest, class Body>
  ZERNIX_ALWAYS_INLINE static void cover(Index count, Index room, Index aligned, const Body& body) {
    constexpr Index width = W::width;
    Index i = 0;
    if constexpr (width > 1) {
      for (; room < width && i < count; ++i) {
        body(Shape<typename W::One, 1>{}, i, i);
      }
    }
    while (i < count) {
      if constexpr (Longest > 2) {
        for (; i >= aligned && count - i >= Longest * width; i += Longest * width) {
          body(Shape<W, Longest>{}, i, i);
        }
      }
      for (; i >= aligned && room >= 2 * width && count - i > width; i += 2 * width) {
        body(Shape<W, 2>{}, lesser(i, room - 2 * width), i);
      }
      if (i < count) {
        body(Shape<W, 1>{}, lesser(i, room - width), i);
        i = i < aligned ? aligned : i + width;
      }
    }
  }

  /// Calls take(u, E, O) for each vector. b_i = a_i + 2 u b_(i+1) - b_(i+2).
  template <class L, int U, class Place, class Read, class Take>
  ZERNIX_ALWAYS_INLINE static void clenshaw(const ChordSeries<S>& series, const Place& y,
                                            const Read& read, const Take& take) {
    const S* terms = series.terms + 2 * (series.pairs - 1) * series.stride;
    Array<L, U> twice;
    Array<Array<L, U>, 2> older;
    Array<Array<L, U>, 2> newer;
    unroll<U>([&](int u) ZERNIX_ALWAYS_INLINE {
      twice[u] = mul_add(y(u) * y(u), read(series.scale, u), read(series.offset, u));
      unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
        older[part][u] = number<L>(0);
        newer[part][u] = read(terms + part * series.stride, u);
      });
    });
    const auto step = [&](auto& next, const auto& last, const auto& before) ZERNIX_ALWAYS_INLINE {
      terms -= 2 * series.stride;
      unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
        unroll<U>([&](int u) ZERNIX_ALWAYS_INLINE {
          const L term = read(terms + part * series.stride, u);
          next[part][u] = mul_add(twice[u], last[part][u], term - before[part][u]);
        });
      });
    };
    if (series.pairs % 2 == 1) {  // so that the rest go in twos, and no register is copied
      const auto zeros = older;
      older = newer;
      step(newer, older, zeros);
    }
    while (terms != series.terms + 2 * series.stride) {
      step(older, newer, older);
      step(newer, older, newer);
    }
    terms = series.terms;
    unroll<U>([&](int u) ZERNIX_ALWAYS_INLINE {
      take(u, mul_add(twice[u] * L::constant(S(0.5)), newer[0][u], read(terms, u) - older[0][u]),
           mul_add(twice[u] - number<L>(1), newer[1][u],
                   read(terms + series.stride, u) - older[1][u]));
    });
  }

  template <class L, int U>
  ZERNIX_ALWAYS_INLINE static void add_pair(const Array<Array<L, U>, 2>& products, S*& sums) {
    unroll<2>([&](int part) ZERNIX_ALWAYS_INLINE {
      L total = products[part][0];
      unroll<U - 1>([&](int u) ZERNIX_ALWAYS_INLINE { total = total + products[part][u + 1]; });
      (L::load(sums) + total).store(sums);
      sums += W::width;
    });
  }

  /// Zeros, but for the lanes from `first` to `end`.
  template <class L>
  ZERNIX_ALWAYS_INLINE static L between(const L& values, Index first, Index end) {
    static constexpr Array<S, 16> counting{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}};
    const L lanes = L::load(counting.items);
    return select(both(L::constant(static_cast<S>(first - 1)) < lanes,
                       lanes < L::constant(static_cast<S>(end))),
                  values, number<L>(0));
  }

  template <class L>
  ZERNIX_ALWAYS_INLINE static L get(const S* from, [[maybe_unused]] Index ahead) {
    if constexpr (L::width > 1) {
      L::template prefetch<L::width>(from, ahead);
    }
    return L::load(from);
  }

  template <class L>
  ZERNIX_ALWAYS_INLINE static void put(const L& values, S* to, [[maybe_unused]] Index ahead) {
    if constexpr (L::width > 1) {
      L::template prefetch<L::width>(to, ahead);
    }
    values.store(to);
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
