// Draws the Zernike pyramid:  pyramid [PICTURE.png]
#include <cmath>
#include <exception>
#include <iostream>

#include <zernix/basis.hpp>

#include "common/picture.hpp"

int main(int argc, char** argv) try {
  using namespace zernix;
  constexpr int degree = 5;
  constexpr int cell = 120;
  constexpr int side = 108;
  const Basis<double> basis(modes_up_to(degree), Norm::peak);
  const Eigen::MatrixXd images = basis.matrix(PixelGrid(side, side, {.fill = NAN}));

  example::Picture picture(cell * (degree + 1), (side - 2) * (degree + 1) + 14);
  Index column = 0;
  for (const Mode mode : basis.modes()) {
    picture.paint(images.col(column++).reshaped(side, side), 1, (degree + mode.m) * cell / 2 + 6,
                  mode.n * (side - 2) + 6, side);
  }
  picture.save(argc > 1 ? argv[1] : "pyramid.png");
} catch (const std::exception& error) {
  std::cerr << "pyramid: " << error.what() << '\n';
  return 1;
}
