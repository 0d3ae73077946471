// What a Fitter owns, and how its arguments reach that.
#pragma once

#include <zernix/detail/fitter/frames.hpp>
#include <zernix/detail/fitting/fitting.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class S>
class PreparedFit {
 public:
  /// Options is FitterOptions.
  template <class T, class B, class P, class W, class Options>
  PreparedFit(const Fitting<T, B>& fitting, const P& points, const W& weights, Options options)
      : plan_owner_(fitting.owner()),
        size_(fitting.plan().recipe.size),
        shape_(Sampling<P>::extent(points)),
        of_slopes_(options.slopes) {
    with_samples<S>(points, Absent{}, weights, options.keep_outside, [&](Samples<S> samples) {
      samples.components = of_slopes_ ? 2 : 1;
      Fitting<T, B>::Runner::run(
          FitterJob<S>{fitting.plan(), samples, std::same_as<ScalarOf<T>, float>, solver_});
    });
  }

  PreparedFit(const PreparedFit&) = delete;
  PreparedFit& operator=(const PreparedFit&) = delete;
  ~PreparedFit() { solver_.destroy(solver_.frames); }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] const FrameSolver<S>& solver() const { return solver_; }

  template <class V, class Scalar>
  void solve(const V& data, const MatrixView<Scalar>& out, bool in_floats = false) const {
    const Target<Scalar> target = checked_coefficients(out, size_);
    const auto take = [&](const S* x) {
      for (Index j = 0; j < size_; ++j) {
        target.data[j * target.stride] = static_cast<Scalar>(x[j]);
      }
    };
    with_data<S>(data, shape_, [&](const Array<Source<S>, 2>& sources) {
      if (is_slopes<V> != of_slopes_) {
        fail("this fitter was prepared for ", of_slopes_ ? "slopes" : "values",
             ", and must be given the same: see FitterOptions::slopes");
      }
      solver_.solve(solver_.frames, sources, in_floats, take);
    });
  }

 private:
  std::shared_ptr<const void> plan_owner_;
  Index size_;
  Extent shape_;
  bool of_slopes_;
  FrameSolver<S> solver_;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
