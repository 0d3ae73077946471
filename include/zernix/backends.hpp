/// @file
/// The back ends that run on the CPU.
#pragma once

#include <concepts>
#include <string_view>

#include <zernix/detail/backends/cpu.hpp>

namespace zernix {

/// What a plan accepts as its second template argument.
template <class B>
concept PlanBackend = std::derived_from<B, detail::BackendTag>;

inline namespace ZERNIX_ABI {

/// xsimd at the instruction set being compiled for; plain code for types other than float and
/// double.
struct Cpu : detail::BackendTag {
  /// "SSE2", "AVX2+FMA", "AVX-512", "NEON", ...
  static constexpr std::string_view instruction_set() { return detail::instruction_set_name(); }
};

/// Plain code for every type.
struct Portable : detail::BackendTag {
  /// "scalar".
  static constexpr std::string_view instruction_set() { return "scalar"; }
};

}  // namespace ZERNIX_ABI

/// @cond
template <class T>
struct detail::EngineOf<T, Cpu> : std::type_identity<HostEngine<T, LocalRunner<true>>> {};

template <class T>
struct detail::EngineOf<T, Portable> : std::type_identity<HostEngine<T, LocalRunner<false>>> {};
/// @endcond

}  // namespace zernix
