// From the arguments of a diffraction call to its job, and from that to its result.
#pragma once

#include <optional>
#include <utility>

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
  using Sum = Surface<double, Backend>;

 public:
  template <class C, class U, class V>
  Field(const Basis<T, B>& basis, const C& coefficients, Pupil pupil, const U& u, const V& v)
      : u_(checked_angles("u", u)),
        v_(checked_angles("v", v)),
        plan_(in_double(basis)),
        pupil_(pupil),
        surface_(plan_, coefficients) {
    check_limit(grid_limit, u_.size, v_.size);
    for (Index j = 0; j < surface_.terms.size(); ++j) {
      double& term = surface_.terms[j];
      finite_ = finite_ && is_finite(term);
      term -= pupil == Pupil::phase && surface_.mode(j).n == 0 ? std::round(term) : 0;
    }
  }

  /// The mean of the logarithm becomes a factor of the result.
  template <class A>
  Field& lit_by(const A& log_amplitude) {
    check_size("log_amplitude", vector_size("log_amplitude", log_amplitude), plan_.size(),
               "one per mode");
    Sum& beam = beam_.emplace(plan_, log_amplitude);
    for (Index j = 0; j < beam.terms.size(); ++j) {
      finite_ = finite_ && is_finite(beam.terms[j]);
      log_gain_ += beam.mode(j).n == 0 ? std::exchange(beam.terms[j], 0) : 0;
    }
    if (beam.degree() == 0) {
      beam_.reset();
    }
    return *this;
  }

  [[nodiscard]] Matrix<std::complex<S>> values() {
    return collected<std::complex<S>>([](double real, double imaginary) {
      return std::complex<S>(static_cast<S>(real), static_cast<S>(imaginary));
    });
  }

  [[nodiscard]] Matrix<S> intensities() {
    return collected<S>([](double real, double imaginary) {
      return static_cast<S>(real * real + imaginary * imaginary);
    });
  }

  /// Of the sum of the intensities times their weights.
  template <class Result, class Weights>
  [[nodiscard]] Result gradient(const Weights& given) {
    check_per_point("weights", extent_of(given), {v_.size, u_.size});
    const Array<Terms<double>, 2> by = gradient_for(to_vector<double>(given).data());
    return {narrowed(by[0]), narrowed(by[1])};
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

  [[nodiscard]] int degree() const {
    return greater(surface_.degree(), beam_ ? beam_->degree() : 0);
  }

  void check_pupil() const {
    check_limit(pupil_degree_limit, degree());
    const double size = pupil_ == Pupil::phase ? surface_.rms(true) : 0;
    if (!is_finite(size) || size > largest_wavefront) {
      fail<std::out_of_range>("the wavefront's RMS about its mean is ", size,
                              " but must be at most ", largest_wavefront,
                              ": the unit is waves, so divide nanometres by ", "the wavelength");
    }
    if (beam_) {
      check_beam(beam_->rms(false));
    }
    if (!is_finite(log_gain_) || std::fabs(log_gain_) > largest_log_gain) {
      fail<std::out_of_range>("the mean of log_amplitude is ", log_gain_, " but must stay within ",
                              largest_log_gain, " of zero: it is the natural logarithm");
    }
  }

  FieldParts make_image() {
    return image_ = {arena_.filled(2 * v_.size * u_.size, 0.0), v_.size, u_.size};
  }

  static auto run_of(const double* data, const PupilPoints& points) {
    return std::span(data, static_cast<std::size_t>(points.size));
  }

  static auto places(const PupilPoints& points) {
    return cartesian_points(run_of(points.x, points), run_of(points.y, points));
  }

  /// Calls run(job), if there is anything to find.
  void with_job(Callback<void(const DiffractionJob&)> run) {
    check_pupil();
    const auto sum_of = [this](const Sum* sum) {
      return [this, sum](const PupilPoints& points, double* values) {
        plan_.synthesize(sum->terms.vector(), places(points),
                         std::span(values, static_cast<std::size_t>(points.size)));
      };
    };
    const auto surface = sum_of(&surface_);
    const auto beam = sum_of(beam_ ? &*beam_ : nullptr);
    if (u_.size > 0 && v_.size > 0) {
      run({pupil_, degree(), plan_.obscuration(), plan_.threads(),
           std::same_as<S, float> ? 18.0 : 30.0, surface,
           beam_ ? DiffractionJob::Sum(beam) : DiffractionJob::Sum(), u_, v_,
           [this] { return make_image(); }});
    }
  }

  template <class Entry, class Join>
  [[nodiscard]] Matrix<Entry> collected(const Join& join) {
    if (finite_) {
      with_job([](const DiffractionJob& job) { Runner::run(job); });
    }
    auto result = sized<Matrix<Entry>>(v_.size, u_.size);
    if (!finite_) {
      fill_with_nan(reinterpret_cast<S*>(result.data()),
                    (std::same_as<Entry, S> ? 1 : 2) * v_.size * u_.size);
      return result;
    }
    const double gain = std::exp(log_gain_);
    const MatrixView<double> parts = image_.stacked();
    for_each_entry(v_.size, 0, v_.size * u_.size, [&](Index i, Index j, Index index) {
      result.data()[index] = join(gain * parts(i, j), gain * parts(v_.size + i, j));
    });
    return result;
  }

  static void fill_with_nan(S* parts, Index size) {
    for (Index i = 0; i < size; ++i) {
      assign(parts[i], NotFinite::nan);
    }
  }

  /// By W and by A, but for the gain.
  Array<Terms<double>, 2> gradient_for(const double* weights) {
    Array<Terms<double>, 2> by{{Terms<double>(plan_.size()), Terms<double>(plan_.size())}};
    for (Index i = 0; i < v_.size * u_.size; ++i) {
      finite_ = finite_ && is_finite(weights[i]);
    }
    const auto differentiate = [&](const FieldParts& image) {
      const MatrixView<double> parts = image.stacked();
      for_each_entry(v_.size, 0, v_.size * u_.size, [&](Index i, Index j, Index index) {
        parts(i, j) *= 2 * weights[index];
        parts(v_.size + i, j) *= 2 * weights[index];
      });
    };
    const auto take = [&](const PupilPoints& points, const double* by_waves,
                          const double* by_log_amplitude) {
      for (int s = 0; s < 2; ++s) {
        const Terms<double> share(
            plan_.adjoint(run_of(s == 0 ? by_waves : by_log_amplitude, points), places(points)));
        Vectors<Single<double>>::add(by[s].data(), 1, &share[0], share.size());
      }
    };
    if (finite_ && plan_.size() > 0) {
      const int highest = surface_.schedule().degree;
      check_limit(pupil_degree_limit, highest);
      with_job([&](const DiffractionJob& job) {
        Runner::run(DiffractionGradientJob{job, highest, differentiate, take});
      });
    }
    return by;
  }

  [[nodiscard]] Vector<S> narrowed(const Terms<double>& by) const {
    Terms<S> result(by.size());
    const double gain = std::exp(2 * log_gain_);
    for (Index j = 0; j < by.size(); ++j) {
      result[j] = static_cast<S>(gain * by[j]);
    }
    if (!finite_) {
      fill_with_nan(result.data(), result.size());
    }
    return std::move(result).vector();
  }

  Arena arena_;
  Angles u_;
  Angles v_;
  Plan plan_;
  Pupil pupil_;
  Sum surface_;
  std::optional<Sum> beam_;  // without its mean; none if that leaves nothing
  double log_gain_ = 0;
  bool finite_ = true;
  FieldParts image_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
