// The precisions that most programs use, built with the preset's own flags.
#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

#include "properties/every_verb.hpp"

using namespace properties;

namespace {

#if ZERNIX_HAS_SIMD
/// The other lanes hold the points that follow.
template <class S>
struct AsBatches {
  using Batch = xsimd::batch<S, zernix::detail::Architecture>;

  static Batch make(const Eigen::VectorXd& axis, Index i) {
    std::array<S, Batch::size> lanes{};
    for (S& lane : lanes) {
      lane = static_cast<S>(axis[i++ % axis.size()]);
    }
    return Batch::load_unaligned(lanes.data());
  }

  static S first(const Batch& result) { return result.get(0); }
};
#else
template <class S>
using AsBatches = AsNumbers<S>;
#endif

}  // namespace

TEST_CASE("every verb matches the reference in double", "[properties]") {
  check_every_verb<double, AsBatches<double>, AsNumbers<Eigen::AutoDiffScalar<Eigen::Vector2d>>>(
      32 * 0x1p-52);
}

TEST_CASE("every verb matches the reference in float", "[properties]") {
  check_every_verb<float, AsBatches<float>>(32 * 0x1p-23);
}
