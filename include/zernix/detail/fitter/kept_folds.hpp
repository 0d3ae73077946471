// What a Fitter keeps of an ill-conditioned image: the reflections that folded each line, and those
// that took the folded rows to the triangle. See fitting/folding.hpp.
#pragma once

#include <zernix/detail/fitting/folding.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class KeptFolds {
  using S = typename W::Scalar;
  using Folder = LineFolder<W>;

 public:
  /// Finds the triangle afresh, which must be zeros.
  void keep(const Model<S>& model, const Samples<S>& samples, const MatrixView<S>& triangle,
            Arena& arena) {
    lines_ = *lines_to_fold(model, samples);
    const Stage** end = &first_;
    const auto append = [&](Stage stage) {
      const Reflections<W> given = stage.reflections;
      stage.reflections = {arena.copy_of(given.vectors),
                           arena.copy_of(given.taus, given.vectors.columns)};
      Stage* const kept = arena.make<Stage>(stage);
      *end = kept;
      end = &kept->next;
    };
    const auto folded = [&](const Span& span, const S* roots, const Reflections<W>& reflections) {
      append({reflections, span, arena.copy_of(roots, span.count)});
    };
    const auto absorbed = [&](int component, const Reflections<W>& reflections) {
      append({.reflections = reflections, .component = component});
    };
    Arena scratch;
    Folder folder(model, triangle, scratch, {folded, absorbed});
    reader_to_fold<W>(model, samples, 1).each([&](int /*part*/, const Chunk<W>& chunk) {
      folder.add(chunk);
    });
    folder.flush();
  }

  /// Takes a frame to the right-hand side for the triangle, in x, which must be zeros.
  ZERNIX_NOINLINE void reflect(int components, const Array<Source<S>, 2>& frame, S* x) const {
    alignas(64) Array<Array<S, Folder::batch>, 2> folded;
    alignas(64) Array<S, Folder::longest> values;
    Index row = 0;
    for (const Stage* stage = first_; stage != nullptr; stage = stage->next) {
      const Reflections<W>& reflections = stage->reflections;
      if (stage->roots == nullptr) {
        reflections.apply(x, folded[stage->component].items);
        row = 0;
        continue;
      }
      for (int component = 0; component < components; ++component) {
        Vectors<W>::mask(values.items, stage->roots,
                         view_span(frame[component], lines_, stage->span, values.items),
                         stage->span.count);
        Vectors<W>::clear(&folded[component][row], reflections.vectors.columns);
        reflections.apply(&folded[component][row], values.items);
      }
      row += reflections.vectors.columns;
    }
  }

 private:
  /// That of a span, or else of one component of the batch of spans before it.
  struct Stage {
    Reflections<W> reflections;
    Span span{};
    const S* roots = nullptr;  // of its weights
    int component = 0;
    const Stage* next = nullptr;
  };

  Lines lines_;  // only to read a span by
  const Stage* first_ = nullptr;
};

}  // namespace zernix::detail::inline ZERNIX_ISA
