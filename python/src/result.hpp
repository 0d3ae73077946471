// A matrix of the library on its way to NumPy.
#pragma once

#include <memory>

#include <nanobind/eigen/dense.h>

#include "lock.hpp"

namespace binding {

/// Return this and never a bare matrix. nanobind copies a small one through Python code, inside a
/// noexcept function, where a daemon thread would abort the process at exit.
template <class Matrix>
struct Result {
  Matrix matrix;
};

template <class Matrix>
Result(Matrix) -> Result<Matrix>;

}  // namespace binding

template <class Matrix>
struct nanobind::detail::type_caster<binding::Result<Matrix>> {
  NB_TYPE_CASTER(binding::Result<Matrix>, make_caster<Matrix>::Name)

  /// A large array takes over the matrix's memory, and a small one owns a copy.
  static handle from_cpp(Value&& result, rv_policy /*policy*/, cleanup_list* /*cleanup*/) {
    const bool is_small = result.matrix.size() < Eigen::Index{1024 / sizeof(*result.matrix.data())};
    auto kept = std::make_unique<Matrix>(std::move(result.matrix));
    const capsule owner(kept.get(), [](void* it) noexcept { delete static_cast<Matrix*>(it); });
    object view = cast(*kept.release(), rv_policy::reference_internal, owner);
    if (!is_small) {
      return view.release();
    }
    return binding::or_sleep_at_exit(
        [&] { return PyObject_CallMethod(view.ptr(), "copy", "s", "K"); });
  }
};
