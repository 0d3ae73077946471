// A back end that picks its instruction set at run time. It needs the CMake target
// zernix::dispatch.
#pragma once

#include <zernix/backends.hpp>
#include <zernix/detail/backends/compiled.hpp>

namespace zernix {
namespace detail::inline ZERNIX_ISA {

/// Sends what is compiled per instruction set there, and the rest to the caller's own kernels.
template <class T>
class DispatchEngine : public EngineOf<T, Cpu>::type {
  using Own = typename EngineOf<T, Cpu>::type;

 public:
  DispatchEngine(Schedule<CoefficientOf<T>> schedule, int threads, int dimensions)
      : Own(std::move(schedule), threads, dimensions, width()) {}

  template <class Wanted, class... Arguments>
  void matrix(const Arguments&... arguments) const {
    if (!run<Wanted>([&]<class Verbs>() {
          Verbs::matrix(this->schedule().view(), this->threads(), arguments...);
        })) {
      Own::template matrix<Wanted>(arguments...);
    }
  }

  /// The compiled matrix() has the loop for rows.
  template <class Wanted, class... Arguments>
  void matrix_by_rows(const Arguments&... arguments) const {
    if (is_compiled<T, Wanted> && best_level() != Level::baseline) {
      matrix<Wanted>(arguments...);
    } else {
      Own::template matrix_by_rows<Wanted>(arguments...);
    }
  }

  template <class Wanted, class... Arguments>
  void synthesize(const Arguments&... arguments) const {
    if (!run<Wanted>([&]<class Verbs>() {
          Verbs::synthesize(this->schedule().view(), this->threads(), arguments...);
        })) {
      Own::template synthesize<Wanted>(arguments...);
    }
  }

  template <class Wanted, class... Arguments>
  void adjoint(const Arguments&... arguments) const {
    if (!run<Wanted>([&]<class Verbs>() {
          Verbs::adjoint(this->schedule().view(), this->threads(), arguments...);
        })) {
      Own::template adjoint<Wanted>(arguments...);
    }
  }

 private:
  static int width() {
    if (is_compiled<T, Request<Coordinates::radial, Only<0>>> && best_level() != Level::baseline) {
      return (best_level() == Level::avx512 ? 64 : 32) / static_cast<int>(sizeof(T));
    }
    return Widest<ScalarOf<T>>::width;
  }

  template <class Wanted, class Call>
  static bool run([[maybe_unused]] const Call& call) {
    if constexpr (is_compiled<T, Wanted>) {
      switch (best_level()) {
        case Level::avx512:
          call.template operator()<CompiledVerbs<Level::avx512, T, Wanted>>();
          return true;
        case Level::avx2:
          call.template operator()<CompiledVerbs<Level::avx2, T, Wanted>>();
          return true;
        case Level::baseline:
          break;
      }
    }
    return false;
  }
};

}  // namespace detail::inline ZERNIX_ISA

inline namespace ZERNIX_ISA {

/// As Cpu, but on x86-64 the common calls (listed in docs/installing.md) use the best of AVX-512,
/// AVX2 with FMA and the caller's own instruction set that the processor has.
struct Dispatch : detail::BackendTag {
  /// The instruction set that those calls use on this processor.
  static std::string_view instruction_set() {
    if (detail::best_level() == detail::Level::baseline) {
      return Cpu::instruction_set();
    }
    return detail::best_level() == detail::Level::avx512 ? "AVX-512" : "AVX2+FMA";
  }
};

}  // namespace ZERNIX_ISA

template <class T>
struct detail::EngineOf<T, Dispatch> : std::type_identity<DispatchEngine<T>> {};

}  // namespace zernix
