// From the caller's containers to the kernels' views, without copying.
#pragma once

#include <zernix/arguments.hpp>
#include <zernix/detail/base/limits.hpp>
#include <zernix/detail/base/pages.hpp>
#include <zernix/detail/base/views.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

/// The layout of a set of points, and so of the values at them. Scattered points are one column.
struct Extent {
  Index rows;
  Index columns;

  [[nodiscard]] Index size() const { return rows * columns; }
};

template <class V>
Extent extent_of(const V& v) {
  if constexpr (EigenDense<V>) {
    return {v.rows(), v.cols()};
  } else if constexpr (Indexable<V>) {
    return {static_cast<Index>(std::size(v)), 1};
  } else if constexpr (OnDevice<V>) {
    return {device_span_of(v).size, 1};
  } else {
    return {1, 1};
  }
}

inline bool is_vector(Extent extent) { return extent.rows <= 1 || extent.columns <= 1; }

template <class V>
Index vector_size(const char* name, const V& v) {
  const Extent extent = extent_of(v);
  if (!is_vector(extent)) {
    fail(name, " is ", extent.rows, " x ", extent.columns,
         " but must be a vector: use reshaped() to flatten it");
  }
  return extent.size();
}

/// Values at points may be a flat vector, or a matrix in the shape of their grid.
inline void check_per_point(const char* name, Extent given, Extent points) {
  if (is_vector(given)) {
    check_size(name, given.size(), points.size(), "one per point");
  } else if (given.rows != points.rows || given.columns != points.columns) {
    fail(name, " is ", given.rows, " x ", given.columns, " but the points are ", points.rows, " x ",
         points.columns);
  }
}

template <class S, class From>
S to_scalar(const From& x) {
  if constexpr (std::is_arithmetic_v<From>) {
    return S(static_cast<typename NumberTraits<S>::Real>(x));
  } else {
    return x;
  }
}

/// Calls body(row, column, i) for `count` entries of a matrix, in column-major order from `first`.
template <class Body>
void for_each_entry(Index rows, Index first, Index count, const Body& body) {
  Index column = count > 0 ? first / rows : 0;
  Index row = first - column * rows;
  for (Index i = 0; i < count; ++column, row = 0) {
    for (; row < rows && i < count; ++row, ++i) {
      body(row, column, i);
    }
  }
}

/// Writes runs of a matrix's entries, in column-major order.
template <class S>
struct EntryWriter {
  MatrixView<S> view;

  void operator()(Index first, Index count, const S* from) const {
    for_each_entry(view.rows, first, count,
                   [&](Index row, Index column, Index i) { view(row, column) = from[i]; });
  }
};

/// A range or one number, as a Source. It refers to `v`, and the Source refers to it.
template <class S, class V>
class Input {
 public:
  explicit Input(const V& v) : v_(v) {}

  [[nodiscard]] Source<S> source() const {
    const Index size = extent_of(v_).size();
    if constexpr (std::same_as<V, S>) {
      return source_of(&v_, 1);
    } else if constexpr (requires {
                           { std::data(v_) } -> std::convertible_to<const S*>;
                         }) {
      return source_of<S>(std::data(v_), size);
    } else {
      return source_from<S>(*this, size);
    }
  }

  void operator()([[maybe_unused]] Index first, Index count, S* to) const {
    for (Index i = 0; i < count; ++i) {
      if constexpr (Indexable<V>) {
        to[i] = to_scalar<S, ElementOf<V>>(std::begin(v_)[first + i]);
      } else {
        to[i] = to_scalar<S>(v_);
      }
    }
  }

 private:
  const V& v_;
};

/// An Eigen object, read in column-major order. An expression is evaluated as it is read, unless
/// Eigen marks it as unfit for that (Random(), for one).
template <class S, EigenDense V>
class Input<S, V> {
  using Derived = std::remove_cvref_t<decltype(std::declval<const V&>().derived())>;
  static constexpr bool evaluate_first =
      (Eigen::internal::evaluator<Derived>::Flags & Eigen::EvalBeforeNestingBit) != 0;
  using Held = std::conditional_t<evaluate_first, typename Derived::PlainObject, const Derived&>;
  static constexpr bool may_lie_by_rows =
      !Derived::IsVectorAtCompileTime &&
      (Derived::IsRowMajor || (EigenInMemory<Held> && Derived::InnerStrideAtCompileTime != 1));

 public:
  explicit Input(const V& v) : v_(v.derived()), evaluator_(v_) {}
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input() = default;

  [[nodiscard]] Source<S> source() const {
    Source<S> entries = in_order_of<false>();
    if constexpr (may_lie_by_rows) {
      if (!is_vector(extent_of(v_)) && lies_by_rows()) {
        by_rows_ = in_order_of<true>();
        entries.by_rows = &by_rows_;
      }
    }
    return entries;
  }

 private:
  [[nodiscard]] bool lies_by_rows() const {
    if constexpr (EigenInMemory<Held>) {
      return absolute(v_.colStride()) < absolute(v_.rowStride());
    } else {
      return true;
    }
  }

  template <bool Rows>
  [[nodiscard]] Source<S> in_order_of() const {
    if constexpr (EigenInMemory<Held> && std::same_as<typename Derived::Scalar, S>) {
      const MatrixView<const S> given{v_.data(), v_.rows(), v_.cols(), v_.rowStride(),
                                      v_.colStride()};
      const MatrixView<const S> view = Rows || given.rows == 1 ? given.transposed() : given;
      if (view.columns == 1 || view.column_stride == view.rows * view.row_stride) {
        return source_of(view.data, v_.size(), view.row_stride);
      }
    }
    if constexpr (Rows) {
      return source_from<S>(row_reader_, v_.size());
    } else {
      return source_from<S>(column_reader_, v_.size());
    }
  }

  template <bool Rows>
  struct Reader {
    const Input& input;

    void operator()(Index first, Index count, S* to) const {
      const auto read = [&](Index inner, Index outer, Index i) {
        to[i] = to_scalar<S, typename Derived::Scalar>(
            input.evaluator_.coeff(static_cast<Eigen::Index>(Rows ? outer : inner),
                                   static_cast<Eigen::Index>(Rows ? inner : outer)));
      };
      for_each_entry(Rows ? input.v_.cols() : input.v_.rows(), first, count, read);
    }
  };

  Held v_;
  Eigen::internal::evaluator<std::remove_cvref_t<Held>> evaluator_;
  Reader<false> column_reader_{*this};
  Reader<true> row_reader_{*this};
  mutable Source<S> by_rows_{};
};

/// A new Eigen matrix or vector. Eigen's alignment depends on the instruction set, so the linker
/// must not be left to choose whose allocator it is.
template <class Result>
ZERNIX_NOINLINE ZERNIX_FLATTEN Result sized(Index rows, Index columns) {
  check_limit(
      {"the size of a result, for this Eigen::Index,", (std::numeric_limits<Eigen::Index>::max)()},
      rows, columns);
  Result result;
  result.resize(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
  ask_for_huge_pages(result.data(),
                     static_cast<std::size_t>(result.size()) * sizeof *result.data());
  return result;
}

template <class Result>
Result sized(Extent extent) {
  return sized<Result>(extent.rows, extent.columns);
}

/// A copy of any input as an Eigen vector.
template <class S, class V>
Vector<S> to_vector(const V& v) {
  const Input<S, V> input(v);
  const Source<S> source = input.source();
  auto copy = sized<Vector<S>>(source.size, 1);
  read_run(source, 0, source.size, copy.data());
  return copy;
}

/// The same for coefficients, of which there must be one per mode.
template <class S, class V>
Vector<S> checked_copy(const V& coefficients, std::size_t modes) {
  check_size("coefficients", vector_size("coefficients", coefficients), static_cast<Index>(modes),
             "one per mode");
  return to_vector<S>(coefficients);
}

template <class S, class Out>
MatrixView<S> view_of(Out& out) {
  if constexpr (EigenDense<Out>) {
    return {out.data(), out.rows(), out.cols(), out.rowStride(), out.colStride()};
  } else {
    const auto size = static_cast<Index>(std::size(out));
    return {std::data(out), size, 1, 1, size};
  }
}

template <class S>
MatrixView<S> checked_matrix(const MatrixView<S>& view, Index points, Index modes) {
  if (view.rows != points || view.columns != modes) {
    fail("the destination is ", view.rows, " x ", view.columns, " but must be ", points, " x ",
         modes, ": points x modes");
  }
  return view;
}

/// A destination for values at points, in the shape of the points.
template <class S>
MatrixView<S> checked_values(const MatrixView<S>& view, Extent points) {
  check_per_point("the destination", {view.rows, view.columns}, points);
  if (!is_vector({view.rows, view.columns})) {
    return view;
  }
  const Index stride = view.columns == 1 ? view.row_stride : view.column_stride;
  return {view.data, points.rows, points.columns, stride, stride * points.rows};
}

template <class S>
Target<S> checked_coefficients(const MatrixView<S>& view, Index modes) {
  if (!is_vector({view.rows, view.columns})) {
    fail("the destination is ", view.rows, " x ", view.columns, " but must be a vector");
  }
  check_size("the destination", view.rows * view.columns, modes, "one per mode");
  return target_of(view.data, view.columns == 1 ? view.row_stride : view.column_stride);
}

template <class V>
auto* checked_device_data(const char* name, V& v, Index size, const char* rule) {
  const auto span = device_span_of(v);
  check_size(name, span.size, size, rule);
  if (size < 0 || (size > 0 && span.pointer == nullptr)) {
    fail(name, " has ", size, " elements but must have an address, and no negative size");
  }
  return span.pointer;
}

template <class S, class Out>
MatrixView<S> checked_device_matrix(Out& out, Index points, Index modes) {
  if constexpr (OnDevice<Out>) {
    return {checked_device_data("the destination", out, points * modes, "points x modes"), points,
            modes, 1, points};
  } else {
    if (out.leading_dimension < out.rows || (points * modes > 0 && out.pointer == nullptr)) {
      fail("the destination has leading dimension ", out.leading_dimension,
           " but must have an address, and at least its ", out.rows, " rows");
    }
    return checked_matrix<S>({out.pointer, out.rows, out.columns, 1, out.leading_dimension}, points,
                             modes);
  }
}

}  // namespace zernix::detail::inline ZERNIX_ISA
