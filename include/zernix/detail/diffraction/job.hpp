// The Fourier transform of a pupil and its gradient, as plain data.
#pragma once

#include <cstdint>

#include <zernix/detail/base/views.hpp>

namespace zernix::detail {

/// What is transformed: W, or exp(A + 2 pi i W).
enum class Pupil : std::uint8_t { surface, phase };

struct Angles {
  const double* data;
  Index size;
  double largest;
};

struct PupilPoints {
  const double* x;
  const double* y;
  Index size;
};

/// Complex numbers, `rows` for each u: first their real parts, then their imaginary parts.
struct FieldParts {
  double* data;
  Index rows;
  Index columns;

  /// With a column for each u.
  [[nodiscard]] ZERNIX_INLINE MatrixView<double> stacked() const {
    return {data, 2 * rows, columns, 1, 2 * rows};
  }

  /// With two.
  [[nodiscard]] ZERNIX_INLINE MatrixView<double> side_by_side() const {
    return {data, rows, 2 * columns, 1, rows};
  }
};

struct DiffractionJob {
  /// Writes a surface's values.
  using Sum = Callback<void(const PupilPoints& points, double* values)>;

  Pupil pupil;
  int degree;
  double obscuration;
  int threads;
  double log_tolerance;  // the error may be exp(-log_tolerance)
  Sum surface;
  Sum log_amplitude;  // about its mean; none where the beam is uniform
  Angles u;
  Angles v;
  /// Gives the result, as zeros, with a row for each v. It is called once, when no limit is passed.
  Callback<FieldParts()> make_result;
};

/// The gradient of a function of the amplitude.
struct DiffractionGradientJob {
  DiffractionJob forward;
  int basis_degree;
  /// Replaces each part of the amplitude by the function's derivative by it.
  Callback<void(const FieldParts&)> differentiate;
  /// Takes the function's derivatives by W and by A at some of the nodes.
  Callback<void(const PupilPoints&, const double* by_surface, const double* by_log_amplitude)> take;
};

}  // namespace zernix::detail
