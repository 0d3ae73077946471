// The verbs on a tensor grid, one axis at a time.
#pragma once

#include <algorithm>
#include <vector>

#include <zernix/detail/kernels/orders.hpp>
#include <zernix/detail/kernels/schedule.hpp>
#include <zernix/detail/plans/adaptors.hpp>
#include <zernix/detail/recurrence/rotor.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// One angular factor of a plan's modes: the distinct harmonics, with their values at the angles.
template <class S>
struct AngularTable {
  std::vector<Index> slots;  // each mode's column of `values`
  Matrix<S> values;

  /// harmonics[mode] is 2 |k| for cos(k x), and 2 |k| + 1 for sin(|k| x), with x = periods * angle.
  template <class One>
  static AngularTable build(const std::vector<int>& harmonics, const Vector<S>& angles, int periods,
                            int order) {
    std::vector<int> distinct = harmonics;
    std::sort(distinct.begin(), distinct.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    AngularTable table{{}, Matrix<S>(angles.size(), static_cast<Index>(distinct.size()))};
    for (const int harmonic : harmonics) {
      table.slots.push_back(std::lower_bound(distinct.begin(), distinct.end(), harmonic) -
                            distinct.begin());
    }
    for (Index row = 0; row < angles.size(); ++row) {
      Rotor<One> rotor;
      rotor.load({angles[row]}, periods);
      int k = 0;
      Index slot = 0;
      for (const int harmonic : distinct) {
        rotor.seek(k, harmonic / 2);
        k = harmonic / 2;
        const One factor = frequency_power<One>(k, order) * frequency_power<One>(periods, order);
        (rotor.value.turned(order, harmonic % 2) * factor).store(&table.values(row, slot++));
      }
    }
    return table;
  }
};

/// Eigen's fast product needs NumTraits that other number types may lack.
template <class A, class B, class Out>
void multiply(const A& a, const B& b, Out&& out) {
  using S = typename A::Scalar;
  if constexpr (std::floating_point<S>) {
    out.noalias() = a * b;
  } else {
    for_each_entry(a.rows(), 0, out.size(), [&](Index row, Index column, Index /*i*/) {
      auto sum = number<Single<S>>(0);
      for (Index k = 0; k < a.cols(); ++k) {
        sum = mul_add({a(row, k)}, {b(k, column)}, sum);
      }
      out(row, column) = sum.v;
    });
  }
}

/// Mode j at (a, b, c) is radial(a, j) poloidal(b, j) toroidal(c, j); a runs fastest through the
/// points. Sums pass through an array of rho x (poloidal slot, toroidal slot).
template <class S>
class Separable {
 public:
  /// One derivative of the engine's modes on the grid.
  template <int Radial, class Engine>
  static Separable build(const Engine& engine, const Array<Vector<S>, 3>& axes, int poloidal_order,
                         int toroidal_order) {
    using One = typename Engine::One;
    const auto& schedule = engine.schedule();
    const Index modes = schedule.column_count;
    Separable result;
    result.radial_.resize(axes[0].size(), modes);
    engine.template matrix<Request<Coordinates::radial, Only<Radial>>>(
        Array<Source<S>, 1>{{source_of(axes[0].data(), axes[0].size())}},
        Array<MatrixView<S>, 1>{{view_of<S>(result.radial_)}});

    std::vector<int> poloidal(static_cast<std::size_t>(modes));
    std::vector<int> toroidal(poloidal.size());
    result.scales_.resize(modes);
    for (const Chain& chain : schedule.chains) {
      for (Index t = chain.first_tap; t < chain.end_tap; ++t) {
        const auto& tap = schedule.taps[static_cast<std::size_t>(t)];
        for (int part = 0; part < 2; ++part) {
          if (const Index column = tap.columns[part]; column >= 0) {
            poloidal[static_cast<std::size_t>(column)] = 2 * chain.m + part;
            toroidal[static_cast<std::size_t>(column)] =
                2 * harmonics_per_window * chain.window + tap.harmonic;
            One::constant(tap.scale).store(&result.scales_[column]);
          }
        }
      }
    }
    result.poloidal_ = AngularTable<S>::template build<One>(poloidal, axes[1], 1, poloidal_order);
    result.toroidal_ = AngularTable<S>::template build<One>(
        toroidal, axes[2], schedule.domain.field_periods, toroidal_order);
    return result;
  }

  void matrix(const MatrixView<S>& out) const {
    for (Index mode = 0; mode < radial_.cols(); ++mode) {
      const auto j = static_cast<std::size_t>(mode);
      Index row = 0;
      for (Index c = 0; c < zetas(); ++c) {
        const L outer = L{scales_[mode]} * L{toroidal_.values(c, toroidal_.slots[j])};
        for (Index b = 0; b < thetas(); ++b) {
          const L angular = outer * L{poloidal_.values(b, poloidal_.slots[j])};
          for (Index a = 0; a < rhos(); ++a) {
            out(row++, mode) = (angular * L{radial_(a, mode)}).v;
          }
        }
      }
    }
  }

  void synthesize(const Source<S>& coefficients, const MatrixView<S>& out) const {
    Matrix<S> spectrum = Matrix<S>::Constant(rhos(), ms() * ns(), number<L>(0).v);
    for (Index mode = 0; mode < radial_.cols(); ++mode) {
      const L coefficient = L{read_one(coefficients, mode)} * L{scales_[mode]};
      S* const sums = &spectrum(0, slot(mode));
      for (Index a = 0; a < rhos(); ++a) {
        sums[a] = mul_add(coefficient, L{radial_(a, mode)}, L{sums[a]}).v;
      }
    }
    Matrix<S> sections(rhos() * thetas(), ns());
    for (Index n = 0; n < ns(); ++n) {
      multiply(map(&spectrum(0, n * ms()), rhos(), ms()), poloidal_.values.transpose(),
               map(&sections(0, n), rhos(), thetas()));
    }
    const bool contiguous =
        out.row_stride == 1 && (out.columns == 1 || out.column_stride == out.rows);
    Vector<S> staged(contiguous ? 0 : sections.rows() * zetas());
    multiply(map(sections.data(), sections.rows(), ns()), toroidal_.values.transpose(),
             map(contiguous ? out.data : staged.data(), sections.rows(), zetas()));
    EntryWriter<S>{out}(0, staged.size(), staged.data());
  }

  void adjoint(const Source<S>& values, const Target<S>& result) const {
    const bool contiguous = values.produce == nullptr && values.stride == 1;
    Vector<S> staged(contiguous ? 0 : values.size);
    read_run(values, 0, staged.size(), staged.data());
    Matrix<S> sections(rhos() * thetas(), ns());
    multiply(map(contiguous ? values.data : staged.data(), sections.rows(), zetas()),
             toroidal_.values, map(sections.data(), sections.rows(), ns()));
    Matrix<S> spectrum(rhos(), ms() * ns());
    for (Index n = 0; n < ns(); ++n) {
      multiply(map(sections.data() + n * sections.rows(), rhos(), thetas()), poloidal_.values,
               map(spectrum.data() + n * ms() * rhos(), rhos(), ms()));
    }
    for (Index mode = 0; mode < radial_.cols(); ++mode) {
      L sum = number<L>(0);
      for (Index a = 0; a < rhos(); ++a) {
        sum = mul_add(L{spectrum(a, slot(mode))}, L{radial_(a, mode)}, sum);
      }
      result.data[mode * result.stride] = (sum * L{scales_[mode]}).v;
    }
  }

 private:
  using L = Single<S>;

  static Eigen::Map<Matrix<S>> map(S* data, Index rows, Index columns) {
    return {data, rows, columns};
  }

  static Eigen::Map<const Matrix<S>> map(const S* data, Index rows, Index columns) {
    return {data, rows, columns};
  }

  [[nodiscard]] Index rhos() const { return radial_.rows(); }
  [[nodiscard]] Index thetas() const { return poloidal_.values.rows(); }
  [[nodiscard]] Index zetas() const { return toroidal_.values.rows(); }
  [[nodiscard]] Index ms() const { return poloidal_.values.cols(); }
  [[nodiscard]] Index ns() const { return toroidal_.values.cols(); }

  [[nodiscard]] Index slot(Index mode) const {
    const auto j = static_cast<std::size_t>(mode);
    return poloidal_.slots[j] + ms() * toroidal_.slots[j];
  }

  Matrix<S> radial_;
  Vector<S> scales_;
  AngularTable<S> poloidal_;
  AngularTable<S> toroidal_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
