#include <algorithm>
#include <cstdint>
#include <sstream>
#include <unordered_set>

#include <zernix/toroidal_modes.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("spectral modes are ZERNIPAX's, in its order", "[toroidal_modes]") {
  // The length and digest of FourierZernikeBasis(L, M, N, ...).modes in zernipax 0.2.1, over the
  // sweep below. `./dev compare` checks the lists themselves against the package.
  struct Digest {
    Indexing indexing;
    Symmetry symmetry;
    int count;
    long long hash;
  };
  const std::vector<Digest> digests{
      {Indexing::ansi, Symmetry::none, 8820, 74002189},
      {Indexing::ansi, Symmetry::cos, 4716, 933591034},
      {Indexing::ansi, Symmetry::sin, 4104, 505678965},
      {Indexing::ansi, Symmetry::even, 4500, 778002591},
      {Indexing::ansi, Symmetry::cos_theta, 5328, 968602027},
      {Indexing::fringe, Symmetry::none, 8190, 657761768},
      {Indexing::fringe, Symmetry::cos, 4410, 275450779},
      {Indexing::fringe, Symmetry::sin, 3780, 705845492},
      {Indexing::fringe, Symmetry::even, 4230, 285233200},
      {Indexing::fringe, Symmetry::cos_theta, 5040, 372943726},
  };
  for (const Digest& expected : digests) {
    int count = 0;
    long long hash = 0;
    for (int i = 0; i < 14 * 6 * 2; ++i) {  // L from -1 to 12, M from 0 to 5, N = 0 and 2
      for (const auto [l, m, n] : spectral_modes(
               {i / 12 - 1, i / 2 % 6, i % 2 * 2, expected.indexing, expected.symmetry})) {
        ++count;
        for (const int value : {l, m, n}) {
          hash = (hash * 131 + value + 50) % 1'000'000'007;
        }
      }
    }
    CHECK(count == expected.count);
    CHECK(hash == expected.hash);
  }
}

TEST_CASE("toroidal modes compare, hash and print", "[toroidal_modes]") {
  const auto modes = spectral_modes(
      {.L = 24, .M = 12, .N = 12, .indexing = Indexing::fringe, .symmetry = Symmetry::cos});
  CHECK(std::is_sorted(modes.begin(), modes.end()));
  CHECK(std::unordered_set<ToroidalMode>(modes.begin(), modes.end()).size() == 2119);
  std::ostringstream text;
  text << modes.front();
  CHECK(text.str() == "(1, -1, -12)");
  CHECK_THROWS_WITH(spectral_modes({.L = 2, .M = -3}), mentions("M = -3"));
}

TEST_CASE("a resolution is counted before it is listed", "[toroidal_modes]") {
  CHECK_THROWS_WITH(spectral_modes({.M = 1000, .N = 1000}), mentions("1003503501"));
  CHECK_THROWS_WITH(spectral_modes({.M = 100'000}), mentions("5000150001"));
  CHECK(spectral_modes({.L = 0, .M = 100'000}).size() == 200'001);
}

#if SIZE_MAX > UINT32_MAX
TEST_CASE("distinct toroidal modes have distinct hashes", "[toroidal_modes]") {
  std::vector<ToroidalMode> modes = spectral_modes({.M = 10, .N = 10});
  for (const int m : {-100'000, 0, 100'000}) {
    modes.insert(modes.end(), {{100'000, m, -100'000}, {100'000, m, 0}, {100'000, m, 100'000}});
  }
  std::unordered_set<std::size_t> hashes;
  for (const ToroidalMode& mode : modes) {
    hashes.insert(std::hash<ToroidalMode>{}(mode));
  }
  CHECK(hashes.size() == modes.size());
}
#endif
