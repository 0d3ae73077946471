#include <zernix/detail/base/once.hpp>

#include "support/checks.hpp"

#if defined(__unix__) || defined(__APPLE__)
#include <sys/wait.h>
#include <unistd.h>

TEST_CASE("a child forked while tables are filled does not wait for them", "[once]") {
  zernix::detail::Once once;
  int fills = 0;
  int status = -1;
  zernix::detail::run_once(once, [&] {
    const pid_t child = fork();
    if (child == 0) {
      alarm(60);
      zernix::detail::run_once(once, [&] { ++fills; });
      _exit(fills == 1 ? 0 : 1);
    }
    waitpid(child, &status, 0);
    ++fills;
  });
  zernix::detail::run_once(once, [&] { ++fills; });
  CHECK(status == 0);
  CHECK(fills == 1);
}
#else
TEST_CASE("there is no fork", "[once]") { support::skip("this system has no fork"); }
#endif
