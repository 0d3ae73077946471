#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "common/picture.hpp"

#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_easy_font.h>
#include <stb_image_write.h>

namespace example {

Picture::Picture(int width, int height)
    : width_(width),
      height_(height),
      pixels_(static_cast<std::size_t>(width) * static_cast<std::size_t>(height), {255, 255, 255}) {
}

void Picture::blend(int x, int y, const Eigen::Array3d& colour, double opacity) {
  if (x >= 0 && x < width_ && y >= 0 && y < height_) {
    const int place = y * width_ + x;
    Eigen::Map<Eigen::Array<unsigned char, 3, 1>> pixel(
        pixels_[static_cast<std::size_t>(place)].data());
    pixel = (opacity * colour + (1 - opacity) * pixel.cast<double>()).round().cast<unsigned char>();
  }
}

void Picture::fill(int left, int top, int width, int height, double value) {
  const Eigen::Array3d red(178, 24, 43);
  const Eigen::Array3d grey(235, 235, 230);
  const Eigen::Array3d blue(33, 102, 172);
  const Eigen::Array3d colour =
      grey + std::fmin(std::abs(value), 1) * ((value > 0 ? red : blue) - grey);
  for (int y = top; y < top + height; ++y) {
    for (int x = left; x < left + width; ++x) {
      blend(x, y, colour);
    }
  }
}

void Picture::paint(const Eigen::MatrixXd& map, double range, int left, int top, int side) {
  const Eigen::Index cells = std::max(map.rows(), map.cols());
  for (int y = 0; y < side && y * cells / side < map.rows(); ++y) {
    for (int x = 0; x < side && x * cells / side < map.cols(); ++x) {
      if (const double value = map(y * cells / side, x * cells / side); std::isfinite(value)) {
        fill(left + x, top + y, 1, 1, range > 0 ? value / range : 0);
      }
    }
  }
}

void Picture::dot(double x, double y) {
  if (x > -1 && x < width_ && y > -1 && y < height_) {
    for (const double column : {std::floor(x), std::floor(x) + 1}) {
      for (const double row : {std::floor(y), std::floor(y) + 1}) {
        blend(static_cast<int>(column), static_cast<int>(row), {33, 72, 132},
              (1 - std::abs(x - column)) * (1 - std::abs(y - row)));
      }
    }
  }
}

void Picture::trace(const Eigen::VectorXd& x, const Eigen::VectorXd& y) {
  for (Eigen::Index i = 1; i < x.size(); ++i) {
    const double length = std::hypot(x[i] - x[i - 1], y[i] - y[i - 1]);
    const int dots = length < width_ + height_ ? static_cast<int>(length) + 1 : 0;
    for (int done = 0; done < dots; ++done) {
      dot(std::lerp(x[i - 1], x[i], 1.0 * done / dots),
          std::lerp(y[i - 1], y[i], 1.0 * done / dots));
    }
  }
}

void Picture::label(std::string text, int x, int top) {
  struct Vertex {
    float x, y, z, colour;
  };
  constexpr int zoom = 2;
  std::vector<std::array<Vertex, 4>> quads(32 * text.size());
  quads.resize(static_cast<std::size_t>(
      stb_easy_font_print(0, 0, text.data(), nullptr, quads.data(),
                          static_cast<int>(quads.size() * sizeof(quads[0])))));
  const int left = x - zoom * stb_easy_font_width(text.data()) / 2;
  for (const auto& quad : quads) {
    for (int v = zoom * static_cast<int>(quad[0].y); v < zoom * static_cast<int>(quad[2].y); ++v) {
      for (int u = zoom * static_cast<int>(quad[0].x); u < zoom * static_cast<int>(quad[2].x);
           ++u) {
        blend(left + u, top + v, {50, 50, 50});
      }
    }
  }
}

void Picture::save(const std::string& path) const {
  if (stbi_write_png(path.c_str(), width_, height_, 3, pixels_.data(), 3 * width_) == 0) {
    throw std::runtime_error("cannot write the picture " + path);
  }
}

}  // namespace example
