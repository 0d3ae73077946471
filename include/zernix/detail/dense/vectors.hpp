// Operations on contiguous vectors, in lanes W.
//
// This folder holds the little dense algebra that zernix needs; docs/design.md says why that is not
// Eigen's.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include <zernix/detail/base/views.hpp>
#include <zernix/detail/numbers/single.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
S root_of(const S& x) {
  return square_root(Single<S>{x}).v;
}

template <class S>
S size_of(const S& x) {
  return magnitude(Single<S>{x}).v;
}

template <class W>
struct Vectors {
  using S = typename W::Scalar;

  ZERNIX_NOINLINE static S dot(const S* x, const S* y, Index size) {
    W even = number<W>(0);
    W odd = even;
    Index i = 0;
    for (; i + 2 * W::width <= size; i += 2 * W::width) {
      even = mul_add(W::load(x + i), W::load(y + i), even);
      odd = mul_add(W::load(x + i + W::width), W::load(y + i + W::width), odd);
    }
    if (i + W::width <= size) {
      even = mul_add(W::load(x + i), W::load(y + i), even);
      i += W::width;
    }
    S rest(0.0);
    for (; i < size; ++i) {
      rest += x[i] * y[i];
    }
    return rest + (even + odd).sum().v;
  }

  /// y += factor x.
  ZERNIX_NOINLINE static void add(S* y, S factor, const S* x, Index size) {
    const W lanes = W::broadcast({factor});
    Index i = 0;
    for (; i + W::width <= size; i += W::width) {
      mul_add(lanes, W::load(x + i), W::load(y + i)).store(y + i);
    }
    for (; i < size; ++i) {
      y[i] += factor * x[i];
    }
  }

  /// to = x y, entry by entry. They may be the same.
  ZERNIX_NOINLINE static void multiply(S* to, const S* x, const S* y, Index size) {
    Index i = 0;
    for (; i + W::width <= size; i += W::width) {
      (W::load(x + i) * W::load(y + i)).store(to + i);
    }
    for (; i < size; ++i) {
      to[i] = x[i] * y[i];
    }
  }

  /// multiply(), which also gives the dot product of the result with y.
  ZERNIX_NOINLINE static S weigh(S* to, const S* x, const S* y, Index size) {
    W lanes = number<W>(0);
    Index i = 0;
    for (; i + W::width <= size; i += W::width) {
      const W value = W::load(y + i);
      const W product = W::load(x + i) * value;
      product.store(to + i);
      lanes = mul_add(product, value, lanes);
    }
    S total = lanes.sum().v;
    for (; i < size; ++i) {
      const S product = x[i] * y[i];
      total += product * y[i];
      to[i] = product;
    }
    return total;
  }

  /// multiply(), but under a weight of zero y may hold anything.
  static void mask(S* to, const S* weights, const S* y, Index size) {
    const auto step = [&]<class Lanes>(const Lanes& zero, Index i) ZERNIX_ALWAYS_INLINE {
      const Lanes weight = Lanes::load(weights + i);
      (weight * select(zero < weight, Lanes::load(y + i), zero)).store(to + i);
    };
    Index i = 0;
    for (; i + W::width <= size; i += W::width) {
      step(number<W>(0), i);
    }
    for (; i < size; ++i) {
      step(number<typename W::One>(0), i);
    }
  }

  /// to = x - y, likewise.
  ZERNIX_NOINLINE static void subtract(S* to, const S* x, const S* y, Index size) {
    Index i = 0;
    for (; i + W::width <= size; i += W::width) {
      (W::load(x + i) - W::load(y + i)).store(to + i);
    }
    for (; i < size; ++i) {
      to[i] = x[i] - y[i];
    }
  }

  ZERNIX_NOINLINE static void scale(S* x, S factor, Index size) {
    Index i = 0;
    for (; i + W::width <= size; i += W::width) {
      (W::load(x + i) * W::broadcast({factor})).store(x + i);
    }
    for (; i < size; ++i) {
      x[i] *= factor;
    }
  }

  static void fill(S* x, const S value, Index size) {
    for (Index i = 0; i < size && size < W::width; ++i) {
      x[i] = value;
    }
    for (Index i = 0; i < size && size >= W::width; i += W::width) {
      W::broadcast({value}).store(x + lesser(i, size - W::width));
    }
  }

  /// For runs too short for memcpy.
  static void copy(S* to, const S* x, Index size) {
    for (Index i = 0; i < size && size < W::width; ++i) {
      to[i] = x[i];
    }
    for (Index i = 0; i < size && size >= W::width; i += W::width) {
      const Index index = lesser(i, size - W::width);
      W::load(x + index).store(to + index);
    }
  }

  ZERNIX_NOINLINE static void clear(S* x, Index size) { fill(x, S(0.0), size); }

  static S sum(const S* x, Index size) {
    W lanes = number<W>(0);
    Index i = 0;
    for (; i + W::width <= size; i += W::width) {
      lanes = lanes + W::load(x + i);
    }
    S total = lanes.sum().v;
    for (; i < size; ++i) {
      total += x[i];
    }
    return total;
  }

  static S largest(const S* x, Index size) {
    S most(0.0);
    for (Index i = 0; i < size; ++i) {
      most = greater(most, size_of(x[i]));
    }
    return most;
  }

  /// The Euclidean norm, also where the squares would leave the range of S.
  ZERNIX_NOINLINE static S norm(const S* x, Index size) {
    S squares = dot(x, x, size);
    if (is_finite(squares) && squares > smallest_safe()) {
      return root_of(squares);
    }
    const S unit = largest(x, size);
    if (!is_finite(unit) || unit == 0) {
      return root_of(squares);
    }
    squares = S(0.0);
    for (Index i = 0; i < size; ++i) {
      const S part = in_order(S(x[i] / unit));
      squares += part * part;
    }
    return unit * in_order(root_of(squares));
  }

  /// Makes a norm that of one more entry too.
  static void extend(S& length, const S& entry) {
    const Array<S, 2> parts{{length, entry}};
    length = norm(parts.items, 2);
  }

  /// Below this, a sum may have lost digits to underflow.
  static S smallest_safe() {
    return (std::numeric_limits<S>::min)() / std::numeric_limits<S>::epsilon();
  }

  /// Whether products of four such numbers stay in range.
  static bool is_moderate(const S& x) {
    const S least = root_of(root_of(smallest_safe()));
    return is_finite(x) && x > least && x * least < 1;
  }

  /// Numbers from 1/2 to 3/2 in size, of either sign, with no pattern that a matrix is likely to
  /// share.
  static void fill_probe(S* x, Index size) {
    std::uint64_t state = 0;
    for (Index i = 0; i < size; ++i) {
      state = state * 6364136223846793005U + 1442695040888963407U;
      const double even = static_cast<double>(state >> 40) * 0x1p-23 - 1;
      x[i] = S(even + (even < 0 ? -0.5 : 0.5));
    }
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
