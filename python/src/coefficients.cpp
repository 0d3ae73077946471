// What takes coefficients alone: the transforms, convert and diffraction.
#include <zernix/algebra.hpp>
#include <zernix/diffraction.hpp>
#include <zernix/transforms.hpp>

#include "arguments.hpp"

namespace binding {
namespace {

auto as_pair(PsfGradientParts<double> parts) {
  return std::tuple(Result{std::move(parts.by_waves)}, Result{std::move(parts.by_log_amplitude)});
}

}  // namespace

void bind_coefficients(nb::module_& module) {
  using Name = const std::string&;
  using In = const InVector&;
  const DefineWithoutLock define{module};
  define("rotate", [](const Disc& basis, In c, double angle, Name dropped) {
    return Result{rotate(basis, view(c), angle, dropped_of(dropped))};
  });
  define("mirror", [](const Disc& basis, In c, Name flip) {
    return Result{mirror(basis, view(c), choice<Flip>("flip", flip, {"x", "y"}))};
  });
  define("shift", [](const Disc& basis, In c, double x0, double y0, double ratio, Name dropped) {
    return Result{shift(basis, view(c), x0, y0, ratio, dropped_of(dropped))};
  });
  define("rescale", [](const Disc& basis, In c, double ratio, Name dropped) {
    return Result{rescale(basis, view(c), ratio, dropped_of(dropped))};
  });
  define("differentiate", [](const Disc& basis, In c, bool by_y, Name dropped) {
    return Result{by_y ? differentiate<0, 1>(basis, view(c), dropped_of(dropped))
                       : differentiate<1, 0>(basis, view(c), dropped_of(dropped))};
  });
  define("convert", [](In c, const Disc& from, const Disc& to, Name dropped) {
    return Result{convert(view(c), from, to, dropped_of(dropped))};
  });
  define("convert", [](In c, const Torus& from, const Torus& to, Name dropped) {
    return Result{convert(view(c), from.modes(), to.modes(), dropped_of(dropped))};
  });
  define("multiply",
         [](const Disc& basis_a, In a, const Disc& basis_b, In b, const Disc& to, Name dropped) {
           return Result{multiply(basis_a, view(a), basis_b, view(b), to, dropped_of(dropped))};
         });
  define("rms", [](const Disc& basis, In c) { return rms(basis, view(c)); });
  define("rms_about_mean", [](const Disc& basis, In c) { return rms_about_mean(basis, view(c)); });

  define("fourier_transform", [](const Disc& basis, In c, In u, In v) {
    return Result{fourier_transform(basis, view(c), view(u), view(v))};
  });
  define("amplitude", [](const Disc& basis, In c, In u, In v) {
    return Result{amplitude(basis, view(c), view(u), view(v))};
  });
  define("psf", [](const Disc& basis, In c, In u, In v) {
    return Result{psf(basis, view(c), view(u), view(v))};
  });
  define("amplitude", [](const Disc& basis, In c, In u, In v, In a) {
    return Result{amplitude(basis, view(c), view(u), view(v), view(a))};
  });
  define("psf", [](const Disc& basis, In c, In u, In v, In a) {
    return Result{psf(basis, view(c), view(u), view(v), view(a))};
  });
  define("psf_gradient", [](const Disc& basis, In c, In u, In v, In weights) {
    return as_pair(psf_gradient(basis, view(c), view(u), view(v), view(weights)));
  });
  define("psf_gradient", [](const Disc& basis, In c, In u, In v, In weights, In a) {
    return as_pair(psf_gradient(basis, view(c), view(u), view(v), view(weights), view(a)));
  });
  define("strehl", [](const Disc& basis, In c) { return strehl(basis, view(c)); });
}

}  // namespace binding
