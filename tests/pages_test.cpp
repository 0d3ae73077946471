// Large results ask for huge pages.
#include <fstream>
#include <sstream>
#include <string>

#include <zernix/radial.hpp>

#if defined(MADV_NORMAL) || defined(PROT_READ)
#error "zernix has brought in <sys/mman.h>"
#endif

#include "support/checks.hpp"

#if defined(__linux__)
#include <sys/mman.h>

namespace {

/// By the kernel's own list of mappings.
bool has_asked(const void* address) {
  const auto place = reinterpret_cast<std::uintptr_t>(address);
  std::ifstream list("/proc/self/smaps");
  bool holds = false;
  for (std::string line; std::getline(list, line);) {
    std::uintptr_t first = 0;
    std::uintptr_t end = 0;
    char dash = 0;
    if (std::istringstream words(line); words >> std::hex >> first >> dash >> end && dash == '-') {
      holds = first <= place && place < end;
    } else if (holds && line.starts_with("VmFlags:")) {
      return line.find(" hg") != std::string::npos;
    }
  }
  return false;
}

/// It is not under an emulator, or on a kernel with no huge pages.
bool asking_shows() {
  constexpr std::size_t bytes = 4 << 20;
  void* const memory =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  madvise(memory, bytes, MADV_HUGEPAGE);
  const bool shows = has_asked(memory);
  munmap(memory, bytes);
  return shows;
}

}  // namespace

TEST_CASE("a large result asks for huge pages, and a caller's own memory does not", "[pages]") {
  const zernix::Radial<double> plan(zernix::radial_modes_up_to(10));
  const Eigen::VectorXd rho =
      Eigen::VectorXd::LinSpaced(140'000, 0, 1);  // past the heap's own sizes
  Eigen::MatrixXd own(rho.size(), plan.size());
  plan.matrix(rho, own);
  const Eigen::MatrixXd result = plan.matrix(rho);
  CHECK(has_asked(&result(0, 18)) == asking_shows());
  CHECK(!has_asked(&own(0, 18)));
  CHECK(result == own);
}
#endif
