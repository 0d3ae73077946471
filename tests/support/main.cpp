// The tests' entry point. A run that could not test anything exits with the code for "skipped".
#include "support/run.hpp"

#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#include <catch2/catch_tostring.hpp>
#else
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#endif

#include <cstdlib>
#include <iostream>

namespace {

bool skipped = false;

}  // namespace

#if defined(ZERNIX_POISONED)
/// ASan fills each new block with NaN. It is here because every program links this file.
extern "C" const char* __asan_default_options() {  // NOLINT(readability-identifier-naming)
  return "malloc_fill_byte=255:max_malloc_fill_size=2000000000";
}
#endif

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
