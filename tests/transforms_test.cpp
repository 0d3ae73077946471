#include <zernix/transforms.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("transforms give the known values", "[transforms]") {
  const Basis<double> noll(first_modes(Ordering::noll, 11), Norm::rms);
  const auto z = [](int index) -> VectorXd { return VectorXd::Unit(11, index - 1); };
  CHECK(gap(differentiate<1, 0>(noll, z(4)), 2 * std::sqrt(3.0) * z(2)) < 4e-15);
  CHECK(gap(rescale(noll, z(4), 0.5), 0.25 * z(4) - 1.299038105676658 * z(1)) < 2e-15);
  CHECK(gap(rotate(noll, z(2), std::numbers::pi / 2), z(3)) < 1e-16);
  const Basis<double> ring(noll.modes(), Norm::rms, {.obscuration = 0.4});
  CHECK(std::abs(convert(z(11), noll, ring)[10] - 0.7056) < 2e-15);
  CHECK(rms(noll, 3 * z(1) + 4 * z(7)) == 5);
  CHECK(rms_about_mean(noll, 3 * z(1) + 4 * z(7)) == 4);
}

namespace {

void check_transforms(int degree, bool annular) {
  const Norm norm = annular == (degree == 7) ? Norm::peak : Norm::rms;
  const Basis<double> basis(modes_up_to(degree), norm, {.obscuration = annular ? 0.03 : 0});
  const VectorXd c = uniform(basis.size(), 47);
  const Scatter at(40, 48, 0.03);
  const auto surface = [&](const VectorXd& coefficients, const VectorXd& x, const VectorXd& y) {
    return basis.synthesize(coefficients, cartesian_points(x, y));
  };
  const auto error = [&](const VectorXd& coefficients, const VectorXd& expected) {
    return relative_gap(surface(coefficients, at.x, at.y), expected);
  };
  CAPTURE(degree, annular);
  const double cosine = std::cos(0.7);
  const double sine = std::sin(0.7);
  CHECK(error(rotate(basis, c, 0.7),
              surface(c, cosine * at.x + sine * at.y, cosine * at.y - sine * at.x)) < 1e-12);
  CHECK(error(mirror(basis, c, Flip::x), surface(c, -at.x, at.y)) < 1e-15);
  CHECK(error(mirror(basis, c, Flip::y), surface(c, at.x, -at.y)) < 1e-15);
  CHECK(error(rescale(basis, c, 0.83), surface(c, 0.83 * at.x, 0.83 * at.y)) < 1e-12);
  CHECK(error(shift(basis, c, 0.2, -0.1, 0.7),
              surface(c, 0.7 * at.x.array() + 0.2, 0.7 * at.y.array() - 0.1)) < 1e-12);
  CHECK(error(shift(basis, c, 0.001, 0.0), surface(c, at.x.array() + 0.001, at.y)) < 1e-11);
  CHECK(error(differentiate<1, 0>(basis, c),
              basis.synthesize<1, 0>(c, cartesian_points(at.x, at.y))) < 1e-11);
  CHECK(error(differentiate<0, 1>(basis, c),
              basis.synthesize<0, 1>(c, cartesian_points(at.x, at.y))) < 1e-11);

  const Basis<double> other(basis.modes(), Norm::peak, {.obscuration = annular ? 0 : 0.4});
  const Scatter ring(40, 49, 0.4);
  CHECK(relative_gap(other.synthesize(convert(c, basis, other), cartesian_points(ring.x, ring.y)),
                     surface(c, ring.x, ring.y)) < 1e-11);

  const Quadrature<double> quadrature(degree, basis.obscuration());
  const double mean_square =
      (basis.synthesize(c, quadrature.grid()).array().square() * quadrature.weights().array())
          .sum();
  CHECK(std::abs(rms(basis, c) / std::sqrt(mean_square) - 1) < 1e-13);
}

}  // namespace

TEST_CASE("each transform matches the transformed surface", "[transforms]") {
  check_transforms(7, GENERATE(false, true));
}

TEST_CASE("each transform holds at degree 100", "[transforms][sweep]") {
  check_transforms(100, GENERATE(false, true));
}

TEST_CASE("a result that needs a missing mode is refused", "[transforms]") {
  const Basis<double> basis({{2, 2}, {4, 0}}, Norm::rms);
  CHECK_THROWS_WITH(rotate(basis, vector_of({1, 0}), 0.1), mentions("(2, -2)"));
  CHECK(gap(rotate(basis, vector_of({1, 1}), std::numbers::pi / 2), vector_of({-1, 1})) < 1e-15);
  CHECK_THROWS_WITH(rescale(basis, vector_of({0, 1}), 0.5), mentions("(0, 0)"));
  CHECK(gap(rescale(basis, vector_of({1, 0}), 0.5), vector_of({0.25, 0})) < 1e-15);
  CHECK_THROWS_AS(mirror(basis, vector_of({1}), Flip::x), std::invalid_argument);
}

TEST_CASE("every transform may discard what does not fit", "[transforms]") {
  const Basis<double> vendor(first_modes(Ordering::fringe37, 37), Norm::peak);
  const Basis<double> complete(modes_up_to(12), Norm::peak);
  const VectorXd c = uniform(37, 99);
  const VectorXd all = convert(c, vendor, complete);
  const auto cut = [&](const VectorXd& terms) {
    return convert(terms, complete, vendor, Dropped::discard);
  };
  CHECK_THROWS_WITH(shift(vendor, c, 0.1, 0.2),
                    mentions("Dropped::discard") && mentions("modes_up_to"));
  CHECK(gap(shift(vendor, c, 0.1, 0.2, 0.7, Dropped::discard),
            cut(shift(complete, all, 0.1, 0.2, 0.7))) < 1e-14);
  CHECK(relative_gap(shift(vendor, c, 0.1, 0.2, Dropped::discard),
                     cut(shift(complete, all, 0.1, 0.2))) < 1e-14);
  CHECK(relative_gap(differentiate<1, 0>(vendor, c, Dropped::discard),
                     cut(differentiate<1, 0>(complete, all))) < 1e-14);
  const Basis<double> sparse({{2, 2}, {4, 0}}, Norm::peak);
  CHECK(gap(rotate(sparse, vector_of({1, 1}), 0.1, Dropped::discard),
            vector_of({std::cos(0.2), 1})) < 1e-15);
  CHECK(gap(rescale(sparse, vector_of({1, 1}), 0.5, Dropped::discard), vector_of({0.25, 0.0625})) <
        1e-15);
  CHECK(gap(mirror(sparse, vector_of({1, 1}), Flip::x, Dropped::discard), vector_of({1, 1})) == 0);
}

TEST_CASE("rounding on a thin ring is not taken for a missing mode", "[transforms]") {
  const Basis<double> ring(first_modes(Ordering::noll, 11), Norm::rms,
                           {.obscuration = GENERATE(0.99, 0.999, 0.99999)});
  const VectorXd c = uniform(11, 100);
  const double bound = 1e-14 / (1 - ring.obscuration());
  CHECK(gap(rescale(ring, c, 1.0), c) < bound);
  CHECK(gap(shift(ring, c, 0.0, 0.0), c) < bound);
}

TEST_CASE("sizes at the ends of the range, and past the limits", "[transforms]") {
  const Basis<double> basis(modes_up_to(1), Norm::rms);
  CHECK(std::abs(rms(basis, vector_of({0, 3e200, 4e200})) / 5e200 - 1) < 1e-15);
  CHECK(std::abs(rms_about_mean(basis, vector_of({1, 3e-200, 4e-200})) / 5e-200 - 1) < 1e-15);
  CHECK_THROWS_WITH(shift(Basis<double>({{3000, 0}}, Norm::rms), 1, 0.1, 0.0),
                    mentions("at most 2000"));
  CHECK_THROWS_WITH(Quadrature<double>(100'000), mentions("at most 20000"));
}

TEST_CASE("a derivative on the disc has exact zeros, at any degree", "[transforms]") {
  const Basis<double> basis(modes_up_to(9), Norm::peak);
  const auto z = [&](int n, int m) -> VectorXd {
    return VectorXd::Unit(basis.size(), to_index(Ordering::ansi, {n, m}));
  };
  CHECK(gap(differentiate<1, 0>(basis, z(4, 0)), 8 * z(3, 1) + 4 * z(1, 1)) == 0);
  CHECK(gap(differentiate<0, 1>(basis, z(3, -3)), 3 * z(2, 2)) == 0);
  CHECK(gap(differentiate<2, 0>(basis, z(9, 9)) + differentiate<0, 2>(basis, z(9, 9)),
            0 * z(0, 0)) == 0);
  const VectorXd c = uniform(basis.size(), 114);
  const Scatter at(9, 115);
  CHECK(relative_gap(
            reference::cartesian({basis.modes()}, at.x, at.y).high * differentiate<2, 1>(basis, c),
            reference::cartesian({basis.modes(), false, 0, 2, 1}, at.x, at.y).high * c) < 1e-14);
  const Basis<double> sparse({{100'000, 0}, {99'999, 1}, {99'999, 1}}, Norm::peak);
  CHECK(gap(differentiate<1, 0>(sparse, vector_of({1, 0, 0}), Dropped::discard),
            vector_of({0, 200'000, 0})) == 0);
  CHECK_THROWS_WITH((differentiate<1, 0>(sparse, vector_of({1, 0, 0}))), mentions("(1, 1)"));
}

TEST_CASE("a change of scale keeps each m, at high degree too", "[transforms]") {
  // Janssen and Dirksen: R_n^m(r rho) has R_p^m(rho) times R_n^p(r) - R_n^(p+2)(r).
  const Basis<double> basis({{3001, -7}, {2901, -7}, {7, -7}, {7, 7}}, Norm::peak);
  const MatrixXd r =
      reference::radial({{3001, 2901}, {3001, 2903}, {3001, 7}, {3001, 9}}, vector_of({0.99})).high;
  CHECK(gap(rescale(basis, vector_of({1, 0, 0, 0}), 0.99, Dropped::discard),
            vector_of({std::pow(0.99, 3001), r(0) - r(1), r(2) - r(3), 0})) < 1e-12);
}

TEST_CASE("a coefficient that should be zero is only rounding", "[transforms]") {
  const int degree = GENERATE(8, 30);
  const Basis<double> basis(modes_up_to(degree), Norm::rms, {.obscuration = GENERATE(0.0, 0.3)});
  const Basis<double> other(basis.modes(), Norm::rms, {.obscuration = 0.4});
  VectorXd c = VectorXd::Zero(basis.size());
  c.head(15) = uniform(15, 410);
  for (const VectorXd& result : {rescale(basis, c, 0.8), shift(basis, c, 0.1, -0.05, 0.8),
                                 differentiate<1, 0>(basis, c), convert(c, basis, other)}) {
    CAPTURE(degree, basis.obscuration());
    CHECK(gap(result.tail(c.size() - 15), c.tail(c.size() - 15)) < 2e-16 * degree * result.norm());
  }
}

TEST_CASE("a conversion on one aperture loses no term, however small", "[transforms]") {
  const BasisOptions ring{.obscuration = GENERATE(0.0, 0.3)};
  const Basis<double> from({{0, 0}, {4, 0}}, Norm::peak, ring);
  const Basis<double> to({{0, 0}}, Norm::rms, ring);
  CHECK_THROWS_AS(convert(vector_of({1, 1e-300}), from, to), std::invalid_argument);
  CHECK(gap(convert(vector_of({1, 0}), from, to), vector_of({1})) == 0);
}

TEST_CASE("the RMS counts a repeated mode as one, with or without piston", "[transforms]") {
  // On this annulus the mean of x^2 is (1 + 0.36) / 4.
  const Basis<double> ring({{0, 0}, {1, 1}, {0, 0}, {1, 1}}, Norm::peak, {.obscuration = 0.6});
  const VectorXd c = vector_of({1, 3, 2, -1});
  CHECK(std::abs(rms_about_mean(ring, c) - std::sqrt(1.36)) < 1e-15);
  CHECK(std::abs(rms(ring, c) - std::sqrt(10.36)) < 1e-15);
}

TEST_CASE("rotate and differentiate look no mode up, unless a term is lost", "[transforms]") {
  std::vector<Mode> modes = modes_up_to(10);
  std::reverse(modes.begin(), modes.end());
  const Basis<double> plain(modes, Norm::rms);
  modes.insert(modes.end(), {{3, -1}, {0, 0}, {3, -1}});
  const Basis<double> basis(modes, Norm::rms,
                            {.algorithm = GENERATE(Algorithm::scan, Algorithm::per_mode)});
  const VectorXd c = uniform(basis.size(), 332);
  const long before = calls_to_new();
  const VectorXd turned = rotate(basis, c, 0.3);
  const VectorXd slope = differentiate<0, 1>(basis, c);
  CHECK(calls_to_new() - before <= 1);

  const Scatter at(80, 333);
  const reference::Disc disc{modes, true};
  CHECK(reference::polar(disc, at.rho, at.theta.array() - 0.3)
            .times(c)
            .relative_error(plain.synthesize(turned.head(66), polar_points(at.rho, at.theta))) <
        1e-13);
  const auto xy = cartesian_points(at.x, at.y);
  CHECK(relative_gap(plain.synthesize(slope.head(66), xy), basis.synthesize<0, 1>(c, xy)) < 1e-13);
  CHECK((turned.tail(3).isZero(0) && slope.tail(3).isZero(0)));
}
