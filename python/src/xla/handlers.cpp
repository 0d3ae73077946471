// The three primitives of zernix/jax/_primitives.py, as handlers of XLA's foreign function
// interface. XLA calls them on its own threads, and they never touch Python.
#include "bind.hpp"

#ifdef ZERNIX_HAS_XLA
#include "ffi.hpp"
#include "frames.hpp"

namespace binding::compiled {
namespace {

namespace nb = nanobind;
namespace ffi = xla::ffi;

/// One of XLA's buffers as doubles: itself, or a copy if it holds floats.
class Doubles {
 public:
  explicit Doubles(const ffi::AnyBuffer& buffer) : buffer_(buffer) {
    if (buffer.element_type() == ffi::DataType::F32) {
      copy_.resize(static_cast<Index>(buffer.element_count()));
    } else if (buffer.element_type() != ffi::DataType::F64) {
      detail::fail("an array of XLA holds neither float32 nor float64");
    }
  }

  void read() { copy_ = floats().cast<double>(); }
  void write() const { floats() = copy_.cast<float>(); }

  [[nodiscard]] Index side(std::size_t axis) const { return buffer_.dimensions()[axis]; }

  /// Where an entry of the first axis starts.
  [[nodiscard]] double* group(Index place) {
    auto* const all =
        copy_.size() > 0 ? copy_.data() : static_cast<double*>(buffer_.untyped_data());
    return all + place * (static_cast<Index>(buffer_.element_count()) / side(0));
  }

 private:
  [[nodiscard]] Eigen::Map<Eigen::VectorXf> floats() const {
    return {static_cast<float*>(buffer_.untyped_data()), copy_.size()};
  }

  ffi::AnyBuffer buffer_;
  Eigen::VectorXd copy_;
};

enum class Verb : std::uint8_t { sums, adjoint, matrices };

/// `arrays` has the operands, of which the last are the coordinates, and then the results.
template <class Plan>
void run(Verb verb, const Plan& plan, const Setting& setting, std::span<const Orders> orders,
         std::span<Doubles> arrays, std::size_t operands) {
  const std::size_t linear = operands - setting.coordinate_count();
  const bool is_matrix = verb == Verb::matrices;
  const Doubles& values = verb == Verb::adjoint ? arrays.front() : arrays.back();
  const Index points = values.side(is_matrix ? 1 : 2);
  std::vector<double*> starts(arrays.size());
  const Outputs all(starts);
  const Frames<Plan> frames(plan, setting, orders, all.subspan(linear, operands - linear), points,
                            is_matrix ? 1 : values.side(1));
  for (Index group = 0; group < (is_matrix ? 1 : values.side(0)); ++group) {
    std::ranges::transform(arrays, starts.begin(), [&](Doubles& it) { return it.group(group); });
    if (verb == Verb::sums) {
      frames.sums(all.front(), all.subspan(operands));
    } else if (verb == Verb::adjoint) {
      frames.adjoint(all.first(linear), all.back());
    } else {
      frames.matrices(all.subspan(operands));
    }
  }
}

/// Three bytes for each derivative.
std::vector<Orders> orders_in(std::string_view bytes) {
  std::vector<Orders> orders(bytes.size() / 3);
  for (std::size_t i = 0; i < orders.size(); ++i) {
    orders[i] = {bytes[3 * i], bytes[3 * i + 1], bytes[3 * i + 2]};
  }
  return orders;
}

RecentSettings& recent_settings() {
  static auto* const recent = new RecentSettings;  // never destroyed: XLA may still run at exit
  return *recent;
}

template <Verb Which>
ffi::Error handle(ffi::RemainingArgs operands, ffi::RemainingRets results, std::string_view digest,
                  std::string_view description, std::string_view orders) try {
  std::vector<Doubles> arrays;
  arrays.reserve(operands.size() + results.size());
  for (std::size_t i = 0; i < operands.size(); ++i) {
    arrays.emplace_back(operands.get<ffi::AnyBuffer>(i).value()).read();
  }
  for (std::size_t i = 0; i < results.size(); ++i) {
    arrays.emplace_back(*results.get<ffi::AnyBuffer>(i).value());
  }
  const auto setting = recent_settings().find(digest, description);
  std::visit(
      [&](const auto& plan) {
        run(Which, plan, *setting, orders_in(orders), arrays, operands.size());
      },
      setting->plan);
  for (const Doubles& result : std::span(arrays).last(results.size())) {
    result.write();
  }
  return ffi::Error::Success();
} catch (const std::exception& error) {
  return ffi::Error::Internal(error.what());
}

template <Verb Which>
XLA_FFI_Error* entry(XLA_FFI_CallFrame* frame) {
  static const auto* const handler = ffi::Ffi::Bind()
                                         .RemainingArgs()
                                         .RemainingRets()
                                         .Attr<std::string_view>("digest")
                                         .Attr<std::string_view>("setting")
                                         .Attr<std::string_view>("orders")
                                         .To(handle<Which>)
                                         .release();
  return handler->Call(frame);
}

void add_handlers(nb::dict& handlers) {
  handlers["zernix_sums"] = nb::capsule(reinterpret_cast<void*>(entry<Verb::sums>));
  handlers["zernix_adjoint"] = nb::capsule(reinterpret_cast<void*>(entry<Verb::adjoint>));
  handlers["zernix_matrices"] = nb::capsule(reinterpret_cast<void*>(entry<Verb::matrices>));
}

}  // namespace
}  // namespace binding::compiled
#endif

void binding::bind_handlers(nanobind::module_& module) {
  nanobind::dict handlers;
#ifdef ZERNIX_HAS_XLA
  compiled::add_handlers(handlers);
#endif
  module.attr("xla_handlers") = handlers;
}
