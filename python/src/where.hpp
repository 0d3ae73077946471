// The module's plans, and points whose kind is known only at run time.
#pragma once

#include <cstdint>
#include <vector>

#include <zernix/basis.hpp>
#include <zernix/dispatch.hpp>
#include <zernix/fourier_zernike.hpp>
#include <zernix/radial.hpp>

namespace binding {

using namespace zernix;

using Line = Radial<double, Dispatch>;
using Disc = Basis<double, Dispatch>;
using Torus = FourierZernike<double, Dispatch>;

template <class Plan>
inline constexpr int dimensions = std::same_as<Plan, Line>   ? 1
                                  : std::same_as<Plan, Disc> ? 2
                                                             : 3;

using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
using VectorView = Eigen::Map<const Eigen::VectorXd, 0, Eigen::InnerStride<>>;
using InView = Eigen::Map<const Eigen::MatrixXd, 0, Strides>;
using OutView = Eigen::Map<Eigen::MatrixXd, 0, Strides>;

enum class Kind : std::uint8_t {
  rho,
  cartesian_points,
  polar_points,
  polar_grid,
  pixel_grid,
  toroidal_points,
  toroidal_grid
};

/// It borrows the coordinates and the grid.
struct Where {
  Kind kind;
  std::vector<VectorView> axes;
  const PixelGrid* pixels = nullptr;

  [[nodiscard]] int dimensions() const {
    return kind == Kind::rho ? 1 : kind < Kind::toroidal_points ? 2 : 3;
  }

  /// Calls body(points) with the library's own.
  template <class Plan, class Body>
  auto visit(const Body& body) const {
    if (dimensions() != binding::dimensions<Plan>) {
      detail::fail("this plan does not take points of ", dimensions(), " coordinates");
    }
    if constexpr (std::same_as<Plan, Line>) {
      return body(axes.at(0));
    } else if constexpr (std::same_as<Plan, Disc>) {
      if (kind == Kind::cartesian_points) {
        return body(cartesian_points(axes.at(0), axes.at(1)));
      }
      if (kind == Kind::polar_points) {
        return body(polar_points(axes.at(0), axes.at(1)));
      }
      return kind == Kind::polar_grid ? body(polar_grid(axes.at(0), axes.at(1))) : body(*pixels);
    } else if (kind == Kind::toroidal_points) {
      return body(toroidal_points(axes.at(0), axes.at(1), axes.at(2)));
    } else {
      return body(toroidal_grid(axes.at(0), axes.at(1), axes.at(2)));
    }
  }
};

}  // namespace binding
