# What the manual says of its C++ blocks, and the code that checks it. See ../docs.cmake.
#
#   zernix_comment(PAGE "the whole comment" CODE)
#   zernix_prose(PAGE "words of the page" "part of a line of a block" CODE)
#
# CODE runs after that line, in its scope. A rounded figure holds to half a unit of its last digit.
# An entry stays for as long as a release has its line.

# Not a check: it keeps what the program prints, for the next two.
zernix_prose(readme "int main" "int main" "manual::Output output;")
zernix_comment(readme "-0.125" [[CHECK(output.take() == "-0.125\n");]])
zernix_comment(readme "defocus: 1" [[
  CHECK(classical_name(basis.modes()[3]) == "defocus");
  CHECK(output.take() == "1\n");]])

zernix_comment(conventions [["vertical coma"]] [[CHECK(name == "vertical coma");]])
zernix_prose(conventions "Term 37 is (6, 6) in `fringe`, and (12, 0) in `fringe37`" "first_modes(Ordering::noll, 79)" [[
  CHECK(to_mode(Ordering::fringe, 37) == Mode{6, 6});
  CHECK(std::abs(noll[to_index(Ordering::noll, {12, 0}) - 1] - 1 / std::sqrt(13.0)) < 1e-15);]])

zernix_comment(diffraction "spherical aberration" [[
  CHECK(waves[to_index(Ordering::noll, {4, 0}) - 1] == waves.norm());]])
zernix_comment(diffraction "one row" [[CHECK(manual::gap(profile, star.row(16)) < 2e-12);]])
zernix_comment(diffraction "0.822" [[CHECK(std::abs(quality - 0.822) < 5e-4);]])
zernix_prose(diffraction "1 at the centre of a perfect image" "const double quality" [[
  CHECK(std::abs(psf(telescope, Eigen::VectorXd(0 * waves), angles, angles)(16, 16) - 1) < 1e-12);]])
zernix_prose(diffraction "is that at (0, 0)" "const double quality" [[
  CHECK(angles[16] == 0);
  CHECK(std::abs(star(16, 16) - quality) < 2e-12);]])
zernix_comment(diffraction "exp(-rho^2)" [[CHECK(std::abs(Series(dish, beam)(0.3, 0.4) + std::pow(0.5, 2)) < 1e-15);]])
zernix_comment(diffraction "of the squared misfit" [[
  const Eigen::Vector3d nudge(0, 0, 1e-6);
  const auto squared = [&](const Eigen::Vector3d& w, const Eigen::Vector3d& a) {
    return (psf(dish, w, angles, angles, a) - seen).squaredNorm() / 2e-6;
  };
  CHECK(std::abs((squared(guess + nudge, beam) - squared(guess - nudge, beam)) / by_waves[2] - 1) < 1e-7);
  CHECK(std::abs(4 * misfit.cwiseProduct(misfit + seen).sum() / by_log_amplitude[0] - 1) < 1e-9);]])

# The mode (4, 0) is 6 rho^4 - 6 rho^2 + 1.
zernix_comment(evaluating "dR/drho, into existing storage" [[
  const Index spherical = *find_mode(plan.modes(), {4, 0});
  CHECK(manual::gap(values.col(spherical), 24 * rho.array().cube() - 12 * rho.array()) < 1e-13);]])
zernix_comment(evaluating "one point" [[CHECK(std::abs(values(0, spherical) + 0.125) < 1e-15);]])
zernix_comment(evaluating "one mode at one point, with no plan" [[CHECK(std::abs(values(0, 0) - 6) < 1e-14);]])
zernix_prose(evaluating "pixels outside get `fill`, and `adjoint` ignores them" "const Eigen::VectorXd moments" [[
  CHECK(std::isnan(image(0, 0)));
  CHECK(moments.allFinite());]])
zernix_comment(evaluating "-3" [[CHECK(std::abs(values(0, 0) - -3) < 1e-14);]])

zernix_prose(fitting "piston, which is set to zero and does not count towards the rank" "const auto from_slopes" [[
  CHECK(manual::gap(result.coefficients, Eigen::VectorXd::Ones(22)) < 1e-12);
  CHECK(from_slopes.coefficients[0] == 0);
  CHECK(manual::gap(from_slopes.coefficients.tail(21), Eigen::VectorXd::Ones(21)) < 1e-12);
  CHECK(from_slopes.rank == result.rank - 1);]])
zernix_prose(fitting "`analyze` is exact" "coefficients = analyze(" [[
  CHECK(manual::gap(coefficients, from_slopes.coefficients) < 1e-12);]])

zernix_prose(recipes "piston, tilt and power, which are Noll's first four terms" "const double figure_rms" [[
  CHECK(first_modes(Ordering::noll, 4) == std::vector<Mode>{{0, 0}, {1, 1}, {1, -1}, {2, 0}});
  Eigen::VectorXd left = Eigen::VectorXd::LinSpaced(37, 50, 0);
  left.head(4).setZero();
  CHECK(manual::gap(fit(noll, camera, figure).coefficients, left) < 1e-10);
  CHECK(std::abs(figure_rms - left.norm()) < 1e-10);]])
zernix_comment(recipes "piston comes out as zero" [[
  CHECK(wavefront[0] == 0);
  CHECK(manual::gap(wavefront.tail(36), reduced.coefficients.tail(36)) < 1e-10);]])
zernix_prose(recipes [["Fringe" terms are 1 at the rim, and the 37th has degree 12]] "const Eigen::VectorXd standard" [[
  CHECK(std::abs(Series(noll, standard)(1, 0) - (0.25 + 0.1 - 0.05)) < 1e-14);
  CHECK(to_mode(Ordering::fringe37, 37).n == 12);]])
zernix_comment(recipes [["spherical"]] [[CHECK(eleventh == "spherical");]])
zernix_comment(recipes "defocus, coma, spherical" [[
  CHECK(classical_name(optics.modes()[0]) == "defocus");
  CHECK(classical_name(optics.modes()[1]) == "horizontal coma");
  CHECK(classical_name(optics.modes()[2]) == "spherical");]])
# Past 5 lambda / D lies about 4% of the light.
zernix_prose(recipes "each pixel's share of the light" "const double within" [[
  const Eigen::VectorXd across = Eigen::VectorXd::LinSpaced(50, 0.51, 1.49);
  double one_pixel = 0;
  for (const auto& [colour, part] : {std::pair{500.0, 0.25}, {600.0, 0.5}, {700.0, 0.25}}) {
    const Eigen::VectorXd at = across * pitch / colour;
    one_pixel += part * std::numbers::pi / 4 * std::pow(pitch / colour, 2) *
                 psf(optics, nanometres / colour, at, at.array() - pitch / colour).mean();
  }
  CHECK(std::abs(photo(10, 11) / one_pixel - 1) < 2e-4);
  CHECK((photo.sum() > 0.92 && photo.sum() < 0.97));]])
# A perfect pupil has 1 - J0^2 - J1^2 at 2 pi, and a finer rule changes nothing.
zernix_prose(recipes "Let its degree be" "const double encircled" [[
  const auto energy = [&](const Eigen::Vector3d& terms, int degree) {
    const Quadrature<double> rule(degree);
    const Eigen::ArrayXd around = rule.theta();
    double sum = 0;
    for (Index i = 0; i < rule.rho().size(); ++i) {
      const double r = within * rule.rho()[i];
      sum += rule.weights()(i) * psf(optics, terms, r * around.cos(), r * around.sin()).trace();
    }
    return std::numbers::pi * std::numbers::pi * sum;
  };
  CHECK(std::abs(energy({0, 0, 0}, 16) - (1 - std::pow(0.22027690853993448, 2) - std::pow(0.21238253007636915, 2))) < 1e-12);
  CHECK(std::abs(energy(nanometres / 600, 24) - encircled) < 1e-12);]])
zernix_comment(recipes "lambda / D" [[CHECK(4 * within + 8 == 16);]])
zernix_comment(recipes "a pixel's angle times the diameter, in nanometres" [[CHECK(pitch / 500 <= 0.5);]])
zernix_comment(recipes "1 + x" [[
  const Basis<double> plane({{0, 0}, {1, 1}}, Norm::peak);
  CHECK(manual::gap(fit(plane, frame, image).coefficients, Eigen::Vector2d(1, 1)) < 1e-13);
  CHECK(fit(plane, frame, image).residual_rms < 1e-13);]])
zernix_comment(recipes "the same for a rotated image" [[
  const Eigen::MatrixXd turned = image.transpose().colwise().reverse();
  CHECK(manual::gap((waves.adjoint(turned, frame) / pixels).cwiseAbs(), invariants) < 1e-13);]])
zernix_prose(recipes "off at the rim by 21% of the image's peak" "Eigen::VectorXcd moments" [[
  const Eigen::MatrixXd disc = noll.synthesize(Eigen::VectorXd::Unit(37, 0), frame);
  const auto errors = [&]() -> Eigen::MatrixXd {
    return (waves.synthesize(moments, frame).real() - image).cwiseProduct(disc).cwiseAbs();
  };
  Index row = 0;
  Index column = 0;
  double error = errors().maxCoeff<Eigen::PropagateNaN>(&row, &column);
  CHECK(std::abs(100 * error / image.maxCoeff() - 21) < 0.5);
  CHECK(std::hypot(row - 32, column - 32) > 31);]])
zernix_prose(recipes "Each further round cuts that error about five times" "moments += waves" [[
  const double before = error;
  error = errors().maxCoeff<Eigen::PropagateNaN>();
  CHECK(std::abs(before / error - 5) < 0.5);]])

zernix_comment(recipes "before the moments are read" [[
  CHECK(std::abs(tally.moments[0] - 10'000) < 1e-9);
  CHECK(std::abs(tally.moments[*find_mode(tally.basis.modes(), {2, 0})] + 5000 * std::sqrt(3)) < 1e-9);]])

zernix_prose(torus "R(ρ) · F(m, θ) · F(n, field_periods · ζ)" "const auto [value, d_rho" [[
  CHECK(std::abs(value - 0.5 * std::cos(1.0) * std::cos(2 * 5 * 0.2)) < 1e-15);]])

zernix_comment(transforms "0.25 Z4 - 1.299 Z1" [[
  CHECK(manual::gap(stopped_down, 0.25 * manual::noll_term(4) - 1.299 * manual::noll_term(1)) < 5e-4);]])
zernix_comment(transforms "2 sqrt(3) Z2" [[CHECK(manual::gap(slope, 2 * std::sqrt(3) * manual::noll_term(2)) < 1e-14);]])
zernix_comment(transforms "sqrt(3) (2 x^2 + 2 y^2 - 1)" [[
  Eigen::MatrixXd polynomial = Eigen::MatrixXd::Zero(5, 5);
  polynomial(2, 0) = 2;
  polynomial(0, 2) = 2;
  polynomial(0, 0) = -1;
  CHECK(manual::gap(xy, std::sqrt(3) * polynomial) < 1e-14);]])
zernix_prose(transforms "zero for piston" "const Eigen::MatrixXd covariance" [[
  CHECK(manual::gap(covariance.col(0), Eigen::VectorXd::Zero(11)) == 0);]])
