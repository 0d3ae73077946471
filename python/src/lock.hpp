// Giving up Python's lock and taking it again, in a thread that may outlive the interpreter.
#pragma once

#include <chrono>
#include <thread>

#include <nanobind/nanobind.h>

namespace binding {

/// Runs a call of Python's C API that may wait for the lock. Once the interpreter is shutting down,
/// Python before 3.14 ends such a thread with pthread_exit. That unwinds like an exception, which
/// would release objects without the lock and then abort at a noexcept frame. So the thread sleeps
/// here until the process ends, as in later Pythons.
template <class Call>
auto or_sleep_at_exit(const Call& call) noexcept {
  try {
    return call();
  } catch (...) {  // C throws nothing else
    for (;;) {
      std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }
}

/// As nanobind::gil_scoped_release, but safe in a daemon thread.
class ReleasedLock {
 public:
  ReleasedLock() : state_(PyEval_SaveThread()) {}
  ReleasedLock(const ReleasedLock&) = delete;
  ReleasedLock& operator=(const ReleasedLock&) = delete;
  ~ReleasedLock() {
    or_sleep_at_exit([this] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* state_;
};

using WithoutLock = nanobind::call_guard<ReleasedLock>;

struct DefineWithoutLock {
  nanobind::module_& module;

  template <class Function>
  void operator()(const char* name, Function function) const {
    module.def(name, std::move(function), WithoutLock());
  }
};

}  // namespace binding
