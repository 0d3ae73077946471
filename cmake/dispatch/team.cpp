// The threads of whatever links zernix::dispatch: OpenMP's, or else those of a pool.
#include <zernix/detail/kernels/threads.hpp>

#if defined(_OPENMP) && !defined(ZERNIX_OWN_THREADS)

int zernix::detail::DispatchTeam::limit(int requested) { return OpenMpTeam::limit(requested); }

void zernix::detail::DispatchTeam::run(int parts, Callback<void(int)> body) {
  OpenMpTeam::run(parts, body);
}

#else

#include <cfenv>
#include <condition_variable>
#include <mutex>
#include <thread>

#include <zernix/detail/base/once.hpp>

namespace zernix::detail {
namespace {

thread_local bool is_in_team = false;

/// Threads start when a call first needs them, and then wait for the next until the process ends.
/// The caller takes parts too, so a call ends even if no other thread comes.
class Pool {
 public:
  /// The child of a fork has lost the threads, perhaps while one held the mutex. So it leaves its
  /// parent's pool untouched, and makes another.
  static Pool& of_this_process() {
    static std::atomic<Pool*> current{nullptr};
    Pool* seen = current.load();
    while (seen == nullptr || seen->process_ != this_process()) {
      auto* const fresh = new Pool;
      if (current.compare_exchange_strong(seen, fresh)) {
        return *fresh;
      }
      delete fresh;
    }
    return *seen;
  }

  /// False if another call has the threads.
  ZERNIX_FLATTEN bool run(int parts, Callback<void(int)> body) {
    std::unique_lock lock(mutex_);
    if (body_) {
      return false;
    }
    start_threads(parts - 1);
    body_ = body;
    next_ = 0;
    parts_ = unfinished_ = parts;
    std::fegetenv(&rounding_);
    has_parts_.notify_all();
    take_parts(lock);
    wait(has_finished_, lock, [&] { return unfinished_ == 0; });
    body_ = {};
    return true;
  }

 private:
  using Lock = std::unique_lock<std::mutex>;

  void start_threads(int count) {
    try {
      for (; threads_ < count; ++threads_) {
        std::thread([this] { serve(); }).detach();
      }
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): fewer will do
    }
  }

  ZERNIX_FLATTEN void serve() {
    for (Lock lock(mutex_);;) {
      wait(has_parts_, lock, [&] { return next_ < parts_; });
      std::fesetenv(&rounding_);
      take_parts(lock);
    }
  }

  void take_parts(Lock& lock) {
    is_in_team = true;
    while (next_ < parts_) {
      const int part = next_++;
      lock.unlock();
      body_(part);
      lock.lock();
      if (--unfinished_ == 0) {
        has_finished_.notify_one();
      }
    }
    is_in_team = false;
  }

  /// It stays awake for a while first, since waking takes longer than many a part.
  template <class Ready>
  static void wait(std::condition_variable& signal, Lock& lock, const Ready& is_ready) {
    for (int look = 0; look < 200 && !is_ready(); ++look) {
      lock.unlock();
      std::this_thread::yield();
      lock.lock();
    }
    signal.wait(lock, is_ready);
  }

  int process_ = this_process();
  std::mutex mutex_;
  std::condition_variable has_parts_;
  std::condition_variable has_finished_;
  int threads_ = 0;
  Callback<void(int)> body_;
  std::fenv_t rounding_{};  // the caller's, so that no result depends on who takes a part
  int next_ = 0;
  int parts_ = 0;
  int unfinished_ = 0;
};

}  // namespace

int DispatchTeam::limit(int requested) {
  static const int all = static_cast<int>(std::thread::hardware_concurrency());
  if (is_in_team) {
    return 1;
  }
  return requested == 0 ? all : requested;
}

void DispatchTeam::run(int parts, Callback<void(int)> body) {
  if (!Pool::of_this_process().run(parts, body)) {
    for (int part = 0; part < parts; ++part) {
      body(part);
    }
  }
}

}  // namespace zernix::detail

#endif
