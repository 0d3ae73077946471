// The checks that a device back end must pass, whether it runs on a GPU or is simulated.
#pragma once

#include <zernix/basis.hpp>
#include <zernix/fourier_zernike.hpp>
#include <zernix/radial.hpp>

#include "support/checks.hpp"

namespace support {

template <class Backend>
void check_radial_on_device(zernix::Algorithm algorithm) {
  using namespace zernix;
  const Radial<double, Backend> paper(radial_modes_up_to(50), {.algorithm = algorithm});
  const VectorXd even = VectorXd::LinSpaced(100, 0, 1);
  CHECK(reference::radial(paper.modes(), even).error(paper.matrix(even)) < 1e-15);

  std::vector<Mode> modes{{3, -1}, {3, 1}, {3, -1}, {0, 0}, {99, 99}, {77, 15}};
  for (int n = 2; n <= 100; n += 2) {
    modes.push_back({n, 2});
  }
  const Radial<double, Backend> plan(modes, {.algorithm = algorithm});
  const VectorXd rho = reference::crowded_points(301, true);
  const VectorXd c = uniform(plan.size(), 70);
  const VectorXd v = uniform(rho.size(), 71);
  const reference::Table values = reference::radial(modes, rho);
  const reference::Table second = reference::radial(modes, rho, 2);
  const auto all = plan.template matrix_up_to<2>(rho);
  CHECK(values.error(all[0]) < 3e-15);
  CHECK(second.relative_error(all[2]) < 3e-15);
  CHECK(reference::radial(modes, rho, 6).relative_error(plan.template matrix<6>(rho)) < 3e-15);
  CHECK(relative_gap(plan.synthesize(c, rho), values.high * c) < 3e-15);
  CHECK(relative_gap(plan.template synthesize<2>(c, rho), second.high * c) < 3e-15);
  CHECK(relative_gap(plan.adjoint(v, rho), values.high.transpose() * v) < 3e-15);
  CHECK(relative_gap(plan.template adjoint<2>(v, rho), second.high.transpose() * v) < 3e-15);
  CHECK(values.error(Radial<float, Backend>(modes, {.algorithm = algorithm})
                         .matrix(rho)
                         .template cast<double>()) < 2e-6);

  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows(rho.size(),
                                                                                 plan.size());
  plan.matrix(rho.array() * 1, by_rows);
  CHECK(values.error(by_rows) < 3e-15);
  CHECK(plan.matrix(vector_of({0.5, not_a_number, 0.5})).array().isNaN().count() == plan.size());
  CHECK(gap(plan.adjoint(VectorXd(), VectorXd()), VectorXd::Zero(plan.size())) == 0);
  CHECK(gap(Radial<double, Backend>(std::vector<Mode>{}).synthesize(VectorXd(), even),
            VectorXd::Zero(100)) == 0);
}

template <class Backend>
void check_high_degrees_on_device() {
  using namespace zernix;
  const std::vector<Mode> modes{{3000, 1100}, {10'000, 3678}, {2000, 1100}};
  const VectorXd rho = vector_of({0, 1e-30, 0.3671875, 0.5, 1});
  const reference::Table exact = reference::radial(modes, rho);
  const Radial<double, Backend> plan(modes);
  CHECK(exact.error(plan.matrix(rho)) < 5e-14);
  CHECK(gap(plan.synthesize(rho.tail(3), rho), exact.high * rho.tail(3)) < 5e-14);
  CHECK(gap(plan.adjoint(rho, rho), exact.high.transpose() * rho) < 5e-14);
  CHECK(exact.error(
            Basis<double, Backend>(modes, Norm::peak).matrix(cartesian_points(rho, 0 * rho))) <
        5e-14);
  CHECK(reference::radial({{1000, 368}}, rho)
            .error(Radial<float, Backend>({{1000, 368}}).matrix(rho).template cast<double>()) <
        1e-5);
}

/// With more taps than a sum takes in one round.
template <class Backend>
void check_long_list_on_device() {
  using namespace zernix;
  std::vector<Mode> modes;
  for (int copy = 0; copy < 600; ++copy) {
    modes.insert(modes.end(), {{2, 0}, {3, 1}, {5, -1}, {4, 4}});
  }
  const VectorXd c = uniform(2400, 138);
  const VectorXd each = c.reshaped(4, 600).rowwise().sum();
  const Scatter at(3, 139);
  const MatrixXd exact =
      reference::cartesian({{modes.begin(), modes.begin() + 4}}, at.x, at.y).high;
  const Basis<double, Backend> basis(modes, Norm::peak);
  CHECK(relative_gap(basis.synthesize(c, cartesian_points(at.x, at.y)), exact * each) < 1e-14);
  CHECK(relative_gap(basis.adjoint(at.rho, cartesian_points(at.x, at.y)),
                     (exact.transpose() * at.rho).replicate(600, 1)) < 1e-14);
}

template <class Backend>
void check_basis_on_device(zernix::Algorithm algorithm) {
  using namespace zernix;
  const Basis<double, Backend> basis(first_modes(Ordering::noll, 24), Norm::rms,
                                     {.obscuration = 0.3, .algorithm = algorithm});
  const Scatter at(259, 72, 0.3);
  const VectorXd c = uniform(basis.size(), 73);
  const VectorXd v = uniform(259, 74);
  reference::Disc disc{basis.modes(), true, 0.3};
  const auto check = [&]<int A, int B>(const auto& points, const auto& exact_at,
                                       const VectorXd& first, const VectorXd& second) {
    disc.first = A;
    disc.second = B;
    const reference::Table exact = exact_at(disc, first, second);
    CHECK(exact.relative_error(basis.template matrix<A, B>(points)) < 5e-15);
    CHECK(relative_gap(basis.template synthesize<A, B>(c, points), exact.high * c) < 5e-15);
    CHECK(relative_gap(basis.template adjoint<A, B>(v, points), exact.high.transpose() * v) <
          5e-15);
  };
  check.template operator()<0, 0>(cartesian_points(at.x, at.y), reference::cartesian, at.x, at.y);
  check.template operator()<1, 0>(cartesian_points(at.x, at.y), reference::cartesian, at.x, at.y);
  check.template operator()<1, 1>(cartesian_points(at.x, at.y), reference::cartesian, at.x, at.y);
  check.template operator()<0, 0>(polar_points(at.rho, at.theta), reference::polar, at.rho,
                                  at.theta);
  check.template operator()<2, 1>(polar_points(at.rho, at.theta), reference::polar, at.rho,
                                  at.theta);
  const MatrixXd by_yy = reference::cartesian({basis.modes(), true, 0.3, 0, 2}, at.x, at.y).high;
  CHECK(relative_gap(basis.template synthesize_up_to<2>(c, cartesian_points(at.x, at.y))[5],
                     by_yy * c) < 5e-15);
  const MatrixXd tilt = Basis<float, Backend>({{1, 1}}, Norm::peak)
                            .synthesize(1, PixelGrid(5, 5, {.fill = 9}))
                            .template cast<double>();
  CHECK(gap(tilt.row(1).transpose(), vector_of({9, -0.5, 0, 0.5, 9})) == 0);
}

template <class Backend>
void check_torus_on_device(zernix::Algorithm algorithm) {
  using namespace zernix;
  std::vector<ToroidalMode> modes = spectral_modes({.L = 4, .M = 2, .N = 5});
  modes.insert(modes.end(), {{2, 0, 3}, {1, 1, -40}, {40, -36, 70}});
  for (int n = -31; n <= 31; ++n) {  // a row that is longer than an adjoint's group
    modes.push_back({3, 1, n});
  }
  const FourierZernike<double, Backend> torus(modes, 3, {.algorithm = algorithm});
  Scatter at(9, 132);
  at.rho.head(2) << 0, 1e-30;
  const auto points = toroidal_points(at.rho, at.theta, at.x);
  const VectorXd c = uniform(torus.size(), 133);
  const auto exact = [&](const std::array<int, 3>& orders) {
    return reference::toroidal(modes, 3, at.rho, at.theta, at.x, orders).high;
  };
  const auto matrices = torus.template matrix_up_to<1>(points);
  const auto sums = torus.template synthesize_up_to<1>(c, points);
  const std::array data{at.x, at.y, at.rho, at.theta};
  VectorXd back = VectorXd::Zero(torus.size());
  for (std::size_t o = 0; o < 4; ++o) {
    const MatrixXd expected = exact({o == 1, o == 2, o == 3});
    back += expected.transpose() * data[o];
    CHECK(relative_gap(matrices[o], expected) < 1e-14);
    CHECK(relative_gap(sums[o], expected * c) < 1e-14);
  }
  CHECK(relative_gap(torus.template adjoint_up_to<1>(data, points), back) < 1e-14);
  CHECK(relative_gap(torus.adjoint(at.y, points), exact({}).transpose() * at.y) < 1e-14);
  CHECK(relative_gap(torus.template adjoint<1, 0, 1>(at.y, points),
                     exact({1, 0, 1}).transpose() * at.y) < 1e-14);
}

/// Images on the device, and an adjoint with scratch.
template <class Backend, class Runtime, class S>
void check_device_images(typename Runtime::Stream stream, void (*wait)(typename Runtime::Stream)) {
  using namespace zernix;
  using Buffer = detail::DeviceBuffer<S, Runtime>;
  const auto on_host = [](const Buffer& buffer) -> VectorXd {
    const std::vector<S> numbers = buffer.download();
    return Eigen::VectorX<S>::Map(numbers.data(), std::ssize(numbers)).template cast<double>();
  };
  const Basis<S, Backend> basis(modes_up_to(3), Norm::rms);
  const PixelGrid grid(40, 50,
                       {.centre_row = 15,
                        .centre_column = 30,
                        .radius = 13,
                        .fill = 7,
                        .obscuration = 5.0 / 13});  // with pixels on both edges
  const VectorXd x = VectorXd::NullaryExpr(2000, [&](Index i) { return grid.x(i / 40); });
  const VectorXd y = VectorXd::NullaryExpr(2000, [&](Index i) { return grid.y(i % 40); });
  const Eigen::ArrayXd squares = 169 * (x.array().square() + y.array().square());
  const VectorXd inside = (squares > 24.5 && squares < 169.5).template cast<double>();
  const MatrixXd exact =
      inside.asDiagonal() * reference::cartesian({basis.modes(), true}, x, y).high;
  const VectorXd fill = 7 - 7 * inside.array();
  const Eigen::VectorX<S> c = uniform(10, 134).template cast<S>();
  const Buffer coefficients(c.data(), 10);
  const Buffer matrix(20'000);
  const Buffer image(2000);
  const Buffer moments(10);
  const Buffer sliced(10);
  const DeviceSpan pixels{image.data(), 2000};
  basis.matrix(grid, DeviceSpan{matrix.data(), 20'000}, stream);
  basis.synthesize(DeviceSpan{coefficients.data(), 10}, grid, pixels, stream);
  basis.adjoint(pixels, grid, DeviceSpan{moments.data(), 10}, stream);
  std::size_t bytes = 0;
  const DeviceSpan<S> none{nullptr, 2000};  // as CUB's, the query needs no data
  basis.adjoint(nullptr, bytes, none, grid, DeviceSpan<S>{nullptr, 10});
  std::size_t for_points = 0;
  basis.adjoint(nullptr, for_points, none, cartesian_points(none, none), DeviceSpan<S>{nullptr, 0});
  const detail::DeviceBuffer<char, Runtime> scratch(static_cast<Index>(bytes) + 1);
  basis.adjoint(scratch.data() + 1, bytes, pixels, grid, DeviceSpan{sliced.data(), 10}, stream);
  wait(stream);
  const double bound = 16 * std::numeric_limits<S>::epsilon();
  const VectorXd sums = exact * c.template cast<double>();
  CHECK(relative_gap(on_host(matrix).reshaped(2000, 10), exact.colwise() + fill) < bound);
  CHECK(relative_gap(on_host(image), sums + fill) < bound);
  CHECK(relative_gap(on_host(moments), exact.transpose() * sums) < bound);
  CHECK(relative_gap(on_host(sliced), exact.transpose() * sums) < bound);
  CHECK((bytes == (4 * 10 + 1) * sizeof(S) && for_points == bytes));
  bytes -= 2;
  CHECK_THROWS_WITH(
      basis.adjoint(scratch.data() + 1, bytes, pixels, grid, DeviceSpan{sliced.data(), 10}),
      mentions("scratch"));
}

/// The calls on device memory, with a padded matrix.
template <class Backend, class Runtime>
void check_device_memory(typename Runtime::Stream stream, void (*wait)(typename Runtime::Stream)) {
  using namespace zernix;
  using Buffer = detail::DeviceBuffer<double, Runtime>;
  const Basis<double, Backend> basis(modes_up_to(3), Norm::peak);
  const Scatter at(300, 75);
  const MatrixXd exact = reference::cartesian({basis.modes(), false}, at.x, at.y).high;
  MatrixXd padded = MatrixXd::Constant(320, 10, 7);
  const Buffer x(at.x.data(), 300);
  const Buffer y(at.y.data(), 300);
  const Buffer matrix(padded.data(), padded.size());
  const Buffer sums(300);
  const Buffer moments(10);
  const auto points =
      cartesian_points(DeviceSpan{x.data(), 300}, DeviceSpan<const double>{y.data(), 300});
  basis.matrix(points, DeviceMatrix{matrix.data(), 300, 10, 320}, stream);
  basis.adjoint(DeviceSpan{x.data(), 300}, points, DeviceSpan{moments.data(), 10}, stream);
  basis.synthesize(DeviceSpan{moments.data(), 10}, points, DeviceSpan{sums.data(), 300}, stream);
  wait(stream);
  matrix.download(padded.data());
  CHECK(gap(padded.topRows(300), exact) < 1e-15);
  CHECK((padded.bottomRows(20).array() == 7).all());
  CHECK(relative_gap(VectorXd::Map(sums.download().data(), 300),
                     exact * (exact.transpose() * at.x)) < 1e-14);
  CHECK_THROWS_AS(basis.matrix(points, DeviceMatrix{matrix.data(), 300, 10, 299}, stream),
                  std::invalid_argument);
  CHECK_THROWS_AS(basis.matrix(points, DeviceSpan{matrix.data(), 2999}, stream),
                  std::invalid_argument);
  CHECK_THROWS_AS(
      basis.adjoint(DeviceSpan<double>{nullptr, 300}, points, DeviceSpan{moments.data(), 10}),
      std::invalid_argument);
}

/// All of the above.
template <class Backend, class Runtime>
void check_on_device(zernix::Algorithm algorithm, typename Runtime::Stream stream,
                     void (*wait)(typename Runtime::Stream)) {
  check_radial_on_device<Backend>(algorithm);
  check_basis_on_device<Backend>(algorithm);
  check_torus_on_device<Backend>(algorithm);
  check_high_degrees_on_device<Backend>();
  check_long_list_on_device<Backend>();
  check_device_memory<Backend, Runtime>(stream, wait);
  check_device_images<Backend, Runtime, double>(stream, wait);
  check_device_images<Backend, Runtime, float>(stream, wait);
}

}  // namespace support
