// What a Series owns, and how its arguments reach the evaluation.
#pragma once

#include <array>

#include <zernix/detail/series/job.hpp>
#include <zernix/plan.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The type that a series of scalar S computes in: that of the first batch or AD number among its
/// coordinates, or else S.
template <class S, class... X>
struct NumberFor : std::type_identity<S> {};
template <class S, class First, class... X>
struct NumberFor<S, First, X...> : NumberFor<S, X...> {};
template <class S, class First, class... X>
  requires is_batch_of<First, S> ||
           (std::is_class_v<First> && RealNumber<First> && !std::same_as<First, S> &&
            std::same_as<typename NumberTraits<First>::Real, S>)
struct NumberFor<S, First, X...> : std::type_identity<First> {};

template <class S, class... X>
concept CoordinatesFor =
    ((std::is_arithmetic_v<X> || std::convertible_to<X, typename NumberFor<S, X...>::type>) && ...);

template <class T, int Dimensions>
class SeriesState {
  using S = ScalarOf<T>;
  using C = CoefficientOf<T>;
  static constexpr bool has_groups = Dimensions == 3 && FloatOrDouble<T> && Widest<S>::width > 1;

 public:
  /// It shares the tables of a plan on the CPU.
  template <class Backend, class V>
  SeriesState(const BasicPlan<T, Backend, Dimensions>& plan, const V& coefficients) {
    check_size("coefficients", vector_size("coefficients", coefficients), plan.size(),
               "one per mode");
    S* const copy = arena_.reserve<S>(plan.size());
    read_run(Input<S, V>(coefficients).source(), 0, plan.size(), copy);
    const auto& state = Inside::state(plan);
    if constexpr (EngineOf<T, Backend>::type::on_host) {
      owner_ = state.owner();
      prepare(state->engine.tables(), copy);
      hand_to<typename EngineOf<T, Backend>::type::Runner>();
    } else {
      prepare(build_tables<C, Dimensions>(state->recipe, 1, arena_), copy);
    }
  }

  [[nodiscard]] const PreparedSeries<T, Dimensions>& prepared() const { return prepared_; }

  template <class Derivatives, class... X>
  [[nodiscard]] auto evaluate(const X&... coordinates) const {
    using Number = typename NumberFor<S, X...>::type;
    std::array<Number, static_cast<std::size_t>(Derivatives::count)> results;
    if constexpr (std::same_as<T, double> && std::same_as<Number, double> &&
                  Derivatives::count <= 1 + Dimensions) {
      if (compiled_ != nullptr) {
        compiled_({prepared_,
                   compiled_groups_,
                   {{to_scalar<S>(coordinates)...}},
                   Derivatives::count > 1,
                   results.data()});
        return results;
      }
    }
    if constexpr (is_batch_of<Number, S>) {
      on_batches<Derivatives>(results, {{to_batch<Number>(coordinates)...}});
    } else {
      static_assert(std::same_as<Number, S> || !is_compensated<T>,
                    "zernix: a Compensated series takes no AD numbers");
      using W = typename LanesOf<T, Single<Number>>::type;
      const auto values = at_point<W, Derivatives>({{{to_scalar<Number>(coordinates)}...}});
      unroll<Derivatives::count>([&](int o)
                                     ZERNIX_ALWAYS_INLINE { values[o].store(results.data() + o); });
    }
    return results;
  }

 private:
  void prepare(const Tables<C>& tables, const S* coefficients) {
    if constexpr (Dimensions == 3) {
      const TorusRows<C>& torus = *tables.torus;
      prepared_ = {torus, coefficients};
      if constexpr (has_groups) {
        groups_ = RowGroupBuilder<S>::build(torus, coefficients, Widest<S>::width, arena_);
      }
    } else {
      prepared_ = {tables.schedule, coefficients, {}};
      if constexpr (Dimensions == 2 && FloatOrDouble<T>) {
        if (make_ready(tables.schedule, tables.newton)) {
          prepared_.newton =
              newton_series(tables.schedule, *tables.newton,
                            source_of(coefficients, tables.schedule.column_count),
                            arena_.reserve<NewtonTerm<S>>(newton_terms_of(tables.schedule)));
        }
      }
    }
  }

  /// If the runner has the value and the gradient compiled.
  template <class Runner>
  void hand_to() {
    using Job = SeriesJob<Dimensions>;
    if constexpr (std::same_as<T, double> && requires { Runner::template entry<Job>(); }) {
      compiled_ = Runner::template entry<Job>();
      if constexpr (Dimensions == 3) {
        compiled_groups_ = RowGroupBuilder<S>::build(prepared_.torus, prepared_.coefficients,
                                                     Runner::template width<S>(), arena_);
      }
    }
  }

  template <class W, class Derivatives>
  [[nodiscard]] ZERNIX_ALWAYS_INLINE Array<W, Derivatives::count> at_point(
      const Array<typename W::Word, Dimensions>& place) const {
    if constexpr (has_groups && std::same_as<W, Single<S>>) {
      return RowGroupSum<Widest<S>>::template evaluate<Derivatives>(groups_, place);
    } else {
      return evaluate_series<W, Derivatives>(prepared_, place);
    }
  }

  template <class Batch, class X>
  static Batch to_batch(const X& x) {
    if constexpr (std::is_arithmetic_v<X>) {
      return Batch(static_cast<S>(x));
    } else {
      return x;
    }
  }

  /// Through memory, so that a batch of any width will do.
  template <class Derivatives, class Results, class Batch = typename Results::value_type>
  void on_batches(Results& results, const Array<Batch, Dimensions>& batches) const {
    using L = Widest<S>;
    using W = typename LanesOf<T, L>::type;
    constexpr auto given = static_cast<int>(Batch::size);
    Array<Array<S, greater(given, L::width)>, greater(Dimensions, Derivatives::count)> numbers;
    for (int axis = 0; axis < Dimensions; ++axis) {
      for (int i = 0; i < L::width; i += given) {
        batches[axis].store_unaligned(&numbers[axis][i]);
      }
    }
    for (int i = 0; i < given; i += L::width) {
      Array<L, Dimensions> place;
      unroll<Dimensions>([&](int axis)
                             ZERNIX_ALWAYS_INLINE { place[axis] = L::load(&numbers[axis][i]); });
      const auto values = evaluate_series<W, Derivatives>(prepared_, place);
      unroll<Derivatives::count>([&](int o)
                                     ZERNIX_ALWAYS_INLINE { values[o].store(&numbers[o][i]); });
    }
    for (int o = 0; o < Derivatives::count; ++o) {
      results.data()[o] = Batch::load_unaligned(numbers[o].items);
    }
  }

  Arena arena_;
  std::shared_ptr<const void> owner_;
  PreparedSeries<T, Dimensions> prepared_;
  RowGroups<S> groups_{};
  void (*compiled_)(const SeriesJob<Dimensions>&) = nullptr;
  RowGroups<double> compiled_groups_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
