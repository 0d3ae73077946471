// A stand-in for the CUDA runtime that keeps "device" memory on the heap, where sanitizers watch
// it, and runs the real thread bodies over the real launch geometry, one thread after another.
#pragma once

#include <cstring>
#include <map>
#include <stdexcept>
#include <vector>

#include <zernix/backends.hpp>
#include <zernix/detail/cuda/engine.hpp>

namespace support {

struct HostRuntime {
  using Stream = int;
  using Index = zernix::Index;
  using Bytes = std::vector<unsigned char>;

  struct State {
    std::map<void*, Bytes> memory;
    int calls = 0;
    int failing_call = -1;
    int launches = 0;
    Index largest_grid = 0;
    Stream last_stream = 0;
    Index most_blocks = 3;   // smaller than most work, so the bodies must stride
    bool backwards = false;  // the order of threads must not matter
    void (*after_thread)() = nullptr;
  };

  static State& state() {
    static State shared;
    return shared;
  }

  static void require_device() { call(); }

  /// Fresh memory is all NaN.
  static void* allocate(std::size_t bytes) {
    call();
    Bytes block(bytes, 0xFF);
    void* const pointer = block.data();
    state().memory.emplace(pointer, std::move(block));
    return pointer;
  }

  static void release(void* pointer) noexcept { state().memory.erase(pointer); }

  static void upload(void* to, const void* from, std::size_t bytes) {
    call();
    std::memcpy(state().memory.at(to).data(), from, bytes);
  }

  static void download(void* to, void* from, std::size_t bytes) {
    call();
    std::memcpy(to, state().memory.at(from).data(), bytes);
  }

  template <class Body>
  static void launch(const Body& body, Index blocks, Stream stream) {
    call();
    ++state().launches;
    state().largest_grid = std::max(state().largest_grid, blocks);
    state().last_stream = stream;
    blocks = std::min(blocks, state().most_blocks);
    for (Index block = 0; block < blocks; ++block) {
      typename Body::Shared shared;
      std::memset(static_cast<void*>(&shared), 0xFF, sizeof shared);
      body(Team{block, blocks}, shared);
    }
  }

 private:
  struct Team {
    Index block;
    Index blocks;

    template <class Work>
    ZERNIX_HOST_DEVICE void each([[maybe_unused]] const Work& work) const {
#if !defined(__CUDA_ARCH__)
      constexpr int threads = zernix::detail::threads_per_block;
      for (int i = 0; i < threads; ++i) {
        work(state().backwards ? threads - 1 - i : i);
        if (state().after_thread != nullptr) {
          state().after_thread();
        }
      }
#endif
    }
  };

  static void call() {
    if (state().calls++ == state().failing_call) {
      throw std::runtime_error("a planned failure");
    }
  }
};

struct SimulatedCuda : zernix::detail::BackendTag {};

}  // namespace support

template <class T>
struct zernix::detail::EngineOf<T, support::SimulatedCuda>
    : std::type_identity<DeviceEngine<T, support::HostRuntime>> {};
