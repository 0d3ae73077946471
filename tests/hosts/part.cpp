// Compiled several times, with other flags each time, into one program.
#include <cstring>
#include <typeinfo>

#include <zernix/zernix.hpp>

#include "part.hpp"

#define ZERNIX_TEXT_AGAIN(name) #name
#define ZERNIX_TEXT(name) ZERNIX_TEXT_AGAIN(name)

namespace {

using namespace zernix;

template <class Call>
bool refuses(const Call& call) {
  try {
    call();
  } catch (const std::invalid_argument&) {
    return true;
  }
  return false;
}

void find(Findings& found, const double* bad) {
  const std::vector<double> rho(2, 0.5);
  found.at_high_degree = {radial(3000, 1100, rho[0]),
                          Radial<double>({{3000, 1100}}).matrix(rho)(1, 0),
                          Basis<double>({{3000, 1100}}, Norm::peak)
                              .matrix(cartesian_points(rho, std::vector(2, 0.0)))(1, 0)};
  found.near_rim = Radial<double>({{100'000, 100'000}}).matrix(std::vector(2, 0.99999))(1, 0);

  const Basis<double> basis(first_modes(Ordering::noll, 4), Norm::rms);
  const PixelGrid grid(64, 64);
  Eigen::MatrixXd image = basis.synthesize(std::vector{1.0, 0.0, 0.0, 2.0}, grid);
  std::memcpy(&image(30, 30), bad, 2 * sizeof(double));
  const FitResult<double> result = fit(basis, grid, image);
  std::memcpy(found.with_holes.data(), result.coefficients.data(), sizeof found.with_holes);
  found.not_finite = static_cast<long>(result.points_not_finite);
  found.determined = result.determined;
  const FitResult<double> few = fit(basis, cartesian_points(rho, rho), rho);
  std::memcpy(&found.undetermined, few.coefficients.data(), sizeof(double));
  found.refuses_nan_options =
      refuses([&] { return PixelGrid(4, 4, {.centre_row = bad[0]}); }) &&
      refuses([&] { return Basis<double>({{0, 0}}, Norm::rms, {.obscuration = bad[0]}); });
  found.plan_type = typeid(Radial<double>).name();
}

#if defined(__AVX2__)
constexpr bool needs_avx2 = true;
#else
constexpr bool needs_avx2 = false;
#endif

Part part{ZERNIX_TEXT(ZERNIX_PART), ZERNIX_UNSAFE_MATH == 0, needs_avx2, find, nullptr};
const bool listed = (part.next = parts, parts = &part, true);

}  // namespace
