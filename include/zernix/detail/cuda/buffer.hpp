// Device memory, which the back end reaches only through a Runtime, so that tests can give it one
// in host memory:
//   Stream                                   a stream's handle; Stream{} is the default one
//   require_device()                         throws if there is none
//   allocate(bytes), release(pointer)        release must not throw
//   upload(to, from, bytes), download(...)   in order with the default stream; done on return
//   launch(body, blocks, stream)             on a grid of at most that many blocks
#pragma once

#include <memory>
#include <vector>

#include <zernix/detail/kernels/torus_rows.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class T, class Runtime>
class DeviceBuffer {
 public:
  DeviceBuffer() = default;

  explicit DeviceBuffer(Index size) : size_(size) {
    if (size > 0) {
      pointer_.reset(static_cast<T*>(Runtime::allocate(bytes())));
    }
  }

  DeviceBuffer(const T* host, Index size) : DeviceBuffer(size) {
    if (size > 0) {
      Runtime::upload(data(), host, bytes());
    }
  }

  explicit DeviceBuffer(const std::vector<T>& host)
      : DeviceBuffer(host.data(), static_cast<Index>(host.size())) {}

  [[nodiscard]] T* data() const { return pointer_.get(); }

  void download(T* host) const {
    if (size_ > 0) {
      Runtime::download(host, data(), bytes());
    }
  }

  [[nodiscard]] std::vector<T> download() const {
    std::vector<T> host(static_cast<std::size_t>(size_));
    download(host.data());
    return host;
  }

 private:
  struct Release {
    void operator()(T* pointer) const noexcept { Runtime::release(pointer); }
  };

  [[nodiscard]] std::size_t bytes() const { return static_cast<std::size_t>(size_) * sizeof(T); }

  Index size_ = 0;
  std::unique_ptr<T, Release> pointer_;
};

/// Owns copies of tables on the device, and gives the same tables with their addresses there.
template <class Runtime>
class DeviceTables {
 public:
  template <class T>
  const T* copy(const T* host, Index count) {
    buffers_.emplace_back(reinterpret_cast<const std::byte*>(host),
                          count * static_cast<Index>(sizeof(T)));
    return reinterpret_cast<const T*>(buffers_.back().data());
  }

  /// If `steps` is given, they are on the device already.
  template <class C>
  Schedule<C> copy(Schedule<C> schedule, const Step<C>* steps = nullptr) {
    schedule.steps = steps != nullptr ? steps : copy(schedule.steps, schedule.step_count);
    schedule.taps = copy(schedule.taps, schedule.tap_count);
    schedule.chains = copy(schedule.chains, schedule.chain_count);
    return schedule;
  }

  template <class C>
  TorusRows<C> copy(TorusRows<C> torus, const Step<C>* steps = nullptr) {
    torus.schedule = copy(torus.schedule, steps);
    torus.terms = copy(torus.terms, torus.schedule.column_count);
    torus.starts = copy(torus.starts, torus.row_count + 1);
    return torus;
  }

 private:
  std::vector<DeviceBuffer<std::byte, Runtime>> buffers_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
