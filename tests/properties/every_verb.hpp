// One body for every verb and Series, on every domain, in a precision T.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/fourier_zernike.hpp>
#include <zernix/radial.hpp>
#include <zernix/series.hpp>

#include "properties/draws.hpp"
#include "support/catch.hpp"
#include "support/compiled.hpp"
#include "support/stack.hpp"

namespace properties {

using zernix::Index;

/// Numbers of any precision, without their derivatives, in two doubles each.
template <class S>
void put(reference::Table& table, Index place, const S& number) {
  const auto value = zernix::NumberTraits<S>::value(number);
  table.high(place) = static_cast<double>(value);
  table.low(place) = static_cast<double>(value - table.high(place));
}

template <class S>
reference::Table table_of(const S* numbers, Index rows, Index columns) {
  reference::Table table{Eigen::MatrixXd(rows, columns), Eigen::MatrixXd(rows, columns)};
  for (Index i = 0; i < rows * columns; ++i) {
    put(table, i, numbers[i]);
  }
  return table;
}

template <class Plan, class Points>
void check_verbs(const Plan& plan, const Draw& draw, const Points& points, const Answers& answers,
                 double bound) {
  const auto whole = [](const auto& matrix) {
    return table_of(matrix.data(), matrix.rows(), matrix.cols());
  };
  const auto flat = [](const auto& values) { return table_of(values.data(), values.size(), 1); };
  const auto soiled = [&]() -> const Plan& { return support::soil_stack(), plan; };
  CHECK(answers.matrices[0].error(whole(soiled().matrix(points))) < bound);
  CHECK(answers.sums[0].error(flat(soiled().synthesize(draw.coefficients, points))) < bound);
  CHECK(answers.adjoint.error(flat(soiled().adjoint(answers.values, points))) < bound);
  CHECK(answers.joint_adjoint.error(
            flat(soiled().template adjoint_up_to<1>(answers.by_derivative, points))) < bound);
  const auto matrices = soiled().template matrix_up_to<1>(points);
  const auto sums = soiled().template synthesize_up_to<1>(draw.coefficients, points);
  REQUIRE(sums.size() == answers.sums.size());
  for (std::size_t o = 0; o < sums.size(); ++o) {
    CAPTURE(o);
    CHECK(answers.matrices[o].error(whole(matrices[o])) < bound);
    CHECK(answers.sums[o].error(flat(sums[o])) < bound);
  }
}

/// How a Series gets its coordinates: make(axis, i) from point i on, and the result at point i.
template <class S>
struct AsNumbers {
  static S make(const Eigen::VectorXd& axis, Index i) {
    return S(static_cast<typename zernix::NumberTraits<S>::Real>(axis[i]));
  }

  static const S& first(const S& result) { return result; }
};

template <class Way, class T, int Dimensions>
void check_series(const zernix::Series<T, Dimensions>& series, const Draw& draw, double bound) {
  const Index count = draw.list[0].size();
  const reference::Table blank{Eigen::MatrixXd(count, 1), Eigen::MatrixXd(count, 1)};
  std::vector<reference::Table> found(Dimensions + 2, blank);  // the last by operator()
  for (Index i = 0; i < count; ++i) {
    [&]<std::size_t... Axis>(std::index_sequence<Axis...>) {
      support::soil_stack();
      const auto all = series.template up_to<1>(Way::make(draw.list[Axis], i)...);
      for (std::size_t o = 0; o < all.size(); ++o) {
        put(found[o], i, Way::first(all[o]));
      }
      support::soil_stack();
      put(found.back(), i, Way::first(series(Way::make(draw.list[Axis], i)...)));
    }(std::make_index_sequence<std::size_t{Dimensions}>{});
  }
  for (std::size_t o = 0; o < found.size(); ++o) {
    CAPTURE(o);
    CHECK(draw.on_list.sums[o % (Dimensions + 1)].error(found[o]) < bound);
  }
}

/// Errors must be below `bound` times the size of the modes. OtherWays are more kinds of coordinate
/// for the Series.
template <class T, class... OtherWays>
void check_every_verb(double bound) {
  using namespace zernix;
  const auto each_draw = [&](Domain domain, const auto& check) {
    for (const Draw& draw : draws(domain)) {
      // Only built-in numbers are taken in blocks, and the others are slow.
      if (std::floating_point<ScalarOf<T>> ||
          draw.on_list.values.size() + draw.on_grid.values.size() < 30) {
        CAPTURE(domain, draw.seed, draw.modes);
        check(draw, draw.list[0], draw.list[1], draw.list[2]);
      }
    }
  };
  const auto check_its_series = [&](const auto& plan, const Draw& draw) {
    const Series series(plan, draw.coefficients);
    check_series<AsNumbers<ScalarOf<T>>>(series, draw, bound);
    (check_series<OtherWays>(series, draw, bound), ...);
  };
  const auto basis_of = [](const Draw& draw) {
    return Basis<T>(reference::sections(draw.modes), draw.norm,
                    {draw.obscuration, draw.algorithm, draw.threads});
  };
  using Axis = const Eigen::VectorXd&;
  each_draw(Domain::radius, [&](const Draw& draw, Axis rho, Axis /*theta*/, Axis /*zeta*/) {
    const Radial<T> plan(reference::sections(draw.modes), {draw.algorithm, draw.threads});
    check_verbs(plan, draw, rho, draw.on_list, bound);
    check_its_series(plan, draw);
  });
  each_draw(Domain::polar, [&](const Draw& draw, Axis rho, Axis theta, Axis /*zeta*/) {
    const Basis<T> plan = basis_of(draw);
    check_verbs(plan, draw, polar_points(rho, theta), draw.on_list, bound);
    check_verbs(plan, draw, polar_grid(draw.axes[0], draw.axes[1]), draw.on_grid, bound);
  });
  each_draw(Domain::cartesian, [&](const Draw& draw, Axis x, Axis y, Axis /*zeta*/) {
    const Basis<T> plan = basis_of(draw);
    const PixelGrid pixels(draw.axes[1].size(), draw.axes[0].size(),
                           {.centre_row = draw.axes[1][0] * pixel_radius,
                            .centre_column = -draw.axes[0][0] * pixel_radius,
                            .radius = pixel_radius});
    check_verbs(plan, draw, cartesian_points(x, y), draw.on_list, bound);
    check_verbs(plan, draw, pixels, draw.on_grid, bound);
    check_its_series(plan, draw);
  });
  each_draw(Domain::torus, [&](const Draw& draw, Axis rho, Axis theta, Axis zeta) {
    const FourierZernike<T> plan(draw.modes, draw.field_periods, {draw.algorithm, draw.threads});
    check_verbs(plan, draw, toroidal_points(rho, theta, zeta), draw.on_list, bound);
    check_verbs(plan, draw, toroidal_grid(draw.axes[0], draw.axes[1], draw.axes[2]), draw.on_grid,
                bound);
    check_its_series(plan, draw);
  });
}

}  // namespace properties
