#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <memory>
#include <new>

#include "support/heap.hpp"
#include "support/run.hpp"

namespace {

std::atomic<long> allocations = 0;
std::atomic<long long> in_use = 0;
std::atomic<long long> most_in_use = 0;

void skip_if_blind() {
#if defined(ZERNIX_KEEP_OPERATOR_NEW)
  support::skip("the heap is not counted under this sanitizer");
#endif
}

}  // namespace

#if !defined(ZERNIX_KEEP_OPERATOR_NEW)
[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size == 0 ? 1 : size)) {
    return memory;
  }
  throw std::bad_alloc();
}

[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(size);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

namespace {

/// It lies just before aligned memory.
struct Block {
  void* start;
  long long size;
};

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment) {
  std::size_t space = size + static_cast<std::size_t>(alignment);
  const Block block{::operator new(sizeof(Block) + space), static_cast<long long>(size)};
  void* memory = static_cast<Block*>(block.start) + 1;
  std::align(static_cast<std::size_t>(alignment), size, memory, space);
  static_cast<Block*>(memory)[-1] = block;
  most_in_use = std::max<long long>(most_in_use, in_use += block.size);
  return memory;
}

[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  if (memory != nullptr) {
    const Block block = static_cast<Block*>(memory)[-1];
    in_use -= block.size;
    ::operator delete(block.start);
  }
}

[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/,
                                       std::align_val_t alignment) noexcept {
  ::operator delete(memory, alignment);
}
#endif

long support::calls_to_new() {
  skip_if_blind();
  return allocations;
}

support::HeapUse support::heap_use(const std::function<void()>& call) {
  skip_if_blind();
  const long long before = most_in_use = in_use.load();
  call();
  return {most_in_use - before, in_use - before};
}
