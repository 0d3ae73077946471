// The error bounds of docs/accuracy.md.
#include <zernix/radial.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

template <class T>
MatrixXd radial_values(const std::vector<Mode>& modes, const VectorXd& rho,
                       Algorithm algorithm = Algorithm::scan) {
  return Radial<T>(modes, {.algorithm = algorithm}).matrix(rho).template cast<double>();
}

std::vector<Mode> sampled_modes(int n) {
  std::vector<Mode> modes;
  for (const double share : {0.0, 0.002, 0.03, 0.2, 0.368, 0.7, 0.95, 1.0}) {
    modes.push_back({n, 2 * static_cast<int>(share * n / 2)});
  }
  return modes;
}

/// The largest error of all three verbs and the scalar call, on one mode.
template <class T>
double error_of_mode(Mode mode, const VectorXd& rho) {
  const reference::Table exact = reference::radial({mode}, rho);
  const Radial<T> plan({mode});
  VectorXd scalar(rho.size());
  VectorXd adjoint(rho.size());
  for (Index i = 0; i < rho.size(); ++i) {
    scalar[i] = radial<0, T>(mode.n, mode.m, rho[i]);
    adjoint[i] = plan.adjoint(VectorXd::Unit(rho.size(), i), rho)[0];
  }
  const Eigen::Array4d errors(exact.error(scalar), exact.error(adjoint),
                              exact.error(plan.matrix(rho).template cast<double>()),
                              exact.error(plan.synthesize(1, rho).template cast<double>()));
  return errors.hasNaN() ? not_a_number : errors.maxCoeff();
}

}  // namespace

TEST_CASE("the reference has digits to spare", "[accuracy]") {
  const VectorXd rho = reference::crowded_points(9);
  const reference::Table fine = reference::radial({{1000, 100}}, rho, 0, 200);
  CHECK(gap(reference::radial({{1000, 100}}, rho).low, fine.low) < 1e-90);
  CHECK(fine.error(reference::radial({{1000, 0}}, rho).high) > 0.1);
  CHECK(reference::radial({{4, 0}}, vector_of({0.5}), 2).high(0, 0) == 6);
  CHECK(std::isnan(fine.error(VectorXd::Constant(9, not_a_number))));
}

TEST_CASE("double holds 1e-15 on the paper's workload", "[accuracy]") {
  const std::vector<Mode> modes = radial_modes_up_to(50);
  const VectorXd rho = VectorXd::LinSpaced(100, 0, 1);
  const reference::Table exact = reference::radial(modes, rho);
  CHECK(exact.error(radial_values<double>(modes, rho)) < 1e-15);
  CHECK(exact.error(radial_values<double>(modes, rho, Algorithm::per_mode)) < 1e-15);
  CHECK(exact.error(Radial<double, Portable>(modes).matrix(rho)) < 1e-15);
  CHECK(exact.error(radial_values<Compensated<double>>(modes, rho)) < 6e-17);
}

TEST_CASE("derivatives 0 to 6 hold 3e-15 to degree 100", "[accuracy][sweep]") {
  const std::vector<Mode> modes = radial_modes_up_to(100);
  VectorXd rho(90);
  rho << reference::crowded_points(50), uniform(40, 11, 0, 1);
  const Radial<double> scan(modes);
  const Radial<double> per_mode(modes, {.algorithm = Algorithm::per_mode});
  const auto together = scan.matrix_up_to<6>(rho);
  const auto mode_by_mode = per_mode.matrix_up_to<6>(rho);
  for (std::size_t order = 0; order <= 6; ++order) {
    CAPTURE(order);
    const reference::Table exact = reference::radial(modes, rho, static_cast<int>(order));
    CHECK(exact.relative_error(together[order]) < 3e-15);
    CHECK(exact.relative_error(mode_by_mode[order]) < 3e-15);
    if (order < 2) {
      CHECK(exact.relative_error(order == 0 ? scan.matrix(rho) : scan.matrix<1>(rho)) < 3e-15);
    }
  }
}

TEST_CASE("derivatives are right at the centre and the rim", "[accuracy]") {
  const std::vector<Mode> modes = radial_modes_up_to(14);
  const VectorXd ends = vector_of({0, 1});
  const auto values = Radial<double>(modes).matrix_up_to<6>(ends);
  const auto centre = Radial<double>(modes).matrix_up_to<6>(0);
  for (std::size_t order = 0; order <= 6; ++order) {
    const MatrixXd exact = reference::radial(modes, ends, static_cast<int>(order)).high;
    CHECK(((values[order] - exact).array().abs() <= 2e-15 * exact.array().abs()).all());
    CHECK(gap(centre[order], values[order].row(0)) == 0);
  }
}

TEST_CASE("float holds 2e-6 to degree 100", "[accuracy][sweep]") {
  const std::vector<Mode> modes = radial_modes_up_to(100);
  VectorXd rho(100);
  rho << reference::crowded_points(50, true), uniform(50, 12, 0, 1).cast<float>().cast<double>();
  const reference::Table exact = reference::radial(modes, rho);
  CHECK(exact.error(radial_values<float>(modes, rho)) < 2e-6);
  CHECK(exact.error(radial_values<float>(modes, rho, Algorithm::per_mode)) < 2e-6);
}

TEST_CASE("degree 1,000 holds in every precision", "[accuracy]") {
  for (const Mode mode : sampled_modes(1000)) {
    CAPTURE(mode);
    CHECK(error_of_mode<double>(mode, reference::points_for(mode, 12)) < 1e-14);
    CHECK(error_of_mode<Compensated<double>>(mode, reference::points_for(mode, 12)) < 6e-17);
    const VectorXd rho = reference::points_for(mode, 12, true);
    CHECK(error_of_mode<float>(mode, rho) < 1e-5);
    CHECK(reference::radial({mode}, rho).error(radial_values<Compensated<float>>({mode}, rho)) <
          3.1e-8);
  }
}

TEST_CASE("degree 10,000 holds 5e-14", "[accuracy][sweep]") {
  for (const Mode mode : sampled_modes(10'000)) {
    CAPTURE(mode);
    CHECK(error_of_mode<double>(mode, reference::points_for(mode, 9)) < 5e-14);
  }
}

TEST_CASE("degree 100,000 is in range", "[accuracy][sweep]") {
  CHECK(error_of_mode<double>({100'000, 36'780}, vector_of({0.3679, 0.5})) < 2e-13);
  CHECK(error_of_mode<double>({100'000, 99'000}, vector_of({0, 0.1, 0.99, 0.995, 1})) < 2e-13);
  CHECK(error_of_mode<float>({100'000, 99'000}, vector_of({0, 0.125, 0.9921875, 1})) < 1e-4);
  CHECK(std::abs(radial(100'000, 50'000, 0.625L) - radial(100'000, 50'000, 0.625)) < 2e-13);
}

TEST_CASE("a power that underflows still yields its large polynomial", "[accuracy]") {
  CHECK(std::abs(radial(3000, 1100, 0.5) - 0.024485936097390717) < 1e-15);
  CHECK(std::abs(radial(10'000, 3678, 0.5) - 0.013403489840966005) < 1e-15);
  CHECK(radial(1000, 1000, 0.5) == std::ldexp(1.0, -1000));

  std::vector<Mode> modes;  // whole chains, which come into range on the way
  for (int n = 1100; n <= 3000; n += 2) {
    modes.push_back({n, 1100});
  }
  const VectorXd rho = vector_of({0, 1e-200, 1e-5, 0.36, 0.37, 0.5, 0.9, 1});
  const Radial<double> plan(modes);
  const auto values = plan.matrix_up_to<6>(rho);
  for (const Index j : {0, 500, 950}) {
    for (const int order : {0, 1, 6}) {
      const VectorXd exact =
          reference::radial({modes[static_cast<std::size_t>(j)]}, rho, order).high;
      const double tolerance = order < 6 ? 1e-12 : 1e-8;  // of each value, not of the largest
      CAPTURE(j, order);
      CHECK(((values[static_cast<std::size_t>(order)].col(j) - exact).array().abs() <=
             tolerance * exact.array().abs() + 1e-300)
                .all());
    }
  }
  CHECK(relative_gap(plan.synthesize<1>(VectorXd::Ones(plan.size()), rho),
                     values[1].rowwise().sum()) < 1e-14);
  CHECK(relative_gap(plan.adjoint<1>(VectorXd::Ones(8), rho),
                     values[1].colwise().sum().transpose()) < 1e-14);
}

TEMPLATE_TEST_CASE("tiny values are zero rather than subnormal", "[accuracy]", double, float) {
  const int degree = GENERATE(100, 160);
  const VectorXd rho = (VectorXd::LinSpaced(120, -12, 0).array() * std::log(10.0)).exp();
  const auto values = Radial<TestType>(radial_modes_up_to(degree)).matrix(rho).array().abs().eval();
  CHECK(values.allFinite());
  CHECK((values == 0 || values >= std::numeric_limits<TestType>::min()).all());
}

TEST_CASE("float keeps the digits of every value above 2^-30", "[accuracy]") {
  const std::vector<Mode> modes{{100, 20}, {100, 34}, {100, 60}, {100, 100}, {40, 40}};
  const VectorXd rho = VectorXd::LinSpaced(256, 0, 255) / 256;
  const Eigen::ArrayXXd exact = reference::radial(modes, rho).high;
  const Eigen::ArrayXXd found = radial_values<float>(modes, rho);
  const auto small = (exact.abs() >= 0x1p-30 && exact.abs() < 1e-4).eval();
  CHECK(small.count() > 50);
  CHECK((!small || (found - exact).abs() < 1e-4 * exact.abs()).all());
}

TEST_CASE("the scalar call gives zero rather than a subnormal", "[accuracy]") {
  CHECK(radial(1022, 1022, 0.5) == std::numeric_limits<double>::min());
  CHECK(radial(1023, 1023, 0.5) == 0);
  CHECK(radial(1, 1, 1e-310) == 0);
  CHECK(radial(2, 2, 1e-160) == 0);
  CHECK(radial(130, 130, 0.5F) == 0);
}
