/// @file
/// The back end that is compiled once, and picks its instruction set at run time. It needs the
/// CMake target zernix::dispatch.
#pragma once

#include <zernix/backends.hpp>
#include <zernix/detail/dispatch/compiled.hpp>

namespace zernix {
inline namespace ZERNIX_ABI {

/// As Cpu, but the common calls and the fit (listed in docs/installing.md) come compiled from the
/// library. On x86-64 they use the best of AVX-512, AVX2 with FMA and the baseline that the
/// processor has.
struct Dispatch : detail::BackendTag {
  /// The instruction set that those calls use on this processor.
  static std::string_view instruction_set() { return detail::best_level().name; }
};

}  // namespace ZERNIX_ABI

/// @cond
template <class T>
struct detail::EngineOf<T, Dispatch> : std::type_identity<HostEngine<T, DispatchRunner>> {};
/// @endcond

}  // namespace zernix
