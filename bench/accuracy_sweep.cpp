// Measures errors for accuracy_report.py, and prints them as CSV: part,method,order,n,m,error.
#include <cstdio>
#include <exception>

#include <zernix/basis.hpp>
#include <zernix/radial.hpp>

#include "baselines.hpp"
#include "support/reference.hpp"

namespace {

using namespace zernix;
using Eigen::MatrixXd;
using Eigen::VectorXd;

void print(const char* part, const char* method, int order, const std::vector<Mode>& modes,
           const Eigen::ArrayXd& errors) {
  Index j = 0;
  for (const Mode mode : modes) {
    std::printf("%s,%s,%d,%d,%d,%.3e\n", part, method, order, mode.n, mode.m, errors[j++]);
  }
}

/// evaluator(mode) gives a function of rho.
template <class Evaluator>
MatrixXd tabulate(const std::vector<Mode>& modes, const VectorXd& rho, const Evaluator& evaluator) {
  MatrixXd values(rho.size(), modes.size());
  Index j = 0;
  for (const Mode mode : modes) {
    values.col(j++) = rho.unaryExpr(evaluator(mode));
  }
  return values;
}

MatrixXd by_paper(const std::vector<Mode>& modes, const VectorXd& rho, int order) {
  return tabulate(modes, rho, [&](Mode mode) {
    return [=](double r) { return baseline::paper(mode, r, order); };
  });
}

template <class T>
MatrixXd by_zernix(const std::vector<Mode>& modes, const VectorXd& rho) {
  return Radial<T>(modes).matrix(rho).template cast<double>();
}

Eigen::ArrayXd scaled_errors(const reference::Table& exact, const MatrixXd& values) {
  return exact.errors(values) /
         exact.high.cwiseAbs().colwise().maxCoeff().transpose().array().max(1.0);
}

void pyramids() {
  const std::vector<Mode> modes = radial_modes_up_to(50);
  const VectorXd rho = VectorXd::LinSpaced(100, 0, 1);
  const auto ours = Radial<double>(modes).matrix_up_to<3>(rho);
  const auto compensated = Radial<Compensated<double>>(modes).matrix_up_to<3>(rho);
  for (int order = 0; order <= 3; ++order) {
    const reference::Table exact = reference::radial(modes, rho, order);
    const auto report = [&](const char* method, const MatrixXd& values) {
      print("pyramid", method, order, modes, scaled_errors(exact, values));
    };
    report("direct",
           tabulate(modes, rho, [&](Mode mode) { return baseline::Direct(mode, order); }));
    report("paper", by_paper(modes, rho, order));
    report("double", ours[static_cast<std::size_t>(order)]);
    report("compensated", compensated[static_cast<std::size_t>(order)]);
  }
}

void degrees() {
  for (const int n : {10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10'000}) {
    for (const double share :
         {0.0, 0.002, 0.01, 0.04, 0.1, 0.2, 0.368, 0.55, 0.75, 0.9, 0.98, 1.0}) {
      const std::vector<Mode> mode{{n, 2 * static_cast<int>(share * n / 2)}};
      VectorXd rho(200);
      rho << reference::points_for(mode[0], 60), VectorXd::LinSpaced(80, 0.003, 0.997);
      const reference::Table exact = reference::radial(mode, rho);
      print("degree", "paper", 0, mode, exact.errors(by_paper(mode, rho, 0)));
      print("degree", "double", 0, mode, exact.errors(by_zernix<double>(mode, rho)));
      print("degree", "compensated", 0, mode,
            exact.errors(by_zernix<Compensated<double>>(mode, rho)));
      rho = rho.cast<float>().cast<double>();
      print("degree", "float", 0, mode,
            reference::radial(mode, rho).errors(by_zernix<float>(mode, rho)));
    }
  }
  for (const Mode mode : {Mode{100'000, 0}, {100'000, 36'780}, {100'000, 90'000}}) {
    const VectorXd rho = reference::points_for(mode, 8);
    const reference::Table exact = reference::radial({mode}, rho);
    print("spot", "double", 0, {mode}, exact.errors(by_zernix<double>({mode}, rho)));
    print("spot", "compensated", 0, {mode},
          exact.errors(by_zernix<Compensated<double>>({mode}, rho)));
  }
}

/// Cartesian sums that hold one mode each, by the recurrence and in Newton's form.
void sums() {
  const VectorXd rho = reference::crowded_points(100);
  const Eigen::ArrayXd theta = Eigen::ArrayXd::LinSpaced(100, 0, 240);
  const VectorXd x = rho.array() * theta.cos();
  const VectorXd y = rho.array() * theta.sin();
  for (const int n : {20, 40, 60, 100}) {
    std::vector<Mode> modes = modes_up_to(n);
    std::erase_if(modes, [n](Mode mode) { return mode.n < n; });
    const reference::Table exact = reference::cartesian({modes}, x, y);
    for (const Algorithm algorithm : {Algorithm::scan, Algorithm::automatic}) {
      const Basis<double> basis(modes, Norm::peak, {.algorithm = algorithm});
      MatrixXd values(rho.size(), basis.size());
      for (Index j = 0; j < basis.size(); ++j) {
        basis.synthesize(VectorXd::Unit(basis.size(), j), cartesian_points(x, y), values.col(j));
      }
      print("sum", algorithm == Algorithm::scan ? "scan" : "automatic", 0, modes,
            exact.errors(values));
    }
  }
}

/// How the reference moves with its digits after the point; `order` holds their number.
void reference_digits() {
  const std::vector<Mode> modes{{100, 0}, {1000, 100}, {10'000, 0}};
  const VectorXd rho = reference::crowded_points(20);
  const reference::Table finest = reference::radial(modes, rho, 0, 200);
  for (const int digits : {6, 12, 18, 24, 100}) {
    const reference::Table table = reference::radial(modes, rho, 0, digits);
    print("digits", "reference", digits, modes,
          ((table.high - finest.high) + (table.low - finest.low)).cwiseAbs().colwise().maxCoeff());
  }
}

}  // namespace

int main() try {
  std::printf("%s\n", std::string(Cpu::instruction_set()).c_str());
  pyramids();
  degrees();
  sums();
  reference_digits();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
