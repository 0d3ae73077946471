// What a call does with the stack.
#pragma once

#include <cstddef>
#include <functional>

namespace support {

/// If not, as under a sanitizer, the run is skipped.
bool can_measure_stack();

/// Runs the call on a thread of 128 KB, and returns how many bytes of that it touched.
std::size_t peak_stack(const std::function<void()>& call);

/// Leaves NaN in the part of the stack that the next call will take.
void soil_stack();

}  // namespace support
