// The loop over a stack of frames, whose first axis counts them.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>

#include "arguments.hpp"

namespace binding {

/// Each holds doubles or floats.
using InStack = nb::ndarray<nb::ro, nb::ndim<3>, nb::device::cpu>;
using OutStack = nb::ndarray<nb::ndim<3>, nb::device::cpu>;

/// One thread's view of a stack, a frame at a time, as doubles. Floats pass through its own copy.
template <class Stack>
class FrameOf {
  template <class Number>
  using Own = std::conditional_t<std::same_as<Stack, InStack>, const Number, Number>;
  using View = std::conditional_t<std::same_as<Stack, InStack>, InView, OutView>;

 public:
  explicit FrameOf(const Stack& stack)
      : stack_(stack),
        rows_(static_cast<Index>(stack.shape(1))),
        columns_(static_cast<Index>(stack.shape(2))),
        by_rows_(columns_ > 1 && std::abs(stack.stride(2)) < std::abs(stack.stride(1))),
        holds_floats_(stack.dtype() == nb::dtype<float>()) {
    if (!holds_floats_ && stack.dtype() != nb::dtype<double>()) {
      detail::fail("a stack holds neither float32 nor float64");
    }
    copy_.resize(holds_floats_ ? rows_ * columns_ : 0);
  }

  /// Where the frame is, or its copy.
  View at(Index frame) {
    if (holds_floats_) {
      return {copy_.data(), rows_, columns_, by_rows_ ? Strides(1, columns_) : Strides(rows_, 1)};
    }
    return {start<double>(frame), rows_, columns_, {stack_.stride(2), stack_.stride(1)}};
  }

  View read(Index frame) {
    each_line(frame, [](double* own, const float* given, Index stride, Index count) {
      convert(given, stride, count, own, 1);
    });
    return at(frame);
  }

  /// After at(frame) was written to.
  void write(Index frame) {
    each_line(frame, [](const double* own, float* given, Index stride, Index count) {
      convert(own, 1, count, given, stride);
    });
  }

 private:
  template <class Number>
  [[nodiscard]] Own<Number>* start(Index frame) const {
    return static_cast<Own<Number>*>(stack_.data()) + frame * stack_.stride(0);
  }

  /// A frame with no gaps is one line.
  template <class Body>
  void each_line(Index frame, const Body& body) {
    const Index across = stack_.stride(by_rows_ ? 1 : 2);
    const Index along = stack_.stride(by_rows_ ? 2 : 1);
    const Index of_one = by_rows_ ? columns_ : rows_;
    const Index length = across == along * of_one ? copy_.size() : of_one;
    for (Index line = 0; line * length < copy_.size(); ++line) {
      body(&copy_[line * length], start<float>(frame) + line * across, along, length);
    }
  }

  template <class From, class To>
  static void convert(const From* from, Index from_stride, Index count, To* to, Index to_stride) {
    constexpr int block = 16;  // a fixed count, which compilers vectorise at -O2
    Index i = 0;
    for (; from_stride == 1 && to_stride == 1 && i + block <= count; i += block) {
      detail::unroll<block>([&](int j) { to[i + j] = static_cast<To>(from[i + j]); });
    }
    for (; i < count; ++i) {
      to[i * to_stride] = static_cast<To>(from[i * from_stride]);
    }
  }

  const Stack& stack_;
  Index rows_;
  Index columns_;
  bool by_rows_;
  bool holds_floats_;
  Eigen::VectorXd copy_;
};

/// Calls body(a frame of each input, that of the result) for every frame, without Python's lock.
/// The caller holds that, and now and then it is taken again to look for a signal, such as Ctrl-C.
template <class Body>
void for_each_frame(const std::vector<InStack>& inputs, const OutStack& out, int threads,
                    const Body& body) {
  using Clock = std::chrono::steady_clock;
  const auto count = static_cast<Index>(out.shape(0));
  for (const InStack& input : inputs) {
    detail::check_size("a stack", static_cast<Index>(input.shape(0)), count, "one per frame");
  }
  const auto size =
      static_cast<Index>(inputs.at(0).size() + out.size()) / std::max<Index>(count, 1) + 1;
  const Index at_once =
      std::clamp<Index>(8192 / size, 1, 8);  // or threads would write side by side
  std::atomic<Index> next{0};
  const auto work_until = [&](Clock::time_point end) {
    std::vector<FrameOf<InStack>> given(inputs.begin(), inputs.end());
    FrameOf<OutStack> result(out);
    std::vector<InView> views;
    for (Index first = 0; Clock::now() < end && (first = next.fetch_add(at_once)) < count;) {
      for (Index frame = first; frame < std::min(first + at_once, count); ++frame) {
        views.clear();
        for (FrameOf<InStack>& input : given) {
          views.push_back(input.read(frame));
        }
        body(views, result.at(frame));
        result.write(frame);
      }
    }
  };
  while (next < count) {
    {
      const ReleasedLock released;
      const auto end = Clock::now() + std::chrono::milliseconds(50);
      detail::Threads::each(detail::Threads{threads}.count(count, 4 * size),
                            [&](int /*part*/) { work_until(end); });
    }
    if (or_sleep_at_exit(PyErr_CheckSignals) != 0) {
      throw nb::python_error();
    }
  }
}

}  // namespace binding
