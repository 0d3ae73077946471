// What kinds of container there are, and how a set of points holds one.
#pragma once

#include <concepts>
#include <iterator>
#include <tuple>
#include <type_traits>

#include <Eigen/Core>

#include <zernix/device_data.hpp>

#if !EIGEN_VERSION_AT_LEAST(3, 4, 0)
#error "zernix needs Eigen 3.4 or later"
#endif

namespace zernix::detail {

template <class V>
concept EigenDense = requires(const std::remove_cvref_t<V>& v) {
  typename std::remove_cvref_t<V>::PlainObject;
  v.derived().array();
};

template <class V>
concept EigenInMemory =
    EigenDense<V> && (std::remove_cvref_t<V>::Flags & Eigen::DirectAccessBit) != 0;

template <class V>
concept Indexable =
    !EigenDense<V> && !OnDevice<V> && requires(const std::remove_reference_t<V>& v) {
      { std::begin(v) } -> std::random_access_iterator;
      std::size(v);
    };

template <class V>
struct Element : std::type_identity<V> {};
template <EigenDense V>
struct Element<V> : std::type_identity<typename V::Scalar> {};
template <Indexable V>
struct Element<V>
    : std::type_identity<std::iter_value_t<decltype(std::begin(std::declval<const V&>()))>> {};

/// The type of the numbers in a container; a lone number is its own.
template <class V>
using ElementOf = typename Element<std::remove_cvref_t<V>>::type;

/// Built-in numbers convert freely. Others must convert implicitly, so no derivative is lost
/// unseen.
template <class From, class S>
concept ElementFor = (std::is_arithmetic_v<From> && !std::same_as<From, char>) ||
                     (std::is_class_v<From> && !EigenDense<From> && std::convertible_to<From, S>);

template <class S>
using Matrix = Eigen::MatrixX<S>;

template <class S>
using Vector = Eigen::VectorX<S>;

/// An Eigen::Ref to const may own what it evaluated, and its copies still point there. These do
/// not.
template <class Ref>
class KeptRef : public Ref {
 public:
  explicit KeptRef(const Ref& other) : Ref(other) {
    if (const auto& owned = other.*(&KeptRef::m_object); owned.data() == other.data()) {
      this->m_object = owned;
      Eigen::RefBase<Ref>::construct(this->m_object);
    }
  }

  KeptRef(const KeptRef& other) : KeptRef(static_cast<const Ref&>(other)) {}
  KeptRef& operator=(const KeptRef&) = delete;
  ~KeptRef() = default;
};

template <class V>
struct Kept : std::type_identity<V> {};
template <class Plain, int Options, class Stride>
struct Kept<Eigen::Ref<const Plain, Options, Stride>>
    : std::type_identity<KeptRef<Eigen::Ref<const Plain, Options, Stride>>> {};

/// A reference to a container that has a name, or else the temporary itself.
template <class V>
using Held = std::conditional_t<std::is_lvalue_reference_v<V>, const std::remove_reference_t<V>&,
                                typename Kept<std::remove_cv_t<V>>::type>;

template <class... V>
std::tuple<Held<V>...> hold(V&&... containers) {
  return std::tuple<Held<V>...>(std::forward<V>(containers)...);
}

}  // namespace zernix::detail
