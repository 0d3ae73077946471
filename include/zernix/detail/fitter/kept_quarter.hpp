// What a Fitter keeps of a small image with both mirror symmetries: the pseudo-inverse itself.
//
// A pixel and its three mirror images split a frame into parts of the four parities. Each part is
// fitted by its own modes, on a quarter of the image.
#pragma once

#include <zernix/detail/fitter/parities.hpp>
#include <zernix/detail/fitting/reflections.hpp>

namespace zernix::detail::inline ZERNIX_ISA {

template <class W>
class KeptQuarter {
  using S = typename W::Scalar;
  using V = Vectors<W>;
  using Matrix = MatrixView<S>;

  static constexpr Index most_rows = 1024;  // the quarter's pixels, times a datum's components
  static constexpr Index longest = 64;      // of its spans
  static constexpr Index most_entries = 3 << 13;  // for each pass over the chords that they replace

 public:
  /// Keeps nothing unless it serves. `weights` are those of the lines' pixels, or null for ones.
  void keep(const Model<S>& model, const Lines& lines, const S* weights, int passes, Arena& arena) {
    const Index rows = lines.size / 4 * model.components;
    if (rows > most_rows || rows * model.recipe.size > most_entries * passes) {
      return;
    }
    lines_ = lines;
    of_lines_ = mirror_sum(lines.across);
    of_pixels_ = mirror_sum(lines.along);
    Arena scratch;
    const Index room = lesser(lines.size, most_rows / model.components);
    const Matrix pixels = scratch.matrix<S>(room, 3);  // x, y and the root of the images' weight
    Span* const spans = scratch.reserve<Span>(room);
    if (!find_pixels(weights, pixels, spans)) {
      return;
    }
    spans_ = arena.copy_of(spans, span_count_);
    const Matrix all = scratch.matrix<S>(size_ * model.components, model.recipe.size);
    for (int component = 0; component < model.components; ++component) {
      write_rows<W, S>(model, component, {{{&pixels(0, 0), &pixels(0, 1), &pixels(0, 0)}}, size_},
                       &pixels(0, 2), all.block(component * size_, 0, size_, all.columns));
    }
    for (int parity = 0; parity < 4; ++parity) {
      blocks_[parity].modes = modes_of_parity(model, parity, arena);
      if (!invert(all, &pixels(0, 2), blocks_[parity], arena)) {
        return;
      }
    }
    components_ = model.components;
  }

  [[nodiscard]] bool is_in_use() const { return components_ > 0; }

  /// Sets the modes that the data can see.
  ZERNIX_NOINLINE void solve(const Array<Source<S>, 2>& frame, S* x) const {
    alignas(64) Array<Array<S, most_rows + 64 / sizeof(S)>, 4> parts;
    for (int component = 0; component < components_; ++component) {
      const int flipped = components_ == 2 ? 1 << component : 0;  // by the derivative
      const auto part = [&](int parity) { return &parts[parity ^ flipped][component * size_]; };
      const int along = lines_.are_rows ? odd_in_x : odd_in_y;
      split(frame[component], {{part(0), part(along), part(3 - along), part(3)}});
    }
    for (int parity = 0; parity < 4; ++parity) {
      number<W>(0).store(&parts[parity][components_ * size_]);
      const Block& block = blocks_[parity];
      multiply(block.inverse, parts[parity].items,
               [&](Index j, S sum) { x[block.modes.items[j]] = sum; });
    }
  }

 private:
  struct Block {
    ModeNumbers modes;
    Matrix inverse;  // transposed
  };

  /// Image 1 is mirrored along the line, 2 across it, and 3 both ways.
  [[nodiscard]] Span image_of(const Span& span, int image) const {
    return {image >= 2 ? of_lines_ - span.line : span.line,
            image % 2 == 1 ? of_pixels_ + 1 - span.start - span.count : span.start, span.count, 0};
  }

  /// Zero for a pixel that the lines lack.
  [[nodiscard]] S weight_of(const Span& pixel, const S* weights) const {
    for (Index i = first_span_of(lines_, pixel.line); i < lines_.count; ++i) {
      const Span span = span_at(lines_, i);
      if (span.line > pixel.line || span.start > pixel.start) {
        break;
      }
      if (pixel.start < span.start + span.count) {
        return weights != nullptr ? weights[span.first + pixel.start - span.start] : 1;
      }
    }
    return 0;
  }

  /// Lists the quarter's pixels that have a weight. False unless the others mirror them.
  bool find_pixels(const S* weights, const Matrix& pixels, Span* spans) {
    Index unmatched = 0;
    for (Index next = 0; next < lines_.count; ++next) {
      const Span span = span_at(lines_, next);
      for (Index i = 0; i < span.count; ++i) {
        const Span pixel = part_of(span, i, 1);
        const S weight = weights != nullptr ? weights[pixel.first] : 1;
        unmatched += weight > 0 ? 1 : 0;
        if (weight == 0 || 2 * pixel.line > of_lines_ || 2 * pixel.start > of_pixels_) {
          continue;
        }
        for (int image = 1; image < 4; ++image) {
          if (size_ == pixels.rows || weight_of(image_of(pixel, image), weights) != weight) {
            return false;
          }
        }
        const int images =
            (2 * pixel.line == of_lines_ ? 1 : 2) * (2 * pixel.start == of_pixels_ ? 1 : 2);
        unmatched -= images;
        pixels(size_, lines_.are_rows ? 0 : 1) = coordinate(lines_.along, pixel.start);
        pixels(size_, lines_.are_rows ? 1 : 0) = coordinate(lines_.across, pixel.line);
        pixels(size_, 2) = root_of<S>(images * weight);
        append(pixel, spans);
      }
    }
    return unmatched == 0;
  }

  void append(const Span& pixel, Span* spans) {
    const Span last = span_count_ > 0 ? spans[span_count_ - 1] : Span{-1, 0, 0, 0};
    if (last.line != pixel.line || last.start + last.count != pixel.start ||
        last.count == longest) {
      spans[span_count_++] = {pixel.line, pixel.start, 0, size_};
    }
    ++spans[span_count_ - 1].count;
    ++size_;
  }

  /// The normal equations give a P whose P B is off by the square of the condition. Newton's step,
  /// P += (I - P B) P, leaves its first power, as a QR factorisation would.
  bool invert(const Matrix& all, const S* roots, Block& block, Arena& arena) const {
    const Index count = block.modes.size;
    Arena scratch;
    const Matrix p = scratch.matrix<S>(count, all.rows);
    const Matrix error = scratch.matrix<S>(count, count);
    const auto [b, r, is_regular] = OwnColumns<W>(all, block.modes, scratch);
    if (!is_regular) {
      return false;
    }
    copy_matrix(b.transposed().readable(), p);
    for (Index i = 0; i < p.columns && count > 0; ++i) {
      Triangles<W>::solve_both(r, &p(0, i), count);
    }
    block.inverse = arena.copy_of(p.transposed());
    for (Index j = 0; j < count; ++j) {
      multiply(block.inverse, &b(0, j),
               [&](Index i, S sum) { error(i, j) = (i == j ? 1 : 0) - sum; });
    }
    Product<W>::run({block.inverse, p.transposed().readable(), error.transposed().readable()});
    for (Index j = 0; j < count; ++j) {
      for (Index first = 0; first < all.rows; first += size_) {
        V::multiply(&block.inverse(first, j), &block.inverse(first, j), roots, size_);
      }
      V::scale(&block.inverse(0, j), 0.25, all.rows);
    }
    return true;
  }

  /// Writes four times the parts that are even, odd along the lines, odd across them, and both.
  void split(const Source<S>& frame, const Array<S*, 4> parts) const {
    for (Index next = 0; next < span_count_; ++next) {
      const Span span = spans_[next];
      Array<Array<S, longest>, 4> spare;
      Array<const S*, 4> from;
      unroll<4>([&](int image) ZERNIX_ALWAYS_INLINE {
        from[image] = view_span(frame, lines_, image_of(span, image), spare[image].items);
      });
      const auto step = [&]<class L>(const L& /*lanes*/, Index i) ZERNIX_ALWAYS_INLINE {
        const Index back = span.count - L::width - i;
        const Array<L, 2> near{{L::load(from[0] + i), L::load(from[2] + i)}};
        const Array<L, 2> far{
            {reversed(L::load(from[1] + back)), reversed(L::load(from[3] + back))}};
        unroll<2>([&](int odd) ZERNIX_ALWAYS_INLINE {
          const L own = odd == 1 ? near[0] - far[0] : near[0] + far[0];
          const L other = odd == 1 ? near[1] - far[1] : near[1] + far[1];
          (own + other).store(parts[odd] + span.first + i);
          (own - other).store(parts[2 + odd] + span.first + i);
        });
      };
      for (Index i = 0; i < span.count && span.count < W::width; ++i) {
        step(typename W::One{}, i);
      }
      for (Index i = 0; i < span.count && span.count >= W::width; i += W::width) {
        step(W{}, lesser(i, span.count - W::width));
      }
    }
  }

  /// Calls take(j, the product of column j with the vector). Both are padded with zeros. The sums
  /// go in stretches, since the rounding of a long one of equal terms has a bias.
  template <class Take>
  static void multiply(const Matrix matrix, const S* vector, const Take& take) {
    constexpr Index stretch = 16 * W::width;
    for (Index first = 0; first < matrix.columns; first += 4) {
      const auto column = [&](int u) { return lesser(first + u, matrix.columns - 1); };
      Array<W, 4> totals;
      unroll<4>([&](int u) ZERNIX_ALWAYS_INLINE { totals[u] = number<W>(0); });
      for (Index start = 0; start < matrix.rows; start += stretch) {
        Array<W, 4> sums;
        unroll<4>([&](int u) ZERNIX_ALWAYS_INLINE { sums[u] = number<W>(0); });
        for (Index i = start; i < lesser(start + stretch, matrix.rows); i += W::width) {
          const W values = W::load(vector + i);
          unroll<4>([&](int u) ZERNIX_ALWAYS_INLINE {
            sums[u] = mul_add(W::load(&matrix(0, column(u)) + i), values, sums[u]);
          });
        }
        unroll<4>([&](int u) ZERNIX_ALWAYS_INLINE { totals[u] = totals[u] + sums[u]; });
      }
      unroll<4>([&](int u) ZERNIX_ALWAYS_INLINE { take(column(u), totals[u].sum().v); });
    }
  }

  Lines lines_{};
  Index of_lines_ = -1;  // their mirror_sum()
  Index of_pixels_ = -1;
  Span* spans_ = nullptr;  // of the quarter
  Index span_count_ = 0;
  Index size_ = 0;
  int components_ = 0;
  Array<Block, 4> blocks_{};
};

}  // namespace zernix::detail::inline ZERNIX_ISA
