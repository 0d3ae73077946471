// The jobs that both sides of the dispatch benchmark run. No Eigen object passes between them.
#pragma once

#include <array>
#include <functional>
#include <span>

#include <zernix/diffraction.hpp>
#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>
#include <zernix/radial.hpp>
#include <zernix/series.hpp>

namespace bench {

/// 2^18 points of the disc, and room for 2,601,000 numbers.
struct Buffers {
  std::span<const double> rho;
  std::span<const double> x;
  std::span<const double> y;
  std::span<double> out;
};

struct NamedJob {
  const char* name;
  std::function<void()> run;
};

inline constexpr int dispatch_job_count = 29;
using NamedJobs = std::array<NamedJob, dispatch_job_count>;

template <class Backend>
NamedJobs jobs_on(const Buffers& at) {
  using namespace zernix;
  const Radial<double, Backend> radial(radial_modes_up_to(50));
  const Basis<double, Backend> disc(modes_up_to(20), Norm::rms);
  const Basis<double, Backend> few(first_modes(Ordering::noll, 37), Norm::rms);
  const FourierZernike<double, Backend> torus(
      spectral_modes({.M = 12, .N = 12, .symmetry = Symmetry::cos}), 5);
  const FourierZernike<double, Backend> coarse(spectral_modes({.M = 6, .N = 3}), 5);
  const auto c = [=](const auto& plan) { return at.x.last(static_cast<std::size_t>(plan.size())); };
  const auto out = [=](std::size_t size) { return at.out.first(size); };
  const auto outs = [=](std::size_t size, std::size_t count) {
    std::vector<std::span<double>> parts(count);
    for (std::size_t i = 0; i < count; ++i) {
      parts[i] = at.out.subspan(i * size, size);
    }
    return parts;
  };
  const auto matrix = [=](const auto& plan) {
    return Eigen::MatrixXd::Map(at.out.data(), 1000, plan.size());
  };
  const std::size_t all = at.x.size();
  const auto xy = [=] { return cartesian_points(at.x.first(all), at.y.first(all)); };
  const auto polar = [=] { return polar_points(at.rho.first(1000), at.x.last(1000)); };
  const auto flux = [=] {
    return toroidal_points(at.rho.first(1000), at.x.last(1000), at.y.first(1000));
  };
  const auto one_by_one = [=](const auto& series, auto... more) {
    return [=] {
      for (std::size_t i = 0; i < 1000; ++i) {
        at.out[i] = series.template up_to<1>(at.rho[i], at.y[i], more...)[1];
      }
    };
  };
  const PixelGrid grid(512, 512);
  const PixelGrid lenslets(40, 40);
  const PixelGrid patch(64, 64, {.radius = 100});  // so ill conditioned
  return {
      {{"radial matrix", [=] { radial.matrix(at.rho, matrix(radial)); }},
       {"fourth derivative", [=] { radial.template matrix<4>(at.rho, matrix(radial)); }},
       {"disc sum", [=] { disc.synthesize(c(disc), xy(), out(all)); }},
       {"disc gradient", [=] { disc.template synthesize_up_to<1>(c(disc), xy(), outs(all, 3)); }},
       {"disc curvature", [=] { disc.template synthesize_up_to<2>(c(disc), xy(), outs(all, 6)); }},
       {"polar slope", [=] { disc.template synthesize<1, 0>(c(disc), polar(), out(1000)); }},
       {"polar curvature",
        [=] { disc.template synthesize_up_to<2>(c(disc), polar(), outs(1000, 6)); }},
       {"image", [=] { disc.synthesize(c(disc), grid, out(all)); }},
       {"torus matrix", [=] { torus.matrix(flux(), matrix(torus)); }},
       {"torus sum", [=] { torus.synthesize(c(torus), flux(), out(1000)); }},
       {"torus adjoint", [=] { torus.adjoint(at.rho, flux(), out(c(torus).size())); }},
       {"torus slope matrix", [=] { torus.template matrix<1, 0, 0>(flux(), matrix(torus)); }},
       {"torus slope", [=] { torus.template synthesize<1, 0, 0>(c(torus), flux(), out(1000)); }},
       {"torus slope adjoint",
        [=] { torus.template adjoint<1, 0, 0>(at.rho, flux(), out(c(torus).size())); }},
       {"torus gradient",
        [=] { torus.template synthesize_up_to<1>(c(torus), flux(), outs(1000, 4)); }},
       {"torus curvature",
        [=] { torus.template synthesize_up_to<2>(c(torus), flux(), outs(1000, 10)); }},
       {"torus curvature adjoint",
        [=, data = std::vector(10, at.rho)] {
          torus.template adjoint_up_to<2>(data, flux(), out(c(torus).size()));
        }},
       {"radial curvature", [=] { radial.template synthesize<2>(c(radial), at.rho, out(1000)); }},
       {"rare: radial, order 4",
        [=] { radial.template synthesize<4>(c(radial), at.rho, out(1000)); }},
       {"rare: torus, up to order 3",
        [=] { torus.template synthesize_up_to<3>(c(torus), flux(), outs(1000, 20)); }},
       {"rare: polar adjoint, order 5",
        [=] { disc.template adjoint<4, 1>(at.rho, polar(), out(c(disc).size())); }},
       {"torus fit", [=] { at.out[0] = fit(coarse, flux(), at.rho).residual_rms; }},
       {"series of 37", one_by_one(Series(few, c(few)))},
       {"series of 231", one_by_one(Series(disc, c(disc)))},
       {"torus series", one_by_one(Series(torus, c(torus)), 0.3)},
       {"frame of an image", [=, fitter = Fitter(few, grid)] { fitter.fit(at.x, out(37)); }},
       {"frame of slopes",
        [=, fitter = Fitter(disc, lenslets, {.slopes = true})] {
          fitter.fit(slopes(at.x.first(1600), at.y.first(1600)), out(231));
        }},
       {"frame on a small patch",
        [=, fitter = Fitter(few, patch)] { fitter.fit(at.x.first(4096), out(37)); }},
       {"star",
        [=] { at.out[0] = *psf(few, at.rho.first(37), at.x.last(129), at.x.last(129)).data(); }}}};
}

NamedJobs native_jobs(const Buffers& buffers);

}  // namespace bench
