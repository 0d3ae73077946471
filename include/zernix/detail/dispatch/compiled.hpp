// The jobs that zernix::dispatch compiles once per instruction set (cmake/dispatch), and the runner
// that sends them there. Only plain data crosses into them.
#pragma once

#include <cstdint>

#include <zernix/detail/backends/cpu.hpp>
#include <zernix/detail/chords/pass.hpp>
#include <zernix/detail/dense/product.hpp>
#include <zernix/detail/diffraction/job.hpp>
#include <zernix/detail/fitter/job.hpp>
#include <zernix/detail/series/job.hpp>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define ZERNIX_X86_64 1
#else
#define ZERNIX_X86_64 0
#endif

// X(job) for each, in groups.  NOLINTBEGIN(bugprone-macro-parentheses): the arguments make types
// clang-format off
#define ZERNIX_JOB_AT(S, Verb, kind, ...) \
  Evaluation<S, Verb##Job<S, Request<Coordinates::kind, __VA_ARGS__>>>
#define ZERNIX_VERB_JOBS(X, S, kind, ...)        \
  X(ZERNIX_JOB_AT(S, Matrix, kind, __VA_ARGS__)) \
  X(ZERNIX_JOB_AT(S, Sum, kind, __VA_ARGS__))    \
  X(ZERNIX_JOB_AT(S, Adjoint, kind, __VA_ARGS__))
#define ZERNIX_RING_JOBS(X, order)                 \
  X(Evaluation<double, RingSumJob<double, order>>) \
  X(Evaluation<double, RingAdjointJob<double, order>>)
// The sums of all derivatives up to an order, and on the torus their transpose.
#define ZERNIX_DISC_SUM_JOBS(X, order)                     \
  X(ZERNIX_JOB_AT(double, Sum, cartesian, UpTo<2, order>)) \
  X(ZERNIX_JOB_AT(double, Sum, polar, UpTo<2, order>))
#define ZERNIX_LINE_AND_TORUS_SUM_JOBS(X, order)          \
  X(ZERNIX_JOB_AT(double, Sum, radial, UpTo<1, order>))   \
  X(ZERNIX_JOB_AT(double, Sum, toroidal, UpTo<3, order>)) \
  X(ZERNIX_JOB_AT(double, JointAdjoint, toroidal, UpTo<3, order>))

#define ZERNIX_RADIAL_JOBS(X)                       \
  ZERNIX_VERB_JOBS(X, double, radial, Only<0>)      \
  ZERNIX_VERB_JOBS(X, double, radial, Only<1>)      \
  X(ZERNIX_JOB_AT(double, Matrix, radial, Only<2>)) \
  X(ZERNIX_JOB_AT(double, Matrix, radial, Only<3>)) \
  X(ZERNIX_JOB_AT(double, Matrix, radial, Only<4>))
#define ZERNIX_DISC_JOBS(X)                           \
  ZERNIX_VERB_JOBS(X, double, cartesian, Only<0, 0>)  \
  ZERNIX_VERB_JOBS(X, double, polar, Turned<Only<0>>) \
  ZERNIX_RING_JOBS(X, 0)
#define ZERNIX_SLOPE_JOBS(X)                         \
  ZERNIX_VERB_JOBS(X, double, cartesian, Only<1, 0>) \
  ZERNIX_VERB_JOBS(X, double, cartesian, Only<0, 1>)
#define ZERNIX_FLOAT_JOBS(X)                  \
  ZERNIX_VERB_JOBS(X, float, radial, Only<0>) \
  ZERNIX_VERB_JOBS(X, float, cartesian, Only<0, 0>)
#define ZERNIX_FIT_JOBS(X)                           \
  X(ProductJob<double>)                              \
  X(ChordJob<double>)                                \
  X(ChordJob<float>)                                 \
  X(FactorizeJob<double, Measured::values>)          \
  X(FactorizeJob<double, Measured::slopes>)          \
  X(FactorizeJob<double, Measured::toroidal_values>) \
  X(MergeJob<double>)                                \
  X(SolveJob<double>)                                \
  X(FitterJob<double>)
#define ZERNIX_TORUS_JOBS(X)                                     \
  ZERNIX_VERB_JOBS(X, double, toroidal, Turned<Only<0>>)         \
  X(ZERNIX_JOB_AT(double, Matrix, toroidal, Turned<UpTo<2, 1>>)) \
  ZERNIX_RING_JOBS(X, 1)

// The library has a file for each part, at each level: few, since each parses the headers.
#define ZERNIX_JOBS_OF_PART_1(X)                                                     \
  ZERNIX_RADIAL_JOBS(X) ZERNIX_FLOAT_JOBS(X) ZERNIX_TORUS_JOBS(X) ZERNIX_FIT_JOBS(X) \
  X(ZERNIX_JOB_AT(double, Sum, radial, Only<2>))                                     \
  X(ZERNIX_JOB_AT(double, Adjoint, radial, Only<2>))                                 \
  X(ZERNIX_JOB_AT(double, Matrix, radial, UpTo<1, 1>))                               \
  X(ZERNIX_JOB_AT(double, Matrix, radial, UpTo<1, 2>))                               \
  ZERNIX_VERB_JOBS(X, double, toroidal, Turned<Only<1>>)                             \
  ZERNIX_VERB_JOBS(X, double, toroidal, Turned<Only<2>>)                             \
  X(ZERNIX_JOB_AT(double, Matrix, toroidal, Turned<UpTo<2, 2>>))                     \
  ZERNIX_LINE_AND_TORUS_SUM_JOBS(X, 1) ZERNIX_LINE_AND_TORUS_SUM_JOBS(X, 2)
#define ZERNIX_JOBS_OF_PART_2(X)                          \
  ZERNIX_DISC_JOBS(X) ZERNIX_SLOPE_JOBS(X)                \
  ZERNIX_VERB_JOBS(X, double, cartesian, Only<2, 0>)      \
  ZERNIX_VERB_JOBS(X, double, cartesian, Only<1, 1>)      \
  ZERNIX_VERB_JOBS(X, double, cartesian, Only<0, 2>)      \
  ZERNIX_VERB_JOBS(X, double, polar, Turned<Only<1>>)     \
  ZERNIX_VERB_JOBS(X, double, polar, Turned<Only<2>>)     \
  X(ZERNIX_JOB_AT(double, Matrix, cartesian, UpTo<2, 1>)) \
  X(ZERNIX_JOB_AT(double, Matrix, cartesian, UpTo<2, 2>)) \
  X(ZERNIX_JOB_AT(double, Matrix, polar, UpTo<2, 1>))     \
  X(ZERNIX_JOB_AT(double, Matrix, polar, UpTo<2, 2>))     \
  ZERNIX_DISC_SUM_JOBS(X, 1) ZERNIX_DISC_SUM_JOBS(X, 2)   \
  ZERNIX_RING_JOBS(X, 2)                                  \
  X(SeriesJob<1>) X(SeriesJob<2>) X(SeriesJob<3>)         \
  X(DiffractionJob) X(DiffractionGradientJob)

// The rare jobs, which are not built for AVX-512.
#define ZERNIX_JOBS_OF_ORDER(X, order)                       \
  X(ZERNIX_JOB_AT(double, Sum, radial, Only<order>))         \
  X(ZERNIX_JOB_AT(double, Adjoint, radial, Only<order>))     \
  ZERNIX_VERB_JOBS(X, double, polar, Turned<Only<order>>)    \
  ZERNIX_VERB_JOBS(X, double, toroidal, Turned<Only<order>>) \
  ZERNIX_RING_JOBS(X, order)
#define ZERNIX_JOBS_OF_PART_3(X)                                                   \
  ZERNIX_JOBS_OF_ORDER(X, 3) ZERNIX_JOBS_OF_ORDER(X, 4) ZERNIX_JOBS_OF_ORDER(X, 5) \
  X(ZERNIX_JOB_AT(double, Matrix, radial, Only<5>))                                \
  ZERNIX_VERB_JOBS(X, double, cartesian, AnyMixed<3>)                              \
  ZERNIX_VERB_JOBS(X, double, cartesian, AnyMixed<5>)                              \
  ZERNIX_DISC_SUM_JOBS(X, 3) ZERNIX_LINE_AND_TORUS_SUM_JOBS(X, 3)                  \
  ZERNIX_DISC_SUM_JOBS(X, 5) ZERNIX_LINE_AND_TORUS_SUM_JOBS(X, 5)

#define ZERNIX_COMPILED_JOBS(X) \
  ZERNIX_JOBS_OF_PART_1(X) ZERNIX_JOBS_OF_PART_2(X) ZERNIX_JOBS_OF_PART_3(X)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)
namespace zernix::detail {

enum class Level : std::uint8_t { baseline, avx2, avx512 };

struct LevelInfo {
  Level level;
  const char* name;
  int vector_bytes;
};

/// The best level that this processor and its operating system support.
const LevelInfo& best_level() noexcept;

/// Defined in the library, for each level.
template <Level At, class Job>
void run_compiled(const Job& job);

template <class Job>
inline constexpr bool is_compiled = false;

#define ZERNIX_MARK_COMPILED(...) \
  template <>                     \
  inline constexpr bool is_compiled<__VA_ARGS__> = true;
ZERNIX_COMPILED_JOBS(ZERNIX_MARK_COMPILED)
#undef ZERNIX_MARK_COMPILED

template <class Job>
inline constexpr Level highest_level = Level::avx512;

#define ZERNIX_MARK_RARE(...) \
  template <>                 \
  inline constexpr Level highest_level<__VA_ARGS__> = Level::avx2;
ZERNIX_JOBS_OF_PART_3(ZERNIX_MARK_RARE)
#undef ZERNIX_MARK_RARE

inline namespace ZERNIX_ISA {

/// Jobs that the library lacks are compiled in the calling file.
struct DispatchRunner {
  template <class S>
  using Lanes = Widest<S>;

  template <class S>
  static int width() {
    return FloatOrDouble<S> ? greater(best_level().vector_bytes / static_cast<int>(sizeof(S)), 1)
                            : 1;
  }

  template <class Job>
  static void run(const Job& job) {
    if constexpr (is_compiled<Job>) {
      entry<Job>()(job);
    } else {
      LocalRunner<true>::run(job);
    }
  }

  /// The function that runs a compiled job on this processor.
  template <class Job>
  static auto entry() -> void (*)(const Job&) {
    if constexpr (ZERNIX_X86_64 != 0) {
      if (const Level level = best_level().level; level != Level::baseline) {
        return level == Level::avx512 ? run_compiled<highest_level<Job>, Job>
                                      : run_compiled<Level::avx2, Job>;
      }
    }
    return run_compiled<Level::baseline, Job>;
  }
};

}  // namespace ZERNIX_ISA
}  // namespace zernix::detail
