#include <zernix/algebra.hpp>
#include <zernix/transforms.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

template <class S>
void check_real_monomials(int degree) {
  CAPTURE(degree);
  const Basis<S> wide(modes_up_to(degree), Norm::rms);
  const auto xy = to_monomials(wide, Eigen::VectorX<S>::Ones(wide.size()));
  for (const int lower : {4, degree - 1}) {
    CHECK_THROWS_WITH(from_monomials(Basis<S>(modes_up_to(lower), Norm::rms), xy),
                      mentions("Dropped::discard"));
  }
}

}  // namespace

TEST_CASE("one call's noise is not a missing mode in the next", "[noise]") {
  const Basis<double> vendor(first_modes(Ordering::fringe37, 37), GENERATE(Norm::peak, Norm::rms),
                             {.obscuration = GENERATE(0.0, 0.3)});
  const double ratio = GENERATE(0.5, 0.9, 0.97);
  const Basis<double> defocus({{2, 0}}, Norm::peak);
  const VectorXd smaller = rescale(vendor, convert(1, defocus, vendor), ratio);
  const VectorXd piston = VectorXd::Unit(37, 0);
  CHECK(gap(differentiate<2, 0>(vendor, smaller), 4 * ratio * ratio * piston) < 1e-11);
  CHECK(gap(differentiate<1, 1>(vendor, smaller), 0 * piston) < 1e-11);
  CHECK(gap(differentiate<1, 2>(vendor, smaller), 0 * piston) < 1e-9);
  CHECK(gap(from_monomials(Basis<double>({{0, 0}, {2, 0}}, Norm::peak),
                           to_monomials(vendor, smaller)),
            vector_of({ratio * ratio - 1, ratio * ratio})) < 1e-14);

  const Basis<double> unpaired(first_modes(Ordering::noll, 5), Norm::rms);
  CHECK(gap(rotate(unpaired, vector_of({0, 1, 0, 0, 1e-16}), 0.3),
            vector_of({0, std::cos(0.3), std::sin(0.3), 0, 0})) < 1e-15);
}

TEST_CASE("a small term above the noise is refused by every call", "[noise]") {
  const Basis<double> basis({{0, 0}, {1, 1}, {4, 2}}, GENERATE(Norm::peak, Norm::rms),
                            {.obscuration = GENERATE(0.0, 0.3)});
  const double unit = GENERATE(1e-100, 1.0, 1e100);
  const Basis<double> piston({{0, 0}}, Norm::rms);
  const auto refusals = [&](double share) {
    const VectorXd c = unit * vector_of({1, 0, share});
    const auto refuses = [](const auto& call) {
      try {
        call();
      } catch (const std::invalid_argument&) {
        return 1;
      }
      return 0;
    };
    return refuses([&] { return rotate(basis, c, 0.4); }) +
           refuses([&] { return rescale(basis, c, 0.8); }) +
           refuses([&] { return shift(basis, c, 0.1, 0.1, 0.8); }) +
           refuses([&] { return differentiate<1, 0>(basis, c); }) +
           refuses([&] { return multiply(basis, c, piston, 1, piston); }) +
           refuses([&] { return from_monomials(piston, to_monomials(basis, c)); });
  };
  CHECK(refusals(1e-11) == 6);
  CHECK(refusals(1e-16) == 0);
}

TEST_CASE("the rounding of a large angle is noise", "[noise]") {
  const Basis<double> basis({{2, 2}}, Norm::rms);
  CHECK(gap(rotate(basis, 1, 1e5 * std::numbers::pi), vector_of({1})) < 1e-15);
  CHECK_THROWS_WITH(rotate(basis, 1, 1e5 * std::numbers::pi + 1e-8), mentions("(2, -2)"));
}

TEST_CASE("monomials that cancel hide no real term", "[noise]") {
  for (const int degree : {11, 28, 60, 120}) {
    check_real_monomials<double>(degree);
  }
  for (const int degree : {11, 28}) {
    check_real_monomials<float>(degree);
  }
}

TEST_CASE("the rounding of monomials is noise", "[noise]") {
  const int n = GENERATE(12, 20, 28, 36);
  const Basis<double> sparse({{n, 0}, {n - 1, -7}, {3, 1}}, Norm::rms,
                             {.obscuration = GENERATE(0.0, 0.5)});
  const VectorXd c = uniform(3, 146);
  const MatrixXd xy = to_monomials(sparse, c);
  CHECK(gap(from_monomials(sparse, xy), c) < 1e-16 * xy.cwiseAbs().sum());
}
