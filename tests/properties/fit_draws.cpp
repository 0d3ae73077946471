#include <map>
#include <sstream>

#include <Eigen/QR>

#include "properties/dice.hpp"
#include "properties/fit_draws.hpp"

namespace properties {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Eigen::VectorXd;
using WideMatrix = Eigen::MatrixX<long double>;
using WideVector = Eigen::VectorX<long double>;

constexpr int highest_fit_degree = 10;

std::vector<zernix::Mode> all_fit_modes() {
  std::vector<zernix::Mode> modes;
  for (int n = 0; n <= highest_fit_degree; ++n) {
    for (int m = -n; m <= n; m += 2) {
      modes.push_back({n, m});
    }
  }
  return modes;
}

/// A mode of unit RMS at all the pixels: 0 is its value, and 1 and 2 are its slopes.
WideVector exact_column(zernix::Mode mode, double obscuration, int output) {
  static std::map<std::pair<double, int>, reference::Table> tables;
  const auto [entry, is_new] = tables.try_emplace({obscuration, output});
  if (is_new) {
    entry->second =
        reference::cartesian({all_fit_modes(), true, obscuration, output == 1, output == 2},
                             fit_pixels().x, fit_pixels().y);
  }
  const Index j = (mode.n * (mode.n + 2) + mode.m) / 2;
  return entry->second.high.col(j).cast<long double>() +
         entry->second.low.col(j).cast<long double>();
}

class FitDrawing {
 public:
  explicit FitDrawing(unsigned seed) : dice_(seed) {}

  /// False if the problem is too near a deficient rank for a fit to be sure of.
  bool roll() {
    story_.str("");
    draw_.obscuration = dice_.one_in(4) ? 0.25 : 0;
    draw_.norm = draw_.obscuration == 0 && dice_.one_in(2) ? zernix::Norm::peak : zernix::Norm::rms;
    draw_.algorithm = static_cast<zernix::Algorithm>(dice_.one_of({0, 0, 0, 0, 1, 2}));
    draw_.threads = dice_.one_of({1, 2});
    draw_.of_slopes = dice_.one_in(3);
    story_ << (draw_.of_slopes ? "slopes" : "values") << ", obscuration " << draw_.obscuration;
    draw_list();
    draw_weights();
    const WideMatrix matrix = exact_matrix();
    draw_data(matrix);
    draw_.story = story_.str();
    return solve(matrix);
  }

  [[nodiscard]] const FitDraw& draw() const { return draw_; }

 private:
  /// Modes of distinct m stay well conditioned, but for their sizes, under any round weights.
  void draw_list() {
    const int degree = dice_.one_of({3, 6, 8, 10});
    const int kind = dice_.below(4);
    story_ << ", list " << kind << " to degree " << degree;
    const int lowest = draw_.of_slopes ? 1 : dice_.one_of({0, 0, 0, degree - 1});
    const int gap = 2 * dice_.below(2);
    draw_.modes.clear();
    for (const zernix::Mode mode : all_fit_modes()) {
      const std::array<bool, 4> is_in{true, dice_.one_in(3), std::abs(mode.m) == mode.n,
                                      std::abs(mode.m) + gap == mode.n};
      if (mode.n >= lowest && mode.n <= degree && is_in.at(static_cast<std::size_t>(kind))) {
        const int place = dice_.below(static_cast<int>(draw_.modes.size()) + 1);
        draw_.modes.insert(draw_.modes.begin() + place, mode);
      }
    }
  }

  void draw_weights() {
    const FitPixels& pixels = fit_pixels();
    const ArrayXd x = pixels.x;
    const ArrayXd y = pixels.y;
    const ArrayXd rho = (x.square() + y.square()).sqrt();
    const double width = dice_.one_of({1e9, 1e9, 1.0, 0.6, 0.45, 0.35, 0.25, 0.1, 0.05});
    const double aside = dice_.one_of({0.0, 0.0, 0.0, 0.4});
    const double decades = dice_.one_of({0, 0, 0, 1, 12});
    const int mask = dice_.one_of({0, 0, 0, 1, 2, 3});
    story_ << ", beam " << width << " at " << aside << ", decades " << decades << ", mask " << mask;
    const ArrayXd beam = (-((x - aside).square() + y.square()) / (width * width)).exp();
    const ArrayXd scatter = (dice_.numbers(x.size(), -1, 1).array() * (decades * 2.3)).exp();
    const std::array<ArrayXd, 4> margins{1 - rho, 0.7 - rho, x + 0.3 * y + 0.2, y.abs() - 0.1};
    draw_.weights = (margins.at(static_cast<std::size_t>(mask)) > 0 && rho > draw_.obscuration)
                        .select(pixels.areas.array() * beam * scatter, 0);
  }

  /// The rows of the second slope follow those of the first.
  [[nodiscard]] WideMatrix exact_matrix() const {
    const Index count = draw_.weights.size();
    WideMatrix matrix(channels() * count, std::ssize(draw_.modes));
    for (Index j = 0; const zernix::Mode mode : draw_.modes) {
      const long double scale =
          draw_.norm == zernix::Norm::rms ? 1 : std::sqrt((mode.m == 0 ? 1 : 0.5L) / (mode.n + 1));
      for (int channel = 0; channel < channels(); ++channel) {
        matrix.col(j).segment(channel * count, count) =
            scale * exact_column(mode, draw_.obscuration, draw_.of_slopes ? channel + 1 : 0);
      }
      ++j;
    }
    return matrix;
  }

  /// The coefficients are of one size, or else the modes have one share of the weighted data.
  void draw_data(const WideMatrix& matrix) {
    const bool even_shares = dice_.one_in(2);
    const double offset = dice_.one_of({0.0, 0.0, 1e3, 1e9});
    const double noise = dice_.one_of({0.0, 0.0, 1e-6, 1.0});
    const double unit = dice_.one_of({1.0, 1.0, 1.0, 1.0, 1e-9, 1e-280, 1e250});
    story_ << ", shares " << even_shares << ", offset " << offset << ", noise " << noise
           << ", unit " << unit;
    WideVector c = dice_.numbers(matrix.cols(), -1, 1).cast<long double>();
    const WideVector roots = roots_of_weights();
    for (Index j = 0; even_shares && j < c.size(); ++j) {
      c[j] *= roots.norm() / roots.cwiseProduct(matrix.col(j)).norm();
    }
    const VectorXd exact = (matrix * c).cast<double>();
    const ArrayXd all = (exact + noise * dice_.numbers(exact.size(), -1, 1)).array() + offset;
    const Index count = draw_.weights.size();
    for (int channel = 0; channel < channels(); ++channel) {
      draw_.data.at(static_cast<std::size_t>(channel)) =
          (draw_.weights.array() > 0).select(unit * all.segment(channel * count, count), NAN);
    }
    unit_ = unit;
  }

  bool solve(const WideMatrix& unweighted) {
    const WideVector roots = roots_of_weights();
    const WideMatrix matrix = roots.asDiagonal() * unweighted;
    WideVector data(matrix.rows());
    for (Index i = 0, count = draw_.weights.size(); i < data.size(); ++i) {
      const long double given = draw_.data.at(static_cast<std::size_t>(i / count))[i % count];
      data[i] = roots[i] > 0 ? roots[i] * (given / unit_) : 0;
    }
    const Index size = matrix.cols();
    const Eigen::HouseholderQR<WideMatrix> qr(matrix);
    const WideMatrix inverse = qr.matrixQR().topRows(size).triangularView<Eigen::Upper>().solve(
        WideMatrix::Identity(size, size));
    const WideVector solution = qr.solve(data);
    const WideVector lengths = matrix.colwise().norm();
    const long double residual = (data - matrix * solution).norm();
    const long double moved = data.norm() + lengths.dot(solution.cwiseAbs());
    const WideMatrix covariance = inverse * inverse.transpose();
    const auto leeway = [&](long double gain) {
      const long double scale = std::numeric_limits<double>::epsilon() * unit_;
      const WideVector sizes =
          inverse.rowwise().norm() * moved + covariance.cwiseAbs() * lengths * residual * gain;
      return Leeway{(sizes * scale).cast<double>(),
                    static_cast<double>((moved + gain * gain * residual) / roots.norm() * scale)};
    };
    constexpr long double most_for_gram = 1000;
    draw_.solution = solution.cast<double>() * unit_;
    draw_.residual_rms = static_cast<double>(residual / roots.norm()) * unit_;
    draw_.of_whole = leeway(1);
    draw_.of_pieces = leeway(std::min((lengths.asDiagonal() * inverse).norm(), most_for_gram));
    return size > 0 && matrix.norm() * inverse.norm() < 1e12;
  }

  [[nodiscard]] int channels() const { return draw_.of_slopes ? 2 : 1; }

  [[nodiscard]] WideVector roots_of_weights() const {
    return draw_.weights.cast<long double>().cwiseSqrt().replicate(channels(), 1);
  }

  Dice dice_;
  std::ostringstream story_;
  FitDraw draw_{};
  double unit_ = 1;
};

}  // namespace

const FitPixels& fit_pixels() {
  static const FitPixels pixels = [] {
    Dice dice(0);
    FitPixels all;
    std::array<std::vector<double>, 3> found;
    for (Index column = 0; column < FitPixels::columns; ++column) {
      for (Index row = 0; row < FitPixels::rows; ++row) {
        const double x =
            (static_cast<double>(column) - FitPixels::centre_column) / FitPixels::radius;
        const double y = (FitPixels::centre_row - static_cast<double>(row)) / FitPixels::radius;
        const double square = x * x + y * y;
        const int area = std::min(1 + static_cast<int>(200 * square), 24);  // for narrow beams
        if (square < 1 && dice.one_in(area)) {
          all.places.push_back(row + FitPixels::rows * column);
          found[0].push_back(x);
          found[1].push_back(y);
          found[2].push_back(area);
        }
      }
    }
    const auto vector = [&](std::size_t i) {
      return VectorXd::Map(found.at(i).data(), std::ssize(all.places));
    };
    all.x = vector(0);
    all.y = vector(1);
    all.areas = vector(2);
    return all;
  }();
  return pixels;
}

double FitDraw::error(const VectorXd& coefficients, const Leeway& leeway) const {
  const ArrayXd errors = (coefficients - solution).cwiseQuotient(leeway.coefficients).cwiseAbs();
  return errors.hasNaN() ? NAN : errors.maxCoeff();
}

FitDraw draw_fit(unsigned seed) {
  FitDrawing drawing(seed);
  while (!drawing.roll()) {
  }
  return drawing.draw();
}

}  // namespace properties
