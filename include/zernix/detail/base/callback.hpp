// A call through a pointer, so that the code that makes it is compiled once for all callables.
#pragma once

#include <zernix/detail/base/config.hpp>

namespace zernix::detail {

template <class Signature>
class Callback;

/// A reference to a callable, which must outlive it, or to none.
template <class Result, class... Arguments>
class Callback<Result(Arguments...)> {
 public:
  Callback() = default;

  template <class Callable>
  ZERNIX_ALWAYS_INLINE Callback(const Callable& callable)
      : object_(&callable), call_([](const void* object, Arguments... arguments) -> Result {
          return (*static_cast<const Callable*>(object))(arguments...);
        }) {}

  ZERNIX_ALWAYS_INLINE explicit operator bool() const { return call_ != nullptr; }

  ZERNIX_ALWAYS_INLINE Result operator()(Arguments... arguments) const {
    return call_(object_, arguments...);
  }

 private:
  const void* object_ = nullptr;
  Result (*call_)(const void* object, Arguments...) = nullptr;
};

}  // namespace zernix::detail
