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
  const Basis<double> basis({{0, 0}, {1, 1}, {4, 2}, {1, -1}}, GENERATE(Norm::peak, Norm::rms),
                            {.obscuration = GENERATE(0.0, 0.3)});
  const double unit = GENERATE(1e-100, 1.0, 1e100);
  const Basis<double> piston({{0, 0}}, Norm::rms);
  const Basis<double> plane(modes_up_to(1), Norm::rms);
  const auto refusals = [&](double share) {
    const VectorXd c = unit * vector_of({1, 1, share, 0});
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
           refuses([&] { return multiply(basis, c, piston, 1, plane); }) +
           refuses([&] { return from_monomials(plane, to_monomials(basis, c)); });
  };
  CHECK(refusals(1e-11) == 6);
  CHECK(refusals(1e-16) == 0);
}

TEST_CASE("terms that cannot reach a result hide nothing in it", "[noise]") {
  const double obscuration = GENERATE(0.0, 0.3);
  const double vast = GENERATE(1e9, 1e200, not_a_number);
  const Basis<double> round({{0, 0}, {2, 0}, {4, 0}}, Norm::peak, {.obscuration = obscuration});
  CHECK_THROWS_WITH((differentiate<1, 0>(round, vector_of({vast, 1e-6, 1e-6}))),
                    mentions("(1, 1)"));
  CHECK_THROWS_WITH((differentiate<1, 1>(round, vector_of({0, vast, 1e-6}))), mentions("(2, -2)"));
  CHECK_THROWS_WITH((differentiate<0, 3>(round, vector_of({0, vast, 1e-6}))), mentions("(1, -1)"));
  const Basis<double> tilted({{1, -1}, {2, 0}}, Norm::rms, {.obscuration = obscuration});
  CHECK_THROWS_WITH((differentiate<1, 0>(tilted, vector_of({vast, 1e-6}))), mentions("(1, 1)"));

  const Basis<float> five(first_modes(Ordering::noll, 5), Norm::rms, {.obscuration = obscuration});
  for (const VectorXd& c : {vector_of({1e3, 0, 0, 0, 0.01}), vector_of({1e30, 0, 0, 0, 0.01}),
                            vector_of({0, 1e3, 0, 0, 0.01}), vector_of({0, 0, 0, 1e3, 0.01})}) {
    CHECK_THROWS_WITH(rotate(five, c, std::numbers::pi_v<float> / 4), mentions("(2, 2)"));
  }
}

TEST_CASE("what is not finite is never noise, and makes nothing else so", "[noise]") {
  const Basis<double> basis({{1, 1}, {4, 2}, {1, -1}, {0, 0}}, Norm::rms,
                            {.obscuration = GENERATE(0.0, 0.3)});
  VectorXd c = VectorXd::Ones(4);
  const Index place = GENERATE(0, 1);
  c[place] = GENERATE(double{INFINITY}, not_a_number);
  const auto missing = mentions("Dropped::discard");
  CHECK_THROWS_WITH(rotate(basis, c, 0.4), missing);
  CHECK_THROWS_WITH(rescale(basis, c, 0.8), missing);
  CHECK_THROWS_WITH(shift(basis, c, 0.1, 0.1, 0.8), missing);
  CHECK_THROWS_WITH((differentiate<1, 0>(basis, c)), missing);
  CHECK_THROWS_WITH(multiply(basis, c, basis, c, basis), missing);
  CHECK_THROWS_WITH(from_monomials(basis, c), missing);
}

TEST_CASE("a quadrature leaves no noise where a derivative would find nothing else", "[noise]") {
  const Basis<double> vendor(first_modes(Ordering::fringe37, 37), Norm::peak,
                             {.obscuration = GENERATE(0.0, 0.3)});
  const VectorXd bowl =
      convert(vector_of({1e6, 1}), Basis<double>({{0, 0}, {2, 0}}, Norm::peak), vendor);
  const VectorXd piston = VectorXd::Unit(37, 0);
  for (const VectorXd& c : {shift(vendor, bowl, 0.1, 0.2, 0.5), differentiate<1, 0>(vendor, bowl),
                            multiply(vendor, bowl, vendor, piston, vendor)}) {
    CHECK(gap(differentiate<1, 2>(vendor, c), 0 * piston) == 0);
  }

  const Basis<double> five(first_modes(Ordering::noll, 5), Norm::peak);
  const VectorXd moved = shift(five, vector_of({1e6, 0, 0, 1, 0}), 0.25, 0, 0.5);
  CHECK(gap(rotate(five, moved, 0.3),
            vector_of({1e6 - 0.625, std::cos(0.3) / 2, std::sin(0.3) / 2, 0.25, 0})) < 1e-9);
}

TEST_CASE("the rounding of a large angle is noise", "[noise]") {
  const Basis<double> basis({{2, 2}}, Norm::rms);
  CHECK(gap(rotate(basis, 1, 1e5 * std::numbers::pi), vector_of({1})) < 1e-15);
  CHECK(gap(rotate(basis, 1, 1.5707963267949), vector_of({-1})) < 1e-15);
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
