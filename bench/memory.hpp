// The memory that a job needs, as the rise of the process's peak resident size. Linux only.
#pragma once

#include <cmath>
#include <fstream>
#include <string>

#include "timing.hpp"

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace bench {

inline double peak_megabytes() {
  std::ifstream status("/proc/self/status");
  for (std::string key; status >> key;) {
    if (double kilobytes = 0; key == "VmHWM:" && status >> kilobytes) {
      return kilobytes * 1024 / 1e6;
    }
  }
  return NAN;
}

/// NaN where it cannot be measured.
inline double extra_megabytes(const Job& job) {
#if defined(__GLIBC__)
  malloc_trim(0);  // or the job could hide in memory that an earlier one freed
#endif
  const bool reset = static_cast<bool>(std::ofstream("/proc/self/clear_refs") << "5" << std::flush);
  const double before = peak_megabytes();
  job();
  return reset ? peak_megabytes() - before : NAN;
}

}  // namespace bench
