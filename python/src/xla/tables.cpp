// The library's recurrences as numbers, for zernix.jax to run on devices that have no kernels.
#include <algorithm>

#include <zernix/detail/recurrence/annular.hpp>
#include <zernix/detail/schedule/build.hpp>

#include "../arguments.hpp"
#include "bind.hpp"

namespace binding {
namespace {

using StepTable = Eigen::Matrix<double, Eigen::Dynamic, 5, Eigen::RowMajor>;

/// A row for each k and chain, with the chains running fastest: the step that leads to k, and the
/// scale of Norm::rms. The steps to k = 0, and past a chain's length, leave the value as it is.
/// `orders` holds the chains' m, rising.
Result<StepTable> recurrences(const std::vector<int>& orders, const std::vector<int>& lengths,
                              double obscuration) {
  using Annular = detail::AnnularRecurrence<double>;
  const int longest = std::ranges::max(lengths);
  const int reach = orders.back() + longest;
  std::vector<detail::Wide<double>> storage(static_cast<std::size_t>(Annular::storage_for(reach)));
  std::vector<detail::Wide<double>> mean_squares(storage.size());
  std::vector<detail::Step<double>> steps(storage.size());
  Annular annular(obscuration, reach, storage.data());

  const Index chains = std::ssize(orders);
  StepTable table = StepTable::Zero((longest + 1) * chains, 5);
  table.col(3).setOnes();
  for (std::size_t chain = 0; chain < orders.size(); ++chain) {
    const int m = orders[chain];
    if (obscuration > 0) {
      annular.run(m, lengths.at(chain), steps.data(), mean_squares.data());
    }
    for (int k = 0; k <= lengths.at(chain); ++k) {
      const auto place = static_cast<std::size_t>(k);
      auto row = table.row(k * chains + static_cast<Index>(chain));
      row[4] = obscuration > 0 ? detail::rms_scale<double>(m, mean_squares[place])
                               : detail::disc_rms_scale<double>({m + 2 * k, m});
      if (k > 0) {
        const auto step = obscuration > 0 ? steps[place - 1] : detail::disc_step<double>(m, k);
        row.head<4>() << step.a, step.h_outer, step.h_inner, step.g_inner;
      }
    }
  }
  return Result{std::move(table)};
}

}  // namespace

void bind_tables(nb::module_& module) { module.def("recurrences", recurrences, WithoutLock()); }

}  // namespace binding
