// The Fourier transform of a pupil, as plain data.
#pragma once

#include <cstdint>

#include <zernix/detail/base/views.hpp>

namespace zernix::detail {

/// What is transformed: W, or exp(2 pi i W).
enum class Pupil : std::uint8_t { surface, phase };

struct Angles {
  const double* data;
  Index size;
  double largest;
};

/// The real and the imaginary part, v x u.
using FieldParts = Array<MatrixView<double>, 2>;

struct DiffractionJob {
  Pupil pupil;
  int degree;
  double obscuration;
  int threads;
  double log_tolerance;  // the error may be exp(-log_tolerance)
  /// Writes W at the points.
  Callback<void(const double* x, const double* y, Index count, double* values)> sum;
  Angles u;
  Angles v;
  /// Gives the result, as zeros. It is called once, when no limit is passed.
  Callback<FieldParts()> make_result;
};

}  // namespace zernix::detail
