// Compiled once for each group of jobs, ZERNIX_JOBS.
#include <zernix/detail/fitter/frames.hpp>

#include "support/compiled.hpp"

namespace zernix::detail::inline ZERNIX_ISA {

#define ZERNIX_HERE(...) template void LocalRunner<true>::run(const __VA_ARGS__&);
ZERNIX_JOBS(ZERNIX_HERE)

}  // namespace zernix::detail::inline ZERNIX_ISA
