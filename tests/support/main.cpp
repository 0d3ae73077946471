// The tests' entry point. A run that could not test anything exits with the code for "skipped".
#include "support/run.hpp"

#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#include <catch2/catch_tostring.hpp>
#else
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#endif

#include <atomic>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <new>

namespace {

std::atomic<long> allocations = 0;
bool skipped = false;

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

// A plan's tables are aligned, and must be counted too. The block's address is kept before them.
[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment) {
  std::size_t space = size + static_cast<std::size_t>(alignment);
  void* const block = ::operator new(sizeof(void*) + space);
  void* memory = static_cast<void**>(block) + 1;
  std::align(static_cast<std::size_t>(alignment), size, memory, space);
  static_cast<void**>(memory)[-1] = block;
  return memory;
}

[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  if (memory != nullptr) {
    ::operator delete(static_cast<void**>(memory)[-1]);
  }
}

[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/,
                                       std::align_val_t alignment) noexcept {
  ::operator delete(memory, alignment);
}
#endif

long support::calls_to_new() { return allocations; }

void support::skip(const std::string& reason) {
  std::cout << "SKIPPED: " << reason << '\n';
  skipped = true;
}

std::optional<std::string> support::data_file(const std::string& name) {
  const char* directory = std::getenv("ZERNIX_DATA_DIR");
  if (directory == nullptr || *directory == '\0') {
    skip("set ZERNIX_DATA_DIR to test against " + name);
    return std::nullopt;
  }
  return std::string(directory) + '/' + name;
}

int main(int argc, char** argv) {
  Catch::StringMaker<double>::precision = 20;
  const int failures = Catch::Session().run(argc, argv);
  if (failures != 0) {
    return 1;
  }
  return skipped ? 77 : 0;
}
