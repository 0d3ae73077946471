// Compiles the kernels of the common jobs, and prints the launches that each job would make. It
// needs no device. A line has: the job, the body's mangled name, and its blocks.
#include <cstdio>
#include <cstdlib>
#include <typeinfo>

#include <zernix/cuda.hpp>

namespace census {

const char* job = "";

/// Takes the place of the CUDA runtime, and runs nothing.
struct Runtime {
  using Stream = int;

  static void require_device() {}
  static void* allocate(std::size_t bytes) { return std::malloc(bytes); }
  static void release(void* pointer) noexcept { std::free(pointer); }
  static void upload(void* /*to*/, const void* /*from*/, std::size_t /*bytes*/) {}

  template <class Body>
  static void launch(const Body& /*body*/, zernix::Index blocks, Stream /*stream*/) {
    [[maybe_unused]] void (*volatile compiled)(Body) = zernix::detail::zernix_kernel<Body>;
    std::printf("%s\t%s\t%td\n", job, typeid(Body).name(), blocks);
  }
};

struct Backend : zernix::detail::BackendTag {};

}  // namespace census

template <class T>
struct zernix::detail::EngineOf<T, census::Backend>
    : std::type_identity<DeviceEngine<T, census::Runtime>> {};

namespace {

using namespace zernix;

/// Never read or written.
template <class S>
DeviceSpan<S> numbers(Index size) {
  static S none;
  return {&none, size};
}

template <class Plan, class Points>
void all_verbs(const char* job, const Plan& plan, const Points& points, Index size) {
  using S = typename Plan::Scalar;
  census::job = job;
  plan.matrix(points, numbers<S>(size * plan.size()));
  plan.synthesize(numbers<S>(plan.size()), points, numbers<S>(size));
  std::size_t bytes = 0;
  plan.adjoint(nullptr, bytes, numbers<S>(size), points, numbers<S>(plan.size()));
  std::vector<std::byte> scratch(bytes);
  plan.adjoint(scratch.data(), bytes, numbers<S>(size), points, numbers<S>(plan.size()));
}

}  // namespace

int main() {
  const Radial<double, census::Backend> radial(radial_modes_up_to(50));
  const Basis<double, census::Backend> disc(first_modes(Ordering::noll, 37), Norm::rms);
  const Basis<float, census::Backend> disc_float(disc.modes(), Norm::rms);
  const FourierZernike<double, census::Backend> torus(
      spectral_modes({.M = 12, .N = 12, .symmetry = Symmetry::cos}), 5);
  for (const auto& [rows, columns] : {std::pair(25, 40), std::pair(512, 512)}) {
    const Index size = rows * columns;
    const auto x = numbers<double>(size);
    all_verbs("radial", radial, x, size);
    all_verbs("image", disc, PixelGrid(rows, columns), size);
    all_verbs("float polar", disc_float, polar_points(numbers<float>(size), numbers<float>(size)),
              size);
    all_verbs("torus", torus, toroidal_points(x, x, x), size);
  }
}
