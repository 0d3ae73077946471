// Never called. It is built with AVX2 and linked first, so that the linker sees its copy of every
// inline function before those of dispatch_test.cpp.
#include <zernix/radial.hpp>

void evaluate_with_avx2(const std::vector<double>& rho, Eigen::MatrixXd& values);

void evaluate_with_avx2(const std::vector<double>& rho, Eigen::MatrixXd& values) {
  zernix::Radial<double>(zernix::modes_up_to(12)).matrix(rho, values);
}
