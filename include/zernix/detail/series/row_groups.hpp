// A series on the torus at a single point in float or double, where vectors have no other points to
// hold. They take the sums of several rows at once instead, each row in a lane of its own.
#pragma once

#include <bit>
#include <cstdint>

#include <zernix/detail/kernels/torus_sum.hpp>
#include <zernix/detail/numbers/simd.hpp>

namespace zernix::detail {

/// A group has rows of one window and one part, since those of a symmetric field share their
/// harmonics. It has a vector of coefficients for each harmonic that any of its terms has, and
/// reads no others.
template <class S>
struct RowGroups {
  struct Member {
    int group;
    int lane;  // in its vector, plus the width for the sine part
  };

  struct Group {
    std::uint64_t harmonics;  // a bit for each
    S* coefficients;
  };

  TorusRows<S> torus;
  Member* members;  // by row
  Group* groups;
};

inline namespace ZERNIX_ISA {

template <class S>
class RowGroupBuilder {
  using Member = typename RowGroups<S>::Member;
  using Group = typename RowGroups<S>::Group;

 public:
  /// For vectors of this width.
  static RowGroups<S> build(const TorusRows<S>& torus, const S* coefficients, int width,
                            Arena& arena) {
    return RowGroupBuilder(torus, coefficients, width, arena).result_;
  }

 private:
  RowGroupBuilder(const TorusRows<S>& torus, const S* coefficients, int width, Arena& arena)
      : width_(width),
        result_{torus, arena.reserve<Member>(torus.row_count),
                arena.filled(torus.row_count, Group{0, nullptr})} {
    const int count = gather();
    Index size = 0;
    for (int g = 0; g < count; ++g) {
      size += std::popcount(result_.groups[g].harmonics) * width_;
    }
    S* next = arena.filled(size, S(0));
    for (int g = 0; g < count; ++g) {
      result_.groups[g].coefficients = next;
      next += std::popcount(result_.groups[g].harmonics) * width_;
    }
    for (int row = 0; row < torus.row_count; ++row) {
      const Group& group = result_.groups[result_.members[row].group];
      for (int i = torus.starts[row]; i < torus.starts[row + 1]; ++i) {
        const int vector = std::popcount(group.harmonics & (bit(torus.terms[i].harmonic) - 1));
        group.coefficients[vector * width_ + result_.members[row].lane % width_] +=
            coefficients[torus.terms[i].column];
      }
    }
  }

  static std::uint64_t bit(int harmonic) {
    static_assert(2 * harmonics_per_window <= 64);
    return std::uint64_t{1} << harmonic;
  }

  /// Puts each row in a group, in the order in which a sum meets them. Returns how many there are.
  int gather() {
    const Schedule<S>& schedule = result_.torus.schedule;
    int count = 0;
    for (int part = 0; part < 2; ++part) {
      int lane = 0;
      for (Index c = 0; c < schedule.chain_count; ++c) {
        const Chain& chain = schedule.chains[c];
        lane = c > 0 && chain.window == schedule.chains[c - 1].window ? lane : 0;
        for (Index tap = chain.first_tap; tap < chain.end_tap; ++tap) {
          if (const Index row = schedule.taps[tap].columns[part]; row >= 0) {
            count += lane == 0 ? 1 : 0;
            join(row, {count - 1, lane + part * width_});
            lane = (lane + 1) % width_;
          }
        }
      }
    }
    return count;
  }

  void join(Index row, Member member) {
    result_.members[row] = member;
    for (int i = result_.torus.starts[row]; i < result_.torus.starts[row + 1]; ++i) {
      result_.groups[member.group].harmonics |= bit(result_.torus.terms[i].harmonic);
    }
  }

  int width_;
  RowGroups<S> result_;
};

/// The sum, in the vectors that the groups were built for.
template <class V>
class RowGroupSum {
  using S = typename V::Scalar;
  using Group = typename RowGroups<S>::Group;

 public:
  template <class Derivatives>
  ZERNIX_ALWAYS_INLINE static Array<Single<S>, Derivatives::count> evaluate(
      const RowGroups<S>& rows, const Array<Single<S>, 3>& point) {
    using Sum = TorusSum<Single<S>, Request<Coordinates::toroidal, Derivatives>>;
    typename Sum::Harmonics harmonics;
    Array<Array<S, 2 * V::width>, Sum::layers> ready;  // the sums of each part's current group
    return Sum::over_rows(rows.torus, {{point}}, harmonics, [&](Index row) ZERNIX_ALWAYS_INLINE {
      const auto member = rows.members[row];
      if (member.lane % V::width == 0) {
        sum_group(rows.groups[member.group], harmonics, ready, member.lane);
      }
      typename Sum::RowSums sums;
      unroll<Sum::layers>(
          [&](int layer) ZERNIX_ALWAYS_INLINE { sums[0][layer] = {ready[layer][member.lane]}; });
      return sums;
    })[0];
  }

 private:
  template <class Harmonics, int Layers>
  ZERNIX_ALWAYS_INLINE static void sum_group(const Group& group, const Harmonics& harmonics,
                                             Array<Array<S, 2 * V::width>, Layers>& ready,
                                             int lane) {
    Array<V, Layers> sums;
    unroll<Layers>([&](int layer) ZERNIX_ALWAYS_INLINE { sums[layer] = number<V>(0); });
    const S* next = group.coefficients;
    for (std::uint64_t left = group.harmonics; left != 0; left &= left - 1, next += V::width) {
      unroll<Layers>([&](int layer) ZERNIX_ALWAYS_INLINE {
        const V harmonic = V::broadcast(harmonics[layer][lowest_bit(left)][0]);
        sums[layer] = mul_add(V::load(next), harmonic, sums[layer]);
      });
    }
    unroll<Layers>([&](int layer) ZERNIX_ALWAYS_INLINE { sums[layer].store(&ready[layer][lane]); });
  }

  /// The linker could share the standard library's between instruction sets.
  ZERNIX_FLATTEN ZERNIX_ALWAYS_INLINE static int lowest_bit(std::uint64_t bits) {
    return std::countr_zero(bits);
  }
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
