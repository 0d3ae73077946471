// Large results ask Linux for huge pages. Where it gives those only on request, the faults of small
// pages cost several times the work of filling a matrix.
#pragma once

#include <cstdint>

#include <zernix/detail/base/config.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

#if defined(__linux__) && defined(__GNUC__)

int advise_on_memory(void* start, std::size_t bytes, int advice) noexcept ZERNIX_FROM_LIBC(madvise);

/// For memory that has not been touched yet. A refusal does no harm.
inline void ask_for_huge_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t page = std::size_t{2} << 20;
  constexpr int huge_pages = 14;  // MADV_HUGEPAGE
  if (bytes >= 2 * page) {
    const std::size_t before = (page - reinterpret_cast<std::uintptr_t>(memory) % page) % page;
    advise_on_memory(static_cast<char*>(memory) + before, (bytes - before) / page * page,
                     huge_pages);
  }
}

#else

inline void ask_for_huge_pages(void* /*memory*/, std::size_t /*bytes*/) {}

#endif

}  // namespace zernix::detail::inline ZERNIX_ISA
