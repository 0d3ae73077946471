// Built for the baseline, and linked after a file that uses the same plans with AVX2.
#include <cstdlib>

#include <zernix/basis.hpp>
#include <zernix/dispatch.hpp>
#include <zernix/radial.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("dispatch picks what the processor has", "[dispatch]") {
  if (const char* expected = std::getenv("ZERNIX_EXPECT_ISA")) {
    CHECK(Dispatch::instruction_set() == expected);
  }
#if defined(__x86_64__) && defined(__GNUC__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    CHECK(Dispatch::instruction_set().starts_with("AVX"));
    // Fused multiply-adds round differently from the baseline's, which shows whose kernel ran.
    const VectorXd rho = uniform(50, 78, 0, 1);
    const double difference = gap(Radial<double, Dispatch>(modes_up_to(20)).matrix(rho),
                                  Radial<double>(modes_up_to(20)).matrix(rho));
    CHECK((difference > 0 || ZERNIX_HAS_FMA == 1));
  }
#endif
}

TEST_CASE("dispatched and plain plans hold the bounds", "[dispatch]") {
  const std::vector<Mode> modes = modes_up_to(12);
  const Scatter at(111, 79);
  const VectorXd c = uniform(91, 80);
  const reference::Table exact = reference::radial(modes, at.rho);
  const Radial<double, Dispatch> plan(modes);
  CHECK(exact.error(plan.matrix(at.rho)) < 1e-15);
  CHECK(gap(plan.matrix(at.rho[5]), plan.matrix(at.rho).row(5)) == 0);
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows(111, 91);
  plan.matrix(at.rho, by_rows);
  CHECK(gap(by_rows, plan.matrix(at.rho)) == 0);
  CHECK(gap(plan.matrix<2>(at.rho[5]), plan.matrix<2>(at.rho).row(5)) == 0);
  CHECK(exact.error(Radial<double>(modes).matrix(at.rho)) < 1e-15);
  CHECK(exact.error(Radial<float, Dispatch>(modes).matrix(at.rho).cast<double>()) < 1e-5);
  CHECK(reference::radial(modes, at.rho, 2).relative_error(plan.matrix<2>(at.rho)) < 3e-15);

  const Basis<double, Dispatch> basis(modes, Norm::rms, {.threads = 2});
  const MatrixXd by_x = reference::cartesian({modes, true, 0, 1, 0}, at.x, at.y).high;
  CHECK(relative_gap(basis.synthesize<1, 0>(c, cartesian_points(at.x, at.y)), by_x * c) < 5e-15);
  CHECK(relative_gap(basis.adjoint<1, 0>(at.rho, cartesian_points(at.x, at.y)),
                     by_x.transpose() * at.rho) < 5e-15);
}
