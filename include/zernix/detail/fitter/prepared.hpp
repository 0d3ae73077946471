// From the arguments of a Fitter to its Frames.
#pragma once

#include <zernix/detail/fitter/frames.hpp>
#include <zernix/detail/fitting/inputs.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
class PreparedFit {
 public:
  /// Options is FitterOptions.
  template <class T, class B, class P, class W, class Options>
  PreparedFit(const Fitting<T, B>& fitting, const P& points, const W& weights, Options options)
      : shape_(Sampling<P>::extent(points)),
        frames_(with_samples<S>(
            points, Absent{}, weights, options.keep_outside, [&](const Samples<S>& samples) {
              return Shared<Frames<S>>(std::in_place, typename Fitting<T, B>::Runner{},
                                       fitting.recipe(), fitting.threads(), samples, options.slopes,
                                       std::same_as<ScalarOf<T>, float>);
            })) {}

  [[nodiscard]] const Frames<S>& frames() const { return *frames_; }

  template <class V, class Scalar>
  void solve(const V& data, const MatrixView<Scalar>& out) const {
    const Target<Scalar> target = checked_coefficients(out, frames_->size());
    with_data<S>(data, shape_, [&](int channels, const Array<Source<S>, 2>& sources) {
      if (channels != frames_->channel_count()) {
        fail("this fitter was prepared for ", channels == 1 ? "slopes" : "values",
             ", and must be given the same: see FitterOptions::slopes");
      }
      frames_->solve(sources, target);
    });
  }

 private:
  Extent shape_;
  Shared<Frames<S>> frames_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
