// Fits a map whose rows are split across MPI ranks, and checks it against the serial fit:
//   mpiexec -n 2 mpi_fit
#include <cmath>
#include <exception>
#include <iostream>

#include <mpi.h>

#include <zernix/fit.hpp>

namespace {

using namespace zernix;

constexpr Index side = 400;

/// Fits some rows of the map. A real program would read them; this one makes them.
PartialFit<double> fit_rows(const Basis<double>& basis, Index first, Index end) {
  constexpr double middle = (side - 1) / 2.0;
  const PixelGrid strip(end - first, side,
                        {.centre_row = middle - static_cast<double>(first), .radius = middle});
  const auto height = [&](Index row, Index column) {
    return std::exp(strip.x(column)) * std::cos(3 * strip.y(row) + 1);
  };
  PartialFit<double> part(basis);
  part.add(strip, Eigen::MatrixXd::NullaryExpr(end - first, side, height));
  return part;
}

/// Calls transfer(address, count, type) for each member: (modes + 1)^2 + 7 numbers in all.
template <class Transfer>
void each_member(FitSummary<double>& summary, const Transfer& transfer) {
  transfer(summary.triangle.data(), static_cast<int>(summary.triangle.size()), MPI_DOUBLE);
  for (double* number : {&summary.value_weight, &summary.slope_weight, &summary.data_unit}) {
    transfer(number, 1, MPI_DOUBLE);
  }
  transfer(&summary.float_precision, static_cast<int>(sizeof(bool)), MPI_BYTE);
  for (Index* count : {&summary.points_used, &summary.points_outside, &summary.points_not_finite}) {
    transfer(count, static_cast<int>(sizeof(Index)), MPI_BYTE);
  }
}

bool run(int rank, int ranks) {
  const Basis<double> basis(first_modes(Ordering::noll, 37), Norm::rms);
  PartialFit<double> total = fit_rows(basis, side * rank / ranks, side * (rank + 1) / ranks);
  FitSummary<double> summary = total.summary();
  if (rank > 0) {
    each_member(summary, [](void* data, int count, MPI_Datatype type) {
      MPI_Send(data, count, type, 0, 0, MPI_COMM_WORLD);
    });
    return true;
  }
  for (int from = 1; from < ranks; ++from) {
    each_member(summary, [&](void* data, int count, MPI_Datatype type) {
      MPI_Recv(data, count, type, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    });
    total.merge(summary);
  }
  const auto merged = total.result();
  const auto serial = fit_rows(basis, 0, side).result();
  const double difference = (merged.coefficients - serial.coefficients).norm();
  std::cout << ranks << " ranks, " << merged.points_used << " pixels, residual RMS "
            << merged.residual_rms << "; the coefficients differ from the serial fit's by "
            << difference << '\n';
  return difference < 1e-12 && merged.points_used == serial.points_used;
}

}  // namespace

int main(int argc, char** argv) try {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const bool agrees = run(rank, ranks);
  MPI_Finalize();
  return agrees ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "mpi_fit: " << error.what() << '\n';
  return MPI_Abort(MPI_COMM_WORLD, 1);
}
