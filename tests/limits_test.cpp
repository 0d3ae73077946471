// The limits of docs/evaluating.md and docs/diffraction.md: just past each is std::out_of_range.
#include <zernix/algebra.hpp>
#include <zernix/diffraction.hpp>
#include <zernix/fit.hpp>
#include <zernix/fourier_zernike.hpp>
#include <zernix/transforms.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

namespace {

/// The message of the call's std::out_of_range.
std::string past_limit(const std::function<void()>& call) {
  try {
    call();
  } catch (const std::out_of_range& error) {
    return error.what();
  }
  return "it was accepted";
}

Basis<double> single_mode(int n, int m, double obscuration = 0) {
  return {{Mode{n, m}}, Norm::rms, {.obscuration = obscuration}};
}

Basis<double> pistons(std::size_t count) { return {std::vector<Mode>(count), Norm::rms}; }

}  // namespace

TEST_CASE("plans and grids end at their limits", "[limits]") {
  CHECK(single_mode(100'000, 0).size() == 1);
  CHECK_THAT(past_limit([] { single_mode(100'001, 1); }), mentions("100000"));
  CHECK_THAT(past_limit([] { single_mode(100'000, 10'002, 0.5); }), mentions("most 1000000000"));
  CHECK_THAT(past_limit([] { return first_modes(Ordering::ansi, (1 << 28) + 1); }),
             mentions("most 268435456"));
  CHECK_THAT(past_limit([] {
               std::vector<Mode> modes;
               for (int m = 0; m < 11'400; m += 2) {
                 modes.push_back({100'000, m});
               }
               return Basis<double>(modes, Norm::rms);
             }),
             mentions("steps") && mentions("most 268435456"));
  CHECK_THAT(past_limit([] { return PixelGrid(1, (1 << 28) + 1); }), mentions("most 268435456"));
  CHECK_THAT(past_limit([] { return PixelGrid(1 << 20, (1 << 20) + 1); }),
             mentions(sizeof(Index) < 8 ? "most 2147483647" : "most 1099511627776"));
  CHECK_THAT(past_limit([] { return Quadrature<double>(20'001); }), mentions("most 20000"));
  CHECK_THAT(past_limit([] { return FourierZernike<double>({{0, 0, 0}}, 100'001); }),
             mentions("100000"));
  CHECK_THAT(past_limit([] { return spectral_modes({.L = 100'001}); }), mentions("100000"));
}

TEST_CASE("transforms and fits end at their limits", "[limits]") {
  CHECK_THAT(past_limit([] { return shift(single_mode(2001, 1), 1, 0.1, 0.0); }),
             mentions("most 2000"));
  CHECK_THAT(past_limit([] { return rescale(single_mode(20'001, 1), 1, 0.5); }),
             mentions("most 20000"));
  CHECK_THAT(past_limit([] { return differentiate<1, 0>(single_mode(2002, 0, 0.5), 1); }),
             mentions("most 2000"));
  CHECK_THAT(past_limit([] { return to_monomials(single_mode(1001, 1), 1); }),
             mentions("most 1000"));
  CHECK_THAT(past_limit([] { return from_monomials(pistons(1), MatrixXd::Ones(1002, 1).eval()); }),
             mentions("most 1000"));
  CHECK_THAT(past_limit([] { return kolmogorov_covariance(pistons(50'001), 1); }),
             mentions("most 50000"));
  CHECK_THAT(past_limit([] { return PartialFit(pistons(20'001)); }), mentions("most 20000"));
}

TEST_CASE("diffraction ends at its limits, and counts only terms that are not zero", "[limits]") {
  CHECK_THAT(past_limit([] { return strehl(single_mode(2, 0), 30.01); }), mentions("waves"));
  CHECK_THAT(past_limit([] { return psf(pistons(1), 0, 1000.01, 0); }), mentions("1000"));
  CHECK_THAT(past_limit([] { return strehl(single_mode(301, 1), 1e-3); }), mentions("most 300"));
  CHECK_THAT(past_limit([] { return strehl(single_mode(60, 0), 20); }), mentions("most 8000"));
  CHECK_THAT(past_limit([] { return strehl(single_mode(2, 0, 1 - 1e-13), 1); }), mentions("thin"));
  CHECK_THAT(past_limit([] { return psf_gradient(single_mode(302, 0), 0, 0, 0, 1); }),
             mentions("most 300"));
  CHECK_THAT(past_limit([] { return psf(single_mode(2, 0), 0, 0, 0, 29); }), mentions("within 50"));
  CHECK_THAT(past_limit([] { return psf(pistons(1), 0, 0, 0, -301); }), mentions("within 300"));
  CHECK(std::abs(strehl(single_mode(302, 0), 0) - 1) < 1e-14);
}
