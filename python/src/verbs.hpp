// The three verbs, for derivatives that are listed at run time. They use only jobs that
// zernix::dispatch holds.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "where.hpp"

namespace binding {

/// Along each coordinate, and 0 along those that the points lack.
using Orders = std::array<int, 3>;
using OrderList = std::span<const Orders>;

inline constexpr int highest_order = 5;

namespace kernels {

template <class All>
inline constexpr auto listed = [] {
  std::array<Orders, All::count> list{};
  for (int o = 0; Orders & orders : list) {
    orders = {All::first(o), All::second(o), All::third(o)};
    ++o;
  }
  return list;
}();

template <class Plan, class P>
using Sampling = detail::SamplingIn<dimensions<Plan>, P>;

/// A tensor grid takes a pass for each derivative in any case.
template <class P>
inline constexpr bool shares_passes = true;
template <detail::Coordinates Of, class... Axes>
inline constexpr bool shares_passes<detail::Tensor<Of, Axes...>> = false;

template <class Plan>
void check(OrderList wanted, std::size_t arrays) {
  detail::check_size("the list of arrays", static_cast<Index>(arrays), std::ssize(wanted),
                     "one per derivative");
  for (const Orders& orders : wanted) {
    const auto [lowest, highest] = std::ranges::minmax(orders);
    if (lowest < 0 || highest > highest_order ||
        orders[0] + orders[1] + orders[2] > highest_order ||
        std::any_of(orders.begin() + dimensions<Plan>, orders.end(), std::identity{})) {
      detail::fail("there is no derivative (", orders[0], ", ", orders[1], ", ", orders[2], ")");
    }
  }
}

/// Calls body.operator()<Derivatives>(more), where the two add up to these orders.
template <class Plan, class P, class Body>
void with_one(const Orders& orders, const Body& body) {
  if constexpr (Sampling<Plan, P>::kind == detail::Coordinates::cartesian) {
    using Low = detail::UpTo<2, 2>;
    if (orders[0] + orders[1] == 3) {
      return body.template operator()<detail::AnyMixed<3>>({{orders[0], orders[1], 0}});
    }
    if (orders[0] + orders[1] > 3) {
      return body.template operator()<detail::AnyMixed<highest_order>>({{orders[0], orders[1], 0}});
    }
    detail::repeat<Low::count>([&]<int O>(detail::Constant<O> /*output*/) {
      if (orders == listed<Low>[O]) {
        body.template operator()<detail::Only<Low::first(O), Low::second(O)>>({});
      }
    });
  } else {
    detail::repeat<highest_order + 1>([&]<int ByRho>(detail::Constant<ByRho> /*order*/) {
      if (orders[0] == ByRho) {
        body.template operator()<detail::Only<ByRho>>({{0, orders[1], orders[2]}});
      }
    });
  }
}

/// Calls body.operator()<All>(views) if All has the wanted derivatives, and they are more than a
/// third of it. Its others get `spare`, or if that is null, there must be none.
template <class All, class View, class Body>
bool with_all(OrderList wanted, std::span<const View> given, const View* spare, const Body& body) {
  if (wanted.size() < 2 || 3 * std::ssize(wanted) <= All::count) {
    return false;
  }
  std::vector<View> views;
  views.reserve(All::count);
  std::size_t found = 0;
  for (const Orders& orders : listed<All>) {
    const auto place = static_cast<std::size_t>(std::ranges::find(wanted, orders) - wanted.begin());
    if (place < wanted.size()) {
      views.push_back(given[place]);
      ++found;
    } else if (spare != nullptr) {
      views.push_back(*spare);
    } else {
      return false;
    }
  }
  if (found == wanted.size()) {
    body.template operator()<All>(views);
  }
  return found == wanted.size();
}

/// The same, with the first of these total orders that serves.
template <class Plan, int... Order>
bool in_one_pass(const auto&... arguments) {
  return (with_all<detail::UpTo<dimensions<Plan>, Order>>(arguments...) || ...);
}

}  // namespace kernels

template <class Plan>
void matrices_at(const Plan& plan, OrderList wanted, const Where& where,
                 std::span<const OutView> outs) {
  kernels::check<Plan>(wanted, outs.size());
  const auto& state = *detail::Inside::state(plan);
  where.visit<Plan>([&]<class P>(const P& at) {
    const auto together = [&]<class All>(std::vector<OutView>& views) {
      state.template matrix<All>(at, state.template views_of<All::count>(views));
    };
    if (kernels::in_one_pass<Plan, 1, 2>(wanted, outs, static_cast<const OutView*>(nullptr),
                                         together)) {
      return;
    }
    for (std::size_t i = 0; i < outs.size(); ++i) {
      OutView out = outs[i];
      kernels::with_one<Plan, P>(wanted[i], [&]<class One>(const detail::Array<int, 3>& more) {
        state.template matrix<One>(at, {{detail::view_of<double>(out)}}, more);
      });
    }
  });
}

template <class Plan>
void sums_at(const Plan& plan, OrderList wanted, const VectorView& coefficients, const Where& where,
             std::span<const OutView> outs) {
  kernels::check<Plan>(wanted, outs.size());
  const auto& state = *detail::Inside::state(plan);
  where.visit<Plan>([&]<class P>(const P& at) {
    if constexpr (kernels::shares_passes<P>) {
      const detail::Extent shape = state.extent(at);
      double unused = 0;
      const OutView spare(&unused, shape.rows, shape.columns, {0, 0});
      const auto together = [&]<class All>(std::vector<OutView>& views) {
        state.template synthesize<All>(coefficients, at,
                                       state.template views_of<All::count>(views));
      };
      if (kernels::in_one_pass<Plan, 1, 2, 3, highest_order>(wanted, outs, &spare, together)) {
        return;
      }
    }
    for (std::size_t i = 0; i < outs.size(); ++i) {
      OutView out = outs[i];
      kernels::with_one<Plan, P>(wanted[i], [&]<class One>(const detail::Array<int, 3>& more) {
        state.template synthesize<One>(coefficients, at, {{detail::view_of<double>(out)}}, more);
      });
    }
  });
}

/// The sum of the adjoints.
template <class Plan>
void adjoint_at(const Plan& plan, OrderList wanted, std::span<const InView> values,
                const Where& where, OutView out) {
  kernels::check<Plan>(wanted, values.size());
  const auto& state = *detail::Inside::state(plan);
  where.visit<Plan>([&]<class P>(const P& at) {
    const detail::Extent shape = state.extent(at);
    if constexpr (std::same_as<Plan, Torus> && kernels::shares_passes<P>) {
      const double zero = 0;
      const InView spare(&zero, shape.rows, shape.columns, {0, 0});
      const auto together = [&]<class All>(const std::vector<InView>& views) {
        state.template adjoint_up_to<All>(views, at, detail::view_of<double>(out));
      };
      if (kernels::in_one_pass<Plan, 1, 2, 3, highest_order>(wanted, values, &spare, together)) {
        return;
      }
    }
    for (const InView& each : values) {
      detail::check_per_point("values", detail::extent_of(each), shape);
    }
    const detail::Target<double> result = state.cleared(detail::view_of<double>(out));
    for (std::size_t i = 0; i < values.size(); ++i) {
      kernels::with_one<Plan, P>(wanted[i], [&]<class One>(const detail::Array<int, 3>& more) {
        state.template add_adjoint<One>(values[i], at, result, more);
      });
    }
  });
}

}  // namespace binding
