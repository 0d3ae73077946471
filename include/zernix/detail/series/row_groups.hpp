// A series on the torus at a single point in float or double, where vectors have no other points to
// hold. They take the sums of several rows at once instead, each row in a lane of its own.
#pragma once

#include <bit>
#include <cstdint>

#include <zernix/detail/backends/simd.hpp>
#include <zernix/detail/kernels/point/torus_sum.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// A group has rows of one window and one part, since those of a symmetric field share their slots.
/// It has a vector of coefficients for each slot that any of its terms has, and reads no others.
template <class S>
class RowGroups {
  using V = Widest<S>;

 public:
  RowGroups() = default;

  RowGroups(const TorusRows<S>& torus, const S* coefficients, Arena& arena)
      : torus_(torus),
        members_(arena.reserve<Member>(torus.row_count)),
        groups_(arena.filled(torus.row_count, Group{0, nullptr})) {
    const int count = gather();
    Index size = 0;
    for (int g = 0; g < count; ++g) {
      size += std::popcount(groups_[g].slots) * V::width;
    }
    S* next = arena.filled(size, S(0));
    for (int g = 0; g < count; ++g) {
      groups_[g].coefficients = next;
      next += std::popcount(groups_[g].slots) * V::width;
    }
    for (int row = 0; row < torus.row_count; ++row) {
      const Group& group = groups_[members_[row].group];
      for (int i = torus.starts[row]; i < torus.starts[row + 1]; ++i) {
        const int vector = std::popcount(group.slots & (bit(torus.terms[i].slot) - 1));
        group.coefficients[vector * V::width + members_[row].place % V::width] +=
            coefficients[torus.terms[i].column];
      }
    }
  }

  template <class Derivatives>
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Array<Single<S>, Derivatives::count> evaluate(
      const Array<Single<S>, 3>& point) const {
    using Sum = TorusSum<Single<S>, Request<Coordinates::toroidal, Derivatives>>;
    typename Sum::Harmonics harmonics;
    Array<Array<S, 2 * V::width>, Sum::layers> ready;  // the sums of each part's current group
    return Sum::over_rows(torus_, {{point}}, harmonics, [&](Index row) ZERNIX_ALWAYS_INLINE {
      const Member member = members_[row];
      if (member.place % V::width == 0) {
        sum_group(groups_[member.group], harmonics, ready, member.place);
      }
      typename Sum::RowSums sums;
      unroll<Sum::layers>(
          [&](int layer) ZERNIX_ALWAYS_INLINE { sums[0][layer] = {ready[layer][member.place]}; });
      return sums;
    })[0];
  }

 private:
  struct Member {
    int group;
    int place;  // its lane, plus the width for the sine part
  };

  struct Group {
    std::uint64_t slots;  // a bit for each
    S* coefficients;
  };

  static std::uint64_t bit(int slot) {
    static_assert(2 * harmonics_per_window <= 64);
    return std::uint64_t{1} << slot;
  }

  /// Puts each row in a group, in the order in which a sum meets them. Returns how many there are.
  int gather() {
    const Schedule<S>& schedule = torus_.schedule;
    int count = 0;
    for (int part = 0; part < 2; ++part) {
      int lane = 0;
      for (Index c = 0; c < schedule.chain_count; ++c) {
        const Chain& chain = schedule.chains[c];
        lane = c > 0 && chain.window == schedule.chains[c - 1].window ? lane : 0;
        for (Index tap = chain.first_tap; tap < chain.end_tap; ++tap) {
          if (const Index row = schedule.taps[tap].columns[part]; row >= 0) {
            count += lane == 0 ? 1 : 0;
            join(row, {count - 1, lane + part * V::width});
            lane = (lane + 1) % V::width;
          }
        }
      }
    }
    return count;
  }

  void join(Index row, Member member) {
    members_[row] = member;
    for (int i = torus_.starts[row]; i < torus_.starts[row + 1]; ++i) {
      groups_[member.group].slots |= bit(torus_.terms[i].slot);
    }
  }

  template <class Harmonics, int Layers>
  ZERNIX_ALWAYS_INLINE static void sum_group(const Group& group, const Harmonics& harmonics,
                                             Array<Array<S, 2 * V::width>, Layers>& ready,
                                             int place) {
    Array<V, Layers> sums;
    unroll<Layers>([&](int layer) ZERNIX_ALWAYS_INLINE { sums[layer] = number<V>(0); });
    const S* next = group.coefficients;
    for (std::uint64_t left = group.slots; left != 0; left &= left - 1, next += V::width) {
      unroll<Layers>([&](int layer) ZERNIX_ALWAYS_INLINE {
        const V harmonic = V::broadcast(harmonics[layer][std::countr_zero(left)][0]);
        sums[layer] = mul_add(V::load(next), harmonic, sums[layer]);
      });
    }
    unroll<Layers>([&](int layer)
                       ZERNIX_ALWAYS_INLINE { sums[layer].store(&ready[layer][place]); });
  }

  TorusRows<S> torus_;
  Member* members_;  // by row
  Group* groups_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
