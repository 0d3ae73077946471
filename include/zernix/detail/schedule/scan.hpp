// The paper's Algorithm 1, the scan: one recurrence for each |m| passes through all of its modes.
#pragma once

#include <zernix/detail/schedule/recipe.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The end of the entries, from `first`, that one chain serves.
inline const Entry* scan_chain(const Entry* first, const Entry* end) {
  const Entry* next = first;
  while (next != end && next->m == first->m && next->window == first->window) {
    ++next;
  }
  return next;
}

}  // namespace zernix::detail::inline ZERNIX_ISA
