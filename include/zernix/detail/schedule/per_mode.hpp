// The paper's Algorithm 2: each mode has a recurrence of its own. That repeats steps, but gives a
// GPU a thread for every value.
#pragma once

#include <zernix/detail/schedule/recipe.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The end of the entries, from `first`, that one chain serves.
inline const Entry* per_mode_chain(const Entry* first, const Entry* /*end*/) { return first + 1; }

}  // namespace zernix::detail::inline ZERNIX_ISA
