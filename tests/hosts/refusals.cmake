# What must not compile, and the words that must say why.
function(zernix_refusal name code message)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/refusals/${name}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "#include <zernix/algebra.hpp>
#include <zernix/fit.hpp>
#include <zernix/radial.hpp>
#include \"cuda/host_runtime.hpp\"
using namespace zernix;
using support::SimulatedCuda;
void misuse(std::vector<Mode> modes, std::vector<double> rho) { ${code}; }\n")
  set(includes "$<TARGET_PROPERTY:zernix_reference,INTERFACE_INCLUDE_DIRECTORIES>")
  add_test(NAME refusal.${name} COMMAND_EXPAND_LISTS
           COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only ${ARGN} "-I$<JOIN:${includes},;-I>" ${source})
  set_tests_properties(refusal.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${message}")
endfunction()

zernix_refusal(fast_math "Radial<Compensated<double>> plan(modes)" "Compensated needs IEEE" -ffast-math)
zernix_refusal(fast_math_to_monomials "to_monomials(Basis<double>(modes, Norm::rms), rho)" "Compensated needs IEEE" -ffast-math)
zernix_refusal(fast_math_from_monomials "from_monomials(Basis<double>(modes, Norm::rms), Eigen::MatrixXd())" "Compensated needs IEEE" -ffast-math)
zernix_refusal(integer_plan "Radial<int> plan(modes)" "Precision")
zernix_refusal(extra_order "Radial<double>(modes).matrix<1, 1>(rho)" "more derivative orders")
zernix_refusal(cuda_long_double "Radial<long double, SimulatedCuda> plan(modes)" "float and double only")
zernix_refusal(cuda_grid "FourierZernike<double, SimulatedCuda>(spectral_modes({})).matrix(toroidal_grid(rho, rho, rho))" "not offered")
zernix_refusal(cuda_fit "fit(Basis<double, SimulatedCuda>(modes, Norm::rms), polar_points(rho, rho), rho)" "fitting is not offered")
zernix_refusal(device_data_on_cpu "DeviceSpan d{rho.data(), 1}; Radial<double>(modes).matrix(d, d)" "needs a plan on the Cuda")
