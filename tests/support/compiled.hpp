// The common jobs are compiled once for all test programs. A program's topic names the groups that
// it takes; it compiles any other job itself, as a user's file does.
#pragma once

#include <zernix/detail/dispatch/compiled.hpp>

#define ZERNIX_ELSEWHERE(...) extern template void LocalRunner<true>::run(const __VA_ARGS__&);

namespace zernix::detail::inline ZERNIX_ISA {

#if defined(ZERNIX_TAKEN_JOBS)  // see zernix_take_jobs()
ZERNIX_TAKEN_JOBS
#endif
}  // namespace zernix::detail::inline ZERNIX_ISA
