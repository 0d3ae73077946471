#include <span>

#include <adolc/adolc.h>

#include <zernix/radial.hpp>

#include "support/checks.hpp"

using namespace zernix;
using namespace support;

TEST_CASE("a tape recorded once gives reverse derivatives everywhere", "[tape]") {
  const std::vector<Mode> modes{{0, 0}, {1, 1}, {2, 0}, {2, 2}, {3, -1}, {4, 0}, {15, 3}, {40, 2}};
  const auto count = static_cast<Index>(modes.size());
  const Radial<adouble> plan(modes);
  VectorXd inputs = uniform(count + 1, 22);
  inputs[count] = GENERATE(0.0, 0.8);
  trace_on(1);
  {
    std::vector<adouble> active(modes.size() + 1);
    for (std::size_t i = 0; i < active.size(); ++i) {
      active[i] <<= inputs[static_cast<Index>(i)];
    }
    double value = 0;
    plan.synthesize(std::span(active).first(modes.size()), active.back())[0] >>= value;
  }
  trace_off();
  for (const double r : {0.0, 0.4, 1.0}) {
    inputs[count] = r;
    VectorXd derivatives(count + 1);
    REQUIRE(gradient(1, static_cast<int>(count + 1), inputs.data(), derivatives.data()) >= 0);
    CHECK(gap(derivatives.head(count), reference::radial(modes, vector_of({r})).high.transpose()) <
          1e-13);
    CHECK(relative_gap(derivatives.tail(1), reference::radial(modes, vector_of({r}), 1).high *
                                                inputs.head(count)) < 1e-12);
  }
}
