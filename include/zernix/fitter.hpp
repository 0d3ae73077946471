// A fit prepared for fixed points, for frame after frame of data.
#pragma once

#include <zernix/detail/fitting/triangle.hpp>

namespace zernix {

struct FitterOptions {
  bool slopes = false;        ///< Whether frames are slopes() and not values.
  bool keep_outside = false;  ///< Whether to use points beyond the rim too.
};

inline namespace ZERNIX_ISA {

/// It stores the QR factors of the matrix, points x modes numbers, and may be shared by threads.
/// Points are left out as in fit(), once, and a frame may hold anything there; a NaN at a point in
/// use makes the frame's coefficients NaN. From slopes, piston is zero. The constructor throws
/// std::domain_error if the points cannot determine every mode.
template <RealNumber Scalar>
class Fitter {
  using Work = detail::FitScalar<Scalar>;

 public:
  template <Precision T, PlanBackend B, PointsOf<Work, 2> P>
    requires std::same_as<ScalarOf<T>, Scalar>
  Fitter(const Basis<T, B>& basis, const P& points, FitterOptions options = {}) {
    prepare(basis, points, detail::Absent{}, options);
  }

  /// A weight multiplies its point's squared residual; zero masks the point.
  template <Precision T, PlanBackend B, PointsOf<Work, 2> P, InputOf<Work> W>
    requires std::same_as<ScalarOf<T>, Scalar>
  Fitter(const Basis<T, B>& basis, const P& points, const W& weights, FitterOptions options = {}) {
    prepare(basis, points, weights, options);
  }

  [[nodiscard]] Index points_used() const { return used_.size(); }

  /// As FitResult::condition.
  [[nodiscard]] Scalar condition() const { return condition_; }

  /// The coefficients for one frame, which has an entry for every point, used or not.
  template <FitDataOf<Scalar> V>
  [[nodiscard]] detail::Vector<Scalar> fit(const V& data) const {
    detail::Vector<Scalar> coefficients(triangle_.rows());
    fit(data, coefficients);
    return coefficients;
  }

  /// The same into existing storage, with no allocation.
  template <FitDataOf<Scalar> V, OutputOf<Scalar> Out>
  void fit(const V& data, Out&& coefficients) const {
    const auto target =
        detail::checked_coefficients(detail::view_of<Scalar>(coefficients), triangle_.rows());
    detail::with_data<Scalar>(data, shape_, [&](int channels, const auto& sources) {
      if (channels != channels_) {
        detail::fail("this fitter was prepared for ", channels_ == 2 ? "slopes" : "values",
                     ", and must be given the same: see FitterOptions::slopes");
      }
      solve(sources, target);
    });
  }

 private:
  template <class T, class B, class P, class W>
  void prepare(const Basis<T, B>& basis, const P& points, const W& weights, FitterOptions options) {
    shape_ = detail::Sampling<P>::extent(points);
    channels_ = options.slopes ? 2 : 1;
    detail::with_samples<Work>(
        points, detail::Absent{}, weights, options.keep_outside,
        [&](const auto& samples) { factorize(detail::working_basis(basis), samples); });
  }

  template <class B>
  void factorize(const Basis<Work, B>& basis, const detail::Samples<Work>& samples) {
    using Matrix = detail::Matrix<Work>;
    detail::Chunk<Work> all(detail::greater<Index>(samples.size(), 1));
    all.read(samples, 0).check();
    const auto columns = detail::visible_columns(basis.modes(), channels_ == 2);
    const Index size = columns.size();
    const Index count = channels_ * all.size();
    Matrix rows = Matrix::Zero(detail::greater(count, size), basis.size() + 1);
    detail::write_rows(basis, all, channels_ == 2, rows, 0);
    const Eigen::HouseholderQR<Matrix> qr(Matrix(rows(Eigen::indexing::all, columns)));
    const Matrix factor = qr.matrixQR().topRows(size).template triangularView<Eigen::Upper>();
    const auto conditioning = detail::conditioning_of<Work>(
        factor, samples.rank_epsilon(Work(std::numeric_limits<Scalar>::epsilon())));
    detail::require_full_rank(conditioning, size, all.size());

    rows = qr.householderQ() * Matrix::Identity(count, size);
    const detail::Vector<Work> roots = all.weights().cwiseSqrt().replicate(channels_, 1);
    rows.array().colwise() *= roots.array();
    projector_.setZero(basis.size(), count);
    projector_(columns, Eigen::indexing::all) = rows.transpose().template cast<Scalar>();
    triangle_.setIdentity(basis.size(), basis.size());
    triangle_(columns, columns) = factor.template cast<Scalar>();
    used_ = all.indices();
    condition_ = static_cast<Scalar>(conditioning.condition);
  }

  /// Q and R stay apart: their product, the pseudo-inverse, would square the condition number.
  void solve(const detail::Array<detail::Source<Scalar>, 2>& data,
             const detail::Target<Scalar>& target) const {
    constexpr Index stretch = 256;
    Eigen::Map<detail::Vector<Scalar>, 0, Eigen::InnerStride<>> result(
        target.data, triangle_.rows(), Eigen::InnerStride<>(target.stride));
    Eigen::Matrix<Scalar, stretch, 1> gathered;
    result.setZero();
    for (int channel = 0; channel < channels_; ++channel) {
      for (Index first = 0; first < used_.size(); first += stretch) {
        const Index count = detail::lesser(stretch, used_.size() - first);
        for (Index i = 0; i < count; ++i) {
          gathered[i] = detail::read_one(data[channel], used_[first + i]);
        }
        result.noalias() +=
            projector_.middleCols(channel * used_.size() + first, count) * gathered.head(count);
      }
    }
    triangle_.template triangularView<Eigen::Upper>().solveInPlace(result);
  }

  detail::Extent shape_{};
  int channels_ = 1;
  detail::Vector<Index> used_;
  detail::Matrix<Scalar> projector_;  // transpose(Q), times the roots of the weights
  detail::Matrix<Scalar> triangle_;
  Scalar condition_{};
};

template <Precision T, PlanBackend B, class... Rest>
Fitter(const Basis<T, B>&, const Rest&...) -> Fitter<ScalarOf<T>>;
template <Precision T, PlanBackend B, class P>
Fitter(const Basis<T, B>&, const P&, FitterOptions) -> Fitter<ScalarOf<T>>;
template <Precision T, PlanBackend B, class P, class W>
Fitter(const Basis<T, B>&, const P&, const W&, FitterOptions) -> Fitter<ScalarOf<T>>;

}  // namespace ZERNIX_ISA
}  // namespace zernix
