// Plans on the CPU.
//
// An engine is a back end's part of a plan: it owns the tables and runs the plan's jobs. A runner
// decides where a job's code comes from, and has:
//   run(job)     which ends in perform<Runner>(job), for some runner
//   Lanes<S>     what perform() computes in
//   width<S>()   the width of the lanes that common jobs end up in
#pragma once

#include <zernix/detail/backends/families.hpp>
#include <zernix/detail/numbers/simd.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class Runner, class T, class Job>
void perform(const Evaluation<T, Job>& evaluation) {
  using W = typename LanesOf<T, typename Runner::template Lanes<ScalarOf<T>>>::type;
  run_in_family<W>(evaluation.tables, evaluation.job, Threads{evaluation.threads});
}

/// Compiles each job in the calling file, with or without vectors.
template <bool Vectors>
struct LocalRunner {
  template <class S>
  using Lanes = std::conditional_t<Vectors, Widest<S>, Single<S>>;

  template <class S>
  static int width() {
    return Lanes<S>::width;
  }

  template <class Job>
  static void run(const Job& job);
};

template <bool Vectors>
template <class Job>
void LocalRunner<Vectors>::run(const Job& job) {
  perform<LocalRunner>(job);
}

template <class T, class JobRunner>
class HostEngine {
  using C = CoefficientOf<T>;

 public:
  using Precision = T;
  using Runner = JobRunner;
  struct Stream {};
  static constexpr bool on_host = true;

  template <int Dimensions>
  HostEngine(Constant<Dimensions> /*dimensions*/, const Recipe& recipe, int threads)
      : tables_(build_tables<C, Dimensions>(recipe, Runner::template width<ScalarOf<T>>(), arena_)),
        threads_(threads) {}

  /// It borrows the other's tables, for derivatives that vary with these orders.
  HostEngine(const HostEngine& other, const Array<int, 3>& orders)
      : tables_(other.tables_), threads_(other.threads_) {
    tables_.schedule.domain.orders = orders;
  }

  [[nodiscard]] const Schedule<C>& schedule() const { return tables_.schedule; }
  [[nodiscard]] const Tables<C>& tables() const { return tables_; }
  [[nodiscard]] int threads() const { return threads_; }

  template <class Job>
  void run(const Job& job) const {
    Runner::run(Evaluation<T, Job>{tables_, threads_, job});
  }

 private:
  Arena arena_;
  Tables<C> tables_;
  int threads_;
};

/// A back end derives from this, and names its engine in a specialisation of EngineOf.
struct BackendTag {};

template <class T, class Backend>
struct EngineOf;

}  // namespace zernix::detail::inline ZERNIX_ISA
