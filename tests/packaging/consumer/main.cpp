// The main job, checked against R_n^m(1) = 1 and R_4^0 = 6 rho^4 - 6 rho^2 + 1.
#include <iostream>

#include <zernix/radial.hpp>
#include <zernix/version.hpp>

#if defined(WITH_DISPATCH)
#include <zernix/dispatch.hpp>
using Backend = zernix::Dispatch;
#else
using Backend = zernix::Cpu;
#endif

#if ZERNIX_VERSION < 100
#error "the version macros are missing"
#endif

#if defined(__AVX__)
#error "zernix must impose no architecture flags"
#endif

int main() {
  const Eigen::ArrayXd rho = Eigen::ArrayXd::LinSpaced(100, 0, 1);
  const Eigen::ArrayXXd values =
      zernix::Radial<double, Backend>(zernix::radial_modes_up_to(50)).matrix(rho);
  const bool right =
      ((values.col(6) - (6 * rho.pow(4) - 6 * rho.square() + 1)).abs() < 2e-15).all() &&
      (values.row(99) == 1).all();
  std::cout << "zernix on " << Backend::instruction_set() << ": " << (right ? "right" : "WRONG")
            << '\n';
  return right ? 0 : 1;
}
