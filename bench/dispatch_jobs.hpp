// The jobs that both sides of the dispatch benchmark run. No Eigen object passes between them.
#pragma once

#include <functional>
#include <span>

#include <zernix/basis.hpp>
#include <zernix/radial.hpp>

namespace bench {

struct Buffers {
  std::span<const double> rho;
  std::span<const double> x;
  std::span<const double> y;
  std::span<double> out;
};

/// The radial matrix of this degree at 1,000 points; for degree 0, the fused sum of 231 modes.
template <class Backend>
std::function<void()> job_on(int degree, const Buffers& buffers) {
  using namespace zernix;
  if (degree == 0) {
    return [buffers, basis = Basis<double, Backend>(modes_up_to(20), Norm::rms)] {
      basis.synthesize(buffers.x.first(231), cartesian_points(buffers.x, buffers.y),
                       buffers.out.first(buffers.x.size()));
    };
  }
  return [buffers, plan = Radial<double, Backend>(radial_modes_up_to(degree))] {
    plan.matrix(buffers.rho, Eigen::MatrixXd::Map(buffers.out.data(), 1000, plan.size()));
  };
}

std::function<void()> native_job(int degree, const Buffers& buffers);

}  // namespace bench
