// The back ends that run on the CPU.
#pragma once

#include <concepts>
#include <string_view>

#include <zernix/detail/backends/host.hpp>
#include <zernix/detail/backends/simd.hpp>

namespace zernix {
namespace detail {

/// A back end derives from this, and names its engine in a specialisation of EngineOf.
struct BackendTag {};

template <class T, class B>
struct EngineOf;

}  // namespace detail

/// What a plan accepts as its second template argument.
template <class B>
concept PlanBackend = std::derived_from<B, detail::BackendTag>;

inline namespace ZERNIX_ISA {

/// xsimd at the instruction set being compiled for; plain code for types other than float and
/// double.
struct Cpu : detail::BackendTag {
  /// "SSE2", "AVX2+FMA", "AVX-512", "NEON", ...
  static constexpr std::string_view instruction_set() { return detail::instruction_set_name(); }
};

/// Plain code for every type.
struct Portable : detail::BackendTag {
  static constexpr std::string_view instruction_set() { return "scalar"; }
};

}  // namespace ZERNIX_ISA

template <class T>
struct detail::EngineOf<T, Cpu> : std::type_identity<HostEngine<T, Widest<ScalarOf<T>>>> {};

template <class T>
struct detail::EngineOf<T, Portable> : std::type_identity<HostEngine<T, Single<ScalarOf<T>>>> {};

}  // namespace zernix
