// The verbs on an off-centre pupil of 1000 x 1000, against the same pixels as scattered points; and
// on centred ones of any size.
#include <zernix/fit.hpp>
#include <zernix/fitter.hpp>

#include "timing.hpp"

namespace {

using namespace bench;
using namespace zernix;
using benchmark::State;
using Eigen::MatrixXd;
using Eigen::VectorXd;

struct Pupil {
  PixelGrid grid{1024, 1088, {.centre_row = 509.3, .centre_column = 553.6, .radius = 500}};
  Basis<double> basis;
  VectorXd c;
  MatrixXd image;
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows;
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> values;

  explicit Pupil(Index terms)
      : basis(first_modes(Ordering::noll, terms), Norm::rms),
        c(random_vector(terms, 30).array() - 0.5),
        image(basis.synthesize(c, grid)),
        by_rows(image) {
    for (Index column = 0; column < grid.columns(); ++column) {
      for (Index row = 0; row < grid.rows(); ++row) {
        if (grid.contains(row, column)) {
          x.push_back(grid.x(column));
          y.push_back(grid.y(row));
          values.push_back(image(row, column));
        }
      }
    }
  }
};

// The argument of all three is the number of terms.
void image_sum(State& state) {
  Pupil p(state.range(0));
  const auto times =
      race(state, {[&] { p.basis.synthesize(p.c, p.grid, p.image); },
                   [&] { p.basis.synthesize(p.c, p.grid, p.by_rows); },
                   [&] { p.basis.synthesize(p.c, cartesian_points(p.x, p.y), p.values); },
                   [&] { p.image.setZero(); }});
  state.counters["times_scattered"] = times[2] / times[0];
  state.counters["by_rows"] = times[2] / times[1];
  state.counters["over_clearing"] = times[0] / times[3];
}
BENCHMARK(image_sum)->Arg(37)->Arg(231)->Apply(timed<>);
BENCHMARK(image_sum)->Arg(5151)->Apply(timed<5>);

void image_adjoint(State& state) {
  Pupil p(state.range(0));
  const auto times =
      race(state, {[&] { p.basis.adjoint(p.image, p.grid, p.c); },
                   [&] { p.basis.adjoint(p.by_rows, p.grid, p.c); },
                   [&] { p.basis.adjoint(p.values, cartesian_points(p.x, p.y), p.c); }});
  state.counters["times_scattered"] = times[2] / times[0];
  state.counters["by_rows"] = times[2] / times[1];
}
BENCHMARK(image_adjoint)->Arg(37)->Arg(231)->Apply(timed<>);

void image_fit(State& state) {
  Pupil p(state.range(0));
  p.image.block(300, 300, 100, 100).setConstant(NAN);
  const Fitter fitter(p.basis, p.grid, p.image.array().isFinite());
  VectorXd found = p.c;
  const auto times =
      race(state, {[&] { found = fit(p.basis, p.grid, p.image).coefficients; },
                   [&] { fitter.fit(p.image, found); },
                   [&] { p.basis.adjoint(p.values, cartesian_points(p.x, p.y), found); }});
  state.counters["over_scattered_adjoint"] = times[0] / times[2];
  state.counters["frame_over_it"] = times[1] / times[2];
}
BENCHMARK(image_fit)->Arg(37)->Arg(231)->Apply(timed<>);

/// The arguments are the number of terms, and the side. Times are in microseconds.
void centred_image(State& state) {
  const Basis<double> basis(first_modes(Ordering::noll, state.range(0)), Norm::rms);
  const PixelGrid grid(state.range(1), state.range(1));
  const VectorXd c = random_vector(basis.size(), 31).array() - 0.5;
  auto [image, by_x, by_y] = basis.synthesize_up_to<1>(c, grid);
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows = image;
  const Fitter values(basis, grid);
  const Fitter gradients(basis, grid, {.slopes = true});
  VectorXd found = c;
  const auto times =
      race(state,
           {[&] { basis.synthesize(c, grid, image); }, [&] { basis.synthesize(c, grid, by_rows); },
            [&] { basis.adjoint(image, grid, found); }, [&] { values.fit(image, found); },
            [&] { gradients.fit(slopes(by_x, by_y), found); }});
  state.counters["by_rows"] = 1e6 * times[1];
  state.counters["adjoint"] = 1e6 * times[2];
  state.counters["frame"] = 1e6 * times[3];
  state.counters["slopes"] = 1e6 * times[4];
}
BENCHMARK(centred_image)->Args({37, 16})->ArgsProduct({{37, 231}, {64, 256, 1024}})->Apply(timed<>);

/// 231 terms on 512 x 512, where the mask is a hexagon (0) or an ellipse (1).
void awkward_mask(State& state) {
  const Basis<double> basis(modes_up_to(20), Norm::rms);
  const PixelGrid grid(512, 512);
  const MatrixXd image = basis.synthesize(random_vector(231, 32), grid);
  const MatrixXd mask = MatrixXd::NullaryExpr(512, 512, [&](Index row, Index column) {
    const double x = std::abs(grid.x(column));
    const double y = std::abs(grid.y(row));
    const bool kept =
        state.range(0) == 0 ? std::max(y, 0.866 * x + y / 2) < 0.866 : std::hypot(x, y / 0.7) < 1;
    return kept ? 1 : 0;
  });
  const Fitter fitter(basis, grid, mask);
  VectorXd found(231);
  const auto times = race(state, {[&] { found = fit(basis, grid, image, mask).coefficients; },
                                  [&] { found = fit(basis, grid, image).coefficients; },
                                  [&] { fitter.fit(image, found); }});
  state.counters["over_disc"] = times[0] / times[1];
  state.counters["frame"] = 1e6 * times[2];
}
BENCHMARK(awkward_mask)->Arg(0)->Arg(1)->Apply(timed<5>);

}  // namespace
