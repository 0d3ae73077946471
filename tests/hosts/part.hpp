// What one file of a program finds when it calls zernix.
#pragma once

#include <array>

struct Findings {
  std::array<double, 3> at_high_degree;  // R_3000^1100(0.5), by three ways
  double near_rim;                       // R_100000^100000(0.99999), which shows a power's low word
  std::array<double, 4>
      with_holes;  // a fit of 1 + 2 defocus to an image with a NaN and an infinity
  long not_finite;
  bool determined;
  double undetermined;  // a coefficient from too few points
  bool refuses_nan_options;
  const char* plan_type;  // as the linker knows it
};

/// Each part adds itself to the list, before main().
struct Part {
  const char* name;
  bool strict;
  bool needs_avx2;
  void (*find)(Findings&, const double* nan_and_infinity);
  const Part* next;
};

extern const Part* parts;
