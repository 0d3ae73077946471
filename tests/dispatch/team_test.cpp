// The threads that zernix::dispatch gives a program without OpenMP.
#include <atomic>
#include <cfenv>
#include <chrono>
#include <thread>

#include <zernix/dispatch.hpp>
#include <zernix/fitter.hpp>

#include "support/images.hpp"

using namespace zernix;
using namespace support;

namespace {

/// Calls body(part) once all parts have begun, which takes a thread for each. False if they never
/// do.
template <class Body>
bool all_meet(int parts, const Body& body) {
  std::atomic<int> begun{0};
  std::atomic<bool> met{true};
  const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  detail::Threads::each(parts, [&](int part) {
    for (++begun; begun < parts && met; std::this_thread::yield()) {
      met = std::chrono::steady_clock::now() < end;
    }
    body(part);
  });
  return met;
}

}  // namespace

TEST_CASE("parts run at once, in the caller's rounding, and start no teams of their own",
          "[team]") {
  CHECK(detail::Threads{3}.count(1000, 1 << 20) == 3);
  CHECK(detail::Threads{0}.count(1000, 1 << 20) ==
        static_cast<int>(std::thread::hardware_concurrency()));
  for (const int rounding : {FE_UPWARD, FE_TONEAREST}) {
    std::fesetround(rounding);
    std::atomic<int> as_expected{0};
    CHECK(all_meet(3, [&](int /*part*/) {
      as_expected +=
          std::fegetround() == rounding && detail::Threads{3}.count(1000, 1 << 20) == 1 ? 1 : 0;
    }));
    CHECK(as_expected == 3);
  }
}

TEST_CASE("an exception from another thread reaches the caller", "[team]") {
  const std::thread::id caller = std::this_thread::get_id();
  CHECK_THROWS_AS(all_meet(2,
                           [&](int /*part*/) {
                             if (std::this_thread::get_id() != caller) {
                               throw std::range_error("elsewhere");
                             }
                           }),
                  std::range_error);
  CHECK(all_meet(2, [](int /*part*/) {}));
}

TEST_CASE("threads change no bit, also when callers share them", "[team]") {
  const PixelGrid grid(400, 400);
  const auto results = [&](int threads, double obscuration) {
    const Basis<double, Dispatch> basis(modes_up_to(12), Norm::rms,
                                        {.obscuration = obscuration, .threads = threads});
    const MatrixXd image = basis.synthesize(uniform(basis.size(), 509), grid);
    VectorXd all(image.size() + 2 * basis.size());
    all << image.reshaped(), basis.adjoint(image, grid), Fitter(basis, grid).fit(image);
    return all;
  };
  VectorXd elsewhere;
  std::thread other([&] { elsewhere = results(3, 0.3); });
  const VectorXd here = results(2, 0);
  other.join();
  CHECK(gap(here, results(1, 0)) == 0);
  CHECK(gap(elsewhere, results(1, 0.3)) == 0);
}
