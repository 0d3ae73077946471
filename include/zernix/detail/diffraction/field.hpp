// From the arguments of a diffraction call to its job, and from that to its result.
#pragma once

#include <zernix/detail/coefficients/surface.hpp>
#include <zernix/detail/diffraction/transform.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// It computes in double, since float would lose a digit for every decade of phase.
template <class T, class B>
class Field {
  using S = ScalarOf<T>;
  using Backend = HostBackend<T, B>;
  using Plan = Basis<double, Backend>;
  using Runner = typename EngineOf<double, Backend>::type::Runner;

 public:
  template <class C, class U, class V>
  Field(const Basis<T, B>& basis, const C& coefficients, Pupil pupil, const U& u, const V& v)
      : u_(checked_angles("u", u)), v_(checked_angles("v", v)) {
    const Plan plan = in_double(basis);
    Surface<double, Backend> surface(plan, coefficients);
    find(surface, pupil);
  }

  [[nodiscard]] Matrix<std::complex<S>> values() const {
    return collected<std::complex<S>>([](double real, double imaginary) {
      return std::complex<S>(static_cast<S>(real), static_cast<S>(imaginary));
    });
  }

  [[nodiscard]] Matrix<S> intensities() const {
    return collected<S>([](double real, double imaginary) {
      return static_cast<S>(real * real + imaginary * imaginary);
    });
  }

 private:
  static Plan in_double(const Basis<T, B>& basis) {
    if constexpr (std::same_as<Basis<T, B>, Plan>) {
      return basis;
    } else {
      return {basis.modes(),
              basis.norm(),
              {.obscuration = basis.obscuration(), .threads = basis.threads()}};
    }
  }

  template <class V>
  Angles checked_angles(const char* name, const V& given) {
    const Index size = vector_size(name, given);
    double* const angles = arena_.reserve<double>(size);
    read_run(Input<double, V>(given).source(), 0, size, angles);
    for (Index i = 0; i < size; ++i) {
      if (!is_finite(angles[i]) || std::fabs(angles[i]) > widest_angle) {
        fail<std::out_of_range>(
            name, " has the angle ", angles[i], " but must stay within ", widest_angle,
            " of zero: the unit is lambda / D, that is, waves of ", "tilt across the diameter");
      }
    }
    return {angles, size, Vectors<Single<double>>::largest(angles, size)};
  }

  void find(Surface<double, Backend>& surface, Pupil pupil) {
    check_limit(grid_limit, u_.size, v_.size);
    int degree = 0;
    bool finite = true;
    for (Index j = 0; j < surface.terms.size(); ++j) {
      double& term = surface.terms[j];
      finite = finite && is_finite(term);
      term -= pupil == Pupil::phase && surface.mode(j).n == 0 ? std::round(term) : 0;
      degree = term != 0 ? greater(degree, surface.mode(j).n) : degree;
    }
    if (finite) {
      check_wavefront(surface, pupil, degree);
    }
    const auto make_result = [&] {
      for (MatrixView<double>& part : parts_.items) {
        part = arena_.matrix<double>(v_.size, u_.size);
      }
      return parts_;
    };
    if (!finite) {
      make_result();
      for (const MatrixView<double>& part : parts_.items) {
        for (Index i = 0; i < part.columns * part.column_stride; ++i) {
          assign(part.data[i], NotFinite::nan);
        }
      }
    } else if (u_.size > 0 && v_.size > 0) {
      const auto sum = [&](const double* x, const double* y, Index count, double* values) {
        const auto size = static_cast<std::size_t>(count);
        surface.basis.synthesize(surface.terms.vector(),
                                 cartesian_points(std::span(x, size), std::span(y, size)),
                                 std::span(values, size));
      };
      Runner::run(DiffractionJob{pupil, degree, surface.basis.obscuration(),
                                 surface.basis.threads(), std::same_as<S, float> ? 18.0 : 30.0, sum,
                                 u_, v_, make_result});
    }
  }

  static void check_wavefront(const Surface<double, Backend>& surface, Pupil pupil, int degree) {
    check_limit(pupil_degree_limit, degree);
    const double size = pupil == Pupil::phase ? surface.rms(true) : 0;
    if (!is_finite(size) || size > largest_wavefront) {
      fail<std::out_of_range>("the wavefront's RMS about its mean is ", size,
                              " but must be at most ", largest_wavefront,
                              ": the unit is waves, so divide nanometres by ", "the wavelength");
    }
  }

  template <class Entry, class Join>
  [[nodiscard]] Matrix<Entry> collected(const Join& join) const {
    auto result = sized<Matrix<Entry>>(v_.size, u_.size);
    const MatrixView<Entry> view = view_of<Entry>(result);
    for_each_entry(v_.size, 0, v_.size * u_.size, [&](Index i, Index j, Index /*index*/) {
      view(i, j) = join(parts_[0](i, j), parts_[1](i, j));
    });
    return result;
  }

  Arena arena_;
  Angles u_;
  Angles v_;
  FieldParts parts_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
