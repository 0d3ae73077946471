// The series of any chords, from the surface's values at their nodes. Those are scattered points
// for the plan's own kernels, so every list and aperture is served, in O(degree modes) for each.
//
// The nodes lie in pairs at +-y, where the t of chords/chebyshev.hpp is at one of Chebyshev's
// nodes. There E and t O are the even and the odd half of a series in the T_k(t), which are
// orthogonal.
#pragma once

#include <zernix/detail/chords/group.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// chords/pass.hpp lists what a method has.
template <class W>
class NodeMethod {
  using S = typename W::Scalar;

 public:
  static constexpr int usual_terms = 192;
  static constexpr int adjoint_terms = most_chord_terms;

  NodeMethod(const ChordJob<S>& job, int output, int room)
      : job_(job),
        pairs_(pairs_for(job.tables.schedule.degree)),
        first_output_(output),
        outputs_(lesser(job.outputs - output, room / (2 * pairs_))) {
    for (int pair = 0; pair < pairs_; ++pair) {
      nodes_[pair] = cosine(2 * pair + 1);
    }
  }

  [[nodiscard]] int outputs() const { return outputs_; }
  [[nodiscard]] int pairs() const { return pairs_; }

  /// It holds every pixel that counts as inside, even of a line that only touches the rim.
  [[nodiscard]] Chord chord_at(double x) const {
    const double obscuration = job_.tables.schedule.obscuration;
    const double inner = greater((obscuration - x) * (obscuration + x), 0.0);
    return {inner, half_chord_squared(x) - inner + 0x1p-48};
  }

  /// The values at +y and -y take the places of a pair's terms.
  ZERNIX_NOINLINE void find(const LineGroup<S>& group, S* terms) const {
    with_nodes(group, [&](const auto& nodes) { job_.sum(nodes, first_output_, outputs_, terms); });
    for (int o = 0; o < outputs_; ++o, terms += 2 * pairs_ * group.stride) {
      // One value is set aside, so that a constant stays exact.
      Array<S, LineGroup<S>::most_lines> level;
      copy_run(terms, 1, group.stride, level.items, 1);
      each_pair(group, terms, [&](Index line, const W& ratio, W& first, W& second) {
        const W above = first - W::load(&level[line]);
        const W below = second - W::load(&level[line]);
        first = above + below;
        second = (above - below) * ratio;
      });
      transform(terms, group.stride, true);
      Vectors<W>::add(terms, S(1), level.items, group.stride);
    }
  }

  ZERNIX_NOINLINE void absorb(const LineGroup<S>& group, S* terms) const {
    transform(terms, group.stride, false);
    each_pair(group, terms, [&](Index /*line*/, const W& ratio, W& first, W& second) {
      const W odd = second * ratio;
      second = first - odd;
      first = first + odd;
    });
    with_nodes(group, [&](const auto& nodes) { job_.adjoint(nodes, terms); });
  }

  void finish() const {}

 private:
  /// Of an angle in steps of which 2 pairs make a quarter turn.
  [[nodiscard]] S cosine(int angle) const {
    constexpr double quarter_turn = 1.5707963267948966;
    return static_cast<S>(std::sin(quarter_turn * (2 * pairs_ - angle) / (2 * pairs_)));
  }

  /// The y of a pair, from the chord as the kernel will see it: y^2 = (2 u - offset) / scale.
  [[nodiscard]] W height(const LineGroup<S>& group, Index line, Index pair) const {
    const W t = W::constant(nodes_[pair]);
    const W shift = number<W>(-2) - W::load(&group.offset[line]);
    return square_root(mul_add(t, number<W>(4) * t, shift) / W::load(&group.scale[line]));
  }

  template <class Body>
  void with_nodes(const LineGroup<S>& group, const Body& body) const {
    const auto produce = [&](bool along, Index first, Index count, S* to) {
      for (Index i = first / W::width * W::width; i < first + count; i += W::width) {
        const Index node = i / group.stride;
        const Index line = i % group.stride;
        Array<S, W::width> places;
        if (along) {
          (height(group, line, node / 2) * number<W>(node % 2 == 0 ? 1 : -1)).store(places.items);
        } else {
          for (int j = 0; j < W::width; ++j) {
            places[j] = static_cast<S>(group.places[line + j]);
          }
        }
        const Index start = greater(i, first);
        Vectors<W>::copy(to + (start - first), &places[start - i],
                         lesser(i + W::width, first + count) - start);
      }
    };
    with_axes<S>(job_.lines, 2 * pairs_ * group.stride, produce, body);
  }

  /// Has body(line, t / y, first, second) change each vector of each pair.
  template <class Body>
  void each_pair(const LineGroup<S>& group, S* terms, const Body& body) const {
    for (int pair = 0; pair < pairs_; ++pair, terms += 2 * group.stride) {
      for (Index line = 0; line < group.stride; line += W::width) {
        W first = W::load(terms + line);
        W second = W::load(terms + group.stride + line);
        body(line, W::constant(nodes_[pair]) / height(group, line, pair), first, second);
        first.store(terms + line);
        second.store(terms + group.stride + line);
      }
    }
  }

  /// From the pairs' sums and differences to the series, or else the transpose, in place.
  ZERNIX_NOINLINE void transform(S* terms, Index stride, bool to_series) const {
    Array<S, most_chord_terms + 1> cosines;
    for (int angle = 0; angle <= 2 * pairs_; ++angle) {
      cosines[angle] = angle % 2 == 1 ? nodes_[angle / 2] : cosine(angle);
    }
    // T_k at a pair's t, over the sum of its squares at all nodes.
    const auto weight = [&](int k, int pair) {
      const int half_turn = 4 * pairs_;
      const int angle = absolute((k * (2 * pair + 1) + half_turn) % (2 * half_turn) - half_turn);
      return (angle <= 2 * pairs_ ? cosines[angle] : -cosines[half_turn - angle]) /
             static_cast<S>(k == 0 ? 2 * pairs_ : pairs_);
    };
    for (int part = 0; part < 2; ++part, terms += stride) {
      alignas(64) Array<S, most_chord_terms / 2 * 64 / sizeof(S)> given;
      copy_matrix<S>({terms, stride, pairs_, 1, 2 * stride},
                     {given.items, stride, pairs_, 1, stride});
      for (int row = 0; row < pairs_; ++row) {
        Array<S, most_chord_terms / 2> weights;
        for (int i = 0; i < pairs_; ++i) {
          weights[i] = to_series ? weight(2 * row + part, i) : weight(2 * i + part, row);
        }
        for (Index line = 0; line < stride; line += W::width) {
          W sum = number<W>(0);
          for (int i = 0; i < pairs_; ++i) {
            sum = mul_add(W::constant(weights[i]), W::load(&given[i * stride + line]), sum);
          }
          sum.store(terms + 2 * row * stride + line);
        }
      }
    }
  }

  const ChordJob<S>& job_;
  int pairs_;
  int first_output_;
  int outputs_;
  Array<S, most_chord_terms / 2> nodes_;  // the t of each pair
};

}  // namespace zernix::detail::inline ZERNIX_ISA
