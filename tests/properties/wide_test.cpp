#include <Eigen/Core>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <unsupported/Eigen/AutoDiff>

#include "properties/every_verb.hpp"

using namespace properties;

TEST_CASE("every verb matches the reference in compensated arithmetic", "[properties]") {
  check_every_verb<zernix::Compensated<double>>(0x1p-53);
  check_every_verb<zernix::Compensated<float>>(0x1p-24);
}

TEST_CASE("every verb matches the reference in long double", "[properties]") {
  check_every_verb<long double>(
      32 * static_cast<double>(std::numeric_limits<long double>::epsilon()) + 1e-31);
}

TEST_CASE("every verb matches the reference in multiprecision", "[properties]") {
  check_every_verb<boost::multiprecision::cpp_bin_float_50>(1e-31);
}

TEST_CASE("every verb matches the reference in AD numbers", "[properties]") {
  check_every_verb<Eigen::AutoDiffScalar<Eigen::Vector2d>>(1e-12);
}
