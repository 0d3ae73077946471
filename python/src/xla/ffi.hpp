// XLA's foreign function interface, whose headers come with jaxlib.
#pragma once

#include <cstddef>
#include <cstdint>

// Its C structs name members after their types, which GCC refuses under -Wpedantic.
#ifdef __GNUC__
__extension__ extern "C++" {
#include <xla/ffi/api/c_api.h>
}
#endif

#include <xla/ffi/api/ffi.h>
