#include <zernix/zernix.hpp>

#include "plans.hpp"
#include "timing.hpp"

namespace {

using namespace bench;
using namespace zernix;
using benchmark::State;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Arguments: modes, the image's side, and its reach in lambda / D. The wavefront has 0.15 waves
// RMS.
void star_image(State& state) {
  const Basis<double> basis = noll_terms(state.range(0));
  const VectorXd waves =
      0.15 * (random_vector(basis.size(), 30).array() - 0.5).matrix().normalized();
  const VectorXd beam = -0.5 * VectorXd::Unit(basis.size(), 3);
  const Index side = state.range(1);
  const VectorXd u = static_cast<double>(state.range(2)) * VectorXd::LinSpaced(side, -1, 1);
  const MatrixXd weights = random_vector(side * side, 31).reshaped(side, side);
  MatrixXd image;
  const auto times =
      race(state, {[&] { image = psf(basis, waves, u, u); },
                   [&] { image = psf_gradient(basis, waves, u, u, weights).by_waves; },
                   [&] { image = psf(basis, waves, u, u, beam); }});
  state.counters["gradient_over_psf"] = times[1] / times[0];
  state.counters["beam_over_psf"] = times[2] / times[0];
}
BENCHMARK(star_image)
    ->Args({37, 1, 0})
    ->Args({37, 48, 12})
    ->Args({37, 129, 16})
    ->Args({231, 129, 16})
    ->Apply(timed<7>);

}  // namespace
