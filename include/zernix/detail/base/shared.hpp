// The immutable state of a public object.
#pragma once

#include <memory>
#include <utility>

#include <zernix/detail/base/config.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// Copies share one T. A move is a copy too, so an object that was moved from stays whole.
template <class T>
class Shared {
 public:
  template <class... Arguments>
  explicit Shared(std::in_place_t /*tag*/, Arguments&&... arguments)
      : pointer_(std::make_shared<T>(std::forward<Arguments>(arguments)...)) {}

  Shared(const Shared&) = default;
  Shared& operator=(const Shared&) = default;
  ~Shared() = default;

  const T& operator*() const { return *pointer_; }
  const T* operator->() const { return pointer_.get(); }

  [[nodiscard]] std::shared_ptr<const void> owner() const { return pointer_; }

 private:
  std::shared_ptr<const T> pointer_;
};

/// A friend of the public classes, through which the rest of zernix reaches their state.
struct Inside {
  template <class Object>
  static const auto& state(const Object& object) {
    return object.state_;
  }
};

}  // namespace zernix::detail::inline ZERNIX_ISA
