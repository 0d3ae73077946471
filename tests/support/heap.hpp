// What a call does with the heap. The run is skipped where a sanitizer needs its own operator new.
#pragma once

#include <functional>

namespace support {

#if defined(ZERNIX_KEEP_OPERATOR_NEW)
inline constexpr bool counts_heap = false;
#else
inline constexpr bool counts_heap = true;
#endif

long calls_to_new();

/// In bytes, of the aligned operator new, which all of zernix's tables and scratch come from.
struct HeapUse {
  long long peak;
  long long kept;
};

HeapUse heap_use(const std::function<void()>& call);

}  // namespace support
